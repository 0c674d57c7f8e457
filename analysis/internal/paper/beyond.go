package paper

import (
	"fmt"
	"strings"

	"github.com/chernoff/chernoff/analysis/internal/chart"
	"github.com/chernoff/chernoff/analysis/internal/figure"
	"github.com/chernoff/chernoff/analysis/internal/stats"
	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/theory"
)

// A pairing combines two sets of estimates, instance by instance.
type pairing func(a, b []study.Estimate) study.Estimate

// paired compares two kinds of cell that share their random numbers.
func paired(combine pairing, m study.Measure, first, second func(*study.Cell) bool) figure.Statistic {
	return func(cs study.Cells) study.Estimate {
		return combine(cs.Where(first).PerInstance(m), cs.Where(second).PerInstance(m))
	}
}

func adaptive(c *study.Cell) bool    { return c.Policy == experiments.PolicyChernoff }
func nonAdaptive(c *study.Cell) bool { return c.Policy == experiments.PolicyUniform }

// byTruth parts the middle hypothesis, the only one with I* > I, from the others.
func byTruth(cs study.Cells) []figure.Line {
	return []figure.Line{{Label: "truth 2", Cells: cs.Where(middleTruth)}, {Label: "truths 1 and 3", Cells: cs.Where(func(c *study.Cell) bool { return !middleTruth(c) })}}
}

func overCorrectedLimit(c *study.Cell) study.Estimate {
	return study.MeanSteps(c).Scale(1 / c.Bound("thm2.steps", theory.Corrected).Value)
}

func (p *Paper) beyondFigures() []*figure.Figure {
	return []*figure.Figure{p.optimalFigure(), p.policyFigure(), p.beliefFigure()}
}

func (p *Paper) optimalFigure() *figure.Figure {
	all := p.cells("limit").Where(func(c *study.Cell) bool { return c.LogInvCost >= 100 })
	middle := all.Where(middleTruth)
	protocols := []string{"dct", "pairwise", "central"}
	var lines []figure.Line
	for _, name := range protocols {
		lines = append(lines, figure.Line{Label: name, Cells: middle.Where(withProtocol(name))})
	}
	top := figure.OverX.Panel(chart.Axis{Label: "E[N] / (|log c| / I), truth 2"}, lines, figure.MeanOf(overPrintedLimit))
	top.Series = append(top.Series,
		chart.Series{Label: "lower bound, printed", Colour: chart.Grey, Style: chart.Dashed, Points: figure.OverX.Computed(middle, func(*study.Cell) study.Estimate { return stats.Exact(1) })},
		chart.Series{Label: "corrected", Colour: chart.Grey, Style: chart.Dotted, Points: figure.OverX.Computed(middle, func(c *study.Cell) study.Estimate {
			return stats.Exact(c.Bound("thm2.steps", theory.Corrected).Value / c.Bound("thm2.steps", theory.Printed).Value)
		})})
	panels := []chart.Panel{top}
	for _, part := range byTruth(all) {
		panel := figure.Short(chart.Panel{Y: chart.Axis{Label: "difference from dct, " + strings.ReplaceAll(part.Label, " ", "\u00a0")}}, chart.Rule{At: 0})
		for k, name := range protocols[1:] {
			pair := part.Where(func(c *study.Cell) bool { return c.Protocol == name || c.Protocol == "dct" })
			panel.Series = append(panel.Series, chart.Series{
				Name: name, Colour: k + 1, Points: figure.OverX.Measured(pair, paired(stats.Difference, overPrintedLimit, withProtocol(name), withProtocol("dct"))),
			})
		}
		panels = append(panels, panel)
	}
	return describe(figure.OverX.Figure("optimal", "A network can beat the printed lower bound, L = 10", "", panels...), middle,
		"Time over |log c|/I, with both forms of Theorem 2. The lower panels are paired differences from DCT.")
}

func (p *Paper) policyFigure() *figure.Figure {
	cs := p.cells("policy")
	against := func(label string, log bool, combine pairing, rules ...chart.Rule) chart.Panel {
		return figure.Short(chart.Panel{Y: chart.Axis{Label: label, Log: log}, Series: []chart.Series{
			{Name: "paired", Colour: chart.Grey, Points: figure.OverX.Measured(cs, paired(combine, study.MeanSteps, nonAdaptive, adaptive))},
		}}, rules...)
	}
	return describe(figure.OverX.Figure("policy", "What choosing actions gains: DCT, L = 10", "",
		figure.OverX.Panel(chart.Axis{Label: "mean time, E[N]", Log: true}, figure.Lines(cs, "policy"), figure.MeanOf(study.MeanSteps)),
		against("uniform − chernoff, steps", true, stats.Difference), against("uniform / chernoff", false, stats.Ratio, chart.Rule{At: 1})), cs,
		"Chernoff's adaptive actions against uniformly random ones, with their paired difference and ratio.")
}

