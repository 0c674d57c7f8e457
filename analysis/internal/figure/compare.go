package figure

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/chernoff/chernoff/analysis/internal/chart"
	"github.com/chernoff/chernoff/analysis/internal/ranking"
	"github.com/chernoff/chernoff/analysis/internal/stats"
	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/experiments"
)

var timeAxis = chart.Axis{Label: "mean time, E[N]", Log: true, LeastDecades: 0.3}

// Notes on the figures of a comparison. Each %s is a list of competitors.
const (
	unrankedNote  = "These runs do not determine the time of %s."
	atMostNote    = "The error of %s is below the target even at the largest cost tried, so the time is an upper limit."
	mayJumpNote   = "The error of %s may jump between two costs, and the interval allows for that."
	equalCostNote = "At equal cost the real errors differ, so a slower protocol may be far safer. "
)

// Comparison returns each problem's time against the error, and its time against the messages
// at the target error.
func Comparison(cs study.Cells, target float64) (figures []*Figure) {
	level := ranking.Level{Error: target}
	d := newComparison(cs, level)
	for _, p := range ranking.Problems(cs) {
		figures = append(figures, d.timeAgainstError(p), d.timeAgainstMessages(p, level))
	}
	return figures
}

// OfProblems draws the time across the problems, if there are several, and then
// for each the time against the error, the time against the messages, and the
// distribution of the time. The figure that says most comes first. The warnings
// name what was left out.
func OfProblems(cs study.Cells, problems []*ranking.Problem, levels ...ranking.Level) ([]*Figure, []string) {
	var figures []*Figure
	var warnings []string
	d := newComparison(cs, levels...)
	if len(problems) > mostFacets {
		warnings = append(warnings, fmt.Sprintf(
			"only %d of %d problems get figures of their own; choose others with --where", mostFacets, len(problems)))
	}
	for _, level := range levels {
		figures = append(figures, d.acrossProblems(cs, problems, level)...)
	}
	for _, p := range problems[:min(len(problems), mostFacets)] {
		var tradeOffs, distributions []*Figure
		for _, level := range levels {
			tradeOffs = append(tradeOffs, d.timeAgainstMessages(p, level))
			distributions = append(distributions, d.stoppingTime(p, level))
		}
		errorPlace := 0
		if slices.ContainsFunc(tradeOffs[0].Chart.Panels[0].Series, func(s chart.Series) bool { return s.Joined }) {
			errorPlace = len(tradeOffs) // a parameter is swept to see its trade-off
		}
		figures = slices.Concat(figures, slices.Insert(tradeOffs, errorPlace, d.timeAgainstError(p)), distributions)
	}
	if figures = slices.DeleteFunc(figures, (*Figure).isEmpty); len(figures) == 0 {
		warnings = append(warnings, "no competitor has anything to draw; the notes say why")
	}
	annotate(cs, figures)
	return figures, warnings
}

// comparison keeps the figures of one comparison alike.
type comparison struct {
	levels  []ranking.Level
	varying []experiments.Axis // of the problems
	names   fileNames
	looks   *looks
	lossy   map[string]lossyFamily // by label
}

func newComparison(cs study.Cells, levels ...ranking.Level) *comparison {
	d := &comparison{levels: levels, names: fileNames{}, looks: newLooks(cs), lossy: map[string]lossyFamily{}}
	for _, axis := range ranking.ProblemAxes() {
		if distinct(cs, axis) > 1 {
			d.varying = append(d.varying, axis)
		}
	}
	return d
}

// fileName adds to a stem whatever differs between the figures of its kind.
func (d *comparison) fileName(stem string, axes *experiments.Axes, level ranking.Level) string {
	for _, axis := range d.varying {
		if value := axis.Value(axes); !value.Null {
			stem += "-" + axis.Name + "-" + value.Text()
		}
	}
	if len(d.levels) > 1 && level.Error > 0 {
		format := byte('e') // as the tables write it: 0.05, but 1e-3
		if level.Error >= 0.01 {
			format = 'g'
		}
		stem += "-at-" + strings.Replace(strconv.FormatFloat(level.Error, format, -1, 64), "e-0", "e-", 1)
	}
	return d.names.unique(stem)
}

