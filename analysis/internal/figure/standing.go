package figure

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/analysis/internal/chart"
	"github.com/chernoff/chernoff/analysis/internal/ranking"
	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/experiments"
)

// The figures of this file draw the times that `compare` prints, and no others.

func timePoint(x float64, s *ranking.Standing) chart.Point {
	point := chart.Point{X: x, Y: s.Steps.Value, Low: s.StepsLow, High: s.StepsHigh}
	if s.AtMost {
		point.Limit = chart.YAtMost
	}
	return point
}

// caveats says which times are missing, or are not plain estimates.
func caveats(entrants []entrant, level ranking.Level) string {
	names := func(keep func(*ranking.Standing) bool) (names []string) {
		for _, e := range entrants {
			if keep(e.standing) {
				names = append(names, e.Name)
			}
		}
		return names
	}
	text := remark(atMostNote, names(func(s *ranking.Standing) bool { return s.AtMost })) +
		remark(mayJumpNote, names(func(s *ranking.Standing) bool { return s.MayJump })) +
		remark(unrankedNote, names(func(s *ranking.Standing) bool { return !s.Ranked() }))
	if level.Error == 0 {
		text += equalCostNote
	}
	return text
}

// timeAgainstMessages has a point for each competitor, and joins those of a family.
func (d *comparison) timeAgainstMessages(p *ranking.Problem, level ranking.Level) *Figure {
	panel, entrants := chart.Panel{Y: timeAxis}, d.standings(p, level)
	sends := func(e entrant) bool { return e.standing.Ranked() && e.standing.ChannelUses.Value > 0 }
	caption := "Each competitor's mean time, with its 95% interval, against the messages " +
		"that it needs for each sensor. Lower and further left is better."
	for k, e := range entrants {
		if !e.standing.Ranked() {
			continue
		}
		joined := k > 0 && entrants[k-1].look.Label == e.look.Label && sends(entrants[k-1]) && sends(e)
		series := e.tagged(!joined)
		series.Joined, series.Points = joined, []chart.Point{timePoint(e.standing.ChannelUses.Value, e.standing)}
		if !sends(e) { // it has no place on a log axis, so it runs across
			series.Style, series.Tag = chart.Across, strings.TrimPrefix(series.Tag+", no messages counted", ", ")
		}
		panel.Series = append(panel.Series, series)
	}
	if !slices.ContainsFunc(entrants, sends) {
		panel.Series = nil
	}
	if slices.ContainsFunc(panel.Series, func(s chart.Series) bool { return s.Joined }) {
		caption += " A line joins the values of a protocol's parameter, which are written beside the points."
	}
	x := Sweep{Name: "channel_uses", Axis: chart.Axis{Label: "messages per sensor", Log: true, LeastDecades: 0.3}}
	title := fmt.Sprintf("Time against messages at %s: %s", levelLabel(level), chart.Clean(p.Describe()))
	f := x.Figure(d.fileName("time-messages", &p.Axes, level), title, caption, panel)
	f.Chart.Note = caveats(entrants, level)
	d.shortenLegend(f)
	return f
}

// acrossProblems draws every competitor's time along the axis in which the
// problems differ most. Each setting of the other such axes gets a figure.
func (d *comparison) acrossProblems(cs study.Cells, problems []*ranking.Problem, level ranking.Level) (figures []*Figure) {
	if len(d.varying) == 0 {
		return nil
	}
	bottom := slices.MaxFunc(d.varying, func(a, b experiments.Axis) int { return distinct(cs, a) - distinct(cs, b) })
	along := study.Varying(cs, bottom)
	var order []experiments.Axes
	groups := map[experiments.Axes][]*ranking.Problem{}
	for _, p := range problems {
		rest := p.Axes
		for _, axis := range along {
			axis.Clear(&rest)
		}
		if groups[rest] = append(groups[rest], p); len(groups[rest]) == 2 {
			order = append(order, rest)
		}
	}
	for _, rest := range order[:min(len(order), mostFacets)] {
		figures = append(figures, d.alongProblems(over(bottom.Name, cs), &rest, groups[rest], level))
	}
	return figures
}

func (d *comparison) alongProblems(
	x Sweep, rest *experiments.Axes, problems []*ranking.Problem, level ranking.Level,
) *Figure {
	place := func(p *ranking.Problem) float64 { return x.Value(p.Cells[0]) }
	slices.SortStableFunc(problems, func(a, b *ranking.Problem) int { return cmp.Compare(place(a), place(b)) })
	panel := chart.Panel{Y: timeAxis}
	var all []entrant
	shared := &ranking.Problem{Axes: *rest}
	for _, p := range problems {
		shared.Cells = append(shared.Cells, p.Cells...)
		for _, e := range d.standings(p, level) {
			at := slices.IndexFunc(panel.Series, func(other chart.Series) bool { return other.Name == e.look.Name })
			if at < 0 {
				at, panel.Series = len(panel.Series), append(panel.Series, e.curve())
			}
			panel.Series[at].Points = append(panel.Series[at].Points, timePoint(place(p), e.standing))
			all = append(all, e)
		}
	}
	panel.Series = slices.DeleteFunc(panel.Series, func(s chart.Series) bool { return !shown(s.Points) })
	title := fmt.Sprintf("Time at %s: %s", levelLabel(level), chart.Clean(shared.Describe()))
	f := x.Figure(d.fileName("time-"+x.Name, rest, level), strings.TrimSuffix(title, ": "),
		"Each competitor's mean time on each problem, with its 95% band. Lower is better.", panel)
	if f.Chart.Note = caveats(all, level); f.Chart.Note != "" && level.Error > 0 {
		f.Chart.Note = "The following holds for one or more of the problems. " + f.Chart.Note
	}
	d.shortenLegend(f)
	return f
}
