package check

import (
	"math"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/analysis/internal/studytest"
	"github.com/chernoff/chernoff/analysis/internal/textwrap"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
)

func TestVerdicts(t *testing.T) {
	ladder := studytest.Coin(1e3, 1e4, 1e5)
	oneHeavy := studytest.Spoilt(1000, func(_ *results.Trial, llr *float64) { *llr -= 25 })
	for _, c := range []struct {
		what   string
		spec   experiments.Spec
		trials int
		studytest.Maker
		label string
		want  Verdict
		says  string
	}{
		{"few errors", studytest.Coin(2), 1000, studytest.Spoilt(100, studytest.Wrongly), "thm3.error (printed)", Pass, "exact binomial"},
		{"many errors", studytest.Coin(2), 1000, studytest.Spoilt(3, studytest.Wrongly), "thm3.error (printed)", Fail, "exact binomial"},
		{"light weights", studytest.Coin(1e4), 1000, studytest.Sound(2), "thm3.error (printed)", Pass, "reweighting"},
		{"large weights", studytest.Coin(30), 1000, studytest.Spoilt(1, func(_ *results.Trial, llr *float64) { *llr -= 2 }), "thm3.error (printed)", Fail, "reweighting"},
		{"a huge weight", studytest.Coin(30), 1000, oneHeavy, "thm3.error (printed)", Fail, "Markov"},
		{"a heavy tail", studytest.Coin(30), 1000, studytest.Spoilt(200, func(_ *results.Trial, llr *float64) { *llr -= 4 }), "thm3.error (printed)", Inconclusive, "unreliable; counting would settle"},
		{"truncation", studytest.Coin(2), 1000, studytest.Spoilt(1000, studytest.CutOff), "thm3.error (printed)", Inconclusive, "truncated"},
		{"truncation", studytest.Coin(2), 1000, studytest.Spoilt(1000, studytest.CutOff), "information.steps", Inconclusive, "truncated"},
		{"truncation", ladder, 1000, studytest.Spoilt(1000, studytest.CutOff), "thm3.steps (printed)", Inconclusive, "truncated"},
		{"unfinished", studytest.Coin(2), 999, studytest.Sound(2), "information.steps", Inconclusive, "unfinished"},
		{"unfinished", ladder, 999, studytest.Sound(2), "thm3.steps (printed)", Inconclusive, "unfinished"},
		{"slow enough", studytest.Coin(400), 1000, studytest.Sound(2), "information.steps", Pass, "above"},
		{"too fast", studytest.Coin(400), 1000, studytest.Sound(1), "information.steps", Fail, "below"},
		{"no ladder", studytest.Coin(5, 10, 20), 1000, studytest.Sound(2), "thm3.steps (printed)", Inconclusive, "ladder"},
		{"narrow ladder", studytest.Coin(1e3, 2e3, 3e3), 1000, studytest.Sound(2), "thm3.steps (printed)", Inconclusive, "ladder"},
		{"the right limit", ladder, 1000, studytest.Sound(2), "thm3.steps (printed)", Pass, "keeps to"},
		{"the right limit", ladder, 1000, studytest.Sound(2), "thm3.moment3 (corrected)", Pass, "keeps to"},
		{"the right limit", ladder, 1000, studytest.Sound(2), "thm3.moment3 (printed)", Refuted, "erratum E2"},
		{"a high limit", ladder, 1000, studytest.Sound(2.2), "thm3.risk (printed)", Fail, "breaks"},
		{"a near limit", ladder, 1000, studytest.Sound(2.1), "thm3.steps (printed)", Inconclusive, "extend the ladder"},
		{"a bound that is too loose", ladder, 1000, studytest.Sound(1.8), "thm3.steps (printed)", Fail, "should reach"},
		{"a bound that is nearly reached", ladder, 1000, studytest.Sound(1.9), "thm3.steps (printed)", Pass, "keeps to"},
		{"counts that fit the weights", studytest.Coin(2), 1000, studytest.Spoilt(20, studytest.Wrongly), "agreement.reweighted", Pass, "agrees"},
		{"more errors than the weights allow", studytest.Coin(2), 1000, studytest.Spoilt(8, studytest.Wrongly), "agreement.reweighted", Fail, "cannot explain"},
		{"fewer errors than the weights need", studytest.Coin(2), 1000, studytest.Sound(2), "agreement.reweighted", Fail, "cannot explain"},
		{"a low limit", ladder, 1000, studytest.Sound(1.8), "thm2.steps (corrected)", Fail, "breaks"},
		{"one sensor", ladder, 1000, studytest.Sound(2), "thm4.channel_uses (printed)", NotApplicable, "lone sensor"},
	} {
		f := labelled(t, checked(t, studytest.Invent(t, c.spec, c.trials, c.Maker), nil), c.label)
		if f.Verdict != c.want || !strings.Contains(f.Reason, c.says) {
			t.Errorf("%s, %s: want %s with %q, got %+v", c.what, c.label, c.want, c.says, f)
		}
	}
}

