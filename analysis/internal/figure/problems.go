package figure

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/analysis/internal/chart"
	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/experiments"
)

// acrossProblems draws every competitor's time along the axis in which the
// problems differ most. Each setting of the other such axes gets a figure.
func (d *comparison) acrossProblems(cs study.Cells, problems []*study.Problem) (figures []*Figure) {
	if len(d.varying) == 0 {
		return nil
	}
	bottom := slices.MaxFunc(d.varying, func(a, b experiments.Axis) int { return cmp.Compare(distinct(cs, a), distinct(cs, b)) })
	along := study.Varying(cs, bottom)
	var order []experiments.Axes
	groups := map[experiments.Axes][]*study.Problem{}
	for _, p := range problems {
		rest := p.Cells.Without(slices.Concat(study.OtherAxes(study.ProblemAxes()), along)...)[0].Axes
		if groups[rest] = append(groups[rest], p); len(groups[rest]) == 2 {
			order = append(order, rest)
		}
	}
	for _, rest := range order[:min(len(order), mostFacets)] {
		figures = append(figures, d.alongProblems(over(bottom.Name, cs), &rest, groups[rest]))
	}
	return figures
}

func (d *comparison) alongProblems(x Sweep, rest *experiments.Axes, problems []*study.Problem) *Figure {
	place := func(p *study.Problem) float64 { return x.Value(p.Cells[0]) }
	slices.SortStableFunc(problems, func(a, b *study.Problem) int { return cmp.Compare(place(a), place(b)) })
	panel := chart.Panel{Y: timeAxis}
	var atMost, unranked []string
	for _, p := range problems {
		for _, s := range p.At(d.level) {
			series := d.series(s.Competitor)
			at := slices.IndexFunc(panel.Series, func(other chart.Series) bool { return other.Label == series.Label })
			if at < 0 {
				at, panel.Series = len(panel.Series), append(panel.Series, series)
			}
			panel.Series[at].Points = append(panel.Series[at].Points, timePoint(place(p), s.Steps))
			if !s.Ranked() {
				unranked = append(unranked, s.Competitor.Name)
			} else if s.AtMost {
				atMost = append(atMost, s.Competitor.Name)
			}
		}
	}
	slices.SortStableFunc(panel.Series, func(a, b chart.Series) int { return a.Colour - b.Colour })
	title := strings.TrimSuffix(fmt.Sprintf("Time at %s: %s", d.levelLabel(), chart.Clean((&study.Problem{Axes: *rest}).Describe())), ": ")
	f := x.Figure(d.fileName("time-"+x.Name, rest), title, "Each competitor's mean time, with its 95% band.", panel)
	f.Chart.Note = remark("At some points not ranked: %s.", unranked) + d.caveats(atMost, nil)
	return f
}
