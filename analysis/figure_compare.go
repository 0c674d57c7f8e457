package analysis

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/analysis/internal/chart"
	"github.com/chernoff/chernoff/analysis/internal/stats"
	"github.com/chernoff/chernoff/theory"
)

// upperBound returns a cell's first upper bound on the mean of a quantity, in
// the corrected form if that is asked for and exists. It is nil if there is none.
func (c *cell) upperBound(quantity theory.Quantity, corrected bool) *theory.Bound {
	at := slices.IndexFunc(c.bounds, func(b theory.Bound) bool { return b.Quantity == quantity && b.Side == theory.AtMost })
	if at < 0 {
		return nil
	}
	if mended := c.bound(c.bounds[at].Name, theory.Corrected); corrected && mended.Name != "" {
		return mended
	}
	return &c.bounds[at]
}

// boundMeasure returns the bound on steps, or on risk/c. It is NaN where the
// bound does not apply, so such a point is never drawn.
func boundMeasure(quantity theory.Quantity, corrected bool) measure {
	return func(c *cell) Estimate {
		switch b := c.upperBound(quantity, corrected); {
		case b == nil || !b.Applies:
			return stats.Unknown()
		case quantity == theory.Risk:
			return stats.Exact(b.PerCost)
		default:
			return stats.Exact(b.Value)
		}
	}
}

// theoremOf names the theorems whose bounds a figure draws.
func theoremOf(cs cells) string {
	var names []string
	for _, c := range cs {
		if b := c.upperBound(theory.Steps, false); b != nil {
			name, _, _ := strings.Cut(b.Name, ".")
			if number, isTheorem := strings.CutPrefix(name, "thm"); !isTheorem {
				return "|log c|/I*"
			} else if !slices.Contains(names, number) {
				names = append(names, number)
			}
		}
	}
	if len(names) > 1 {
		return "Theorems " + strings.Join(names, ", ")
	}
	return "Theorem " + strings.Join(names, "")
}

// comparison sets simulation and bound on the same axes, with their ratio below.
// Against |log c| it shows risk/c; against any other axis, the mean time.
func (s sweep) comparison(name, title string, lines []line) *Figure {
	quantity, label := theory.Steps, "mean time, E[N]"
	simulated := func(cells) measure { return meanSteps }
	if s.name == overX.name {
		quantity, label, simulated = theory.Risk, "risk / c", func(cs cells) measure { return cs.risk(true) }
	}
	var all cells
	for _, l := range lines {
		all = append(all, l.cells...)
	}
	top := s.panel(chart.Axis{Label: label, Log: true}, lines, func(cs cells) Estimate { return cs.mean(simulated(cs)) })
	ratio := short(chart.Panel{Y: chart.Axis{Label: "simulated / bound", Log: true}}, chart.Rule{At: 1})
	keys := []chart.Series{{Label: "simulated", Colour: chart.Grey}}
	for _, form := range formsToDraw(all, quantity) {
		bound, drawn := boundMeasure(quantity, form.corrected), false
		for k, l := range lines {
			points := s.computed(l.cells, bound)
			if !shown(points) {
				continue
			}
			drawn = true
			top.Series = append(top.Series, chart.Series{Name: l.label + ", " + form.label, Colour: k, Style: form.style, Points: points})
			ratio.Series = append(ratio.Series, chart.Series{
				Name: l.label + ", " + form.label, Colour: k, Style: form.ratioStyle,
				Points: s.measured(l.cells, func(cs cells) Estimate { return stats.Ratio(cs.perInstance(simulated(cs)), cs.perInstance(bound)) }),
			})
		}
		if drawn {
			keys = append(keys, chart.Series{Label: form.label, Colour: chart.Grey, Style: form.style})
		}
	}
	f := s.figure(name, title, "Simulation, with its 95% band, against the upper bound; their ratio is below.", top, ratio)
	if f.chart.Keys = keys; len(ratio.Series) == 0 {
		f.Caption, f.chart.Panels, f.chart.Keys = "Simulation, with its 95% band.", f.chart.Panels[:1], nil
	}
	f.chart.Panels[0].Rules, f.chart.Note = s.whereBoundApplies(all, quantity)
	if len(keys) > 2 {
		f.chart.Note = "Below, solid lines are over the printed bound, and dotted ones over the corrected. " + f.chart.Note
	}
	return f
}

