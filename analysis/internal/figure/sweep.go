package figure

import (
	"math"
	"slices"

	"github.com/chernoff/chernoff/analysis/internal/chart"
	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/experiments"
)

// Sweep is an axis that a figure can have along its bottom.
type Sweep struct {
	Name    string
	Axis    chart.Axis
	placeOf func(*experiments.Axes) float64
}

// Value returns a cell's place along the axis.
func (s Sweep) Value(c *study.Cell) float64 { return s.placeOf(&c.Axes) }

// The axes that figures most often run along.
var (
	OverX       = over("log_inv_cost", nil)
	OverCost    = over("cost", nil)
	OverSensors = over("sensors", nil)
	OverBits    = over("bits", nil)
	OverErasure = over("erasure", nil)
)

func axisNamed(name string) experiments.Axis { return study.AxesNamed(name)[0] }

// over returns the sweep along an axis. If that is text, the values of the given
// cells stand side by side, and models in the order of their file.
func over(name string, cs study.Cells) Sweep {
	axis := axisNamed(name)
	kind := axis.Value(new(experiments.Axes)).Kind
	s := Sweep{Name: name, Axis: chart.Axis{Label: axis.Label, Log: axis.Log, Whole: kind == experiments.Integer}}
	s.placeOf = func(a *experiments.Axes) float64 {
		value := axis.Value(a)
		return value.Real + float64(value.Int)
	}
	if kind == experiments.Text {
		places := map[string]float64{}
		lines := Lines(cs, name)
		slices.SortStableFunc(lines, func(a, b Line) int { return a.Cells[0].Compare(&b.Cells[0].Axes) })
		for k, l := range lines {
			s.Axis.Names, places[axis.Value(&l.Cells[0].Axes).Str] = append(s.Axis.Names, l.Label), float64(k)
		}
		s.placeOf = func(a *experiments.Axes) float64 { return places[axis.Value(a).Str] }
	}
	return s
}

// Figure stacks panels over this axis.
func (s Sweep) Figure(name, title, caption string, panels ...chart.Panel) *Figure {
	drawing := chart.Figure{Title: title, X: s.Axis, Panels: panels}
	return &Figure{Name: name, Caption: caption, Chart: drawing, xName: s.Name}
}

// A Statistic estimates something from the cells at one point of a figure.
type Statistic func(study.Cells) study.Estimate

// MeanOf pools a measure over the cells at each point.
func MeanOf(m study.Measure) Statistic {
	return func(cs study.Cells) study.Estimate { return cs.Mean(m) }
}

// RiskPerCost is the pooled risk over c.
func RiskPerCost(cs study.Cells) study.Estimate { return cs.Mean(cs.Risk(true)) }

// Measured returns a simulated curve, with its 95% band.
func (s Sweep) Measured(cs study.Cells, y Statistic) []chart.Point {
	var points []chart.Point
	for _, at := range study.By(cs, s.Value) {
		e := y(at.Cells)
		low, high := e.Interval(study.Tail)
		points = append(points, chart.Point{
			X: at.Value, Y: e.Value, Low: low, High: high, Trials: at.Trials(), Truncated: at.Truncated(),
		})
	}
	return points
}

// Computed returns a curve that rests on no trials. Its band, if it has one, is
// the spread between instances.
func (s Sweep) Computed(cs study.Cells, m study.Measure) []chart.Point {
	points := s.Measured(cs, MeanOf(m))
	for k := range points {
		points[k].Trials, points[k].Truncated = 0, 0
	}
	return points
}

// shown reports whether a curve has any point.
func shown(points []chart.Point) bool {
	return slices.ContainsFunc(points, func(p chart.Point) bool { return !math.IsNaN(p.Y) && !math.IsInf(p.Y, 0) })
}

// Line is the cells of one series, with its label.
type Line struct {
	Label string
	study.Cells
}

// Lines splits cells by the value of an axis, in order of first appearance.
func Lines(cs study.Cells, name string) []Line {
	axis := axisNamed(name)
	var all []Line
	places := map[experiments.Value]int{}
	for _, c := range cs {
		value := axis.Value(&c.Axes)
		at, known := places[value]
		if !known {
			at, places[value], all = len(all), len(all), append(all, Line{Label: settingLabel(c.Labels, axis, value)})
		}
		all[at].Cells = append(all[at].Cells, c)
	}
	return all
}

// AxisLabel writes a value of an axis, as in "L = 10".
func AxisLabel(name string, value experiments.Value) string {
	return settingLabel(nil, axisNamed(name), value)
}

func settingLabel(labels study.Labels, axis experiments.Axis, value experiments.Value) string {
	number := value.Text()
	if value.Kind == experiments.Real && !value.Null {
		number = chart.Number(value.Real)
	}
	if value.Kind == experiments.Text {
		return chart.Clean(labels.Text(axis, value))
	}
	return labels.Setting(axis, value, number)
}

// Panel draws one statistic for each line.
func (s Sweep) Panel(y chart.Axis, lines []Line, statistic Statistic) chart.Panel {
	panel := chart.Panel{Y: y, Series: seriesOf(lines)}
	for k, l := range lines {
		panel.Series[k].Points = s.Measured(l.Cells, statistic)
	}
	return panel
}

// Short makes a panel low, and adds rules to it.
func Short(panel chart.Panel, rules ...chart.Rule) chart.Panel {
	panel.Short, panel.Rules = true, append(panel.Rules, rules...)
	return panel
}

// spell writes a place along the sweep.
func (s Sweep) spell(at float64) string {
	if s.Axis.Names != nil {
		return s.Axis.Names[int(at)]
	}
	return chart.Number(at)
}
