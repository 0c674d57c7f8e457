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
	all, quantity := cellsOf(lines), theory.Steps
	simulated := func(study.Cells) study.Measure { return study.MeanSteps }
	top, riskNote := s.Panel(chart.Axis{Label: timeAxis.Label, Log: true, Time: true}, lines, MeanOf(study.MeanSteps)), ""
	if s.Name == OverX.Name {
		quantity, simulated = theory.Risk, func(cs study.Cells) study.Measure { return cs.Risk(true) }
		top, riskNote = s.riskPanel(lines, true)
	}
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
			ratios := s.Measured(l.Cells, func(cs study.Cells) study.Estimate {
				return stats.Ratio(cs.PerInstance(simulated(cs)), cs.PerInstance(bound))
			})
			top.Series = append(top.Series, like(top.Series[k], form.label, form.style, points))
			ratio.Series = append(ratio.Series, like(top.Series[k], form.label, form.ratioStyle, ratios))
		}
		if drawn {
			keys = append(keys, chart.Series{Label: form.label, Colour: chart.Grey, Style: form.style})
		}
	}
	f := s.Figure(name, title, "The upper panel shows the simulation, with its 95% band, and the upper bound. "+
		"The lower panel divides the simulation by the bound.", top, ratio)
	if len(ratio.Series) == 0 {
		f.Caption, f.Chart.Panels = "The simulation, with its 95% band.", f.Chart.Panels[:1]
	}
	f.Chart.Panels[0].Rules, f.Chart.Note = s.whereBoundApplies(all, quantity)
	f.Chart.Note = riskNote + f.Chart.Note
	if len(keys) > 2 {
		f.Chart.Note = "The lower panel divides the simulation by the bound as printed (solid) " +
			"and as corrected (dotted). " + f.Chart.Note
	}
	if predicted := s.predictions(lines, top.Series); len(predicted) > 0 {
		f.Chart.Panels[0].Series = append(f.Chart.Panels[0].Series, predicted...)
		keys = append(keys, chart.Series{Label: predictionLabel, Colour: chart.Grey, Style: chart.Approximate})
		f.Chart.Note += " Our approximation predicts the mean time. It is not a bound, and is not from the paper."
	}
	switch {
	case len(keys) == 1:
	case len(lines) == 1: // a lone curve needs no colour key, so its styles take its look
		lone := &f.Chart.Panels[0].Series[0]
		for k := range keys {
			keys[k].Colour, keys[k].Marker, keys[k].Hollow = lone.Colour, lone.Marker, lone.Hollow
		}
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
func (s Sweep) predictions(lines []Line, simulated []chart.Series) (series []chart.Series) {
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
			series = append(series, like(simulated[k], predictionLabel, chart.Approximate, points))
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
	mended := slices.IndexFunc(cs, func(c *study.Cell) bool {
		return c.UpperBound(quantity, true) != c.UpperBound(quantity, false)
	})
	switch {
	case mended < 0:
		return []boundForm{{name, false, chart.Dashed, chart.Measured}}
	case math.IsInf(cs[mended].UpperBound(quantity, false).Limit.Value, 1): // the printed form is vacuous
		return []boundForm{{name + ", corrected", true, chart.Dashed, chart.Measured}}
	}
	return []boundForm{
		{name + ", printed", false, chart.Dashed, chart.Measured}, {"corrected", true, chart.Dotted, chart.Dotted},
	}
}

// whereBoundApplies marks the ends of the range in which every cell meets the
// bound's conditions, and says why some cell does not.
func (s Sweep) whereBoundApplies(cs study.Cells, quantity theory.Quantity) (rules []chart.Rule, note string) {
	if cs = cs.Where(func(c *study.Cell) bool { return c.UpperBound(quantity, true) != nil }); len(cs) == 0 {
		return nil, "No bound on the time is known for this protocol."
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
	end := func(which string, at float64) chart.Rule {
		return chart.Rule{Vertical: true, At: at, Label: which + " point where the bound applies"}
	}
	note = "The bound applies at every point, but only as c tends to 0, so the simulation may lie above it."
	for k, at := range points {
		if c := failing(k); c != nil {
			if k == 0 || failing(k-1) == nil || k+1 < len(points) && failing(k+1) == nil {
				note = fmt.Sprintf("The bound is drawn only where it applies. At %s = %s %s.",
					s.Name, s.spell(at.Value), printable(c.UpperBound(quantity, true).Reason))
			}
		} else if k > 0 && failing(k-1) != nil {
			rules = append(rules, end("first", at.Value))
		} else if k+1 < len(points) && failing(k+1) != nil {
			rules = append(rules, end("last", at.Value))
		}
	}
	if !slices.ContainsFunc(points, func(at study.Part[float64]) bool { return len(unmetIn(at.Cells)) == 0 }) {
		note = fmt.Sprintf("The bound is drawn only where it applies. Elsewhere %s.",
			printable(failing(0).UpperBound(quantity, true).Reason))
	}
	return rules, note
}

// printable drops a reason's advice, and the characters that the font lacks.
func printable(reason string) string {
	reason, _, _ = strings.Cut(reason, ";")
	return strings.ReplaceAll(reason, "₂", "2")
}
