package analysis

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chernoff/chernoff/analysis/table"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/experiments/sheet"
	"github.com/chernoff/chernoff/results"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// maker invents trial k, from 0, of a cell, and gives its llr against any rival.
type maker func(c *experiments.Cell, k int) (trial results.Trial, llr float64)

// invent stores records that the test chooses, so that the right answer is known.
func invent(t *testing.T, spec experiments.Spec, trials int, record maker) *Study {
	t.Helper()
	experiment := must(experiments.Compile(spec))
	writer := must(results.Begin(t.Context(), t.TempDir(), experiment, results.Shard{}))
	var batches []results.Batch
	for c := range experiment.Cells {
		batch := results.Batch{Cell: &experiment.Cells[c], First: 1}
		for k := range trials {
			trial, llr := record(batch.Cell, k)
			batch.Trials, batch.LLRs = append(batch.Trials, trial), append(batch.LLRs, llr, llr)
		}
		batches = append(batches, batch)
	}
	if err := errors.Join(writer.Save(batches), writer.Close()); err != nil {
		t.Fatal(err)
	}
	return must(Read(t.Context(), must(results.Open(t.Context(), writer.Dir))))
}

// coin is one sensor with I = ½, and 1000 trials a cell.
func coin(xs ...float64) experiments.Spec {
	return experiments.Spec{
		Model: experiments.Model{Family: "gaussian", Table: [][][][]float64{{{{0, 1}}, {{1, 1}}}}},
		Grid:  []experiments.Block{{Protocol: []string{"sct"}, LogInvCost: xs}},
	}
}

// sound makes correct trials of slope·x + 5√x steps, give or take a few.
func sound(slope float64) maker {
	return func(c *experiments.Cell, k int) (results.Trial, float64) {
		steps := int64(slope*c.LogInvCost+5*math.Sqrt(c.LogInvCost)) + int64(k%5)
		return results.Trial{Decision: int32(c.Truth), Steps: steps, TestSteps: steps}, c.LogInvCost + 0.5 + float64(k%7)/7
	}
}

// spoilt changes every n-th trial of a sound run.
func spoilt(n int, spoil func(*results.Trial, *float64)) maker {
	return func(c *experiments.Cell, k int) (results.Trial, float64) {
		trial, llr := sound(2)(c, k)
		if k%n == 0 {
			spoil(&trial, &llr)
		}
		return trial, llr
	}
}

func wrongly(trial *results.Trial, _ *float64) { trial.Decision = 3 - trial.Decision }
func cutOff(trial *results.Trial, _ *float64)  { trial.Decision, trial.Outcome = 0, results.MaxSteps }

func TestPooledErrorIncludesTheSpreadBetweenInstances(t *testing.T) {
	spec := coin(5)
	spec.Instances = 3
	study := invent(t, spec, 1000, func(c *experiments.Cell, k int) (results.Trial, float64) {
		return results.Trial{Decision: int32(c.Truth), Steps: int64(100*c.Instance + k%2*2 - 1)}, 6
	})
	one, pooled := must(study.Summarize())[0], must(study.Summarize("instance", "truth"))
	if one.Steps.Value != 100 || math.Abs(one.Steps.SE-1/math.Sqrt(999)) > 1e-12 || !slices.Equal(one.Quantiles, []float64{99, 99, 101, 101, 101}) {
		t.Errorf("one cell: %+v", one)
	}
	if s := pooled[0]; len(pooled) != 1 || s.Trials != 6000 || s.Steps.Value != 200 || math.Abs(s.Steps.SE-100/math.Sqrt(3)) > 1e-9 {
		t.Errorf("pooled: %+v", s)
	}
}

func TestRiskSaysWhichErrorItUses(t *testing.T) {
	alone := coin(5)
	alone.Grid[0].Truth = []int{1}
	flat := func(c *experiments.Cell, _ int) (results.Trial, float64) {
		return results.Trial{Decision: int32(c.Truth), Steps: 10}, c.LogInvCost + math.Ln2
	}
	for _, c := range []struct {
		study  *Study
		source ErrorEstimate
		term   float64
	}{
		{invent(t, coin(1e4), 1000, flat), Weighted, 0.5}, // c itself underflows
		{invent(t, coin(5), 20, flat), WeightedUnreliable, 0.5},
		{invent(t, alone, 1000, flat), NoneCounted, 0},
		{invent(t, coin(5), 1000, spoilt(100, wrongly)), Counted, math.Exp(5) / 100},
		{invent(t, coin(5), 1000, spoilt(100, cutOff)), Counted, math.Exp(5) / 100},
	} {
		if s := must(c.study.Summarize())[0]; s.ErrorEstimate != c.source || math.Abs(s.RiskPerCost.Value-s.Steps.Value-c.term) > 1e-9 {
			t.Errorf("want %s with %v, got %+v", c.source, c.term, s)
		}
	}
}

