package ranking

import (
	"cmp"
	"math"
	"slices"

	"github.com/chernoff/chernoff/analysis/internal/stats"
	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/experiments"
)

// Side says whether a figure is the value itself, or only a limit on it.
type Side string

// The sides, as a table marks them.
const (
	Equal   Side = ""
	AtMost  Side = "≤"
	AtLeast Side = "≥"
)

// A Standing is how one competitor fares on a problem. Numbers that it does not
// have are NaN.
type Standing struct {
	// Axes has the thresholds that the figures are for. Over several instances, x and kx are means.
	Axes  experiments.Axes
	Level Level
	// InitSteps is the part of Steps that is set-up. ChannelUses and Numbers are per sensor.
	Steps, InitSteps, ChannelUses, Numbers stats.Estimate
	// Ratio is the geometric mean, over the instances, of its time over the reference's.
	Ratio stats.Estimate
	// These are the 95% intervals, which need not be symmetric.
	StepsLow, StepsHigh, RatioLow, RatioHigh float64
	// StepsNull is the time under hypothesis 1, and StepsAlternative that under the others.
	StepsNull, StepsAlternative stats.Interval
	// These are the measured errors, or those on the line between two costs. One that is known
	// only to lie between its limits has a value of NaN.
	Error, FalseAlarm, Miss stats.Interval
	// OffTarget says that the real errors are not the level's, as where the model is mismatched.
	OffTarget bool
	// Tempered says that the errors rest on the general estimator.
	Tempered bool
	// AtMost says that even its fastest setting beats the target error, on some
	// instance, so that the time is an upper limit.
	AtMost    bool
	RatioSide Side
	// MayJump says that the error may jump past the target, which widens the intervals.
	MayJump bool
	// Dominated says that a few instances carry the mean time.
	Dominated bool
	// NearMaxSteps says that some trials came close to being truncated.
	NearMaxSteps bool
	Note         string
	// Cautions has a short sentence, for a footnote, on each part of the note that no field above states.
	Cautions []string
	// Cells are those that were run for the level. It is nil if the figures are interpolated.
	Cells study.Cells

	Competitor *Competitor
	instances  timings
}

// Unranked returns a standing with no figures.
func Unranked(c *Competitor) *Standing {
	none, nan := stats.Unknown(), math.NaN()
	open := stats.Within(none, study.Tail)
	return &Standing{
		Axes: c.Axes, Competitor: c, Note: c.Unranked,
		Steps: none, InitSteps: none, ChannelUses: none, Numbers: none, Ratio: none,
		StepsLow: nan, StepsHigh: nan, RatioLow: nan, RatioHigh: nan,
		StepsNull: open, StepsAlternative: open, Error: open, FalseAlarm: open, Miss: open,
	}
}

// Ranked reports whether the competitor has a time to compare.
func (s *Standing) Ranked() bool { return len(s.instances) > 0 }

// StepsInterval returns the time with its 95% interval.
func (s *Standing) StepsInterval() stats.Interval {
	return stats.Interval{Value: s.Steps.Value, Low: s.StepsLow, High: s.StepsHigh}
}

// ChannelUsesInterval returns the messages with their 95% interval.
func (s *Standing) ChannelUsesInterval() stats.Interval {
	return s.instances.interval(channelUses)
}

// NumbersInterval returns the numbers sent with their 95% interval.
func (s *Standing) NumbersInterval() stats.Interval {
	return s.instances.interval(numbers)
}

// StepsSide says whether the time is only an upper limit.
func (s *Standing) StepsSide() Side {
	if s.AtMost {
		return AtMost
	}
	return Equal
}

func (s *Standing) addNote(note string) { s.Note = study.JoinNotes(s.Note, note) }

func (s *Standing) addCaveat(caveat study.Caveat) {
	s.addNote(caveat.Note)
	if caveat.Caution != "" && !slices.Contains(s.Cautions, caveat.Caution) {
		s.Cautions = append(s.Cautions, caveat.Caution)
	}
}

// errors returns the fields for the errors of [errorTruths].
func (s *Standing) errors() [len(errorTruths)]*stats.Interval {
	return [...]*stats.Interval{&s.Error, &s.FalseAlarm, &s.Miss}
}

// measure averages the instances' figures, which rest on the given cells.
func (s *Standing) measure(instances timings, cells study.Cells) {
	s.instances, s.Steps, s.InitSteps = instances, instances.pooled(steps), instances.pooled(initSteps)
	s.ChannelUses, s.Numbers = instances.pooled(channelUses), instances.pooled(numbers)
	s.StepsNull, s.StepsAlternative = instances.interval(stepsNull), instances.interval(stepsAlternative)
	limits := instances.interval(steps)
	s.StepsLow, s.StepsHigh = limits.Low, limits.High
	fewInstances, truncation := study.Dominated(instances.each(steps)), cells.NearMaxSteps()
	s.Dominated, s.NearMaxSteps = fewInstances != "", truncation != ""
	s.addNote(fewInstances)
	s.addNote(truncation)
}

// rank puts the fastest first and the unranked last, and takes ratios to the fastest.
// It goes by the geometric mean of the times, as the ratios do.
func rank(standings []*Standing) []*Standing {
	logTime := func(s *Standing) float64 {
		if !s.Ranked() {
			return math.Inf(1)
		}
		return s.instances.mean(func(t *timing) float64 { return math.Log(t.means[steps].Value) })
	}
	slices.SortStableFunc(standings, func(a, b *Standing) int { return cmp.Compare(logTime(a), logTime(b)) })
	if len(standings) > 0 {
		referTo(standings[0], standings)
	}
	return standings
}

// referTo takes every ratio to one standing, which is nil if the reference is absent.
func referTo(reference *Standing, standings []*Standing) {
	for _, s := range standings {
		var limits stats.Interval
		s.Ratio, limits, s.RatioSide = s.ratioTo(reference)
		s.RatioLow, s.RatioHigh = limits.Low, limits.High
	}
}

// RatioTo returns the ratio of the time to another's. It is NaN where it would bound nothing.
func (s *Standing) RatioTo(other *Standing) (stats.Interval, Side) {
	_, limits, side := s.ratioTo(other)
	return limits, side
}

func (s *Standing) ratioTo(other *Standing) (stats.Estimate, stats.Interval, Side) {
	switch {
	case other == nil || !s.Ranked() || !other.Ranked(), s.AtMost && other.AtMost:
		return stats.Unknown(), stats.Within(stats.Unknown(), study.Tail), Equal
	case s == other:
		return stats.Exact(1), stats.Within(stats.Exact(1), study.Tail), Equal
	}
	ratio, limits := pairedRatio(s.instances, other.instances)
	if other.AtMost {
		return ratio, limits, AtLeast
	}
	return ratio, limits, s.StepsSide()
}

// RatioAfterSetUp is [Standing.RatioTo] for the steps that follow the set-up, over
// several instances and with no allowance for jumps.
func (s *Standing) RatioAfterSetUp(other *Standing) stats.Interval {
	afterSetUp := func(ts timings) []stats.Estimate {
		times := ts.each(steps)
		for k, setUp := range ts.each(initSteps) {
			times[k].Value, times[k].SE = times[k].Value-setUp.Value, times[k].SE+setUp.SE
		}
		return times
	}
	_, limits := stats.GeometricRatio(afterSetUp(s.instances), afterSetUp(other.instances), study.Tail)
	return limits
}

// OnlyRanked leaves out the standings that have no time.
func OnlyRanked(standings []*Standing) []*Standing {
	return slices.DeleteFunc(slices.Clone(standings), func(s *Standing) bool { return !s.Ranked() })
}
