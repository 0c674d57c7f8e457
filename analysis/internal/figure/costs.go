package figure

import (
	"math"
	"slices"

	"github.com/chernoff/chernoff/analysis/internal/chart"
	"github.com/chernoff/chernoff/analysis/internal/stats"
	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/theory"
)

// Risk draws the risk against c.
func Risk(name, title string, lines []Line) *Figure {
	panel, note := OverCost.riskPanel(lines, false)
	f := OverCost.Figure(name, title, "The risk, c·E[N] + ω·P(error), with its 95% band.", panel)
	f.Chart.Note = note
	return f
}

// riskPanel draws the risk, over c if asked. Where nothing is known of the error,
// its term may dwarf the time's. Only the time's is drawn there, as a lower limit.
func (s Sweep) riskPanel(lines []Line, perCost bool) (panel chart.Panel, note string) {
	axis := chart.Axis{Label: "risk", Log: true}
	if perCost {
		axis.Label, axis.Time = "risk / c", true
	}
	panel = s.Panel(axis, lines, func(cs study.Cells) study.Estimate { return cs.Mean(cs.Risk(perCost)) })
	for k, l := range lines {
		for j, at := range study.By(l.Cells, s.Value) {
			if !nothingKnownOfError(at.Cells) {
				continue
			}
			point := &panel.Series[k].Points[j]
			point.Y, point.Limit = at.Mean(study.MeanSteps).Value, chart.YAtLeast
			point.Low, point.High = math.NaN(), math.NaN()
			if !perCost {
				point.Y *= at.Cells[0].Cost
			}
			note = "At an arrow no trial erred, and the error has no estimate or bound, so the risk leaves it out. "
		}
	}
	return panel, note
}

func nothingKnownOfError(cs study.Cells) bool {
	unbounded := slices.ContainsFunc(cs, func(c *study.Cell) bool {
		bound := c.UpperBound(theory.Error, true)
		return bound == nil || !bound.Applies
	})
	return unbounded && cs.Total((*study.Cell).Failures) == 0 && !cs.BestError().Known()
}

// ChannelUses draws the packets that each sensor sends or receives.
func (s Sweep) ChannelUses(name, title string, lines []Line) *Figure {
	panel := s.Panel(chart.Axis{Label: "channel uses per sensor", Log: true}, lines, MeanOf(study.MeanChannelUses))
	f := s.Figure(name, title,
		"The packets sent in either direction, divided by the number of sensors, with the 95% band.", panel)
	if scheme := lines[0].Cells[0].Scheme(); scheme.Fusion || scheme.NeedsDrift {
		f.Chart.Panels[0].Rules = []chart.Rule{{At: 4, Label: "four, the limit in Theorem 4"}}
	}
	return f
}

// Phases splits the time into its three phases: in steps, and as shares.
func (s Sweep) Phases(name, title string, cs study.Cells) *Figure {
	steps := chart.Panel{Y: chart.Axis{Label: "mean steps", Log: true, Time: true}}
	shares := Short(chart.Panel{Y: chart.Axis{Label: "share of the time", FromZero: true}})
	for k, phase := range []struct {
		label string
		study.Measure
	}{
		{"initialization", study.MeanInitSteps},
		{"test", study.MeanTestSteps},
		{"spreading the halt", study.MeanHaltSteps},
	} {
		means := s.Measured(cs, MeanOf(phase.Measure))
		ratios := s.Measured(cs, func(at study.Cells) study.Estimate {
			return stats.Ratio(at.PerInstance(phase.Measure), at.PerInstance(study.MeanSteps))
		})
		steps.Series = append(steps.Series, chart.Series{Label: phase.label, Colour: k, Points: means})
		shares.Series = append(shares.Series, chart.Series{Name: phase.label, Colour: k, Points: ratios})
	}
	return s.Figure(name, title, "The mean time in each phase, and its share of the whole, with 95% bands.",
		steps, shares)
}
