package figure

import (
	"cmp"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/analysis/internal/chart"
	"github.com/chernoff/chernoff/analysis/internal/ranking"
	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/experiments"
)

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
func bottomAxis(cs study.Cells, values func(axis string) int) string {
	choices := ranked(cs, func(axis experiments.Axis) int { return axis.Along })
	best := slices.MaxFunc(choices, func(a, b string) int { return cmp.Compare(values(a), values(b)) })
	for _, axis := range ranking.ProblemAxes() {
		if values(best) == 1 && values(axis.Name) > 1 {
			return axis.Name
		}
	}
	return best
}

// linesRank puts parameters first, since their values are what a user wants side by side.
func linesRank(axis experiments.Axis) int {
	if axis.Parameter {
		return -1
	}
	return axis.Lines
}

// facetsOf splits one protocol's cells. One axis runs along the bottom, the
// next that varies gives the lines, and every other gives separate figures.
func facetsOf(cs study.Cells, along string) []facet {
	withModel, counts := study.Varying(cs, axisNamed(model)), map[string]int{}
	for _, axis := range cs.Axes() {
		counts[axis.Name] = distinct(cs, axis)
	}
	for _, axis := range withModel {
		if axis.Name != model { // it only follows the model
			counts[axis.Name] = 1
		}
	}
	values := func(name string) int { return counts[name] }
	x := over(cmp.Or(along, bottomAxis(cs, values)), cs)
	lineAxis := "protocol"
	for _, name := range ranked(cs, linesRank) {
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
	bottom := axisNamed(x.Name)
	placeless := func(c *study.Cell) bool { return bottom.Placeless(&c.Axes) }
	var facets []facet
	var apart study.Cells // those that do not vary along x, as when blocks sweep different axes
	for _, g := range cs.Without(axes...) {
		g.Axes.Protocol = cs[0].Protocol
		name, title := describeFacet(&g.Axes, cs, func(axis string) bool { return values(axis) > 1 })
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

// describeFacet puts in the name only the axes that tell facets apart.
func describeFacet(axes *experiments.Axes, cs study.Cells, varies func(string) bool) (name, title string) {
	name, parts := axes.Protocol, []string{chart.Clean(cmp.Or(cs.Labels()[axes.Protocol], axes.Protocol))}
	for _, axis := range cs.Axes()[1:] {
		value := axis.Value(axes)
		if value.Null || axis.Name == "cost" && axes.Cost == 0 || axis.Name == OverX.Name && axes.Cost > 0 {
			continue
		}
		if varies(axis.Name) {
			name += "-" + axis.Name + "-" + value.Text()
		}
		ideal := value.Text() == "0" && !axis.Parameter // a link with no limit or loss
		if axis.Name == OverErasure.Name && varies(axis.Name) {
			ideal = false // so that the title says which of the figures this is
		}
		unchanged := axis.Name == "contrast" && axes.Contrast == 1 && !varies(axis.Name)
		if !ideal && !unchanged && value.Str != experiments.PolicyChernoff {
			parts = append(parts, settingLabel(cs.Labels(), axis, value))
		}
	}
	return name, strings.Join(parts, ", ")
}