// boundForm is one of the one or two forms of a bound that a comparison draws.
type boundForm struct {
	label             string
	corrected         bool
	style, ratioStyle chart.Style
}

func formsToDraw(cs cells, quantity theory.Quantity) []boundForm {
	name := theoremOf(cs)
	mended := slices.IndexFunc(cs, func(c *cell) bool { return c.upperBound(quantity, true) != c.upperBound(quantity, false) })
	switch {
	case mended < 0:
		return []boundForm{{name, false, chart.Dashed, chart.Measured}}
	case math.IsInf(cs[mended].upperBound(quantity, false).Limit.Value, 1): // the printed form is vacuous
		return []boundForm{{name + ", corrected", true, chart.Dashed, chart.Measured}}
	}
	return []boundForm{{name + ", printed", false, chart.Dashed, chart.Measured}, {"corrected", true, chart.Dotted, chart.Dotted}}
}

// whereBoundApplies marks the ends of the range in which every cell meets the
// bound's conditions, and says why some cell does not.
func (s sweep) whereBoundApplies(cs cells, quantity theory.Quantity) (rules []chart.Rule, note string) {
	if cs[0].upperBound(quantity, true) == nil {
		return nil, "No bound is established for this protocol."
	}
	points := by(cs, s.value)
	failing := func(k int) *cell {
		if unmet := points[k].where(func(c *cell) bool { return !c.upperBound(quantity, true).Applies }); len(unmet) > 0 {
			return unmet[0]
		}
		return nil
	}
	note = "The bound's conditions hold at every point. It is a limit, so at any given c the simulation may lie above it."
	for k, at := range points {
		if c := failing(k); c != nil {
			if k == 0 || failing(k-1) == nil || k+1 < len(points) && failing(k+1) == nil {
				note = fmt.Sprintf("The bound is drawn only where it applies. At %s = %s %s.", s.name, chart.Number(at.value), printable(c.upperBound(quantity, true).Reason))
			}
		} else if k > 0 && failing(k-1) != nil {
			rules = append(rules, chart.Rule{Vertical: true, At: at.value, Label: "first point where the bound applies"})
		} else if k+1 < len(points) && failing(k+1) != nil {
			rules = append(rules, chart.Rule{Vertical: true, At: at.value, Label: "last point where the bound applies"})
		}
	}
	return rules, note
}

// printable drops a reason's advice, and the characters that the font lacks.
func printable(reason string) string {
	reason, _, _ = strings.Cut(reason, ";")
	return strings.ReplaceAll(reason, "₂", "2")
}

func riskFigure(name, title string, lines []line) *Figure {
	return overCost.figure(name, title, "Risk, c·E[N] + ω·P(error), with its 95% band.",
		overCost.panel(chart.Axis{Label: "risk", Log: true}, lines, func(cs cells) Estimate { return cs.mean(cs.risk(false)) }))
}

func (s sweep) channelUsesFigure(name, title string, lines []line) *Figure {
	panel := s.panel(chart.Axis{Label: "channel uses per sensor", Log: true}, lines, meanOf(meanChannelUses))
	f := s.figure(name, title, "Packets sent in either direction, divided by L, with the 95% band.", panel)
	if !lines[0].cells[0].Scheme().OnGraph {
		f.chart.Panels[0].Rules, f.chart.Note = []chart.Rule{{At: 4}}, "The thin line is at four, the limit in Theorem 4."
	}
	return f
}

// phasesFigure splits the time into its three phases: in steps, and as shares.
func (s sweep) phasesFigure(name, title string, cs cells) *Figure {
	steps, shares := chart.Panel{Y: chart.Axis{Label: "mean steps", Log: true}}, short(chart.Panel{Y: chart.Axis{Label: "share of the time", FromZero: true}})
	for k, phase := range []struct {
		label string
		measure
	}{{"initialization", meanInitSteps}, {"test", meanTestSteps}, {"spreading the halt", meanHaltSteps}} {
		steps.Series = append(steps.Series, chart.Series{Label: phase.label, Colour: k, Points: s.measured(cs, meanOf(phase.measure))})
		points := s.measured(cs, func(at cells) Estimate { return stats.Ratio(at.perInstance(phase.measure), at.perInstance(meanSteps)) })
		shares.Series = append(shares.Series, chart.Series{Name: phase.label, Colour: k, Points: points})
	}
	return s.figure(name, title, "The mean time in each phase, and its share of the whole, with 95% bands.", steps, shares)
}
