package analysis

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
	"github.com/chernoff/chernoff/analysis/table"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
)

// Figure is a chart and the numbers behind it.
type Figure struct {
	// Name is the stem of its files.
	Name    string
	Caption string

	chart chart.Figure
	xName string
	// data replaces the usual table of points.
	data func(io.Writer) error
}

// Title returns the heading that is drawn on the figure.
func (f *Figure) Title() string { return chart.PlainText(f.chart.Title) }

// FigureFormats returns the formats of [Figure.Write].
func FigureFormats() []string { return []string{"pdf", "svg", "png", "csv"} }

// Write writes the figure in one format.
func (f *Figure) Write(to io.Writer, format string) error {
	switch {
	case format != "csv":
		return f.chart.Render(to, format)
	case f.data != nil:
		return f.data(to)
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
	for _, panel := range f.chart.Panels {
		for _, series := range panel.Series {
			for _, point := range series.Points {
				w.Add(row{chart.PlainText(panel.Y.Label), chart.PlainText(cmp.Or(series.Name, series.Label)), point})
			}
		}
	}
	return w.Close()
}

// WriteFigures writes every figure into a folder, in every format.
func WriteFigures(ctx context.Context, dir string, figures []*Figure) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, f := range figures {
		for _, format := range FigureFormats() {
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

// sweep is an axis that a figure can have along its bottom.
type sweep struct {
	name  string
	axis  chart.Axis
	value func(*cell) float64
}

var (
	overX       = sweep{"log_inv_cost", chart.Axis{Label: "|log c|", Log: true}, func(c *cell) float64 { return c.LogInvCost }}
	overCost    = sweep{"cost", chart.Axis{Label: "cost of a step, c", Log: true}, func(c *cell) float64 { return c.Cost }}
	overSensors = sweep{"sensors", chart.Axis{Label: "sensors, L", Whole: true}, func(c *cell) float64 { return float64(c.Sensors) }}
	overBits    = sweep{"bits", chart.Axis{Label: "bits in a packet, C", Whole: true}, func(c *cell) float64 { return float64(c.Bits) }}
	overErasure = sweep{"erasure", chart.Axis{Label: "erasure rate, ε"}, func(c *cell) float64 { return c.Erasure }}
	overReals   = sweep{"reals", chart.Axis{Label: "reals in a packet, C", Whole: true}, func(c *cell) float64 { return float64(c.Reals) }}
	overBeta    = sweep{"beta", chart.Axis{Label: "edge weight, β"}, func(c *cell) float64 { return c.Beta }}
)

func (s sweep) figure(name, title, caption string, panels ...chart.Panel) *Figure {
	return &Figure{Name: name, Caption: caption, xName: s.name, chart: chart.Figure{Title: title, X: s.axis, Panels: panels}}
}

// A statistic estimates something from the cells at one point of a figure.
type statistic func(cells) Estimate

func meanOf(m measure) statistic { return func(cs cells) Estimate { return cs.mean(m) } }

func riskPerCost(cs cells) Estimate { return cs.mean(cs.risk(true)) }

// measured returns a simulated curve, with its 95% band.
func (s sweep) measured(cs cells, y statistic) []chart.Point {
	var points []chart.Point
	for _, at := range by(cs, s.value) {
		e := y(at.cells)
		low, high := e.Interval(confidence)
		points = append(points, chart.Point{X: at.value, Y: e.Value, Low: low, High: high, Trials: at.trials(), Truncated: at.truncated()})
	}
	return points
}

// computed returns a curve that rests on no trials. Its band, if it has one, is
// the spread between instances.
func (s sweep) computed(cs cells, m measure) []chart.Point {
	points := s.measured(cs, meanOf(m))
	for k := range points {
		points[k].Trials, points[k].Truncated = 0, 0
	}
	return points
}

// shown reports whether a curve has any point.
func shown(points []chart.Point) bool {
	return slices.ContainsFunc(points, func(p chart.Point) bool { return !math.IsNaN(p.Y) && !math.IsInf(p.Y, 0) })
}

// line is the cells of one series, with its label.
type line struct {
	label string
	cells
}

// lines splits cells by the value of an axis, in order of first appearance.
func (cs cells) lines(name string) []line {
	axis, _ := experiments.AxisNamed(name)
	var all []line
	for _, c := range cs {
		label := axisLabel(name, axis.Value(&c.Axes))
		at := slices.IndexFunc(all, func(l line) bool { return l.label == label })
		if at < 0 {
			at, all = len(all), append(all, line{label: label})
		}
		all[at].cells = append(all[at].cells, c)
	}
	return all
}

var axisSymbols = map[string]string{"sensors": "L", "cost": "c", "log_inv_cost": "|log c|", "erasure": "ε", "beta": "β"}

func axisLabel(name string, value experiments.Value) string {
	text := value.Text()
	switch {
	case value.Kind == experiments.Text:
		return text
	case value.Kind == experiments.Real && !value.Null:
		text = chart.Number(value.Real)
	}
	return cmp.Or(axisSymbols[name], name) + " = " + text
}

// panel draws one statistic for each line.
func (s sweep) panel(y chart.Axis, lines []line, statistic statistic) chart.Panel {
	panel := chart.Panel{Y: y}
	for k, l := range lines {
		panel.Series = append(panel.Series, chart.Series{Label: l.label, Colour: k, Points: s.measured(l.cells, statistic)})
	}
	return panel
}

func short(panel chart.Panel, rules ...chart.Rule) chart.Panel {
	panel.Short, panel.Rules = true, append(panel.Rules, rules...)
	return panel
}
