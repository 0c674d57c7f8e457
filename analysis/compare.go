package analysis

import (
	"cmp"
	"math"
	"slices"

	"github.com/chernoff/chernoff/analysis/internal/ranking"
	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/analysis/table"
	"github.com/chernoff/chernoff/experiments"
)

// Standing is how one competitor fares on one problem. docs/statistics.md gives
// the terms and the method. Numbers that it does not have are NaN.
type Standing struct {
	// Cell has no ID, truth or instance. Its cost is the one that the figures are for.
	Cell experiments.Cell
	// ChannelUses is per sensor. Ratio is the geometric mean, over the instances, of the time
	// over the reference competitor's. Two upper limits have none.
	Steps, ChannelUses, Ratio Estimate
	// AtMost says that the time is an upper limit, since even the fastest setting
	// is below the target error.
	AtMost bool
	Note   string

	// TargetError is the error that it was brought to. It is NaN at equal cost.
	TargetError float64
	// InitSteps is the part of Steps that is set-up.
	InitSteps Estimate
	// Numbers is the mean count of numbers sent for each sensor.
	Numbers Estimate
	// These are the 95% intervals. Use them and not the standard errors, which allow
	// neither for jumps of the error nor for skewed ratios.
	StepsLow, StepsHigh, RatioLow, RatioHigh float64
	// RatioAtLeast says that the ratio is a lower limit, since the reference's time is an
	// upper one. If AtMost is set, the ratio is an upper limit.
	RatioAtLeast bool

	whole *ranking.Standing // has the figures of the other columns
}

func publicStanding(s *ranking.Standing) *Standing {
	target := s.Level.Error
	if target == 0 {
		target = math.NaN()
	}
	return &Standing{
		Cell: experiments.Cell{Axes: s.Axes}, TargetError: target, Note: s.Note,
		Steps: s.Steps, InitSteps: s.InitSteps, ChannelUses: s.ChannelUses, Numbers: s.Numbers, Ratio: s.Ratio,
		StepsLow: s.StepsLow, StepsHigh: s.StepsHigh, RatioLow: s.RatioLow, RatioHigh: s.RatioHigh,
		AtMost: s.AtMost, RatioAtLeast: s.RatioSide == ranking.AtLeast,
		whole: s,
	}
}

// internal carries over whatever the caller has changed.
func (s *Standing) internal() *ranking.Standing {
	whole := *cmp.Or(s.whole, ranking.Unranked(new(ranking.Competitor)))
	whole.Axes, whole.Level.Error, whole.Note, whole.AtMost = s.Cell.Axes, s.TargetError, s.Note, s.AtMost
	whole.Steps, whole.InitSteps, whole.ChannelUses, whole.Numbers = s.Steps, s.InitSteps, s.ChannelUses, s.Numbers
	whole.StepsLow, whole.StepsHigh = s.StepsLow, s.StepsHigh
	whole.Ratio, whole.RatioLow, whole.RatioHigh = s.Ratio, s.RatioLow, s.RatioHigh
	return &whole
}

// Columns returns the columns of `chernoff compare`.
func (c *Comparison) Columns() []table.Column[*Standing] {
	return columnsOver(ranking.Columns(c.experiment), (*Standing).internal)
}

// Comparison ranks the competitors on each problem of a study.
type Comparison struct {
	// Standings is by problem and then by target, with the fastest competitor first.
	Standings []*Standing
	// Headlines names the fastest competitor, for each problem and target at which something is ranked.
	Headlines []string
	// Warnings says which truths the errors leave out, and where a reference is missing.
	Warnings []string

	experiment *experiments.Experiment
	cells      study.Cells
	problems   []*ranking.Problem
	rankings   []*ranking.Ranking
	// chief is what the headlines and figures show: the rankings, but only one of a grid of costs.
	chief       []*ranking.Ranking
	atEqualCost bool
}

// CompareOptions adjust [Study.CompareWith].
type CompareOptions struct {
	// Errors are the real error probabilities to compare at. With none, the competitors
	// are ranked at the study's targets, or at each cost if it has none.
	Errors []float64
	// Against, if set, picks the competitor of each problem that ratios are to, in place
	// of the fastest. It sees a cell with no cost, truth or instance.
	Against func(*experiments.Cell) bool
}

// Compare ranks the competitors by their mean time at a real error probability.
// If that is 0, it ranks them at the study's targets, or else at each cost.
func (s *Study) Compare(target float64) (*Comparison, error) {
	if target == 0 {
		return s.CompareWith(CompareOptions{})
	}
	return s.CompareWith(CompareOptions{Errors: []float64{target}})
}

// CompareWith is [Study.Compare] at several errors, or against a chosen competitor.
func (s *Study) CompareWith(options CompareOptions) (*Comparison, error) {
	levels, err := ranking.AtErrors(options.Errors)
	if err != nil {
		return nil, err
	}
	c := &Comparison{experiment: s.Run.Experiment, cells: s.study.Cells, problems: ranking.Problems(s.study.Cells)}
	var against func(*experiments.Axes) bool
	if options.Against != nil {
		against = func(axes *experiments.Axes) bool { return options.Against(&experiments.Cell{Axes: *axes}) }
		if err := ranking.CheckReference(c.problems, against); err != nil {
			return nil, err
		}
	}
	c.rankings, c.Warnings = ranking.Rankings(c.problems, levels, against), ranking.TruthWarnings(c.problems)
	for _, r := range c.rankings {
		c.Standings = append(c.Standings, each(slices.Concat(r.Standings...), publicStanding)...)
		c.Warnings = append(c.Warnings, r.Warnings()...)
	}
	c.chief, c.atEqualCost = c.rankings, len(levels) == 0 && !slices.ContainsFunc(c.cells, (*study.Cell).HasTarget)
	if c.atEqualCost {
		c.chief = ranking.Rankings(c.problems, []ranking.Level{ranking.SharedCost(c.problems)}, against)
	}
	for _, r := range c.chief {
		c.Headlines = append(c.Headlines, r.Headlines()...)
	}
	return c, nil
}
