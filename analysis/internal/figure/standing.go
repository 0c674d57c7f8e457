package figure

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/analysis/internal/chart"
	"github.com/chernoff/chernoff/analysis/internal/ranking"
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
	text += cautions(entrants)
	if !level.IsTarget() {
		text += equalCostNote
	}
	return text
}

// cautions gives each of the standings' cautions once, with those that it concerns.
func cautions(entrants []entrant) (text string) {
	names := map[string][]string{}
	for _, e := range entrants {
		for _, caution := range e.standing.Cautions {
			names[caution] = append(names[caution], e.Name)
		}
	}
	for _, caution := range slices.Sorted(maps.Keys(names)) {
		sentence := strings.ToLower(caution[:1]) + caution[1:]
		text += remark("For %s: "+strings.ReplaceAll(sentence, "%", "%%"), names[caution])
	}
	return text
}

// timeAgainstMessages has a point for each competitor, and joins those of a family.
func (d *comparison) timeAgainstMessages(r *ranking.Ranking, at int) *Figure {
	p, level := r.Problem, r.Levels[at]
	panel, entrants := chart.Panel{Y: timeAxis}, d.entrantsOf(standingsAt(r, at))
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
	return d.finish(f)
}
