package figure

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/analysis/internal/chart"
	"github.com/chernoff/chernoff/analysis/internal/stats"
	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/theory"
)

// TheoremOf names the theorems whose bounds a figure draws.
func TheoremOf(cs study.Cells) string {
	var names []string
	for _, c := range cs {
		if b := c.UpperBound(theory.Steps, false); b != nil {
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

// AgainstBound sets simulation and bound on the same axes, with their ratio below.
// Against |log c| it shows risk/c; against any other axis, the mean time.
func (s Sweep) AgainstBound(name, title string, lines []Line) *Figure {
	quantity, label := theory.Steps, "mean time, E[N]"
	simulated := func(study.Cells) study.Measure { return study.MeanSteps }
	if s.Name == OverX.Name {
		quantity, label, simulated = theory.Risk, "risk / c", func(cs study.Cells) study.Measure { return cs.Risk(true) }
	}
	var all study.Cells
	for _, l := range lines {
		all = append(all, l.Cells...)
	}
	top := s.Panel(chart.Axis{Label: label, Log: true}, lines, func(cs study.Cells) study.Estimate { return cs.Mean(simulated(cs)) })
	ratio := Short(chart.Panel{Y: chart.Axis{Label: "simulated / bound", Log: true}}, chart.Rule{At: 1})
	keys := []chart.Series{{Label: "simulated", Colour: chart.Grey}}
	for _, form := range formsToDraw(all, quantity) {
		bound, drawn := study.BoundMeasure(quantity, form.corrected), false
		for k, l := range lines {
			points := s.Computed(l.Cells, bound)
			if !shown(points) {
				continue
			}
			drawn = true
			top.Series = append(top.Series, chart.Series{Name: l.Label + ", " + form.label, Colour: k, Style: form.style, Points: points})
			ratio.Series = append(ratio.Series, chart.Series{
				Name: l.Label + ", " + form.label, Colour: k, Style: form.ratioStyle,
				Points: s.Measured(l.Cells, func(cs study.Cells) study.Estimate {
					return stats.Ratio(cs.PerInstance(simulated(cs)), cs.PerInstance(bound))
				}),
			})
		}
		if drawn {
			keys = append(keys, chart.Series{Label: form.label, Colour: chart.Grey, Style: form.style})
		}
	}
	f := s.Figure(name, title, "Simulation, with its 95% band, against the upper bound; their ratio is below.", top, ratio)
	if len(ratio.Series) == 0 {
		f.Caption, f.Chart.Panels = "Simulation, with its 95% band.", f.Chart.Panels[:1]
	}
	f.Chart.Panels[0].Rules, f.Chart.Note = s.whereBoundApplies(all, quantity)
	if len(keys) > 2 {
		f.Chart.Note = "Below, solid lines are over the printed bound, and dotted ones over the corrected. " + f.Chart.Note
	}
	if predicted := s.predictions(lines); len(predicted) > 0 {
		f.Chart.Panels[0].Series = append(f.Chart.Panels[0].Series, predicted...)
		keys = append(keys, chart.Series{Label: predictionLabel, Colour: chart.Grey, Style: chart.Approximate})
		f.Chart.Note += " Our approximation is of the mean time at this c; it is no bound, and not the paper's."
	}
	switch {
	case len(keys) == 1:
	case len(lines) == 1: // a lone curve needs no colour key, so its styles take its colour
		for k := range keys {
			keys[k].Colour = 0
		}
		lone := &f.Chart.Panels[0].Series[0]
		f.Chart.Keys, lone.Name, lone.Label = keys, lone.Label, ""
		if !strings.Contains(title, lone.Name) {
			keys[0].Label += ", " + lone.Name
		}
	default:
		f.Chart.Keys = keys
	}
	return f
}

const predictionLabel = "our approximation"

// predictions draws predicted.steps for each line that has it.
func (s Sweep) predictions(lines []Line) (series []chart.Series) {
	predicted := func(c *study.Cell) study.Estimate {
		if b := c.Bound("predicted.steps", ""); b.Applies {
			return stats.Exact(b.Value)
		}
		return stats.Unknown()
	}
	for k, l := range lines {
		points := s.Computed(l.Cells, predicted)
		for at := range points { // a third band would hide the other two
			points[at].Low, points[at].High = math.NaN(), math.NaN()
		}
		if shown(points) {
			series = append(series, chart.Series{Name: l.Label + ", " + predictionLabel, Colour: k, Style: chart.Approximate, Points: points})
		}
	}
	return series
}

// boundForm is one of the one or two forms of a bound that a comparison draws.
type boundForm struct {
	label             string
	corrected         bool
	style, ratioStyle chart.Style
}

func formsToDraw(cs study.Cells, quantity theory.Quantity) []boundForm {
	name := TheoremOf(cs)
	mended := slices.IndexFunc(cs, func(c *study.Cell) bool { return c.UpperBound(quantity, true) != c.UpperBound(quantity, false) })
	switch {
	case mended < 0:
		return []boundForm{{name, false, chart.Dashed, chart.Measured}}
	case math.IsInf(cs[mended].UpperBound(quantity, false).Limit.Value, 1): // the printed form is vacuous
		return []boundForm{{name + ", corrected", true, chart.Dashed, chart.Measured}}
	}
	return []boundForm{{name + ", printed", false, chart.Dashed, chart.Measured}, {"corrected", true, chart.Dotted, chart.Dotted}}
}

// whereBoundApplies marks the ends of the range in which every cell meets the
// bound's conditions, and says why some cell does not.
func (s Sweep) whereBoundApplies(cs study.Cells, quantity theory.Quantity) (rules []chart.Rule, note string) {
	if cs = cs.Where(func(c *study.Cell) bool { return c.UpperBound(quantity, true) != nil }); len(cs) == 0 {
		return nil, "No bound is established for this protocol."
	}
	points := study.By(cs, s.Value)
	unmetIn := func(cs study.Cells) study.Cells {
		return cs.Where(func(c *study.Cell) bool { return !c.UpperBound(quantity, true).Applies })
	}
	failing := func(k int) *study.Cell {
		if unmet := unmetIn(points[k].Cells); len(unmet) > 0 {
			return unmet[0]
		}
		return nil
	}
	note = "The bound's conditions hold at every point. It is a limit, so at any given c the simulation may lie above it."
	for k, at := range points {
		if c := failing(k); c != nil {
			if k == 0 || failing(k-1) == nil || k+1 < len(points) && failing(k+1) == nil {
				note = fmt.Sprintf("The bound is drawn only where it applies. At %s = %s %s.", s.Name, s.spell(at.Value), printable(c.UpperBound(quantity, true).Reason))
			}
		} else if k > 0 && failing(k-1) != nil {
			rules = append(rules, chart.Rule{Vertical: true, At: at.Value, Label: "first point where the bound applies"})
		} else if k+1 < len(points) && failing(k+1) != nil {
			rules = append(rules, chart.Rule{Vertical: true, At: at.Value, Label: "last point where the bound applies"})
		}
	}
	if !slices.ContainsFunc(points, func(at study.Part[float64]) bool { return len(unmetIn(at.Cells)) == 0 }) {
		note = fmt.Sprintf("The bound is drawn only where it applies. Elsewhere %s.", printable(failing(0).UpperBound(quantity, true).Reason))
	}
	return rules, note
}

// printable drops a reason's advice, and the characters that the font lacks.
func printable(reason string) string {
	reason, _, _ = strings.Cut(reason, ";")
	return strings.ReplaceAll(reason, "₂", "2")
}

// Risk draws the risk against c.
func Risk(name, title string, lines []Line) *Figure {
	return OverCost.Figure(name, title, "Risk, c·E[N] + ω·P(error), with its 95% band.",
		OverCost.Panel(chart.Axis{Label: "risk", Log: true}, lines, func(cs study.Cells) study.Estimate { return cs.Mean(cs.Risk(false)) }))
}

// ChannelUses draws the packets that each sensor sends or receives.
func (s Sweep) ChannelUses(name, title string, lines []Line) *Figure {
	panel := s.Panel(chart.Axis{Label: "channel uses per sensor", Log: true}, lines, MeanOf(study.MeanChannelUses))
	f := s.Figure(name, title, "Packets sent in either direction, divided by L, with the 95% band.", panel)
	if scheme := lines[0].Cells[0].Scheme(); scheme.Fusion || scheme.NeedsDrift {
		f.Chart.Panels[0].Rules, f.Chart.Note = []chart.Rule{{At: 4}}, "The thin line is at four, the limit in Theorem 4."
	}
	return f
}

// Phases splits the time into its three phases: in steps, and as shares.
func (s Sweep) Phases(name, title string, cs study.Cells) *Figure {
	steps, shares := chart.Panel{Y: chart.Axis{Label: "mean steps", Log: true}}, Short(chart.Panel{Y: chart.Axis{Label: "share of the time", FromZero: true}})
	for k, phase := range []struct {
		label string
		study.Measure
	}{{"initialization", study.MeanInitSteps}, {"test", study.MeanTestSteps}, {"spreading the halt", study.MeanHaltSteps}} {
		steps.Series = append(steps.Series, chart.Series{Label: phase.label, Colour: k, Points: s.Measured(cs, MeanOf(phase.Measure))})
		points := s.Measured(cs, func(at study.Cells) study.Estimate {
			return stats.Ratio(at.PerInstance(phase.Measure), at.PerInstance(study.MeanSteps))
		})
		shares.Series = append(shares.Series, chart.Series{Name: phase.label, Colour: k, Points: points})
	}
	return s.Figure(name, title, "The mean time in each phase, and its share of the whole, with 95% bands.", steps, shares)
}
