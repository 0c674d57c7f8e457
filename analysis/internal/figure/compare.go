package figure

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/analysis/internal/chart"
	"github.com/chernoff/chernoff/analysis/internal/stats"
	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/experiments"
)

var timeAxis = chart.Axis{Label: "mean time, E[N]", Log: true, LeastDecades: 0.3}

// Comparison returns the figures that set the cells' protocols against each other,
// and a one-line result for each problem that has one. Both are at the target
// error, or if that is 0 at [study.BestLevel].
func Comparison(cs study.Cells, target float64) (figures []*Figure, headlines []string) {
	problems, level := cs.Problems(), study.Level{Error: target}
	if target == 0 {
		level = study.BestLevel(problems)
	}
	for _, p := range problems {
		if line := p.Headline(level); line != "" {
			headlines = append(headlines, line)
		}
	}
	figures, _ = OfProblems(cs, problems, level)
	return figures, headlines
}

// OfProblems draws the time across the problems, if there are several, and then
// for each the time against the error and against the messages. The warnings
// name what was left out.
func OfProblems(cs study.Cells, problems []*study.Problem, level study.Level) (figures []*Figure, warnings []string) {
	d := &comparison{level: level, names: fileNames{}, colours: map[string]int{}}
	for _, axis := range study.ProblemAxes() {
		if distinct(cs, axis) > 1 {
			d.varying = append(d.varying, axis)
		}
	}
	for _, p := range problems {
		for _, c := range p.Competitors {
			if _, known := d.colours[c.Name]; !known {
				d.colours[c.Name] = len(d.colours)
			}
		}
	}
	if len(d.colours) > 2*chart.Colours {
		warnings = append(warnings, fmt.Sprintf("the figures have %d competitors, and only %d can be told apart; choose some with --where", len(d.colours), 2*chart.Colours))
	}
	if len(problems) > mostFacets {
		warnings = append(warnings, fmt.Sprintf("only %d of %d problems get figures of their own; choose others with --where", mostFacets, len(problems)))
	}
	figures = d.acrossProblems(cs, problems)
	for _, p := range problems[:min(len(problems), mostFacets)] {
		figures = append(figures, d.timeAgainstError(p), d.timeAgainstMessages(p))
	}
	figures = slices.DeleteFunc(figures, func(f *Figure) bool {
		return !slices.ContainsFunc(f.Chart.Panels[0].Series, func(s chart.Series) bool { return shown(s.Points) })
	})
	if len(figures) == 0 {
		warnings = append(warnings, "no competitor has anything to draw; the notes say why")
	}
	annotate(cs, figures)
	return figures, warnings
}

// comparison keeps the figures of one comparison alike.
type comparison struct {
	level   study.Level
	varying []experiments.Axis // of the problems
	names   fileNames
	colours map[string]int // by competitor
}

func (d *comparison) fileName(stem string, axes *experiments.Axes) string {
	for _, axis := range d.varying {
		if value := axis.Value(axes); !value.Null {
			stem += "-" + axis.Name + "-" + value.Text()
		}
	}
	return d.names.unique(stem)
}

func (d *comparison) series(c *study.Competitor) chart.Series {
	return chart.Series{Label: chart.Clean(c.Name), Colour: d.colours[c.Name]}
}

func (d *comparison) levelLabel() string {
	if d.level.Error > 0 {
		return "an error of " + chart.Number(d.level.Error)
	}
	if cost := math.Exp(-d.level.LogInvCost); cost > 0 && d.level.LogInvCost != math.Round(d.level.LogInvCost) {
		return "c = " + chart.Number(cost)
	}
	return "|log c| = " + chart.Number(d.level.LogInvCost)
}

func timePoint(x float64, steps study.Estimate) chart.Point {
	low, high := steps.Interval(study.Tail)
	return chart.Point{X: x, Y: steps.Value, Low: low, High: high}
}

// remark returns a sentence about some competitors, or nothing if there are none.
func remark(format string, names []string) string {
	if len(names) == 0 {
		return ""
	}
	return chart.Clean(fmt.Sprintf(format+" ", strings.Join(slices.Compact(slices.Sorted(slices.Values(names))), ", ")))
}

