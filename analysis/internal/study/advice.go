package study

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// whyOnlyALimit says why no estimate of the error can be trusted, and what to do. The
// remedy is the part of that on which the user can act.
func (cs Cells) whyOnlyALimit() (why, remedy string) {
	if len(cs) == 0 {
		why = "there are no trials; `chernoff run` adds them"
		return why, why
	}
	if truncated := cs.Truncated(); truncated > 0 {
		why = fmt.Sprintf("%d trials are truncated, which only counting can see, and too few fail to count; "+
			"raise max_steps", truncated)
		return why, why
	}
	estimator := ""
	for _, c := range cs {
		estimator = cmp.Or(estimator, c.WhyNoEstimate())
	}
	estimator = cmp.Or(estimator, "the counts contradict the estimate of [errors]; add trials, so that they can be used")
	return fmt.Sprintf("too few errors to count; %s; %s", cs.whyNoWeights(), estimator), estimator
}

func (cs Cells) whyNoWeights() string {
	switch {
	case slices.ContainsFunc(cs, (*Cell).Mismatched):
		return "reweighting does not hold where the actual model is not the assumed one"
	case !cs.weightsAtMostCost():
		return "reweighting is not trusted, since this protocol's weights have no known bound"
	case cs.weighted() == nil:
		return "reweighting needs trials under every truth"
	}
	return "reweighting is unreliable"
}

// errorNote says why an error is unknown, or else what it leaves out.
func (cs Cells) errorNote(e ErrorBound) string {
	note := e.Why
	if truncated := cs.counting().Truncated(); e.Known() && truncated > 0 {
		note = fmt.Sprintf("this error counts %d truncated trials as well as %d wrong decisions; raise max_steps",
			truncated, cs.counting().Total(func(c *Cell) int64 { return c.Wrong }))
	}
	note = JoinNotes(note, cs.NearMaxSteps())
	for _, caveat := range cs.Caveats() {
		note = JoinNotes(note, caveat.Note)
	}
	return note
}

// A Caveat is something that a reader of a figure must know.
type Caveat struct {
	// Note is particular, and gives any remedy. Caution is a short sentence for a footnote.
	Note, Caution string
}

// smallBeside is the share of the error below which another way to fail goes unmentioned.
const smallBeside = 0.1

// Caveats says what the cells' best error leaves out.
func (cs Cells) Caveats() (caveats []Caveat) {
	cs = cs.counting()
	// Each truth is judged by itself, since a false alarm may be far rarer than a miss.
	var hangs, outdated bool
	for _, truth := range cs.ByTruth() {
		if log := truth.logUndecided(); !math.IsInf(log, -1) && truth.Truncated() == 0 {
			hangs = hangs || !(log < truth.BestError().Log+math.Log(smallBeside))
		}
		if slices.ContainsFunc(truth.Cells, func(c *Cell) bool { return c.Estimate.Usable() && c.Estimate.Outdated() }) {
			outdated = outdated || truth.BestError().Source != Counted
		}
	}
	if hangs {
		caveats = append(caveats, Caveat{
			Note: fmt.Sprintf("with chance %s a trial does not decide, which the error leaves out; "+
				"give the protocol a way to end, or raise max_steps if it is only slow", Probability(cs.logUndecided())),
			Caution: "It may never decide, with a chance that is not small beside the error.",
		})
	}
	if rate := cs.Disagreement(); rate > 0 {
		caveats = append(caveats, Caveat{
			Note:    fmt.Sprintf("its nodes disagree in %s of the trials, and the error is that of the first decision alone", percent(rate)),
			Caution: "Its nodes sometimes disagree; the first decision is scored.",
		})
	}
	if outdated {
		caveats = append(caveats, Caveat{
			Note:    "its error was tempered by an earlier release, and may be far too low until `chernoff run` has computed it again",
			Caution: "Its error is from an earlier estimator, and may be too low.",
		})
	}
	return caveats
}

func percent(share float64) string { return fmt.Sprintf("%.3g%%", 100*share) }