func TestVerdicts(t *testing.T) {
	ladder := coin(1e3, 1e4, 1e5)
	oneHeavy := spoilt(1000, func(_ *results.Trial, llr *float64) { *llr -= 25 })
	for _, c := range []struct {
		what   string
		spec   experiments.Spec
		trials int
		maker
		label string
		want  Verdict
		says  string
	}{
		{"few errors", coin(2), 1000, spoilt(100, wrongly), "thm3.error (printed)", Pass, "exact binomial"},
		{"many errors", coin(2), 1000, spoilt(3, wrongly), "thm3.error (printed)", Fail, "exact binomial"},
		{"light weights", coin(1e4), 1000, sound(2), "thm3.error (printed)", Pass, "reweighting"},
		{"large weights", coin(30), 1000, spoilt(1, func(_ *results.Trial, llr *float64) { *llr -= 2 }), "thm3.error (printed)", Fail, "reweighting"},
		{"a huge weight", coin(30), 1000, oneHeavy, "thm3.error (printed)", Fail, "Markov"},
		{"a heavy tail", coin(30), 1000, spoilt(200, func(_ *results.Trial, llr *float64) { *llr -= 4 }), "thm3.error (printed)", Inconclusive, "unreliable; counting would settle"},
		{"truncation", coin(2), 1000, spoilt(1000, cutOff), "thm3.error (printed)", Inconclusive, "truncated"},
		{"truncation", coin(2), 1000, spoilt(1000, cutOff), "information.steps", Inconclusive, "truncated"},
		{"truncation", ladder, 1000, spoilt(1000, cutOff), "thm3.steps (printed)", Inconclusive, "truncated"},
		{"unfinished", coin(2), 999, sound(2), "information.steps", Inconclusive, "unfinished"},
		{"unfinished", ladder, 999, sound(2), "thm3.steps (printed)", Inconclusive, "unfinished"},
		{"slow enough", coin(400), 1000, sound(2), "information.steps", Pass, "above"},
		{"too fast", coin(400), 1000, sound(1), "information.steps", Fail, "below"},
		{"no ladder", coin(5, 10, 20), 1000, sound(2), "thm3.steps (printed)", Inconclusive, "ladder"},
		{"narrow ladder", coin(1e3, 2e3, 3e3), 1000, sound(2), "thm3.steps (printed)", Inconclusive, "ladder"},
		{"the right limit", ladder, 1000, sound(2), "thm3.steps (printed)", Pass, "keeps to"},
		{"the right limit", ladder, 1000, sound(2), "thm3.moment3 (corrected)", Pass, "keeps to"},
		{"the right limit", ladder, 1000, sound(2), "thm3.moment3 (printed)", Refuted, "erratum E2"},
		{"a high limit", ladder, 1000, sound(2.2), "thm3.risk (printed)", Fail, "breaks"},
		{"a near limit", ladder, 1000, sound(2.1), "thm3.steps (printed)", Inconclusive, "extend the ladder"},
		{"a low limit", ladder, 1000, sound(1.8), "thm2.steps (corrected)", Fail, "breaks"},
		{"one sensor", ladder, 1000, sound(2), "thm4.channel_uses (printed)", NotApplicable, "lone sensor"},
	} {
		findings := must(invent(t, c.spec, c.trials, c.maker).Check(t.Context(), CheckOptions{}))
		f := findings[slices.IndexFunc(findings, func(f *Finding) bool { return f.Label() == c.label })]
		if f.Verdict != c.want || !strings.Contains(f.Reason, c.says) {
			t.Errorf("%s, %s: want %s with %q, got %+v", c.what, c.label, c.want, c.says, f)
		}
	}
}

func summaryCSV(s *Study) []byte {
	var text bytes.Buffer
	if err := table.Write(&text, table.CSV, SummaryColumns(), must(s.Summarize())); err != nil {
		panic(err)
	}
	return text.Bytes()
}

