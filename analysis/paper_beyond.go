package analysis

import (
	"fmt"
	"strings"

	"github.com/chernoff/chernoff/analysis/internal/chart"
	"github.com/chernoff/chernoff/analysis/internal/stats"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/theory"
)

// A pairing combines two sets of estimates, instance by instance.
type pairing func(a, b []Estimate) Estimate

// paired compares two kinds of cell that share their random numbers.
func paired(combine pairing, m measure, first, second func(*cell) bool) statistic {
	return func(cs cells) Estimate {
		return combine(cs.where(first).perInstance(m), cs.where(second).perInstance(m))
	}
}

func adaptive(c *cell) bool    { return c.Policy == experiments.PolicyChernoff }
func nonAdaptive(c *cell) bool { return c.Policy == experiments.PolicyUniform }

// byTruth parts the middle hypothesis, the only one with I* > I, from the others.
func byTruth(cs cells) []line {
	return []line{{"truth 2", cs.where(middleTruth)}, {"truths 1 and 3", cs.where(func(c *cell) bool { return !middleTruth(c) })}}
}

func overCorrectedLimit(c *cell) Estimate {
	return meanSteps(c).Scale(1 / c.bound("thm2.steps", theory.Corrected).Value)
}

func (p *Paper) beyondFigures() []*Figure {
	return []*Figure{p.optimalFigure(), p.policyFigure(), p.beliefFigure()}
}

func (p *Paper) optimalFigure() *Figure {
	all := p.cells("limit").where(func(c *cell) bool { return c.LogInvCost >= 100 })
	middle := all.where(middleTruth)
	protocols := []string{"dct", "pairwise", "central"}
	var lines []line
	for _, name := range protocols {
		lines = append(lines, line{name, middle.where(withProtocol(name))})
	}
	top := overX.panel(chart.Axis{Label: "E[N] / (|log c| / I), truth 2"}, lines, meanOf(overPrintedLimit))
	top.Series = append(top.Series,
		chart.Series{Label: "lower bound, printed", Colour: chart.Grey, Style: chart.Dashed, Points: overX.computed(middle, func(*cell) Estimate { return stats.Exact(1) })},
		chart.Series{Label: "corrected", Colour: chart.Grey, Style: chart.Dotted, Points: overX.computed(middle, func(c *cell) Estimate {
			return stats.Exact(c.bound("thm2.steps", theory.Corrected).Value / c.bound("thm2.steps", theory.Printed).Value)
		})})
	panels := []chart.Panel{top}
	for _, part := range byTruth(all) {
		panel := short(chart.Panel{Y: chart.Axis{Label: "difference from dct, " + strings.ReplaceAll(part.label, " ", "\u00a0")}}, chart.Rule{At: 0})
		for k, name := range protocols[1:] {
			pair := part.where(func(c *cell) bool { return c.Protocol == name || c.Protocol == "dct" })
			panel.Series = append(panel.Series, chart.Series{
				Name: name, Colour: k + 1, Points: overX.measured(pair, paired(stats.Difference, overPrintedLimit, withProtocol(name), withProtocol("dct"))),
			})
		}
		panels = append(panels, panel)
	}
	return describe(overX.figure("optimal", "A network can beat the printed lower bound, L = 10", "", panels...), middle,
		"Time over |log c|/I, with both forms of Theorem 2. The lower panels are paired differences from DCT.")
}

func (p *Paper) policyFigure() *Figure {
	cs := p.cells("policy")
	against := func(label string, log bool, combine pairing, rules ...chart.Rule) chart.Panel {
		return short(chart.Panel{Y: chart.Axis{Label: label, Log: log}, Series: []chart.Series{
			{Name: "paired", Colour: chart.Grey, Points: overX.measured(cs, paired(combine, meanSteps, nonAdaptive, adaptive))},
		}}, rules...)
	}
	return describe(overX.figure("policy", "What choosing actions gains: DCT, L = 10", "",
		overX.panel(chart.Axis{Label: "mean time, E[N]", Log: true}, cs.lines("policy"), meanOf(meanSteps)),
		against("uniform − chernoff, steps", true, stats.Difference), against("uniform / chernoff", false, stats.Ratio, chart.Rule{At: 1})), cs,
		"Chernoff's adaptive actions against uniformly random ones, with their paired difference and ratio.")
}

// costs are what cct and belief are compared on.
var costs = []struct {
	label string
	measure
}{{"steps", meanSteps}, {"messages per sensor", meanChannelUses}, {"numbers sent per sensor", meanNumbers}}

