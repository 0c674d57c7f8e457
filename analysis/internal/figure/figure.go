// Package figure draws the figures of any run.
package figure

import (
	"cmp"
	"context"
	"io"
	"math"
	"os"
	"path/filepath"
	"runtime"
	"slices"

	"golang.org/x/sync/errgroup"

	"github.com/chernoff/chernoff/analysis/internal/chart"
	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/analysis/table"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
)

// Figure is a chart and the numbers behind it.
type Figure struct {
	// Name is the stem of its files.
	Name    string
	Caption string

	Chart chart.Figure
	xName string
	// Data replaces the usual table of points.
	Data func(io.Writer) error
}

// Title returns the heading that is drawn on the figure.
func (f *Figure) Title() string { return chart.PlainText(f.Chart.Title) }

// Formats returns the formats of [Figure.Write].
func Formats() []string { return []string{"pdf", "svg", "png", "csv"} }

// Write writes the figure in one format.
func (f *Figure) Write(to io.Writer, format string) error {
	switch {
	case format != "csv":
		return f.Chart.Render(to, format)
	case f.Data != nil:
		return f.Data(to)
	}
	type row struct {
		quantity, series string
		chart.Point
	}
	w := table.NewWriter(to, table.CSV, []table.Column[row]{
		table.TextColumn("quantity", func(r row) string { return r.quantity }),
		table.TextColumn("series", func(r row) string { return r.series }),
		table.RealColumn(f.xName, func(r row) float64 { return r.X }), table.RealColumn("value", func(r row) float64 { return r.Y }),
		table.RealColumn("low", func(r row) float64 { return r.Low }), table.RealColumn("high", func(r row) float64 { return r.High }),
		{Name: "trials", Value: func(r row) experiments.Value { return experiments.IntValue(r.Trials).If(r.Trials > 0) }},
		{Name: "truncated", Value: func(r row) experiments.Value { return experiments.IntValue(r.Truncated).If(r.Trials > 0) }},
	})
	for _, panel := range f.Chart.Panels {
		for _, series := range panel.Series {
			for _, point := range series.Points {
				w.Add(row{chart.PlainText(panel.Y.Label), chart.PlainText(cmp.Or(series.Name, series.Label)), point})
			}
		}
	}
	return w.Close()
}

// WriteAll writes every figure into a folder, in every format.
func WriteAll(ctx context.Context, dir string, figures []*Figure) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, f := range figures {
		for _, format := range Formats() {
			group.Go(func() error {
				if err := ctx.Err(); err != nil {
					return err
				}
				return results.WriteFile(filepath.Join(dir, f.Name+"."+format), func(to io.Writer) error { return f.Write(to, format) })
			})
		}
	}
	return group.Wait()
}

// Sweep is an axis that a figure can have along its bottom.
type Sweep struct {
	Name  string
	Axis  chart.Axis
	Value func(*study.Cell) float64
}

// The axes that figures most often run along.
var (
	OverX       = Sweep{"log_inv_cost", chart.Axis{Label: "|log c|", Log: true}, func(c *study.Cell) float64 { return c.LogInvCost }}
	OverCost    = Sweep{"cost", chart.Axis{Label: "cost of a step, c", Log: true}, func(c *study.Cell) float64 { return c.Cost }}
	OverSensors = Sweep{"sensors", chart.Axis{Label: "sensors, L", Whole: true}, func(c *study.Cell) float64 { return float64(c.Sensors) }}
	OverBits    = Sweep{"bits", chart.Axis{Label: "bits in a packet, C", Whole: true}, func(c *study.Cell) float64 { return float64(c.Bits) }}
	OverErasure = Sweep{"erasure", chart.Axis{Label: "erasure rate, ε"}, func(c *study.Cell) float64 { return c.Erasure }}
	overReals   = Sweep{"reals", chart.Axis{Label: "reals in a packet, C", Whole: true}, func(c *study.Cell) float64 { return float64(c.Reals) }}
	overBeta    = Sweep{"beta", chart.Axis{Label: "edge weight, β"}, func(c *study.Cell) float64 { return c.Beta }}
)

// Figure stacks panels over this axis.
func (s Sweep) Figure(name, title, caption string, panels ...chart.Panel) *Figure {
	return &Figure{Name: name, Caption: caption, xName: s.Name, Chart: chart.Figure{Title: title, X: s.Axis, Panels: panels}}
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
		points = append(points, chart.Point{X: at.Value, Y: e.Value, Low: low, High: high, Trials: at.Trials(), Truncated: at.Truncated()})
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
	axis, _ := experiments.AxisNamed(name)
	var all []Line
	for _, c := range cs {
		label := AxisLabel(name, axis.Value(&c.Axes))
		at := slices.IndexFunc(all, func(l Line) bool { return l.Label == label })
		if at < 0 {
			at, all = len(all), append(all, Line{Label: label})
		}
		all[at].Cells = append(all[at].Cells, c)
	}
	return all
}

var axisSymbols = map[string]string{"sensors": "L", "cost": "c", "log_inv_cost": "|log c|", "erasure": "ε", "beta": "β"}

// AxisLabel writes a value of an axis, as in "L = 10".
func AxisLabel(name string, value experiments.Value) string {
	text := value.Text()
	switch {
	case value.Kind == experiments.Text:
		return text
	case value.Kind == experiments.Real && !value.Null:
		text = chart.Number(value.Real)
	}
	return cmp.Or(axisSymbols[name], name) + " = " + text
}

// Panel draws one statistic for each line.
func (s Sweep) Panel(y chart.Axis, lines []Line, statistic Statistic) chart.Panel {
	panel := chart.Panel{Y: y}
	for k, l := range lines {
		panel.Series = append(panel.Series, chart.Series{Label: l.Label, Colour: k, Points: s.Measured(l.Cells, statistic)})
	}
	return panel
}

// Short makes a panel low, and adds rules to it.
func Short(panel chart.Panel, rules ...chart.Rule) chart.Panel {
	panel.Short, panel.Rules = true, append(panel.Rules, rules...)
	return panel
}