func levelLabel(level ranking.Level) string {
	if level.Error > 0 {
		return "an error of " + chart.Number(level.Error)
	}
	return costLabel(level.LogInvCost)
}

// remark returns a sentence about some competitors, or nothing if there are none.
func remark(format string, names []string) string {
	const mostNames = 4
	names = slices.Compact(slices.Sorted(slices.Values(names)))
	if len(names) > mostNames {
		names = append(names[:mostNames-1], fmt.Sprintf("%d others", len(names)-mostNames+1))
	}
	switch last := len(names) - 1; last {
	case -1:
		return ""
	case 0:
		return chart.Clean(fmt.Sprintf(format+" ", names[0]))
	default:
		return chart.Clean(fmt.Sprintf(format+" ", strings.Join(names[:last], ", ")+" and "+names[last]))
	}
}

// timeAgainstError has a point for each cost. Where the error has only an upper
// limit, the first such cost is drawn; the later ones would say less.
func (d *comparison) timeAgainstError(p *ranking.Problem) *Figure {
	panel := chart.Panel{Y: timeAxis}
	var unranked []string
	for _, e := range d.entrants(p) {
		if e.Unranked != "" {
			unranked = append(unranked, e.Name)
			continue
		}
		curve, limit := e.curve(), e.tagged(true)
		limit.Name += ", error at most"
		for _, x := range p.LogInvCosts() {
			switch point, found := errorPoint(e.At(x)); {
			case found && point.Limit == 0:
				curve.Points, limit.Points, limit.Tag = append(curve.Points, point), nil, ""
			case found && limit.Points == nil:
				limit.Points = []chart.Point{point}
			}
		}
		if len(curve.Points) == 1 { // it has no line whose dashes could tell its setting
			curve.Tag = e.tagged(true).Tag
		}
		panel.Series = append(panel.Series, curve, limit)
	}
	for _, level := range d.levels {
		if level.Error > 0 {
			rule := chart.Rule{Vertical: true, At: math.Log10(level.Error), Label: "target error"}
			panel.Rules = append(panel.Rules, rule)
		}
	}
	x := Sweep{Name: "log10_error", Axis: chart.Axis{Label: "real error probability", Log: true, Exponents: true}}
	f := x.Figure(d.fileName("time-error", &p.Axes, ranking.Level{}),
		"Time against real error: "+chart.Clean(p.Describe()),
		"Each point is one cost c. It shows the mean time, with its 95% band, against the error that the protocol "+
			"really makes at that cost. Lower is better.", panel)
	f.Chart.Note = remark("Trials of %s are truncated or missing, so there is no curve.", unranked)
	if instances := len(p.Competitors[0].Curves); instances > 1 {
		f.Chart.Note += fmt.Sprintf("The error is the geometric mean over %d instances.", instances)
	}
	d.shortenLegend(f)
	return f
}

// errorPoint averages one cost over the instances. The error is taken by its
// logarithm, in which the time is nearly linear; a plain mean would show only
// the worst instance.
func errorPoint(instances []ranking.OperatingPoint) (point chart.Point, found bool) {
	if instances == nil {
		return point, false
	}
	var steps []study.Estimate
	var log, logUpper float64
	for _, at := range instances {
		steps, log, logUpper = append(steps, at.Steps), log+at.Error.Log, logUpper+at.Error.LogUpper
		point.Trials += at.Trials()
	}
	if math.IsNaN(log) {
		log, point.Limit = logUpper, chart.XAtMost
	}
	mean := stats.AcrossInstances(steps)
	point.X, point.Y = log/float64(len(instances))/math.Ln10, mean.Value
	point.Low, point.High = mean.Interval(study.Tail)
	return point, true
}
