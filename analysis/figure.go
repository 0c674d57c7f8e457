package analysis

import (
	"context"
	"io"

	"github.com/chernoff/chernoff/analysis/internal/figure"
)

// Figure is a chart and the numbers behind it.
type Figure struct {
	// Name is the stem of its files.
	Name    string
	Caption string

	drawing figure.Figure
}

func publicFigure(f *figure.Figure) *Figure { return &Figure{f.Name, f.Caption, *f} }

// internal carries over any name or caption that the caller has changed.
func (f *Figure) internal() *figure.Figure {
	drawing := f.drawing
	drawing.Name, drawing.Caption = f.Name, f.Caption
	return &drawing
}

// Title returns the heading that is drawn on the figure.
func (f *Figure) Title() string { return f.drawing.Title() }

// FigureFormats returns the formats of [Figure.Write].
func FigureFormats() []string { return figure.Formats() }

// Write writes the figure in one format.
func (f *Figure) Write(to io.Writer, format string) error { return f.drawing.Write(to, format) }

// WriteFigures writes every figure into a folder, in every format.
func WriteFigures(ctx context.Context, dir string, figures []*Figure) error {
	return figure.WriteAll(ctx, dir, each(figures, (*Figure).internal))
}

// Figures sets simulation against bound for any run, pooled over instances and
// truths. They run along the named axis, or if that is empty along the one with
// the most values. The warnings name what was left out.
func (s *Study) Figures(ctx context.Context, along string) (figures []*Figure, warnings []string, err error) {
	drawings, warnings, err := figure.OfRun(ctx, &s.study, along)
	return each(drawings, publicFigure), warnings, err
}

// Trace collects the margins of one replayed trial, for a figure.
type Trace struct{ trace figure.Trace }

// Add notes a sensor's margin and threshold after a probe.
func (t *Trace) Add(sensor int, step int64, margin, threshold float64) {
	t.trace.Add(sensor, step, margin, threshold)
}

// Figure draws each sensor's margin against its threshold. It marks the step of
// the first decision, unless that is 0.
func (t *Trace) Figure(title string, decidedAt int64) *Figure {
	return publicFigure(t.trace.Figure(title, decidedAt))
}
