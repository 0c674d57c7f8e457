package estimator

import "strings"

// Reason says why there is no estimate. As an error it gives the cause, and then
// what to do. The zero value is no reason. Run folders store the number, so a new reason comes last.
type Reason int

// The reasons for having no estimate.
const (
	// No method has tried.
	NotAsked Reason = iota + 1
	NotComputed
	RecordedRows

	// The cap on the work came first.
	TooLong
	TooUneven
	ChainsStuck

	// More work would not help.
	TooSmall
	NoWrongDecision
	EndlessSetUp
	ZeroEstimate
	TooLarge
	UnknownFamily
	StuckSensor
)

const (
	moreWork = "use a larger cost, or allow more work with a relative_error of 0.02"
	count    = "count the errors, with a larger cost and more trials"
)

var reasons = [...]struct{ cause, remedy string }{
	NotAsked:    {"the experiment has no [errors] section", "add one, and run it again"},
	NotComputed: {"the estimate of [errors] is not computed yet", "`chernoff run` adds it"},
	RecordedRows: {
		"[errors] does not cover recorded rows, whose errors can only be counted",
		"add trials, or use a larger cost",
	},

	TooLong: {"the paths to a wrong decision are too long for the cap on the work", moreWork},
	TooUneven: {
		"within the cap on the work, the repeats differ too much for a standard error to be trusted",
		moreWork,
	},
	ChainsStuck: {
		"the Markov chains of tempering hardly move, so their sample cannot be trusted",
		"use a larger cost or fewer sensors",
	},

	TooSmall: {"the error is too small to estimate (below about 1e-170)", "use a larger cost"},
	NoWrongDecision: {
		"no path reached a wrong decision within max_steps, or the error is too small to estimate",
		"raise max_steps, or use a larger cost",
	},
	EndlessSetUp:  {"the initialization does not end within max_steps, so every trial is truncated", "raise max_steps"},
	ZeroEstimate:  {"an estimate of I is quantised to 0, so every trial is truncated", "use more bits"},
	TooLarge:      {"the model is too large for the estimator's tables", "use fewer sensors, actions or hypotheses, or closer rates, or " + count},
	UnknownFamily: {"the estimator does not know this family's density", count},
	StuckSensor: {
		"with the outcomes that the actual table rules out, no trial made some wrong decision, so its chance is unknown",
		"go by the counted errors and truncated trials, or give those outcomes a small chance",
	},
}

func (r Reason) Error() string {
	if r < 0 || int(r) >= len(reasons) {
		return "only a later release knows the reason; upgrade chernoff"
	}
	return reasons[r].cause + "; " + reasons[r].remedy
}

// DependsOnTarget reports whether an attempt at another relative error may succeed,
// since that changes the cap and the work that is needed.
func (r Reason) DependsOnTarget() bool { return r == TooLong || r == TooUneven || r == ChainsStuck }

// releasedNotes has the start of every note that releases 0.2.0 and 0.3.0 stored, which gave no number.
// It is frozen: rewording or adding a reason changes nothing here.
var releasedNotes = map[string]Reason{
	"the experiment has no [errors] section":                 NotAsked,
	"the estimate of [errors] is not computed yet":           NotComputed,
	"[errors] does not cover recorded rows":                  RecordedRows,
	"the paths to a wrong decision are too long for the cap": TooLong,
	"within the cap ": TooUneven,
	"the Markov chains of tempering hardly move":           ChainsStuck,
	"the error is too small to estimate":                   TooSmall,
	"no path reached a wrong decision within max_steps":    NoWrongDecision,
	"the initialization does not end within max_steps":     EndlessSetUp,
	"an estimate of I is quantised to 0":                   ZeroEstimate,
	"the model is too large for the estimator's tables":    TooLarge,
	"the hypotheses' counts lie too far apart to tabulate": TooLarge,
	"the estimator does not know this family's density":    UnknownFamily,
}

// ReasonIn returns the reason that a note of release 0.3.0 or earlier gives, or 0 if it gives none that is known.
// Later releases store the [Reason] itself beside the note.
func ReasonIn(note string) Reason {
	for start, reason := range releasedNotes {
		if strings.HasPrefix(note, start) {
			return reason
		}
	}
	return 0
}
