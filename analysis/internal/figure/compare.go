package figure

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/analysis/internal/chart"
	"github.com/chernoff/chernoff/analysis/internal/ranking"
	"github.com/chernoff/chernoff/analysis/internal/stats"
	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/experiments"
)

var timeAxis = chart.Axis{Label: "mean time, E[N]", Log: true, LeastDecades: 0.3, Time: true}

// Notes on the figures of a comparison. Each %s is a list of competitors.
const (
	unrankedNote  = "These runs do not determine the time of %s."
	atMostNote    = "The error of %s is below the target even at the largest cost tried, so the time is an upper limit."
	mayJumpNote   = "The error of %s may jump between two costs, and the interval allows for that."
	equalCostNote = "At equal cost the real errors differ, so a slower protocol may be far safer. "
)

// Comparison returns each problem's time against the error, over all its costs, and its time against
// the messages at the target error.
func Comparison(cs study.Cells, target float64) (figures []*Figure) {
	rankings := ranking.Rankings(ranking.Problems(cs), []ranking.Level{{Error: target}}, nil)
	d := newComparison(cs, rankings)
	for _, r := range rankings {
		whole := d.timeAgainstError(r)
		whole.Chart.X.From = nil
		figures = append(figures, whole, d.timeAgainstMessages(r, 0))
	}
	return figures
}

// OfRankings draws the time against whatever was swept, and then for each problem the time
// against the error, the time against the messages, and the distribution of the time. The
// figure that says most comes first. The warnings name what was left out.
func OfRankings(cs study.Cells, rankings []*ranking.Ranking) ([]*Figure, []string) {
	const nothing = "no competitor has anything to draw; the notes say why"
	if len(rankings) == 0 {
		return nil, []string{nothing}
	}
	d := newComparison(cs, rankings)
	figures, lesser, warnings := d.sweeps(cs, rankings)
	if len(rankings) > mostFacets {
		warnings = append(warnings, fmt.Sprintf(
			"only %d of %d problems get figures of their own; choose others with --where", mostFacets, len(rankings)))
	}
	for _, r := range rankings[:min(len(rankings), mostFacets)] {
		var tradeOffs, distributions []*Figure
		for level := range r.Levels {
			tradeOffs = append(tradeOffs, d.timeAgainstMessages(r, level))
			distributions = append(distributions, d.stoppingTime(r, level))
		}
		errorPlace := 0
		if slices.ContainsFunc(tradeOffs[0].Chart.Panels[0].Series, func(s chart.Series) bool { return s.Joined }) {
			errorPlace = len(tradeOffs) // a parameter is swept to see its trade-off
		}
		if slices.ContainsFunc(slices.Concat(r.Standings...), isFromCosts) {
			tradeOffs = slices.Insert(tradeOffs, errorPlace, d.timeAgainstError(r))
		}
		figures = slices.Concat(figures, tradeOffs, distributions)
	}
	if figures = slices.DeleteFunc(append(figures, lesser...), (*Figure).isEmpty); len(figures) == 0 {
		warnings = append(warnings, nothing)
	}
	annotate(cs, figures)
	return figures, warnings
}

// comparison keeps the figures of one comparison alike.
type comparison struct {
	levels   []ranking.Level
	naming   *ranking.Naming
	settings []experiments.Axis // of the competitors
	names    fileNames
	looks    *looks
	lossy    map[string]lossyFamily // by label
}

func newComparison(cs study.Cells, rankings []*ranking.Ranking) *comparison {
	d := &comparison{
		naming: rankings[0].Problem.Naming, settings: cs.OtherAxes(ranking.ProblemAxes()),
		names: fileNames{}, looks: newLooks(cs), lossy: map[string]lossyFamily{},
	}
	for _, r := range rankings {
		for _, level := range r.Levels {
			if !slices.Contains(d.levels, level) {
				d.levels = append(d.levels, level)
			}
		}
	}
	return d
}

// isFromCosts reports whether a standing rests on a grid of costs, and not on a search for its target.
func isFromCosts(s *ranking.Standing) bool { return s.Cells == nil || !s.Level.IsTarget() }

