package figure

import (
	"cmp"
	"context"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/analysis/internal/chart"
	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/experiments"
)

// mostFacets keeps a huge grid from making thousands of figures.
const mostFacets = 40

// ranked returns the names of the axes that have a rank, the first choice first.
func ranked(rank func(experiments.Axis) int) (names []string) {
	axes := slices.DeleteFunc(study.Axes(), func(axis experiments.Axis) bool { return rank(axis) == 0 })
	slices.SortStableFunc(axes, func(a, b experiments.Axis) int { return rank(a) - rank(b) })
	for _, axis := range axes {
		names = append(names, axis.Name)
	}
	return names
}

// checkAlong accepts any numeric axis, and models.
func checkAlong(along string) error {
	var choices []string
	for _, axis := range study.Axes() {
		isText := axis.Value(new(experiments.Axes)).Kind == experiments.Text
		if !isText || slices.ContainsFunc(study.ProblemAxes(), func(other experiments.Axis) bool { return other.Name == axis.Name }) {
			choices = append(choices, axis.Name)
		}
	}
	if along != "" && !slices.Contains(choices, along) {
		return &experiments.Error{Problem: fmt.Sprintf("cannot plot along %q; choose %s", along, strings.Join(choices, ", "))}
	}
	return nil
}

// OfRun sets simulation against bound for any run, pooled over instances and
// truths. They run along the named axis, or if that is empty along the one with
// the most values. The warnings name what was left out.
func OfRun(ctx context.Context, s *study.Study, along string) (figures []*Figure, warnings []string, err error) {
	if along = strings.ToLower(along); along == OverCost.Name {
		along = OverX.Name
	}
	if err := checkAlong(along); err != nil {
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
		warnings = append(warnings, fmt.Sprintf("only %d of %d combinations of settings are plotted; choose others with --where", mostFacets, len(all)))
	}
	names := fileNames{}
	for _, f := range all[:min(len(all), mostFacets)] {
		f.name = names.unique(f.name)
		figures = append(figures, f.figures()...)
	}
	annotate(s.Cells, figures)
	return figures, warnings, nil
}

// annotate writes on each figure what is wrong with the run, so that the
// warning travels with it.
func annotate(cs study.Cells, figures []*Figure) {
	if stored, missing := cs.Trials(), cs.Total(func(c *study.Cell) int64 { return c.Lacks() }); missing > 0 {
		for _, f := range figures {
			f.Chart.Note = fmt.Sprintf("UNFINISHED RUN: %d of %d trials. %s", stored, stored+missing, f.Chart.Note)
		}
	}
}

// facet is the cells of one set of figures.
type facet struct {
	name, title string
	Sweep
	lines []Line
}

// Two axes are special. By default beta comes from the graph, and is no setting.
// A model may fix the number of sensors.
const beta, model = "beta", "model"

func distinct(cs study.Cells, axis experiments.Axis) int {
	values := map[experiments.Value]bool{}
	for _, c := range cs {
		if axis.Name != beta || !c.DefaultBeta {
			values[axis.Value(&c.Axes)] = true
		}
	}
	return len(values)
}

// bottomAxis returns the axis with the most values. If no number varies, several
// models stand side by side.
func bottomAxis(values func(axis string) int) string {
	choices := ranked(func(axis experiments.Axis) int { return axis.Along })
	best := slices.MaxFunc(choices, func(a, b string) int { return cmp.Compare(values(a), values(b)) })
	for _, axis := range study.ProblemAxes() {
		if values(best) == 1 && values(axis.Name) > 1 {
			return axis.Name
		}
	}
	return best
}

