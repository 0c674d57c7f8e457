// Package figure draws the figures of any run.
package figure

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/sync/errgroup"
	"golang.org/x/text/unicode/norm"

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
	// Protocol is set if the figure is one of those that `plot` draws for each protocol.
	Protocol string

	Chart chart.Figure
	xName string
	// Data replaces the usual table of points.
	Data func(io.Writer) error
}

// Title returns the heading that is drawn on the figure.
func (f *Figure) Title() string { return chart.PlainText(f.Chart.Title) }

func (f *Figure) isEmpty() bool {
	return !slices.ContainsFunc(f.Chart.Panels[0].Series, func(s chart.Series) bool { return shown(s.Points) })
}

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
	return f.writePoints(to)
}

func (f *Figure) writePoints(to io.Writer) error {
	type row struct {
		quantity, series string
		chart.Point
	}
	limits := map[chart.Limit]string{
		chart.XAtMost: f.xName + " at most", chart.YAtMost: "value at most", chart.YAtLeast: "value at least",
	}
	count := func(name string, value func(row) int64) table.Column[row] {
		return table.Column[row]{Name: name, Value: func(r row) experiments.Value {
			return experiments.IntValue(value(r)).If(r.Trials > 0)
		}}
	}
	const bottom = 2
	columns := []table.Column[row]{
		table.TextColumn("quantity", func(r row) string { return r.quantity }),
		table.TextColumn("series", func(r row) string { return r.series }),
		bottom: {Name: f.xName, Value: func(r row) experiments.Value {
			if names := f.Chart.X.Names; names != nil {
				return experiments.TextValue(names[int(r.X)])
			}
			return experiments.RealValue(r.X)
		}},
		table.RealColumn("value", func(r row) float64 { return r.Y }),
		table.RealColumn("low", func(r row) float64 { return r.Low }),
		table.RealColumn("high", func(r row) float64 { return r.High }),
		count("trials", func(r row) int64 { return r.Trials }),
		count("truncated", func(r row) int64 { return r.Truncated }),
		table.TextColumn("limit", func(r row) string { return limits[r.Limit] }),
	}
	for k := range columns {
		if k != bottom && columns[k].Name == f.xName { // a parameter keeps its name
			columns[k].Name = "point_" + f.xName
		}
	}
	w := table.NewWriter(to, table.CSV, columns)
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
				path := filepath.Join(dir, f.Name+"."+format)
				return results.WriteFile(path, func(to io.Writer) error { return f.Write(to, format) })
			})
		}
	}
	return group.Wait()
}

// fileNames is the stems that are taken.
type fileNames map[string]bool

// unique makes a stem that is safe and distinct on any file system, though it
// may hold a user's text. Letters of any script stay, and other symbols beyond
// ASCII become their code points, so that a name can still be recognised.
func (taken fileNames) unique(name string) string {
	const longest = 120 // bytes
	var safe strings.Builder
	for _, r := range strings.ToLower(norm.NFC.String(name)) {
		switch {
		case safe.Len() >= longest:
		case unicode.In(r, unicode.Letter, unicode.Digit, unicode.Mark) || strings.ContainsRune("_.-", r):
			safe.WriteRune(r)
		case r > unicode.MaxASCII && !unicode.IsSpace(r):
			fmt.Fprintf(&safe, "u%04x", r)
		}
	}
	stem := cmp.Or(strings.TrimLeft(safe.String(), ".-"), "figure")
	name = stem
	for count := 2; taken[name]; count++ {
		name = fmt.Sprintf("%s-%d", stem, count)
	}
	taken[name] = true
	return name
}