func (p *Paper) beliefFigure() *Figure {
	cs := p.cells("belief")
	lines := []line{{"cct", cs.where(withProtocol("cct"))}, {"belief", cs.where(withProtocol("belief"))}}
	var panels []chart.Panel
	for _, cost := range costs {
		panel := short(overX.panel(chart.Axis{Label: cost.label, Log: true}, lines, meanOf(cost.measure)))
		panel.Series = append(panel.Series, chart.Series{
			Label: "cct − belief, paired", Colour: chart.Grey, Style: chart.Dashed,
			Points: overX.measured(cs, paired(stats.Difference, cost.measure, withProtocol("cct"), withProtocol("belief"))),
		})
		panels = append(panels, panel)
	}
	errors := short(overX.panel(chart.Axis{Label: "counted error rate", FromZero: true}, lines, meanOf(errorRate)))
	for k, l := range lines {
		for at, point := range by(l.cells, overX.value) {
			errors.Series[k].Points[at].Low, errors.Series[k].Points[at].High = point.errorInterval()
		}
	}
	f := overX.figure("belief", "CCT against running consensus, on the tree with L = 10", "", append(panels, errors)...)
	f.chart.Note = fmt.Sprintf("Errors counted in all: %d for cct and %d for belief. Their bands are exact 95%% intervals.",
		lines[0].total((*cell).failures), lines[1].total((*cell).failures))
	return describe(f, lines[0].cells,
		"Time, messages and numbers sent, with the errors that were counted. Running consensus has no guarantee on its error.")
}

func (p *Paper) beyondClaims() []Claim {
	far := p.cells("limit").smallestCost()
	var claims []Claim
	for _, part := range byTruth(far) {
		for _, name := range []string{"pairwise", "central"} {
			claims = append(claims, Claim{
				Statement: fmt.Sprintf("%s under %s, L = 10, |log c| = %.0f", name, part.label, far[0].LogInvCost), Figure: "optimal",
				Evidence: fmt.Sprintf("Its time is %s of |log c|/I*, and %s of DCT's.", interval(part.where(withProtocol(name)).mean(overCorrectedLimit), 4),
					interval(paired(stats.Ratio, meanSteps, withProtocol(name), withProtocol("dct"))(part.cells), 4)),
			})
		}
	}
	gain := paired(stats.Difference, meanSteps, withProtocol("dct"), withProtocol("pairwise"))
	loss := paired(stats.Difference, meanSteps, withProtocol("pairwise"), withProtocol("dct"))
	for _, part := range byTruth(p.cells("limit")) {
		claims = append(claims, Claim{Statement: "Where pairwise gains, under " + part.label, Figure: "optimal", Evidence: fmt.Sprintf(
			"It is measurably faster than DCT %s, and slower %s. At %s it takes %s of DCT's time.",
			holding(part.cells, func(cs cells) bool { return positive(gain(cs)) }), holding(part.cells, func(cs cells) bool { return positive(loss(cs)) }),
			costLabel(part.cells[0]), interval(paired(stats.Ratio, meanSteps, withProtocol("pairwise"), withProtocol("dct"))(by(part.cells, overX.value)[0].cells), 3))})
	}
	policy, belief := p.cells("policy").smallestCost(), p.cells("belief")
	claims = append(claims, Claim{Statement: "Uniform actions in DCT, " + costLabel(policy[0]), Figure: "policy", Evidence: fmt.Sprintf(
		"They take %s times as long as Chernoff's.", interval(paired(stats.Ratio, meanSteps, nonAdaptive, adaptive)(policy), 3))})
	for _, cs := range []cells{belief.where(withCost(1e-2)), belief.smallestCost()} {
		evidence := "CCT takes"
		for _, cost := range costs {
			evidence += fmt.Sprintf(" %s times the %s,", interval(paired(stats.Ratio, cost.measure, withProtocol("cct"), withProtocol("belief"))(cs), 3), cost.label)
		}
		cct, running := cs.where(withProtocol("cct")), cs.where(withProtocol("belief"))
		claims = append(claims, Claim{Statement: "CCT against running consensus, " + costLabel(cs[0]), Figure: "belief", Evidence: fmt.Sprintf(
			"%s with %d errors against %d in %d trials each.", evidence, cct.total((*cell).failures), running.total((*cell).failures), cct.trials())})
	}
	return claims
}
