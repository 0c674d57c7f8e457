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
	standing *ranking.Standing
	look     chart.Series
	// value is that of the family's parameter. It is null if the family has only this member.
	value experiments.Value
	// setting tells the family from the others that have its marker, and is empty if there are none.
	setting string
	// sharesDashes says that too many families have its marker for their lines to differ.
	sharesDashes bool
}

func groupOf(a *experiments.Axes) lookGroup { return lookGroup{a.Protocol, a.Erasure > 0} }

// variety is the values that some competitors have of each axis.
type variety map[string]map[experiments.Value]bool

func (v variety) add(a *experiments.Axes, axes []experiments.Axis) variety {
	if v == nil {
		v = variety{}
	}
	for _, axis := range axes {
		if v[axis.Name] == nil {
			v[axis.Name] = map[experiments.Value]bool{}
		}
		v[axis.Name][axis.Value(a)] = true
	}
	return v
}

// sweptParameter returns the parameter of a protocol that has the most values, if it has several.
func (v variety) sweptParameter(a *experiments.Axes) (swept experiments.Axis, found bool) {
	most := 1
	for name := range a.Parameters.All() {
		if len(v[name]) > most {
			swept, most = experiments.ParameterAxis(name), len(v[name])
		}
	}
	return swept, most > 1
}

// entrantsOf returns the competitors of some standings by family, and within that by value. Those that differ only
// along the given axes get one name and look.
func (d *comparison) entrantsOf(standings []*ranking.Standing, without ...experiments.Axis) []entrant {
	settings := make([]experiments.Axes, len(standings))
	ofProtocol, ofGroup := map[string]variety{}, map[lookGroup]variety{}
	for k, s := range standings {
		a := &settings[k]
		*a = s.Competitor.Axes
		for _, axis := range without {
			axis.Clear(a)
		}
		ofProtocol[a.Protocol] = ofProtocol[a.Protocol].add(a, d.settings)
		ofGroup[groupOf(a)] = ofGroup[groupOf(a)].add(a, d.settings)
	}
	all, families, erasure := make([]entrant, len(standings)), map[string]int{}, axisNamed(OverErasure.Name)
	for k, s := range standings {
		a, e := settings[k], entrant{Competitor: s.Competitor, standing: s, value: experiments.Value{Null: true}}
		label, lossless := d.naming.Name(a), d.naming.Name(a, erasure)
		swept, isSwept := ofProtocol[a.Protocol].sweptParameter(&a)
		if by := ", by " + cmp.Or(d.naming.Labels[swept.Name], swept.Symbol); isSwept {
			e.value = swept.Value(&a)
			label, lossless = d.naming.Name(a, swept)+by, d.naming.Name(a, swept, erasure)+by
		}
		if groupOf(&a).lossy {
			d.lossy[chart.Clean(label)] = lossyFamily{chart.Clean(lossless), a.Erasure}
		}
		for _, axis := range d.settings {
			if value := axis.Value(&a); axis.Name != swept.Name && !value.Null && len(ofGroup[groupOf(&a)][axis.Name]) > 1 {
				e.setting = ranking.Join(", ", e.setting, settingLabel(d.naming.Labels, axis, value))
			}
		}
		e.look = d.looks.series(groupOf(&a), chart.Clean(label))
		e.look.Name = chart.Clean(d.naming.Name(a))
		if _, known := families[e.look.Label]; !known {
			families[e.look.Label] = k
		}
		all[k] = e
	}
	for k := range all {
		all[k].sharesDashes = len(d.looks.settings[groupOf(&settings[k])]) > len(losslessDashes)
	}
	slices.SortStableFunc(all, func(a, b entrant) int {
		return cmp.Or(families[a.look.Label]-families[b.look.Label], cmp.Compare(a.value.Real, b.value.Real))
	})
	return all
}

// standingsAt returns the standings at the level with the given index, in the order of the competitors,
// which is the same in every figure. At equal cost it leaves out those that were not run there.
func standingsAt(r *ranking.Ranking, level int) (standings []*ranking.Standing) {
	for _, c := range r.Problem.Competitors {
		if s := r.Of(c, level); s != nil {
			standings = append(standings, s)
		}
	}
	return standings
}

// lossyFamily is a family whose links lose packets.
type lossyFamily struct {
	losslessLabel string
	erasure       float64
}

// shortenLegend gives one key to the lossy families that are drawn beside their
// lossless twins, if the figure has only one erasure rate.
func (d *comparison) shortenLegend(f *Figure) {
	series, rates, solid := f.Chart.Panels[0].Series, map[float64]bool{}, map[string]bool{}
	for _, s := range series {
		if s.Hollow {
			rates[d.lossy[s.Label].erasure] = true
		}
		solid[s.Label] = solid[s.Label] || s.Dashes == 0
	}
	for k, s := range series {
		if family := d.lossy[s.Label]; len(rates) == 1 && s.Dashes == lossyDashes[0] && solid[family.losslessLabel] {
			rate := settingLabel(d.naming.Labels, axisNamed(OverErasure.Name), experiments.RealValue(family.erasure))
			series[k].Label = ""
			f.Chart.Keys = []chart.Series{{Label: "hollow: erasures, " + rate, Colour: chart.Grey, Hollow: true, Dashes: s.Dashes}}
		}
	}
}

// points returns the competitor's curve, at each cost and target that it has on every instance.
func (e *entrant) points() (points [][]ranking.OperatingPoint) {
	for _, first := range e.Curves[0] {
		c := first.Cells[0]
		level := ranking.Level{
			Error: c.TargetError, FalseAlarm: c.TargetFalseAlarm, Miss: c.TargetMiss, LogInvCost: c.AsWritten().LogInvCost,
		}
		if instances := e.PointsAt(level); instances != nil {
			points = append(points, instances)
		}
	}
	return points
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
