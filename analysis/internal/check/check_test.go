package check

import (
	"bytes"
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/analysis/internal/studytest"
	"github.com/chernoff/chernoff/analysis/table"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/experiments/sheet"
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
		{"a low limit", ladder, 1000, studytest.Sound(1.8), "thm2.steps (corrected)", Fail, "breaks"},
		{"one sensor", ladder, 1000, studytest.Sound(2), "thm4.channel_uses (printed)", NotApplicable, "lone sensor"},
	} {
		findings := studytest.Must(Run(t.Context(), studytest.Invent(t, c.spec, c.trials, c.Maker), Options{}))
		f := findings[slices.IndexFunc(findings, func(f *Finding) bool { return f.Label() == c.label })]
		if f.Verdict != c.want || !strings.Contains(f.Reason, c.says) {
			t.Errorf("%s, %s: want %s with %q, got %+v", c.what, c.label, c.want, c.says, f)
		}
	}
}

func summaryCSV(s *study.Study) []byte {
	var text bytes.Buffer
	if err := table.Write(&text, table.CSV, study.SummaryColumns(), studytest.Must(s.Summarize())); err != nil {
		panic(err)
	}
	return text.Bytes()
}

func TestBaselineFindsDriftAndMissingCells(t *testing.T) {
	path := filepath.Join(t.TempDir(), "baseline.csv")
	european := strings.NewReplacer(",", ";", ".", ",", "\n", "\r\n").Replace(string(summaryCSV(studytest.Invent(t, studytest.Coin(3, 40), 1000, studytest.Sound(2)))))
	if err := os.WriteFile(path, []byte("\ufeff"+european), 0o600); err != nil {
		t.Fatal(err)
	}
	for want, s := range map[string]*study.Study{
		"":                           studytest.Invent(t, studytest.Coin(3, 40), 1000, studytest.Sound(2)),
		"baseline.steps fail":        studytest.Invent(t, studytest.Coin(3, 40), 1000, studytest.Sound(2.03)),
		"baseline.error_rate fail":   studytest.Invent(t, studytest.Coin(3, 40), 1000, studytest.Spoilt(20, studytest.Wrongly)),
		"baseline.cell inconclusive": studytest.Invent(t, studytest.Coin(3, 41), 1000, studytest.Sound(2)),
	} {
		var got []string
		for _, f := range studytest.Must(Run(t.Context(), s, Options{Baseline: studytest.Must(ReadBaseline(path))})) {
			if strings.HasPrefix(f.Name, "baseline") && f.Verdict != Pass {
				got = append(got, f.Name+" "+string(f.Verdict))
			}
		}
		if strings.Join(slices.Compact(slices.Clone(got)), ", ") != want || strings.Contains(want, "cell") && len(got) != 4 {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestFisherMatchesTheLadyTastingTea(t *testing.T) {
	if got := fisher(4, 4, 0, 4); math.Abs(got-2./70) > 1e-12 || math.Abs(fisher(1, 4, 3, 4)-34./70) > 1e-12 {
		t.Errorf("got %v and %v", got, fisher(1, 4, 3, 4))
	}
}

func FuzzBaseline(f *testing.F) {
	f.Add("cell,protocol,trials,mean_steps,se_steps,errors,mean_channel_uses\nc1,dct,100,12.5,0.25,3,\n")
	f.Fuzz(func(t *testing.T, text string) {
		b, err := parseBaseline(sheet.NewTable("b.csv", text))
		if _, isInputError := errors.AsType[*experiments.Error](err); err != nil && !isInputError {
			t.Fatal(err)
		}
		for k := 0; err == nil && k < len(b.order); k++ {
			if row := b.rows[b.order[k]]; !(row.errors >= 0 && row.errors <= row.trials) {
				t.Fatalf("%+v", row)
			}
		}
	})
}
