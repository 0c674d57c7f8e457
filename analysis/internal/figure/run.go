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

// sweeps are the axes that a figure can run along, in order of preference.
var sweeps = []Sweep{OverX, OverBits, OverErasure, OverSensors, overReals, overBeta}

// OfRun sets simulation against bound for any run, pooled over instances and
// truths. They run along the named axis, or if that is empty along the one with
// the most values. The warnings name what was left out.
func OfRun(ctx context.Context, s *study.Study, along string) (figures []*Figure, warnings []string, err error) {
	if along == OverCost.Name {
		along = OverX.Name
	}
	if along != "" && !slices.ContainsFunc(sweeps, func(s Sweep) bool { return s.Name == along }) {
		return nil, nil, &experiments.Error{Problem: fmt.Sprintf("cannot plot along %q; choose log_inv_cost, bits, erasure, sensors, reals or beta", along)}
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
	if len(all) > mostFacets {
		warnings = append(warnings, fmt.Sprintf("only %d of %d combinations of settings are plotted; plot the rest from `chernoff summarize`", mostFacets, len(all)))
	}
	names := map[string]int{}
	for _, f := range all[:min(len(all), mostFacets)] {
		if names[f.name]++; names[f.name] > 1 {
			f.name = fmt.Sprintf("%s-%d", f.name, names[f.name])
		}
		figures = append(figures, f.figures()...)
	}
	annotate(s, figures)
	return figures, warnings, nil
}

// annotate writes on each figure what is wrong with the run, so that the
// warning travels with it.
func annotate(s *study.Study, figures []*Figure) {
	if stored, missing := s.Run.Totals(); missing > 0 {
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

func distinct(cs study.Cells, axis experiments.Axis) int {
	values := map[experiments.Value]bool{}
	for _, c := range cs {
		if axis.Name != overBeta.Name || !c.DefaultBeta {
			values[axis.Value(&c.Axes)] = true
		}
	}
	return len(values)
}

func axesNamed(names ...string) []experiments.Axis {
	return slices.DeleteFunc(experiments.AllAxes(), func(axis experiments.Axis) bool { return !slices.Contains(names, axis.Name) })
}

// facetsOf splits one protocol's cells. One axis runs along the bottom, the
// next that varies gives the lines, and every other gives separate figures.
func facetsOf(cs study.Cells, along string) []facet {
	values := func(name string) int { return distinct(cs, axesNamed(name)[0]) }
	x := slices.MaxFunc(sweeps, func(a, b Sweep) int { return cmp.Compare(values(a.Name), values(b.Name)) })
	if at := slices.IndexFunc(sweeps, func(s Sweep) bool { return s.Name == along }); at >= 0 {
		x = sweeps[at]
	}
	lineAxis := "protocol"
	for _, name := range []string{"sensors", "policy", "fusion", "weights", "topology", "erasure", "bits", "reals", "log_inv_cost"} {
		if name != x.Name && values(name) > 1 {
			lineAxis = name
			break
		}
	}
	pooled := []string{"instance", "truth", x.Name, lineAxis}
	if lineAxis == "weights" && values(overBeta.Name) <= 1 {
		pooled = append(pooled, overBeta.Name)
	}
	var facets []facet
	var apart study.Cells // those that do not vary along x, as when blocks sweep different axes
	for _, g := range cs.Without(axesNamed(pooled...)...) {
		g.Axes.Protocol = cs[0].Protocol
		name, title := describeFacet(&g.Axes, func(axis string) bool { return values(axis) > 1 })
		// 0 bits or reals means no limit, which has no place on those axes.
		placeless := func(c *study.Cell) bool { return x.Value(c) == 0 && x.Name != OverErasure.Name }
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

// describeFacet puts in the name only the axes that tell facets apart.
func describeFacet(axes *experiments.Axes, varies func(axis string) bool) (name, title string) {
	name, parts := axes.Protocol, []string{axes.Protocol}
	for _, axis := range experiments.AllAxes()[1:] {
		value := axis.Value(axes)
		if value.Null || axis.Name == "cost" && axes.Cost == 0 || axis.Name == OverX.Name && axes.Cost > 0 {
			continue
		}
		if varies(axis.Name) {
			name += "-" + axis.Name + "-" + value.Text()
		}
		if value.Text() != "0" && value.Str != experiments.PolicyChernoff {
			parts = append(parts, AxisLabel(axis.Name, value))
		}
	}
	return unsafeInName.ReplaceAllString(name, ""), strings.Join(parts, ", ")
}

func (f facet) figures() []*Figure {
	figures := []*Figure{f.AgainstBound(f.name+"-compare", "Simulation and bound: "+f.title, f.lines)}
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