// timeAgainstError has a point for each cost. Where the error has only an upper
// limit, the first such cost is drawn; the later ones would say less.
func (d *comparison) timeAgainstError(p *study.Problem) *Figure {
	panel := chart.Panel{Y: timeAxis}
	var keys []chart.Series
	var unranked []string
	for _, c := range p.Competitors {
		if c.Unranked != "" {
			unranked = append(unranked, c.Name)
			continue
		}
		curve := d.series(c)
		limit := chart.Series{Name: curve.Label + ", error at most", Colour: curve.Colour, Style: chart.Limits}
		for _, x := range p.LogInvCosts() {
			switch point, known, found := errorPoint(c.At(x)); {
			case known:
				curve.Points, limit.Points = append(curve.Points, point), nil
			case found && limit.Points == nil:
				limit.Points = []chart.Point{point}
			}
		}
		if curve.Points == nil {
			curve.Label, limit.Label = "", curve.Label
		}
		if panel.Series = append(panel.Series, curve, limit); limit.Points != nil {
			keys = []chart.Series{{Label: "only an upper limit on the error", Colour: chart.Grey, Style: chart.Limits}}
		}
	}
	if d.level.Error > 0 {
		panel.Rules = []chart.Rule{{Vertical: true, At: math.Log10(d.level.Error), Label: "target"}}
	}
	x := Sweep{Name: "log10_error", Axis: chart.Axis{Label: "real error probability", Log: true, Exponents: true}}
	f := x.Figure(d.fileName("time-error", &p.Axes), "Time against real error: "+chart.Clean(p.Describe()),
		"The mean time at each cost, with its 95% band, against the error that the cost really gives.", panel)
	f.Chart.Keys, f.Chart.Note = keys, remark("Not drawn, for truncated or missing trials: %s.", unranked)
	if instances := len(p.Competitors[0].Curves); instances > 1 {
		f.Chart.Note += fmt.Sprintf("The error is the geometric mean over %d instances.", instances)
	}
	return f
}

// errorPoint averages one cost over the instances. The error is taken by its
// logarithm, in which the time is nearly linear; a plain mean would show only
// the worst instance.
func errorPoint(instances []study.OperatingPoint) (point chart.Point, known, found bool) {
	if instances == nil {
		return point, false, false
	}
	var steps []study.Estimate
	var log, logUpper float64
	var trials int64
	for _, at := range instances {
		steps, log, logUpper, trials = append(steps, at.Steps), log+at.Error.Log, logUpper+at.Error.LogUpper, trials+at.Trials()
	}
	if known = !math.IsNaN(log); !known {
		log = logUpper
	}
	point = timePoint(log/float64(len(instances))/math.Ln10, stats.AcrossInstances(steps))
	point.Trials = trials
	return point, known, true
}

func (d *comparison) timeAgainstMessages(p *study.Problem) *Figure {
	panel := chart.Panel{Y: timeAxis}
	var silent, atMost, unranked []string
	for _, s := range p.At(d.level) {
		series := d.series(s.Competitor)
		switch series.Points = []chart.Point{timePoint(s.ChannelUses.Value, s.Steps)}; {
		case !s.Ranked():
			unranked = append(unranked, s.Competitor.Name)
			continue
		case s.ChannelUses.Value == 0: // it has no place on a log axis, so it runs across
			silent, series.Style = append(silent, s.Competitor.Name), chart.Across
		}
		if panel.Series = append(panel.Series, series); s.AtMost {
			atMost = append(atMost, s.Competitor.Name)
		}
	}
	if len(silent) == len(panel.Series) {
		panel.Series = nil
	}
	x := Sweep{Name: "channel_uses", Axis: chart.Axis{Label: "channel uses per sensor", Log: true, LeastDecades: 0.3}}
	f := x.Figure(d.fileName("time-messages", &p.Axes), fmt.Sprintf("Time against messages at %s: %s", d.levelLabel(), chart.Clean(p.Describe())),
		"The mean time, with its 95% interval, against the packets sent for each sensor.", panel)
	f.Chart.Note = remark("No messages are counted for %s.", silent) + d.caveats(atMost, unranked)
	return f
}

func (d *comparison) caveats(atMost, unranked []string) string {
	text := remark("Already below the target at its fastest setting, so an upper limit: %s.", atMost) + remark("Not ranked: %s.", unranked)
	if d.level.Error == 0 {
		text += "Equal cost is not equal error."
	}
	return text
}
