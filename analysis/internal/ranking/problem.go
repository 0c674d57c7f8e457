package ranking

import (
	"cmp"
	"slices"

	"github.com/chernoff/chernoff/analysis/internal/stats"
	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/experiments"
)

// A Problem is one model, signal strength and number of sensors, with the settings
// that compete on it.
type Problem struct {
	Axes        experiments.Axes
	Competitors []*Competitor
	Cells       study.Cells
	Naming      *Naming
}

// A Competitor is one setting of the other axes but cost, target, truth and instance.
type Competitor struct {
	Axes experiments.Axes
	// Name is the protocol, and what sets this competitor apart.
	Name string
	// Curves has, for each instance, the points with trials under every truth, the largest cost first.
	// A target's cells are among them if the search left its thresholds equal.
	Curves [][]OperatingPoint
	// Unranked says why its curves cannot be set against the others', if they cannot.
	Unranked string

	cells study.Cells
	// runs has its cells at each cost and target, and points those of them that have trials
	// under every truth, by instance.
	runs   map[Level]study.Cells
	points map[Level][]OperatingPoint
	// place is its index among the problem's competitors.
	place int
}

// An OperatingPoint is a competitor on one instance at one cost or target, pooled over truths.
type OperatingPoint struct {
	study.Cells
	Steps stats.Estimate
	Error study.ErrorBound
}

// LogInvCost returns the point's |log c|.
func (p *OperatingPoint) LogInvCost() float64 { return p.Cells[0].LogInvCost }

// ProblemAxes returns the axes that state a problem, not a way to solve it.
func ProblemAxes() []experiments.Axis {
	axes := study.AxesNamed("model", "contrast", "snr_db", "sensors")
	return slices.DeleteFunc(axes, func(axis experiments.Axis) bool { return axis.Parameter }) // it keeps its name
}

// anyTarget stands for all three axes of targets. It goes by no name, since a protocol's parameter may have theirs.
var anyTarget = experiments.Axis{Clear: func(a *experiments.Axes) { a.TargetError, a.TargetFalseAlarm, a.TargetMiss = 0, 0, 0 }}

// Problems sorts the cells into problems and competitors.
func Problems(cs study.Cells) []*Problem {
	var problems []*Problem
	withinCompetitor := append(study.AxesNamed("cost", "truth", "instance"), anyTarget)
	for _, g := range cs.Without(cs.OtherAxes(ProblemAxes())...) {
		all := g.WithWeight()
		p := &Problem{Axes: g.Axes, Cells: g.Cells}
		instances, truths := all.ByInstance(), len(all.ByTruth())
		for place, setting := range all.Without(withinCompetitor...) {
			c := newCompetitor(setting, instances, truths)
			c.place, p.Competitors = place, append(p.Competitors, c)
		}
		problems = append(problems, p)
	}
	slices.SortStableFunc(problems, func(a, b *Problem) int { return a.Axes.Compare(&b.Axes) })
	nameCompetitors(problems)
	return problems
}

// newCompetitor gives a setting a curve on each of the problem's instances.
func newCompetitor(setting study.Group, instances []study.Part[int], truths int) *Competitor {
	c := &Competitor{
		Axes: setting.Axes, cells: setting.Cells, runs: map[Level]study.Cells{}, points: map[Level][]OperatingPoint{},
	}
	onInstance := map[int]study.Cells{}
	for _, cell := range c.cells {
		c.runs[levelOf(cell)] = append(c.runs[levelOf(cell)], cell)
		onInstance[cell.Instance] = append(onInstance[cell.Instance], cell)
	}
	for _, instance := range instances {
		var curve []OperatingPoint
		for _, at := range onInstance[instance.Value].WithTrials().Without(study.AxesNamed("truth")...) {
			if len(at.Cells) < truths {
				continue
			}
			point, level := OperatingPoint{at.Cells, at.Mean(study.MeanSteps), at.BestError()}, levelOf(at.Cells[0])
			c.points[level] = append(c.points[level], point)
			if at.Cells[0].K() == c.Axes.K() {
				curve = append(curve, point)
			}
		}
		slices.SortStableFunc(curve, func(a, b OperatingPoint) int { return cmp.Compare(a.LogInvCost(), b.LogInvCost()) })
		curve = slices.CompactFunc(curve, func(a, b OperatingPoint) bool { return a.LogInvCost() == b.LogInvCost() })
		c.Curves = append(c.Curves, curve)
		if len(curve) == 0 && c.Unranked == "" {
			c.Unranked = noteNoCurve(c, instance.Value, truths)
		}
	}
	c.Unranked = cmp.Or(noteTruncated(c.cells), c.Unranked)
	return c
}

// PointsAt returns the competitor's point on each instance, at a cost or target at which it was run.
// It is nil if some instance lacks one.
func (c *Competitor) PointsAt(level Level) []OperatingPoint {
	if len(c.points[level]) < len(c.Curves) {
		return nil
	}
	return c.points[level]
}
