package ranking

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/chernoff/chernoff/analysis/internal/stats"
	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/results"
)

// This file words the notes on a standing. Each says what limits the figure, and what to do.

const (
	noteAsymmetric = "its two thresholds differ, and one error is compared only among equal ones; compare at equal " +
		"cost, or ask for target_false_alarm and target_miss"
	noteDisagrees = "it has no rank, since some node errs more often than the target allows"
)

// logLeastTarget is about the least error that an experiment may ask for.
const logLeastTarget = -150 * math.Ln10

// onSome says how many instances a note concerns, unless that is all.
func onSome(count, instances int, note string) string {
	if count == instances {
		return note
	}
	return fmt.Sprintf("on %d of %d instances, %s", count, instances, note)
}

// setting writes the level as an experiment file would.
func (l Level) setting() string {
	if l.Error > 0 {
		return "target_error = " + PowerOfTen(l.Error, 3)
	}
	return fmt.Sprintf("target_false_alarm = %s and target_miss = %s", PowerOfTen(l.FalseAlarm, 3), PowerOfTen(l.Miss, 3))
}

func settingOf(c *study.Cell) string {
	if c.HasTarget() {
		return levelOf(c).setting()
	}
	return study.CostSetting(c.Cost, c.LogInvCost)
}

func (p *OperatingPoint) setting() string { return settingOf(p.Cells[0]) }

// remedy says how to get a point at an error. A target does so at once, unless the error is of another
// model than the test assumes, or of another mean than the plain one. The given cost is a guess.
func (p *OperatingPoint) remedy(logError float64, cost string) string {
	target := Level{Error: shortCost(-logError)}.setting()
	switch first := p.Cells[0]; {
	case first.Mismatched() || p.DescribeTruths() != "" || logError < logLeastTarget:
		return "add " + cost
	case first.HasTarget():
		return "add " + target
	}
	return fmt.Sprintf("ask for %s in place of costs, or add %s", target, cost)
}

// guess writes a cost to one digit.
func guess(x float64) string {
	if x > 700 {
		return fmt.Sprintf("log_inv_cost = %.0f", x)
	}
	return fmt.Sprintf("cost = %.1g", math.Exp(-x))
}

func noteNotRun(level Level) string {
	return "it was not run for these targets; give it a [[grid]] block with " + level.setting()
}

func noteUnfinished(what string) string {
	return "at this " + what + " it lacks trials under some truth or instance; `chernoff run` completes them"
}

func noteNoCurve(c *Competitor, instance, truths int) string {
	switch {
	case slices.ContainsFunc(c.cells, func(c *study.Cell) bool { return !c.HasTarget() }):
		return fmt.Sprintf("on instance %d it has no cost with trials under all %d truths "+
			"of the comparison; run those, or choose truths with --where", instance, truths)
	case slices.ContainsFunc(c.cells, func(c *study.Cell) bool { return c.TargetError > 0 }):
		return noteUnfinished("target")
	}
	return "it was run only for a false alarm and a miss; give it a [[grid]] block with target_error, " +
		"or compare without --error"
}

// noteTruncated is empty if no trial is.
func noteTruncated(cs study.Cells) string {
	at := slices.IndexFunc(cs, func(c *study.Cell) bool { return c.Truncated > 0 })
	if at < 0 {
		return ""
	}
	note := fmt.Sprintf("%d of %d trials are truncated, as at %s, so its times are only lower limits; raise max_steps",
		cs.Truncated(), cs.Trials(), settingOf(cs[at]))
	if !cs[at].HasTarget() {
		note += ", or leave out such costs with --where"
	}
	return note
}

func noteOnlyALimit(first OperatingPoint) string {
	return fmt.Sprintf("%s. So far its error at %s is known only to be %s", first.Error.Remedy, first.setting(), first.Error)
}

func noteKnownDownTo(lowest, next OperatingPoint) string {
	return fmt.Sprintf("%s. So far its error is known only down to %s, and too few trials fail at %s",
		next.Error.Remedy, lowest.Error, next.setting())
}

func noteAboveTarget(last OperatingPoint, logTarget, x float64) string {
	return fmt.Sprintf("it does not reach the target: its error is %s at %s; %s",
		last.Error, last.setting(), last.remedy(logTarget, guess(x)))
}