func checked(t *testing.T, s *study.Totals, b *Baseline) []*Finding {
	t.Helper()
	findings := studytest.Must(Run(t.Context(), s, Options{Baseline: b}))
	for _, f := range findings {
		if (f.Verdict == Inconclusive) != (f.Remedy != "") {
			t.Errorf("exactly the inconclusive findings need a remedy: %+v", f)
		}
	}
	return findings
}

func labelled(t *testing.T, findings []*Finding, label string) *Finding {
	t.Helper()
	at := slices.IndexFunc(findings, func(f *Finding) bool { return f.Label() == label })
	if at < 0 {
		t.Fatalf("no finding on %s", label)
	}
	return findings[at]
}

func TestAnEstimateSettlesAnErrorTooRareToCount(t *testing.T) {
	spec := studytest.Coin(100)
	spec.Grid[0].Truth = []int{1}
	s := studytest.Invent(t, spec, 1000, studytest.Sound(2))
	for _, c := range []struct {
		estimate *results.ErrorEstimate
		want     Verdict
	}{
		{nil, Inconclusive},
		{&results.ErrorEstimate{Status: results.Precise, LogError: -101, SE: 0.05}, Pass},
		{&results.ErrorEstimate{Status: results.Precise, LogError: -99, SE: 0.05}, Fail},
		{&results.ErrorEstimate{Status: results.Capped, LogError: -101, SE: 0.4}, Inconclusive},
		{&results.ErrorEstimate{Status: results.Abandoned, LogError: math.NaN(), SE: math.NaN(), Note: "too long"}, Inconclusive},
	} {
		s.Cells[0].Estimate = c.estimate
		f := labelled(t, checked(t, s, nil), "thm3.error (printed)")
		if (c.estimate == nil) != (f.Remedy == estimateErrors) {
			t.Errorf("%+v: the remedy is %q", c.estimate, f.Remedy)
		}
		if f.Verdict != c.want || c.want == Pass && math.Abs(f.LogSlack-1) > 1e-9 {
			t.Errorf("%+v: want %s, got %+v", c.estimate, c.want, f)
		}
	}
}

func TestCountsAreSetAgainstTheEstimate(t *testing.T) {
	s := studytest.Invent(t, studytest.Coin(2), 1000, studytest.Spoilt(20, studytest.Wrongly))
	for estimate, want := range map[float64]Verdict{0.045: Pass, 0.005: Fail, 0.13: Fail} {
		s.Cells[0].Estimate = &results.ErrorEstimate{Status: results.Precise, LogError: math.Log(estimate), SE: 0.02}
		if f := labelled(t, checked(t, s, nil), "agreement.estimated"); f.Verdict != want {
			t.Errorf("an estimate of %v: want %s, got %+v", estimate, want, f)
		}
	}
}

func TestBriefGivesEachFailureAndEachRemedyOnce(t *testing.T) {
	findings := checked(t, studytest.Invent(t, studytest.Coin(2, 3), 1000, studytest.Spoilt(3, studytest.Wrongly)), nil)
	var text strings.Builder
	if err := WriteBrief(&text, findings); err != nil {
		t.Fatal(err)
	}
	for phrase, want := range map[string]int{"- thm3.error (printed) at": 4, "334 wrong decisions in 1000 trials (exact": 4, "Add a ladder": 1, "lone sensor": 1} {
		if got := strings.Count(text.String(), phrase); got != want {
			t.Errorf("%q comes %d times, not %d, in\n%s", phrase, got, want, &text)
		}
	}
	// The slack is c over the error rate: e⁻³/0.334 and e⁻²/0.334.
	if !regexp.MustCompile(`(?m)^thm3.error \(printed\) +4 +0.149 to 0.405$`).MatchString(text.String()) {
		t.Errorf("no line for thm3.error in\n%s", &text)
	}
	for line := range strings.Lines(text.String()) {
		if textwrap.Width(strings.TrimSuffix(line, "\n")) > textwrap.Columns {
			t.Errorf("too wide: %s", line)
		}
	}
}