// costs are what cct and belief are compared on.
var costs = []struct {
	label string
	study.Measure
}{{"steps", study.MeanSteps}, {"messages per sensor", study.MeanChannelUses}, {"numbers sent per sensor", study.MeanNumbers}}

func (p *Paper) beliefFigure() *figure.Figure {
	cs := p.cells("belief")
	lines := []figure.Line{{Label: "cct", Cells: cs.Where(withProtocol("cct"))}, {Label: "belief", Cells: cs.Where(withProtocol("belief"))}}
	var panels []chart.Panel
	for _, cost := range costs {
		panel := figure.Short(figure.OverX.Panel(chart.Axis{Label: cost.label, Log: true}, lines, figure.MeanOf(cost.Measure)))
		panel.Series = append(panel.Series, chart.Series{
			Label: "cct − belief, paired", Colour: chart.Grey, Style: chart.Dashed,
			Points: figure.OverX.Measured(cs, paired(stats.Difference, cost.Measure, withProtocol("cct"), withProtocol("belief"))),
		})
		panels = append(panels, panel)
	}
	errors := figure.Short(figure.OverX.Panel(chart.Axis{Label: "counted error rate", FromZero: true}, lines, figure.MeanOf(study.ErrorRate)))
	for k, l := range lines {
		for at, point := range study.By(l.Cells, figure.OverX.Value) {
			errors.Series[k].Points[at].Low, errors.Series[k].Points[at].High = point.ErrorInterval()
		}
	}
	f := figure.OverX.Figure("belief", "CCT against running consensus, on the tree with L = 10", "", append(panels, errors)...)
	f.Chart.Note = fmt.Sprintf("Errors counted in all: %d for cct and %d for belief. Their bands are exact 95%% intervals.",
		lines[0].Total((*study.Cell).Failures), lines[1].Total((*study.Cell).Failures))
	return describe(f, lines[0].Cells,
		"Time, messages and numbers sent, with the errors that were counted. Running consensus has no guarantee on its error.")
}

func (p *Paper) beyondClaims() []Claim {
	far := p.cells("limit").SmallestCost()
	var claims []Claim
	for _, part := range byTruth(far) {
		for _, name := range []string{"pairwise", "central"} {
			claims = append(claims, Claim{
				Statement: fmt.Sprintf("%s under %s, L = 10, |log c| = %.0f", name, part.Label, far[0].LogInvCost), Figure: "optimal",
				Evidence: fmt.Sprintf("Its time is %s of |log c|/I*, and %s of DCT's.", interval(part.Where(withProtocol(name)).Mean(overCorrectedLimit), 4),
					interval(paired(stats.Ratio, study.MeanSteps, withProtocol(name), withProtocol("dct"))(part.Cells), 4)),
			})
		}
	}
	gain := paired(stats.Difference, study.MeanSteps, withProtocol("dct"), withProtocol("pairwise"))
	loss := paired(stats.Difference, study.MeanSteps, withProtocol("pairwise"), withProtocol("dct"))
	for _, part := range byTruth(p.cells("limit")) {
		claims = append(claims, Claim{Statement: "Where pairwise gains, under " + part.Label, Figure: "optimal", Evidence: fmt.Sprintf(
			"It is measurably faster than DCT %s, and slower %s. At %s it takes %s of DCT's time.",
			holding(part.Cells, func(cs study.Cells) bool { return positive(gain(cs)) }), holding(part.Cells, func(cs study.Cells) bool { return positive(loss(cs)) }),
			costLabel(part.Cells[0]), interval(paired(stats.Ratio, study.MeanSteps, withProtocol("pairwise"), withProtocol("dct"))(study.By(part.Cells, figure.OverX.Value)[0].Cells), 3))})
	}
	policy, belief := p.cells("policy").SmallestCost(), p.cells("belief")
	claims = append(claims, Claim{Statement: "Uniform actions in DCT, " + costLabel(policy[0]), Figure: "policy", Evidence: fmt.Sprintf(
		"They take %s times as long as Chernoff's.", interval(paired(stats.Ratio, study.MeanSteps, nonAdaptive, adaptive)(policy), 3))})
	for _, cs := range []study.Cells{belief.Where(withCost(1e-2)), belief.SmallestCost()} {
		evidence := "CCT takes"
		for _, cost := range costs {
			evidence += fmt.Sprintf(" %s times the %s,", interval(paired(stats.Ratio, cost.Measure, withProtocol("cct"), withProtocol("belief"))(cs), 3), cost.label)
		}
		cct, running := cs.Where(withProtocol("cct")), cs.Where(withProtocol("belief"))
		claims = append(claims, Claim{Statement: "CCT against running consensus, " + costLabel(cs[0]), Figure: "belief", Evidence: fmt.Sprintf(
			"%s with %d errors against %d in %d trials each.", evidence, cct.Total((*study.Cell).Failures), running.Total((*study.Cell).Failures), cct.Trials())})
	}
	return claims
}
