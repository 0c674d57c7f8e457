package figure

import (
	"cmp"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/analysis/internal/chart"
	"github.com/chernoff/chernoff/analysis/internal/ranking"
	"github.com/chernoff/chernoff/experiments"
)

// An entrant is a competitor as the figures show it. Competitors that differ only
// in the value of one parameter form a family: they share a look and an entry of
// the legend, and each has its value written beside it.
type entrant struct {
	*ranking.Competitor
	look chart.Series
	// value is that of the family's parameter. It is null if the family has only this member.
	value experiments.Value
	// setting tells the family from the others that have its marker, and is empty if there are none.
	setting string
	// sharesDashes says that too many families have its marker for their lines to differ.
	sharesDashes bool
	standing     *ranking.Standing
}

func groupOf(c *ranking.Competitor) lookGroup { return lookGroup{c.Axes.Protocol, c.Axes.Erasure > 0} }

// entrants returns a problem's competitors by family, and within that by value.
func (d *comparison) entrants(p *ranking.Problem) []entrant {
	var all []entrant
	var labels []string
	for _, c := range p.Competitors {
		e := entrant{Competitor: c, value: experiments.Value{Null: true}}
		twins := slices.DeleteFunc(slices.Clone(p.Competitors), func(other *ranking.Competitor) bool {
			return other.Axes.Protocol != c.Axes.Protocol
		})
		erasure := axisNamed(OverErasure.Name)
		label, lossless := c.Name, p.NameWithout(c, erasure)
		swept, isSwept := sweptParameter(twins)
		if by := ", by " + swept.Symbol; isSwept {
			e.value = swept.Value(&c.Axes)
			label, lossless = p.NameWithout(c, swept)+by, p.NameWithout(c, swept, erasure)+by
		}
		if groupOf(c).lossy {
			d.lossy[chart.Clean(label)] = lossyFamily{chart.Clean(lossless), c.Axes.Erasure}
		}
		twins = slices.DeleteFunc(twins, func(other *ranking.Competitor) bool { return groupOf(other) != groupOf(c) })
		var differences []string
		for _, axis := range p.Cells.Axes() {
			if value := axis.Value(&c.Axes); axis.Name != swept.Name && !value.Null && countValues(twins, axis) > 1 {
				differences = append(differences, AxisLabel(axis.Name, value))
			}
		}
		e.look, e.setting = d.looks.series(groupOf(c), chart.Clean(label)), strings.Join(differences, ", ")
		e.look.Name = chart.Clean(c.Name)
		all, labels = append(all, e), append(labels, e.look.Label)
	}
	for k, e := range all {
		all[k].sharesDashes = len(d.looks.settings[groupOf(e.Competitor)]) > len(losslessDashes)
	}
	slices.SortStableFunc(all, func(a, b entrant) int {
		family := slices.Index(labels, a.look.Label) - slices.Index(labels, b.look.Label)
		return cmp.Or(family, cmp.Compare(a.value.Real, b.value.Real))
	})
	return all
}

// standings is [comparison.entrants], with how each fares at a level. At equal
// cost it leaves out those that were not run there.
func (d *comparison) standings(p *ranking.Problem, level ranking.Level) (ranked []entrant) {
	standings := p.At(level)
	for _, e := range d.entrants(p) {
		at := slices.IndexFunc(standings, func(s *ranking.Standing) bool { return s.Competitor == e.Competitor })
		if at >= 0 {
			e.standing = standings[at]
			ranked = append(ranked, e)
		}
	}
	return ranked
}

// sweptParameter returns the parameter of which one protocol's competitors have
// the most values, if they have several.
func sweptParameter(competitors []*ranking.Competitor) (swept experiments.Axis, found bool) {
	most := 1
	for name := range competitors[0].Axes.Parameters.All() {
		axis := experiments.ParameterAxis(name)
		if values := countValues(competitors, axis); values > most {
			swept, most = axis, values
		}
	}
	return swept, most > 1
}

func countValues(competitors []*ranking.Competitor, axis experiments.Axis) int {
	values := map[experiments.Value]bool{}
	for _, c := range competitors {
		values[axis.Value(&c.Axes)] = true
	}
	return len(values)
}

// lossyFamily is a family whose links lose packets.
type lossyFamily struct {
	losslessLabel string
	erasure       float64
}

// shortenLegend gives one key to the lossy families that are drawn beside their
// lossless twins, if the figure has only one erasure rate.
func (d *comparison) shortenLegend(f *Figure) {
	series, rates := f.Chart.Panels[0].Series, map[float64]bool{}
	for _, s := range series {
		if s.Hollow {
			rates[d.lossy[s.Label].erasure] = true
		}
	}
	for k, s := range series {
		family := d.lossy[s.Label]
		isTwin := func(other chart.Series) bool { return other.Label == family.losslessLabel && other.Dashes == 0 }
		if len(rates) == 1 && s.Dashes == lossyDashes[0] && slices.ContainsFunc(series, isTwin) {
			label := "hollow: erasures, " + AxisLabel(OverErasure.Name, experiments.RealValue(family.erasure))
			series[k].Label = ""
			f.Chart.Keys = []chart.Series{{Label: label, Colour: chart.Grey, Hollow: true, Dashes: s.Dashes}}
		}
	}
}

// curve returns an empty series for a figure in which each competitor is a line.
func (e *entrant) curve() chart.Series { return e.tagged(e.sharesDashes) }

// tagged returns an empty series whose tag is the parameter's value, and the setting if asked.
func (e *entrant) tagged(withSetting bool) chart.Series {
	var words []string
	if !e.value.Null {
		words = append(words, chart.Number(e.value.Real))
	}
	if withSetting && e.setting != "" {
		words = append(words, e.setting)
	}
	series := e.look
	series.Tag = strings.Join(words, ", ")
	return series
}
