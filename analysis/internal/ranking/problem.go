package ranking

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/chernoff/chernoff/analysis/internal/stats"
	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/experiments"
)

// A Problem is one model, contrast and number of sensors, with the settings
// that compete on it.
type Problem struct {
	Axes        experiments.Axes
	Competitors []*Competitor
	Cells       study.Cells
	Naming      *Naming
}

// A Competitor is one setting of the other axes but cost, truth and instance.
type Competitor struct {
	Axes experiments.Axes
	// Name is the protocol, and what sets this competitor apart.
	Name string
	// Curves has, for each instance, the costs with trials under every truth, the
	// largest cost first.
	Curves [][]OperatingPoint
	// Unranked says why it cannot be set against the others, if it cannot.
	Unranked string

	cells study.Cells
}

// An OperatingPoint is a competitor on one instance at one cost, pooled over truths.
type OperatingPoint struct {
	study.Cells
	Steps stats.Estimate
	Error study.ErrorBound
}

// LogInvCost returns the point's |log c|.
func (p *OperatingPoint) LogInvCost() float64 { return p.Cells[0].LogInvCost }

func (p *OperatingPoint) timing() timing {
	return timing{
		steps: p.Steps, initSteps: p.Mean(study.MeanInitSteps), batches: p.Batches(),
		channelUses: p.Mean(study.MeanChannelUses), numbers: p.Mean(study.MeanNumbers),
	}
}

// ProblemAxes returns the axes that state a problem, not a way to solve it.
func ProblemAxes() []experiments.Axis { return study.AxesNamed("model", "contrast", "sensors") }

// Problems sorts the cells into problems and competitors.
func Problems(cs study.Cells) []*Problem {
	var problems []*Problem
	for _, g := range cs.Without(cs.OtherAxes(ProblemAxes())...) {
		p, all := &Problem{Axes: g.Axes, Cells: g.Cells}, g.WithWeight()
		truths, instances := all.ByTruth(), all.ByInstance()
		for _, setting := range all.Without(study.AxesNamed("cost", "truth", "instance")...) {
			c := &Competitor{Axes: setting.Axes, cells: setting.Cells}
			for _, instance := range instances {
				c.addCurve(instance.Value, len(truths))
			}
			if truncated := c.cells.Truncated(); truncated > 0 {
				first := c.cells.Where(func(c *study.Cell) bool { return c.Truncated > 0 })[0]
				c.Unranked = fmt.Sprintf("%d of %d trials are truncated, as at %s, so its times are only lower limits; "+
					"raise max_steps, or leave out such costs with --where",
					truncated, c.cells.Trials(), study.CostSetting(first.Cost, first.LogInvCost))
			}
			p.Competitors = append(p.Competitors, c)
		}
		problems = append(problems, p)
	}
	slices.SortStableFunc(problems, func(a, b *Problem) int { return a.Axes.Compare(&b.Axes) })
	nameCompetitors(problems)
	return problems
}

func (c *Competitor) addCurve(instance, truths int) {
	var curve []OperatingPoint
	own := c.cells.Where(func(c *study.Cell) bool { return c.Instance == instance && c.Stored > 0 })
	for _, at := range study.By(own, func(c *study.Cell) float64 { return c.LogInvCost }) {
		if len(at.Cells.ByTruth()) == truths {
			curve = append(curve, OperatingPoint{at.Cells, at.Mean(study.MeanSteps), at.BestError()})
		}
	}
	if c.Curves = append(c.Curves, curve); len(curve) == 0 {
		c.Unranked = cmp.Or(c.Unranked, fmt.Sprintf("on instance %d it has no cost with trials under all %d truths "+
			"of the comparison; run those, or choose truths with --where", instance, truths))
	}
}

// LogInvCosts returns the values of |log c| that any competitor has, in order.
func (p *Problem) LogInvCosts() []float64 {
	var xs []float64
	for _, c := range p.Competitors {
		for _, cell := range c.cells {
			xs = append(xs, cell.LogInvCost)
		}
	}
	slices.Sort(xs)
	return slices.Compact(xs)
}

// At returns the competitor's point at one |log c| on each instance, or nil if
// some instance lacks it.
func (c *Competitor) At(x float64) []OperatingPoint {
	var points []OperatingPoint
	for _, curve := range c.Curves {
		at := slices.IndexFunc(curve, func(p OperatingPoint) bool { return p.LogInvCost() == x })
		if at < 0 {
			return nil
		}
		points = append(points, curve[at])
	}
	return points
}
