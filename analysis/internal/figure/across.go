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

// The field's usual figures hold the errors fixed, and show the time against one thing that a study
// sweeps. All are made alike: take that dimension out of each standing's position, group the standings
// by what is left, and draw each group's competitors as curves. They show the numbers that `compare` prints.

// A position is a problem at a level.
type position struct {
	experiments.Axes
	ranking.Level
}

// A dimension is something that a study may sweep: an axis of the problems, the erasure rate or a target.
type dimension struct {
	Sweep
	// place returns where a standing lies along it, or NaN if it does not concern the competitor.
	place func(*ranking.Standing) float64
	// clear takes it out of a position, which leaves what one figure holds fixed.
	clear func(*position)
	// withinCurve is the competitors' axes that change along one curve.
	withinCurve []experiments.Axis
}

func (d *comparison) dimensions(cs study.Cells) (all []dimension) {
	erasure := axisNamed(OverErasure.Name)
	for _, axis := range append(slices.Clone(d.naming.Swept), erasure) {
		x, along := dimension{Sweep: over(axis.Name, cs)}, study.Varying(cs, axis)
		x.place = func(s *ranking.Standing) float64 {
			if axis.Placeless(&s.Axes) {
				return math.NaN()
			}
			return x.placeOf(&s.Axes)
		}
		x.clear = func(at *position) {
			for _, axis := range along {
				axis.Clear(&at.Axes)
			}
		}
		if axis.Name == erasure.Name {
			x.withinCurve = along
		}
		all = append(all, x)
	}
	for _, axis := range ranking.TargetAxes() {
		all = append(all, dimension{
			Sweep: Sweep{Name: axis.Name, Axis: chart.Axis{Label: "target " + axis.Noun, Log: true}},
			place: func(s *ranking.Standing) float64 { return *axis.In(&s.Level) },
			clear: func(at *position) { *axis.In(&at.Level) = 0 },
		})
	}
	return all
}

// A sweep is the standings of one figure: all that differ only along one dimension.
type sweep struct {
	dimension
	fixed     position
	cells     study.Cells
	standings []*ranking.Standing
	places    map[float64]bool
}

// offTarget reports whether some real errors are not the targets.
func (w *sweep) offTarget() bool {
	return slices.ContainsFunc(w.standings, func(s *ranking.Standing) bool { return s.OffTarget })
}

// sweepsAlong returns the sweeps along a dimension that have several places.
func sweepsAlong(x dimension, rankings []*ranking.Ranking) (all []*sweep) {
	byPosition := map[position]*sweep{}
	for _, r := range rankings {
		for at, level := range r.Levels {
			fixed := position{r.Problem.Axes, level}
			x.clear(&fixed)
			if byPosition[fixed] == nil {
				byPosition[fixed] = &sweep{dimension: x, fixed: fixed, places: map[float64]bool{}}
				all = append(all, byPosition[fixed])
			}
			w := byPosition[fixed]
			w.cells = append(w.cells, r.Problem.Cells...)
			for _, s := range standingsAt(r, at) {
				if w.standings = append(w.standings, s); !math.IsNaN(x.place(s)) {
					w.places[x.place(s)] = true
				}
			}
		}
	}
	return slices.DeleteFunc(all, func(w *sweep) bool { return len(w.places) < 2 })
}

// sweeps draws each competitor as a curve along every dimension that was swept, the longest sweeps first.
// Two erasure rates or two targets make only a lesser figure.
func (d *comparison) sweeps(cs study.Cells, rankings []*ranking.Ranking) (figures, lesser []*Figure, warnings []string) {
	var all []*sweep
	for _, x := range d.dimensions(cs) {
		along := sweepsAlong(x, rankings)
		if len(along) > mostFacets {
			warnings = append(warnings, fmt.Sprintf(
				"only %d of %d sweeps of %s are drawn; choose others with --where", mostFacets, len(along), x.Name))
		}
		all = append(all, along[:min(len(along), mostFacets)]...)
	}
	slices.SortStableFunc(all, func(a, b *sweep) int { return len(b.places) - len(a.places) })
	for _, w := range all {
		for _, y := range w.quantities() {
			if f := d.along(w, y); len(w.places) > 2 || d.naming.IsSwept(axisNamed(w.Name)) {
				figures = append(figures, f)
			} else {
				lesser = append(lesser, f)
			}
		}
	}
	return figures, lesser, warnings
}