func noteStalled(from, last OperatingPoint, truth study.Cells) string {
	note := fmt.Sprintf("its error has stopped falling: it is %s at %s, and %s at %s",
		from.Error, from.setting(), last.Error, last.setting())
	if mistake := truth.Mistake(); mistake != "" {
		return note + ", where " + mistake + "; a higher threshold will not mend a model that does not fit"
	}
	return note + "; a higher threshold will not reach the target"
}

func noteBelowTarget(first OperatingPoint, logTarget, x float64) string {
	return fmt.Sprintf("its error is already below the target at its largest cost (%s at %s); %s",
		first.Error, first.setting(), first.remedy(logTarget, guess(x)))
}

func noteUpperLimit(first OperatingPoint) string {
	if first.LogInvCost() > fastestLogInvCost {
		return fmt.Sprintf("add cost = 0.5 to tighten this time, which is an upper limit: the largest cost tried "+
			"already errs less than the target (%s at %s)", first.Error, first.setting())
	}
	return fmt.Sprintf("it is already below the target at its fastest setting (the error is %s at %s), "+
		"so this time is an upper limit", first.Error, first.setting())
}

func noteJump(s *segment, j jump, sure bool) string {
	meets := "meets the target"
	if !sure {
		meets += " only within its error's uncertainty"
	}
	return fmt.Sprintf("%s, so its error may jump between %s and %s; the cost given %s, "+
		"and the interval holds the least time that meets it", j.cause, s.above.setting(), s.below.setting(), meets)
}

func caveatRoughCost(s *segment, logTarget, x float64) study.Caveat {
	return study.Caveat{Note: fmt.Sprintf("its cost is rough, since the curve bends between %s and %s; %s",
		s.above.setting(), s.below.setting(), s.below.remedy(logTarget, guess(x)))}
}

func caveatBend(s *segment, logTarget, x float64) study.Caveat {
	return study.Caveat{
		Note: fmt.Sprintf("its curve may bend between %s and %s, so its cost is rough, and its interval is widened; %s",
			s.above.setting(), s.below.setting(), s.below.remedy(logTarget, guess(x))),
		Caution: "The time is read across a bend; the interval allows for it.",
	}
}

// caveatOfSearch is empty if the search for a cell's thresholds simply met its target.
func caveatOfSearch(c *study.Cell) study.Caveat {
	caveat := study.Caveat{Note: c.ThresholdsNote()}
	switch t := c.Thresholds; {
	case t.Outcome != results.Found:
		caveat.Caution = "No threshold was found that meets the target."
	case t.Slack[0] || t.Slack[1]:
		caveat.Caution = "An error is below its target even at the least threshold."
	case t.Single:
		caveat.Caution = "It has one threshold, which meets both targets."
	case t.Stepped:
		caveat.Caution = "The error falls in steps; this is the first that meets the target."
	}
	return caveat
}

func caveatUnmeasured(e study.ErrorBound) study.Caveat {
	return study.Caveat{
		Note:    fmt.Sprintf("its error at these thresholds is known only to be %s: %s", e, e.Remedy),
		Caution: "Its error was not measured at these thresholds.",
	}
}

func caveatOffTarget(s *Standing) study.Caveat {
	designed := PowerOfTen(s.Level.Error, 3)
	if s.Level.Error == 0 {
		designed = fmt.Sprintf("a false alarm of %s and a miss of %s",
			PowerOfTen(s.Level.FalseAlarm, 3), PowerOfTen(s.Level.Miss, 3))
	}
	note := fmt.Sprintf("designed for %s, and %s", designed, s.realErrors())
	worst := slices.MaxFunc(s.Cells.ByTruth(), func(a, b study.Part[int]) int {
		return cmp.Compare(a.Mean(study.ErrorRate).Value, b.Mean(study.ErrorRate).Value)
	})
	if mistake := worst.Mistake(); mistake != "" {
		note += ": " + mistake
	}
	return study.Caveat{Note: note, Caution: "It is only designed for the target; the real errors differ."}
}

// realErrors is as in "really errs 0.25".
func (s *Standing) realErrors() string {
	spell := func(e stats.Interval) string {
		if math.IsNaN(e.Value) {
			return "below " + PowerOfTen(e.High, 2)
		}
		return PowerOfTen(e.Value, 2)
	}
	if s.Level.Error > 0 || s.Cells.DescribeTruths() != "" {
		return "really errs " + spell(s.Error)
	}
	return fmt.Sprintf("really errs %s under the null and %s otherwise", spell(s.FalseAlarm), spell(s.Miss))
}