// closeToTruncation reports whether no trial was truncated, but one passed half of max_steps.
// Truncation may then be too rare to see, and still far more likely than a wrong decision.
func (c *Cell) closeToTruncation() bool {
	return c.Truncated == 0 && 2*c.Powers[0].Max > float64(c.Experiment.Spec.MaxSteps)
}

// NearMaxSteps is the note on cells that are close to truncation, if there are any.
func (cs Cells) NearMaxSteps() string {
	near := cs.Where((*Cell).closeToTruncation)
	if len(near) == 0 || cs.Truncated() > 0 {
		return ""
	}
	longest := slices.MaxFunc(near, func(a, b *Cell) int { return cmp.Compare(a.Powers[0].Max, b.Powers[0].Max) })
	return fmt.Sprintf("the longest trial took %.0f steps, over half of max_steps = %d, so trials may be truncated far "+
		"more often than they decide wrongly; the error given is of a wrong decision alone; raise max_steps",
		longest.Powers[0].Max, longest.Experiment.Spec.MaxSteps)
}

// JoinNotes makes one note of two, either of which may be empty.
func JoinNotes(first, second string) string {
	if first == "" || second == "" {
		return first + second
	}
	return first + ". Also, " + second
}

// Warnings says what a reader of the study's numbers must know: damaged parts,
// missing trials, trials that are truncated or nearly so, and what the errors leave out.
func (s *Totals) Warnings() []string {
	warnings := s.Run.Warnings()
	if truncated := s.Cells.Where(func(c *Cell) bool { return c.Truncated > 0 }); len(truncated) > 0 {
		warnings = append(warnings, fmt.Sprintf("%d trials in %d cells are truncated; they count as errors, "+
			"and those cells' times are only lower limits; raise max_steps", truncated.Truncated(), len(truncated)))
	}
	if near := s.Cells.Where((*Cell).closeToTruncation); len(near) > 0 {
		warnings = append(warnings, fmt.Sprintf("%d cells are close to truncation: %s", len(near), near.NearMaxSteps()))
	}
	return append(warnings, s.Cells.caveatWarnings()...)
}

// caveatWarnings counts the cells with each kind of caveat, and lets the first speak for them.
func (cs Cells) caveatWarnings() (warnings []string) {
	var kinds []string
	first, counts := map[string]string{}, map[string]int{}
	for _, c := range cs {
		for _, caveat := range (Cells{c}).Caveats() {
			if counts[caveat.Caution] == 0 {
				kinds, first[caveat.Caution] = append(kinds, caveat.Caution), c.Describe()+": "+caveat.Note
			}
			counts[caveat.Caution]++
		}
	}
	for _, kind := range kinds {
		warnings = append(warnings, fmt.Sprintf("in %d of %d cells, such as %s", counts[kind], len(cs), first[kind]))
	}
	return warnings
}

// String gives the error in a few characters, as in "1.9e-05" or "below 0.0012".
func (e ErrorBound) String() string {
	if !e.Known() {
		return "below " + Probability(e.LogUpper)
	}
	return Probability(e.Log)
}

// Probability writes exp(log), even where that underflows.
func Probability(log float64) string {
	if log > -700 {
		return fmt.Sprintf("%.2g", math.Exp(log))
	}
	return fmt.Sprintf("1e%.0f", log/math.Ln10)
}

// CostSetting writes a cost as an experiment file would.
func CostSetting(cost, logInvCost float64) string {
	if cost == 0 || logInvCost == math.Round(logInvCost) {
		return fmt.Sprintf("log_inv_cost = %.6g", logInvCost)
	}
	return fmt.Sprintf("cost = %.3g", cost)
}

// Mistake says how the cells of one truth err, as in `hypothesis "calm" is taken for "leak" in
// 99% of its trials`. It is empty unless the model is mismatched, and some decision was wrong.
func (cs Cells) Mistake() string {
	truth, wrong := cs[0].Truth-1, cs.Decisions()[1:]
	wrong[truth] = 0
	most, names := slices.Max(wrong), cs[0].HypothesisNames()
	if most == 0 || !cs[0].Mismatched() {
		return ""
	}
	return fmt.Sprintf("hypothesis %q is taken for %q in %s of its trials",
		names[truth], names[slices.Index(wrong, most)], percent(float64(most)/float64(cs.Trials())))
}
