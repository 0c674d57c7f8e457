package check

import (
	"maps"
	"math"
	"regexp"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/chernoff/chernoff/analysis/internal/study"
)

// Advice is one thing to say about many findings.
type Advice struct {
	Text string
	// Findings counts them, and Bounds names what they are about.
	Findings int
	Bounds   string
}

// Remedies says once each what would settle the inconclusive findings, the most
// useful first.
func Remedies(findings []*Finding) []Advice {
	kind := func(f *Finding) string { return withoutNumbers(string(f.Remedy)) }
	return advise(findings, Inconclusive, kind, func(group []*Finding) string {
		most := 0.0
		for _, f := range group {
			if f.TrialsNeeded > most {
				most = f.TrialsNeeded
			}
		}
		if group[0].Remedy == moreTrials && most > 0 {
			return "Run more trials: about " + FactorRange(math.Log(most), math.Log(most)) + " in a cell for the hardest."
		}
		return string(group[0].Remedy)
	})
}

var numbers = regexp.MustCompile(`[0-9][0-9.e+-]*`)

// withoutNumbers leaves what the sentences of one kind share.
func withoutNumbers(text string) string { return numbers.ReplaceAllString(text, "") }

// Exemptions gives the first reason of each kind for which bounds do not apply.
func Exemptions(findings []*Finding) []Advice {
	kind := func(f *Finding) string { return withoutNumbers(f.Reason) }
	return advise(findings, NotApplicable, kind, func(group []*Finding) string {
		if slices.ContainsFunc(group, func(f *Finding) bool { return f.Reason != group[0].Reason }) {
			return "For instance, " + group[0].Reason + "."
		}
		first, size := utf8.DecodeRuneInString(group[0].Reason)
		return string(unicode.ToUpper(first)) + group[0].Reason[size:] + "."
	})
}

func advise(findings []*Finding, verdict Verdict, kind func(*Finding) string, words func([]*Finding) string) []Advice {
	var kinds []string
	groups := map[string][]*Finding{}
	for _, f := range findings {
		if f.Verdict != verdict {
			continue
		}
		key := kind(f)
		if groups[key] == nil {
			kinds = append(kinds, key)
		}
		groups[key] = append(groups[key], f)
	}
	var all []Advice
	for _, key := range kinds {
		all = append(all, Advice{words(groups[key]), len(groups[key]), boundsOf(groups[key])})
	}
	slices.SortStableFunc(all, func(a, b Advice) int { return b.Findings - a.Findings })
	return all
}

// boundsOf names the bounds of some findings, and a theorem as a whole where
// several of its parts are among them.
func boundsOf(findings []*Finding) string {
	names := map[string]string{}
	for _, f := range findings {
		switch stem := stemOf(f.Name); names[stem] {
		case "":
			names[stem] = f.Name
		case f.Name:
		default:
			names[stem] = stem + ".*"
		}
	}
	return strings.Join(slices.SortedFunc(maps.Values(names), compareLabels), ", ")
}

// Remedy is what would settle an inconclusive finding.
type Remedy string

const (
	finishRun       Remedy = "Finish the run, with `chernoff run`."
	raiseMaxSteps   Remedy = "Raise max_steps, so that no trial is truncated."
	moreTrials      Remedy = "Run more trials."
	addLadder       Remedy = "Add a ladder of |log c|, for instance log_inv_cost = [1e3, 1e4, 1e5]."
	extendLadder    Remedy = "Extend the ladder of |log c| upward."
	estimateErrors  Remedy = "Add [errors] with relative_error = 0.05, to estimate errors that are too rare to count."
	sharpenEstimate Remedy = "Lower relative_error under [errors]."
	renewBaseline   Remedy = "Write the baseline again, if the change was meant."
)

// unsettled makes a finding inconclusive.
func (f *Finding) unsettled(remedy Remedy, reason string) {
	f.Verdict, f.Remedy, f.Reason = Inconclusive, remedy, reason
}

// needTrials makes a finding inconclusive for want of trials.
func (f *Finding) needTrials(trials float64, reason string) {
	f.unsettled(moreTrials, reason)
	f.TrialsNeeded = trials
}

// completion is the remedy for cells that are incomplete.
func completion(cs study.Cells) Remedy {
	if cs.Total(func(c *study.Cell) int64 { return c.Lacks() }) > 0 {
		return finishRun
	}
	return raiseMaxSteps
}

// trialsToClear scales n until an interval's reach fits in the room it has.
func trialsToClear(n, reach, room float64) float64 {
	if !(room > 0) {
		return math.NaN()
	}
	return math.Ceil(max(n*(reach/room)*(reach/room), n+1))
}