// A quantity is a column of the comparison that a sweep may have along its side.
type quantity struct {
	column, stem, title, label string
	// target is set for an error, and is what that was meant to be.
	target *float64
}

// quantities returns the mean time, and with two targets the time under the null and under the others.
// Where the real errors are not the targets, as with a mismatched model, it adds those.
func (w *sweep) quantities() []quantity {
	all, one := []quantity{{"steps", "time", "Time", timeAxis.Label, nil}}, w.standings[0]
	if one.Level.FalseAlarm > 0 {
		all = append(all,
			quantity{"steps_null", "time-null", "Time under the null", "mean time under the null", nil},
			quantity{"steps_alternative", "time-alternative", "Time under the alternative", "mean time under the alternative", nil})
	}
	for _, axis := range ranking.TargetAxes() {
		if *axis.In(&one.Level) > 0 && w.offTarget() {
			all = append(all, quantity{axis.Measured, axis.Measured, "Real " + axis.Noun, "real " + axis.Noun, axis.In(&w.fixed.Level)})
		}
	}
	return all
}

func (d *comparison) along(w *sweep, y quantity) *Figure {
	panel, columns := chart.Panel{Y: timeAxis}, ranking.ColumnsOf(w.cells[0].Experiment)
	panel.Y.Label, panel.Y.Time = cmp.Or(d.naming.Labels[y.column], y.label), y.target == nil
	if y.target != nil && *y.target > 0 {
		panel.Rules = []chart.Rule{{At: *y.target, Label: "target"}}
	}
	all, curves, figureOf := d.entrantsOf(w.standings, w.withinCurve...), map[string]int{}, columns.Interval(y.column)
	for _, e := range all {
		if _, known := curves[e.look.Name]; !known {
			curves[e.look.Name], panel.Series = len(panel.Series), append(panel.Series, e.curve())
		}
		series, figure := &panel.Series[curves[e.look.Name]], figureOf(e.standing)
		point := chart.Point{X: w.place(e.standing), Y: figure.Value, Low: figure.Low, High: figure.High}
		switch {
		case y.target == nil && e.standing.AtMost:
			point.Limit = chart.YAtMost
		case y.target != nil && math.IsNaN(point.Y):
			point.Y, point.Limit = point.High, chart.YAtMost
		}
		if math.IsNaN(point.X) { // the protocol has no links that could fail
			point.X, series.Style = 0, chart.Across
			series.Tag = ranking.Join(", ", series.Tag, d.naming.Protocol(e.Axes.Protocol), "no erasures")
		}
		series.Points = append(series.Points, point)
	}
	for _, series := range panel.Series {
		slices.SortStableFunc(series.Points, func(a, b chart.Point) int { return cmp.Compare(a.X, b.X) })
	}
	panel.Series = slices.DeleteFunc(panel.Series, func(s chart.Series) bool { return !shown(s.Points) || columns.IsParameter(y.column) })

	title, level := y.title, all[0].standing.Level
	if at := levelLabel(w.fixed.Level); at != "" && w.offTarget() {
		title += ", designed for " + at
	} else if at != "" {
		title += " at " + at
	} else {
		title += " against the " + w.Axis.Label
	}
	fixed := &ranking.Problem{Axes: w.fixed.Axes, Cells: w.cells, Naming: d.naming}
	f := w.Figure(d.fileName(y.stem+"-"+w.Name, &w.fixed.Axes, w.fixed.Level),
		ranking.Join(": ", title, chart.Clean(fixed.Describe())),
		"Each competitor's "+y.label+", with its 95% band. Lower is better.", panel)
	if f.Chart.Note = caveats(all, level); y.target != nil {
		f.Chart.Note = "A trial that does not decide counts as an error. "
	} else if f.Chart.Note != "" && level.IsTarget() {
		f.Chart.Note += "Each remark holds at one or more points. "
	}
	return d.finish(f)
}
