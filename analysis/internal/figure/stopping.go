package figure

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/chernoff/chernoff/analysis/internal/chart"
	"github.com/chernoff/chernoff/analysis/internal/ranking"
	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/experiments"
)

// stoppingTime draws P(N ≥ n) for each line, in the look of the series in its
// place. A line with truncated trials is left out: its tail is not known.
func stoppingTime(name, title string, lines []Line, series []chart.Series) *Figure {
	panel := chart.Panel{Y: chart.Axis{Label: "share of trials, P(N ≥ n)", Log: true, LeastDecades: 1}}
	const mostMarkers = 8
	var truncated []string
	for k, l := range lines {
		if l.Truncated() > 0 {
			truncated = append(truncated, l.Label)
			continue
		}
		s, curve, trials := series[k], l.Survival(), l.Trials()
		s.Name, s.Skip = l.Label, len(curve)/mostMarkers
		for _, at := range curve {
			s.Points = append(s.Points, chart.Point{
				X: float64(at.Steps), Y: at.Share, Low: at.Low, High: at.High, Trials: trials,
			})
		}
		panel.Series = append(panel.Series, s)
	}
	if !slices.ContainsFunc(panel.Series, func(s chart.Series) bool { return len(s.Points) > 1 }) {
		panel.Series = nil // every time is fixed, so there is no distribution
	}
	x := Sweep{Name: "steps", Axis: chart.Axis{Label: "steps, n", Log: true, LeastDecades: 0.3, Time: true}}
	f := x.Figure(name, title, "The distribution of the stopping time N. Each curve is the share of trials "+
		"that take at least n steps, with its 95% band, from the shortest trial to the longest.", panel)
	f.Chart.Note = remark("Some trials of %s are truncated, so the distribution is not drawn.", truncated)
	return f
}

// stoppingTime has a curve for each line, at the last point of the sweep. A lone
// line has a curve for each of a few points instead.
func (f facet) stoppingTime() *Figure {
	title, points := "Stopping time: "+f.title, study.By(cellsOf(f.lines), f.Value)
	var lines []Line
	if last := points[len(points)-1]; len(f.lines) > 1 {
		title += ", " + f.pointLabel(last.Cells[0])
		for _, l := range f.lines {
			if cs := l.Where(func(c *study.Cell) bool { return f.Value(c) == last.Value }); len(cs) > 0 {
				lines = append(lines, Line{l.Label, cs})
			}
		}
	} else {
		count := min(len(points), chart.Colours)
		for k := range count {
			at := points[k*(len(points)-1)/max(count-1, 1)]
			lines = append(lines, Line{f.pointLabel(at.Cells[0]), at.Cells})
		}
	}
	return stoppingTime(f.name+"-stopping-time", title, lines, seriesOf(lines))
}

// pointLabel writes a cell's place along the sweep, as in "L = 10".
func (s Sweep) pointLabel(c *study.Cell) string {
	if s.Name == OverX.Name {
		return costLabel(c.LogInvCost)
	}
	return settingLabel(c.Labels, axisNamed(s.Name), axisNamed(s.Name).Value(&c.Axes))
}

// costLabel writes a cost as c, or as |log c| if that is how it was likely given.
func costLabel(logInvCost float64) string {
	if cost := math.Exp(-logInvCost); cost > 0 && logInvCost != math.Round(logInvCost) {
		return AxisLabel(OverCost.Name, experiments.RealValue(cost))
	}
	return AxisLabel(OverX.Name, experiments.RealValue(logInvCost))
}

// stoppingTime sets the competitors' distributions side by side. A distribution
// cannot be interpolated, so with a grid of costs each is at the one that was run nearest to the level's.
func (d *comparison) stoppingTime(r *ranking.Ranking, at int) *Figure {
	p, level := r.Problem, r.Levels[at]
	var lines []Line
	var series []chart.Series
	var unranked []string
	var errors []chart.Point
	entrants := d.entrantsOf(standingsAt(r, at))
	for _, e := range entrants {
		line, points := Line{chart.Clean(e.Name), e.standing.Cells}, e.points()
		if !e.standing.Ranked() || line.Cells == nil && len(points) == 0 {
			unranked = append(unranked, e.Name)
			continue
		}
		if line.Cells == nil {
			distance := func(at []ranking.OperatingPoint) float64 {
				return math.Abs(at[0].LogInvCost() - e.standing.Axes.LogInvCost)
			}
			nearest := slices.MinFunc(points, func(a, b []ranking.OperatingPoint) int { return cmp.Compare(distance(a), distance(b)) })
			line.Label += ", " + costLabel(nearest[0].LogInvCost())
			for _, instance := range nearest {
				line.Cells = append(line.Cells, instance.Cells...)
			}
			errors = append(errors, errorPoint(nearest))
		}
		lines, series = append(lines, line), append(series, e.curve())
	}
	title := fmt.Sprintf("Stopping time at %s: %s", levelLabel(level), chart.Clean(p.Describe()))
	note := ""
	if !level.IsTarget() {
		note = equalCostNote
	} else if len(errors) > 0 {
		title = fmt.Sprintf("Stopping time near %s: %s", levelLabel(level), chart.Clean(p.Describe()))
		note = "Each curve is at the simulated cost nearest to the one that meets the target. " +
			errorRange(errors)
	}
	f := stoppingTime(d.fileName("stopping-time", &p.Axes, level), title, lines, series)
	f.Chart.Note = note + remark(unrankedNote, unranked) + cautions(entrants)
	return d.finish(f)
}

// errorRange says how far the real errors of some points lie apart, which a coarse grid of costs can make large.
func errorRange(points []chart.Point) string {
	byError := func(a, b chart.Point) int { return cmp.Compare(a.X, b.X) }
	spell := func(p chart.Point) string {
		if p.Limit == chart.XAtMost {
			return "at most " + chart.Power(int(math.Ceil(p.X)))
		}
		return "about " + chart.Power(int(math.Round(p.X)))
	}
	least, most := spell(slices.MinFunc(points, byError)), spell(slices.MaxFunc(points, byError))
	if least == most {
		return fmt.Sprintf("The real error there is %s. ", least)
	}
	return fmt.Sprintf("The real errors there run from %s to %s. ", least, most)
}
