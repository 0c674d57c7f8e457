package analysis_test

import (
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chernoff/chernoff/analysis"
	"github.com/chernoff/chernoff/bench"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
)

func testdata(name string) string {
	return string(must(os.ReadFile(filepath.Join("testdata", name+".toml"))))
}

// simulate runs the text of an experiment file.
func simulate(t testing.TB, text string) *results.Run {
	t.Helper()
	file, dir := filepath.Join(t.TempDir(), "study.toml"), t.TempDir()
	must(0, os.WriteFile(file, []byte(text), 0o600))
	must(bench.Run(t.Context(), must(experiments.Load(file)), dir, bench.Options{}))
	return must(results.Open(t.Context(), dir))
}

func studyOf(t *testing.T, text string) *analysis.Study {
	t.Helper()
	return must(analysis.Read(t.Context(), simulate(t, text)))
}

// Reweighting gives 2.2e-6 ± 3% here, with a large effective sample. The error is 1.75e-4.
func TestUnboundedWeightsGiveNoError(t *testing.T) {
	s := must(studyOf(t, testdata("innovations")).Summarize("truth"))[0]
	if s.WeightedReliable || !math.IsNaN(s.LogError) || s.LogErrorLimit < math.Log(1.75e-4) {
		t.Errorf("innovations: weighted_reliable is %v and log_error %v, at most %v; want only a limit, above log 1.75e-4",
			s.WeightedReliable, s.LogError, s.LogErrorLimit)
	}
	if !strings.Contains(s.ErrorNote, "no known bound") || math.IsNaN(s.WeightedErrorRate.Value) {
		t.Errorf("innovations: the note is %q and weighted_error_rate %v; want the cause, and the column kept",
			s.ErrorNote, s.WeightedErrorRate.Value)
	}
}

func TestAJumpGivesACostThatMeetsTheTarget(t *testing.T) {
	s := must(studyOf(t, testdata("lattice")).Compare(1e-5)).Standings[0]
	// Three net steps of both sensors are needed, which Wald's identity puts at 3/0.8 steps.
	if s.Cell.Cost != 1e-4 || s.StepsLow > 3.75 || s.StepsHigh < 3.75 || math.Abs(s.Steps.Value-3.75) > 4*s.Steps.SE {
		t.Errorf("central at 1e-5: got %v steps (%v to %v) at cost %v, want 3.75 at 1e-4",
			s.Steps.Value, s.StepsLow, s.StepsHigh, s.Cell.Cost)
	}
	if !strings.Contains(s.Note, "may jump") {
		t.Errorf("central at 1e-5: the note is %q, want it to name the jump", s.Note)
	}
}

func TestTwoUpperLimitsHaveNoRatio(t *testing.T) {
	comparison := must(studyOf(t, testdata("two-limits")).Compare(0.05))
	for _, s := range comparison.Standings {
		if !s.AtMost || !math.IsNaN(s.Ratio.Value) || !math.IsNaN(s.RatioLow) || !math.IsNaN(s.RatioHigh) {
			t.Errorf("%s at 0.05: got %+v, want an upper limit with no ratio", s.Cell.Protocol, s)
		}
	}
	if line := comparison.Headlines[0]; strings.Contains(line, "times as long") {
		t.Errorf("the headline is %q, want no ratio in it", line)
	}
}

func TestTrialsNearMaxStepsAreNoted(t *testing.T) {
	study := studyOf(t, testdata("truncation"))
	for place, note := range map[string]string{
		"summarize":  must(study.Summarize("truth"))[1].ErrorNote,
		"compare":    must(study.Compare(1e-9)).Standings[0].Note,
		"equal cost": must(study.Compare(0)).Standings[0].Note,
		"warnings":   strings.Join(study.Warnings(), "\n"),
	} {
		if !strings.Contains(note, "half of max_steps = 100") || !strings.Contains(note, "wrong decision alone") {
			t.Errorf("%s: the note is %q, want it to name max_steps and say which error is meant", place, note)
		}
	}
}

func TestTheRatioIsTheGeometricMeanOverInstances(t *testing.T) {
	study := studyOf(t, testdata("few-instances"))
	want := 1.0
	for _, s := range must(study.Summarize("truth")) {
		want *= math.Pow(s.Steps.Value, map[string]float64{"pairwise": 1, "dct": -1}[s.Cell.Protocol]/20)
	}
	standings := must(study.Compare(0)).Standings
	dct, pairwise := standings[0], standings[1]
	if math.Abs(pairwise.Ratio.Value/want-1) > 1e-9 {
		t.Errorf("pairwise over dct is %v, want the geometric mean %v", pairwise.Ratio.Value, want)
	}
	if !strings.Contains(pairwise.Note, "few instances dominate") || strings.Contains(dct.Note, "dominate") {
		t.Errorf("the notes are %q for pairwise and %q for dct, want dominating instances for pairwise alone", pairwise.Note, dct.Note)
	}
}