// fileName adds to a stem whatever differs between the figures of its kind.
func (d *comparison) fileName(stem string, axes *experiments.Axes, level ranking.Level) string {
	for _, axis := range d.naming.Swept {
		if value := axis.Value(axes); !value.Null {
			stem += "-" + axis.Name + "-" + value.Text()
		}
	}
	for _, axis := range ranking.TargetAxes() {
		target := *axis.In(&level)
		if target > 0 && slices.ContainsFunc(d.levels, func(other ranking.Level) bool { return *axis.In(&other) != target }) {
			stem += "-at-" + ranking.PowerOfTen(target, -1)
		}
	}
	return d.names.unique(stem)
}

// finish states under a figure what its labels leave out, before its other notes.
func (d *comparison) finish(f *Figure) *Figure {
	if shared := d.naming.Shared(); shared != "" {
		f.Chart.Note = "Settings: " + chart.Clean(shared) + ". " + f.Chart.Note
	}
	d.shortenLegend(f)
	return f
}

func levelLabel(level ranking.Level) string {
	if level.LogInvCost > 0 {
		return costLabel(level.LogInvCost)
	}
	return level.Targets(chart.Number)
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
func (d *comparison) timeAgainstError(r *ranking.Ranking) *Figure {
	p, panel := r.Problem, chart.Panel{Y: timeAxis}
	var unranked []string
	var all []*ranking.Standing
	for _, c := range p.Competitors { // even those that have no standing at any level
		all = append(all, ranking.Unranked(c))
	}
	for _, e := range d.entrantsOf(all) {
		if e.Unranked != "" {
			unranked = append(unranked, e.Name)
			continue
		}
		curve, limit := e.curve(), e.tagged(true)
		limit.Name += ", error at most"
		for _, instances := range e.points() {
			switch point := errorPoint(instances); {
			case point.Limit == 0:
				curve.Points, limit.Points, limit.Tag = append(curve.Points, point), nil, ""
			case limit.Points == nil:
				limit.Points = []chart.Point{point}
			}
		}
		if len(curve.Points) == 1 { // it has no line whose dashes could tell its setting
			curve.Tag = e.tagged(true).Tag
		}
		panel.Series = append(panel.Series, curve, limit)
	}
	for _, level := range r.Levels {
		if level.Error > 0 {
			rule := chart.Rule{Vertical: true, At: math.Log10(level.Error), Label: "target error"}
			panel.Rules = append(panel.Rules, rule)
		}
	}
	x := Sweep{Name: "log10_error", Axis: chart.Axis{Label: "real error probability", Log: true, Exponents: true}}
	x.Axis.From = farthestError(panel)
	f := x.Figure(d.fileName("time-error", &p.Axes, ranking.Level{}),
		"Time against real error: "+chart.Clean(p.Describe()),
		"Each point is one cost c. It shows the mean time, with its 95% band, against the error that the protocol "+
			"really makes at that cost. Lower is better.", panel)
	f.Chart.Note = remark("Trials of %s are truncated or missing, so there is no curve.", unranked)
	if instances := len(p.Competitors[0].Curves); instances > 1 {
		f.Chart.Note += fmt.Sprintf("The error is the geometric mean over %d instances.", instances)
	}
	return d.finish(f)
}

// farthestError returns the log₁₀ of the least error to show: a little beyond the targets, and beyond
// where half of the curves end. It is nil if there is no target.
func farthestError(panel chart.Panel) *float64 {
	const pastTarget, pastMost = 3, 1 // decades
	var ends []float64
	for _, s := range panel.Series {
		if len(s.Points) > 0 {
			ends = append(ends, s.Points[len(s.Points)-1].X)
		}
	}
	if len(panel.Rules) == 0 || len(ends) == 0 {
		return nil
	}
	slices.Sort(ends)
	from := ends[len(ends)/2] - pastMost
	for _, target := range panel.Rules {
		from = min(from, target.At-pastTarget)
	}
	return &from
}

// errorPoint averages one cost over the instances. The error is taken by its
// logarithm, in which the time is nearly linear; a plain mean would show only
// the worst instance.
func errorPoint(instances []ranking.OperatingPoint) (point chart.Point) {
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
	return point
}