func TestBaselineFindsDriftAndMissingCells(t *testing.T) {
	path := filepath.Join(t.TempDir(), "baseline.csv")
	european := strings.NewReplacer(",", ";", ".", ",", "\n", "\r\n").Replace(string(summaryCSV(invent(t, coin(3, 40), 1000, sound(2)))))
	if err := os.WriteFile(path, []byte("\ufeff"+european), 0o600); err != nil {
		t.Fatal(err)
	}
	for want, study := range map[string]*Study{
		"":                           invent(t, coin(3, 40), 1000, sound(2)),
		"baseline.steps fail":        invent(t, coin(3, 40), 1000, sound(2.03)),
		"baseline.error_rate fail":   invent(t, coin(3, 40), 1000, spoilt(20, wrongly)),
		"baseline.cell inconclusive": invent(t, coin(3, 41), 1000, sound(2)),
	} {
		var got []string
		for _, f := range must(study.Check(t.Context(), CheckOptions{Baseline: must(ReadBaseline(path))})) {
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

func TestReportKeepsATitleAsTextAndSaysWhatIsWrong(t *testing.T) {
	spec := coin(3, 40)
	spec.Title, spec.Name = "<script>alert(1)</script>", "<img src=x>"
	var page strings.Builder
	if err := invent(t, spec, 500, spoilt(100, cutOff)).WriteReport(t.Context(), &page); err != nil {
		t.Fatal(err)
	}
	for text, wanted := range map[string]bool{
		"<script": false, "<img src=x": false, `src="http`: false, "&lt;script&gt;alert(1)": true, "it has 2000 of 4000 trials": true, "20 trials in 4 cells are truncated": true,
	} {
		if strings.Contains(page.String(), text) != wanted {
			t.Errorf("the page has %q: %v", text, !wanted)
		}
	}
}

func TestABoundIsNeverDrawnWhereItDoesNotApply(t *testing.T) {
	spec := coin(9)
	spec.Grid[0].Protocol, spec.Grid[0].Sensors, spec.Grid[0].Bits = []string{"dct"}, []int{4}, []int{2, 4, 6, 8}
	figures, _, err := invent(t, spec, 1000, sound(2)).Figures(t.Context(), "")
	if err != nil {
		t.Fatal(err)
	}
	panel := figures[0].chart.Panels[0]
	for _, point := range panel.Series[1].Points {
		if applies := point.X >= 6; math.IsNaN(point.Y) == applies { // f < I needs Q > L
			t.Errorf("%+v", point)
		}
	}
	if len(panel.Rules) != 1 || panel.Rules[0].At != 6 {
		t.Errorf("rules %+v", panel.Rules)
	}
}

func TestClaimsFollowTheRecords(t *testing.T) {
	spec := coin(1, 2, 3, 4)
	spec.Instances, spec.Grid[0].Protocol, spec.Grid[0].Sensors = 3, []string{"dct"}, []int{2, 4}
	for want, fallsAt := range map[string][]float64{
		"at every cost tried, from |log c| = 1 to |log c| = 4":    {1, 2, 3, 4},
		"only at |log c| = 1 and from |log c| = 3 to |log c| = 4": {1, 3, 4},
		"at no cost tried": nil,
	} {
		study := invent(t, spec, 100, func(c *experiments.Cell, _ int) (results.Trial, float64) {
			steps := 50 + c.Instance
			if slices.Contains(fallsAt, c.LogInvCost) {
				steps -= c.Sensors
			}
			return results.Trial{Decision: int32(c.Truth), Steps: int64(steps)}, 99
		})
		if got := holding(study.cells, func(at cells) bool { return always(-1, trend(at, overSensors, simulatedRisk)) }); got.String() != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestEachBlockIsPlottedAlongItsOwnAxis(t *testing.T) {
	spec := coin(3, 9, 27)
	spec.Grid[0].Protocol = []string{"dct"}
	spec.Grid = append(spec.Grid, experiments.Block{Protocol: []string{"dct"}, LogInvCost: []float64{5}, Bits: []int{4, 6, 8, 10, 12}})
	figures, _, err := invent(t, spec, 1000, sound(2)).Figures(t.Context(), "")
	var got []string
	for _, f := range figures {
		got = append(got, fmt.Sprint(f.xName, len(f.chart.Panels[0].Series[0].Points)))
	}
	if want := []string{"bits5", "log_inv_cost3", "cost3"}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
}
