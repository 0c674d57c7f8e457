package figure

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/analysis/internal/chart"
	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/experiments"
)

// mostFacets keeps a huge grid from making thousands of figures.
const mostFacets = 40

// ranked returns the names of the axes that have a rank, the first choice first.
func ranked(cs study.Cells, rank func(experiments.Axis) int) (names []string) {
	axes := slices.DeleteFunc(cs.Axes(), func(axis experiments.Axis) bool { return rank(axis) == 0 })
	slices.SortStableFunc(axes, func(a, b experiments.Axis) int { return rank(a) - rank(b) })
	for _, axis := range axes {
		names = append(names, axis.Name)
	}
	return names
}

// checkAlong accepts any numeric axis, and models.
func checkAlong(cs study.Cells, along string) error {
	var choices []string
	for _, axis := range cs.Axes() {
		if axis.Name == model || axis.Value(new(experiments.Axes)).Kind != experiments.Text {
			choices = append(choices, axis.Name)
		}
	}
	if along != "" && !slices.Contains(choices, along) {
		return &experiments.Error{Problem: fmt.Sprintf(
			"cannot plot along %q; choose %s", along, strings.Join(choices, ", "))}
	}
	return nil
}

// OfRun sets simulation against bound for any run, pooled over instances and
// truths. They run along the named axis, or if that is empty along the one with
// the most values. The warnings name what was left out.
func OfRun(ctx context.Context, s *study.Totals, along string) (figures []*Figure, warnings []string, err error) {
	if along = strings.ToLower(along); along == OverCost.Name {
		along = OverX.Name
	}
	if err := checkAlong(s.Cells, along); err != nil {
		return nil, nil, err
	}
	if err := s.LoadBounds(ctx); err != nil {
		return nil, nil, err
	}
	var all []facet
	for _, protocol := range Lines(s.Cells.WithTrials(), "protocol") {
		all = append(all, facetsOf(protocol.Cells, along)...)
	}
	if len(all) == 0 {
		warnings = append(warnings, "there are no trials to plot")
	}
	if along != "" && len(all) > 0 && !slices.ContainsFunc(all, func(f facet) bool { return f.Name == along }) {
		warnings = append(warnings, fmt.Sprintf("no cell has a value of %s, so the figures run along |log c|", along))
	}
	if len(all) > mostFacets {
		warnings = append(warnings, fmt.Sprintf(
			"only %d of %d combinations of settings are plotted; choose others with --where", mostFacets, len(all)))
	}
	names := fileNames{}
	for _, f := range all[:min(len(all), mostFacets)] {
		f.name = names.unique(f.name)
		for _, drawn := range f.figures() {
			drawn.Protocol, figures = f.lines[0].Cells[0].Protocol, append(figures, drawn)
		}
	}
	annotate(s.Cells, figures)
	return figures, warnings, nil
}

// annotate labels each figure's axes as the user asks. It writes on it any prior, and what
// is wrong with the run, so that these travel with it.
func annotate(cs study.Cells, figures []*Figure) {
	labels := cs.Labels()
	for _, f := range figures {
		f.Chart.X.Label = cmp.Or(labels[f.xName], f.Chart.X.Label)
		if y := &f.Chart.Panels[0].Y; y.Label == timeAxis.Label {
			y.Label = cmp.Or(labels["steps"], y.Label)
		}
	}
	if slices.ContainsFunc(cs, func(c *study.Cell) bool { return c.Prior != cs[0].Prior }) {
		var prior []string
		for _, truth := range study.By(cs, func(c *study.Cell) int { return c.Truth }) {
			prior = append(prior, chart.Number(truth.Cells[0].Prior))
		}
		for _, f := range figures {
			f.Chart.Note = fmt.Sprintf("The truths are weighted %s. %s", strings.Join(prior, ", "), f.Chart.Note)
		}
	}
	if stored, missing := cs.Trials(), cs.Total(func(c *study.Cell) int64 { return c.Lacks() }); missing > 0 {
		for _, f := range figures {
			f.Chart.Warning = fmt.Sprintf("UNFINISHED RUN: %d of %d trials.", stored, stored+missing)
		}
	}
}

func (f facet) figures() []*Figure {
	figures := []*Figure{f.AgainstBound(f.name+"-compare", "Simulation and bound: "+f.title, f.lines)}
	if len(figures[0].Chart.Panels) == 1 { // no ratio, so no bound
		figures[0].Chart.Title = "Simulation: " + f.title
	}
	var plain []Line
	for _, l := range f.lines {
		cs := l.Where(func(c *study.Cell) bool { return c.Cost > 0 })
		if len(study.By(cs, OverCost.Value)) > 1 && f.Name == OverX.Name {
			plain = append(plain, Line{l.Label, cs})
		}
	}
	if len(plain) > 0 {
		figures = append(figures, Risk(f.name+"-risk", "Risk: "+f.title, plain))
	}
	last := f.lines[len(f.lines)-1]
	if last.Mean(study.MeanChannelUses).Value > 0 {
		figures = append(figures, f.ChannelUses(f.name+"-channel-uses", "Channel uses: "+f.title, f.lines))
	}
	if last.Cells[0].Scheme().Consensus {
		title := "Phases: " + f.title
		if len(f.lines) > 1 {
			title += ", " + last.Label
		}
		figures = append(figures, f.Phases(f.name+"-phases", title, last.Cells))
	}
	if distribution := f.stoppingTime(); !distribution.isEmpty() {
		figures = append(figures, distribution)
	}
	return figures
}
