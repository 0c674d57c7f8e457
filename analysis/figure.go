package analysis

import (
	"context"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/chernoff/chernoff/analysis/internal/chart"
	"github.com/chernoff/chernoff/analysis/internal/figure"
	"github.com/chernoff/chernoff/analysis/internal/ranking"
	"github.com/chernoff/chernoff/analysis/internal/report"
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

// SetTitle replaces the heading. Empty text leaves the figure without one.
func (f *Figure) SetTitle(title string) { f.drawing.Chart.Title = chart.Clean(title) }

// RemoveNotes takes away the small print under the figure, and returns it, for
// use in a caption. The figure of an unfinished run still says that it is one.
func (f *Figure) RemoveNotes() string {
	notes := strings.TrimSpace(chart.PlainText(f.drawing.Chart.Note))
	f.drawing.Chart.Note = ""
	return notes
}

// Warnings names each word of the figure that its font cannot draw.
func (f *Figure) Warnings() []string {
	return each(f.drawing.Chart.Undrawable(), func(word string) string {
		return fmt.Sprintf("the figures' font cannot draw %q, so PDF and PNG show boxes in it; "+
			"use the SVG, or a name in Latin, Greek or Cyrillic letters", word)
	})
}

// The widths that a figure may have, in inches.
const (
	LeastFigureWidth = 2.0
	MostFigureWidth  = 20.0
)

// SetWidth sets the width in inches, held within its limits. It is 3.5 at first.
// Text keeps its size.
func (f *Figure) SetWidth(inches float64) {
	if !math.IsNaN(inches) {
		f.drawing.Chart.Inches = min(max(inches, LeastFigureWidth), MostFigureWidth)
	}
}

// SetLogTime makes the axis of time logarithmic, as it is at first, or else linear from 0.
func (f *Figure) SetLogTime(log bool) { f.drawing.Chart.SetTimeScale(log) }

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

// WriteReportAt is [Study.WriteReport] with the protocols ranked at the given real errors.
func (s *Study) WriteReportAt(ctx context.Context, to io.Writer, targets ...float64) error {
	levels, err := ranking.AtErrors(targets)
	if err != nil {
		return err
	}
	return report.Write(ctx, &s.study, to, levels...)
}

// Trace collects the margins of one replayed trial, for a figure.
type Trace struct{ trace figure.Trace }

// Add notes a sensor's margin and threshold after a probe.
func (t *Trace) Add(sensor int, step int64, margin, threshold float64) {
	t.trace.Add(sensor, step, 0, margin, threshold)
}

// AddWithLeader is [Trace.Add] for a figure that shows which hypothesis, counted
// from 1, each margin belongs to.
func (t *Trace) AddWithLeader(sensor int, step int64, leader int, margin, threshold float64) {
	t.trace.Add(sensor, step, leader, margin, threshold)
}

// Figure draws each sensor's margin against its threshold. It marks the step of
// the first decision, unless that is 0.
func (t *Trace) Figure(title string, decidedAt int64) *Figure {
	return publicFigure(t.trace.Figure(title, decidedAt))
}