// facetsOf splits one protocol's cells. One axis runs along the bottom, the
// next that varies gives the lines, and every other gives separate figures.
func facetsOf(cs study.Cells, along string) []facet {
	withModel := study.Varying(cs, study.AxesNamed(model)[0])
	values := func(name string) int {
		if name != model && slices.ContainsFunc(withModel, func(axis experiments.Axis) bool { return axis.Name == name }) {
			return 1
		}
		return distinct(cs, study.AxesNamed(name)[0])
	}
	x := over(cmp.Or(along, bottomAxis(values)), cs)
	lineAxis := "protocol"
	for _, name := range ranked(func(axis experiments.Axis) int { return axis.Lines }) {
		if name != x.Name && values(name) > 1 {
			lineAxis = name
			break
		}
	}
	pooled := []string{"instance", "truth", x.Name, lineAxis}
	if lineAxis == "weights" && values(beta) <= 1 {
		pooled = append(pooled, beta)
	}
	axes := study.AxesNamed(pooled...)
	if slices.Contains(pooled, model) {
		axes = append(axes, withModel...)
	}
	bottom := study.AxesNamed(x.Name)[0]
	placeless := func(c *study.Cell) bool { return bottom.Placeless(&c.Axes) }
	var facets []facet
	var apart study.Cells // those that do not vary along x, as when blocks sweep different axes
	for _, g := range cs.Without(axes...) {
		g.Axes.Protocol = cs[0].Protocol
		name, title := describeFacet(&g.Axes, func(axis string) bool { return values(axis) > 1 })
		apart = append(apart, g.Where(placeless)...)
		all := Lines(g.Where(func(c *study.Cell) bool { return !placeless(c) }), lineAxis)
		all = slices.DeleteFunc(all, func(l Line) bool {
			single := along == "" && len(study.By(l.Cells, x.Value)) == 1
			if single {
				apart = append(apart, l.Cells...)
			}
			return single
		})
		for lines := range slices.Chunk(all, chart.Colours) {
			facets = append(facets, facet{name, title, x, lines})
		}
	}
	switch {
	case len(apart) == 0 || along == OverX.Name:
		return facets
	case len(apart) == len(cs) || along != "":
		return append(facets, facetsOf(apart, OverX.Name)...)
	}
	return append(facets, facetsOf(apart, "")...)
}

var unsafeInName = regexp.MustCompile(`[^a-z0-9_.-]+`)

// fileNames is the stems that are taken.
type fileNames map[string]bool

// unique makes a stem that is safe and distinct on any file system, though it
// may hold a user's text.
func (taken fileNames) unique(name string) string {
	const longest = 120
	name = strings.TrimLeft(unsafeInName.ReplaceAllString(strings.ToLower(name), ""), ".-")
	stem := cmp.Or(name[:min(len(name), longest)], "figure")
	name = stem
	for count := 2; taken[name]; count++ {
		name = fmt.Sprintf("%s-%d", stem, count)
	}
	taken[name] = true
	return name
}

// describeFacet puts in the name only the axes that tell facets apart.
func describeFacet(axes *experiments.Axes, varies func(axis string) bool) (name, title string) {
	name, parts := axes.Protocol, []string{chart.Clean(axes.Protocol)}
	for _, axis := range study.Axes()[1:] {
		value := axis.Value(axes)
		if value.Null || axis.Name == "cost" && axes.Cost == 0 || axis.Name == OverX.Name && axes.Cost > 0 {
			continue
		}
		if varies(axis.Name) {
			name += "-" + axis.Name + "-" + value.Text()
		}
		if value.Text() != "0" && (axis.Name != "contrast" || axes.Contrast != 1 || varies(axis.Name)) && value.Str != experiments.PolicyChernoff {
			parts = append(parts, AxisLabel(axis.Name, value))
		}
	}
	return name, strings.Join(parts, ", ")
}

func (f facet) figures() []*Figure {
	figures := []*Figure{f.AgainstBound(f.name+"-compare", "Simulation and bound: "+f.title, f.lines)}
	if len(figures[0].Chart.Panels) == 1 { // no ratio, so no bound
		figures[0].Chart.Title = "Simulation: " + f.title
	}
	var plain []Line
	for _, l := range f.lines {
		if cs := l.Where(func(c *study.Cell) bool { return c.Cost > 0 }); len(study.By(cs, OverCost.Value)) > 1 && f.Name == OverX.Name {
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
	return figures
}
