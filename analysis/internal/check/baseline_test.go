package check

import (
	"bytes"
	"errors"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/analysis/internal/studytest"
	"github.com/chernoff/chernoff/analysis/table"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
)

func summaryCSV(s *study.Totals) string {
	var text bytes.Buffer
	if err := table.Write(&text, table.CSV, study.SummaryColumns[study.ErrorSource](), studytest.Must(s.Summarize())); err != nil {
		panic(err)
	}
	return text.String()
}

func boundsCSV(t *testing.T, s *study.Totals) string {
	text := "cell,name,form,value,applies\n"
	if err := s.LoadBounds(t.Context()); err != nil {
		t.Fatal(err)
	}
	for _, c := range s.Cells {
		for _, b := range c.Bounds {
			text += fmt.Sprintf("%s,%s,%s,%s,%t\n", c.ID, b.Name, b.Form, experiments.RealValue(b.Value).Text(), b.Applies)
		}
	}
	return text
}

// outcomes lists the distinct verdicts on some baselines, as in "records fail".
func outcomes(t *testing.T, s *study.Totals, tables ...string) string {
	t.Helper()
	b := new(Baseline)
	for _, text := range tables {
		if err := b.parse("b.csv", text); err != nil {
			t.Fatal(err)
		}
	}
	var all []string
	for _, f := range checked(t, s, b) {
		if name, ours := strings.CutPrefix(f.Name, "baseline."); ours {
			all = append(all, name+" "+string(f.Verdict))
		}
	}
	slices.Sort(all)
	return strings.Join(slices.Compact(all), ", ")
}

// coin invents a study of two costs, after any changes to its settings.
func coin(t *testing.T, trials int, record studytest.Maker, changes ...func(*experiments.Spec)) *study.Totals {
	spec := studytest.Coin(3, 40)
	for _, change := range changes {
		change(&spec)
	}
	return studytest.Invent(t, spec, trials, record)
}

const (
	exact   = "records pass, reweighted pass"
	noDrift = "channel_uses pass, error_rate pass, steps pass"
)

func TestSummaryBaseline(t *testing.T) {
	sound := studytest.Sound(2)
	baseline := summaryCSV(coin(t, 1000, sound))
	otherSeed := func(s *experiments.Spec) { s.Seed = 7 }
	for _, c := range []struct {
		what string
		run  *study.Totals
		want string
	}{
		{"the same run", coin(t, 1000, sound), exact},
		{"one step more in one trial", coin(t, 1000, studytest.Spoilt(1000, func(r *results.Trial, _ *float64) { r.Steps++ })), "records fail, reweighted pass"},
		{"one message more", coin(t, 1000, studytest.Spoilt(1000, func(r *results.Trial, _ *float64) { r.Messages++ })), "records fail, reweighted pass"},
		{"one llr off by 1%", coin(t, 1000, studytest.Spoilt(1000, func(_ *results.Trial, llr *float64) { *llr *= 1.01 })), "records pass, reweighted fail"},
		{"another error cost", coin(t, 1000, sound, func(s *experiments.Spec) { s.ErrorCost = []float64{5} }), exact},
		{"fewer truths", coin(t, 1000, sound, func(s *experiments.Spec) { s.Grid[0].Truth = []int{2} }), "cell inconclusive, records pass"},
		{"another cost", coin(t, 1000, sound, func(s *experiments.Spec) { s.Grid[0].LogInvCost[1]++ }), "cell inconclusive, " + exact},
		{"more trials", coin(t, 1100, sound), noDrift},
		{"another seed", coin(t, 1000, sound, otherSeed), noDrift},
		{"another seed, and slower", coin(t, 1000, studytest.Sound(2.03), otherSeed), "channel_uses pass, error_rate pass, steps fail, steps pass"},
		{"another seed, and errors", coin(t, 1000, studytest.Spoilt(20, studytest.Wrongly), otherSeed), "channel_uses pass, error_rate fail, steps pass"},
	} {
		if got := outcomes(t, c.run, baseline); got != c.want {
			t.Errorf("%s: got %q, want %q", c.what, got, c.want)
		}
	}
}

func TestExactOnlyWhereTheTrialsAreTheSame(t *testing.T) {
	run := coin(t, 1000, studytest.Sound(2))
	rows := slices.Collect(strings.Lines(summaryCSV(run)))
	longer := slices.Collect(strings.Lines(summaryCSV(coin(t, 1100, studytest.Sound(2)))))
	unfinished := coin(t, 1000, studytest.Sound(2), func(s *experiments.Spec) { s.Trials = 2000 })
	for want, tables := range map[string][]string{
		noDrift:        {strings.Replace(summaryCSV(run), ",study", ",remark", 1)}, // as released
		noDrift + " ":  {summaryCSV(unfinished)},
		"records pass": {rows[0] + rows[1] + rows[3], rows[0] + rows[2] + rows[4]}, // a file for each truth
		"channel_uses pass, error_rate pass, records pass, steps pass": {rows[0] + rows[1] + longer[2] + rows[3] + longer[4]},
	} {
		if got := outcomes(t, run, tables...); got != strings.TrimSpace(want) {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

var realNumber = regexp.MustCompile(`\b\d+(\.\d+(e[-+]\d+)?|e[-+]\d+)\b`)

func respell(text, format string) string {
	return realNumber.ReplaceAllStringFunc(text, func(number string) string {
		return fmt.Sprintf(format, studytest.Must(strconv.ParseFloat(number, 64)))
	})
}

func TestBaselinesComeBackFromOtherPrograms(t *testing.T) {
	sound := studytest.Spoilt(7, func(r *results.Trial, _ *float64) { r.Steps += 3 })
	run, slower := coin(t, 1000, sound), coin(t, 1000, studytest.Spoilt(7, func(r *results.Trial, _ *float64) { r.Steps += 4 }))
	for program, save := range map[string]func(string) string{
		"R": func(text string) string {
			return strings.NewReplacer(",,", ",NA,", "true", "TRUE", "false", "FALSE").Replace(respell(text, "%.15g"))
		},
		"a spreadsheet":     func(text string) string { return respell(text, "%.10G") },
		"four decimals":     func(text string) string { return respell(text, "%.4f") },
		"scientific format": func(text string) string { return respell(text, "%.2E") },
		"a German spreadsheet": func(text string) string {
			return strings.NewReplacer(",", ";", "\n", "\r\n", "true", "WAHR", "false", "FALSCH", "#", ",").Replace(regexp.MustCompile(`(\d)\.(\d)`).ReplaceAllString(text, "$1#$2"))
		},
	} {
		tables := []string{save(summaryCSV(run)), save(boundsCSV(t, run))}
		if got := outcomes(t, run, tables...); got != "bounds pass, "+exact {
			t.Errorf("%s: %s", program, got)
		}
		if got := outcomes(t, slower, tables...); !strings.Contains(got, "records fail") {
			t.Errorf("%s hides a change: %s", program, got)
		}
	}
}

func TestSemicolonsInANoteDoNotPartTheFields(t *testing.T) {
	run := coin(t, 1000, studytest.Sound(2), func(s *experiments.Spec) { s.Grid[0].Truth = []int{1} })
	text := summaryCSV(run)
	if got := outcomes(t, run, text); got != "records pass" || strings.Count(text, ";") < 2 {
		t.Errorf("got %q from\n%s", got, text)
	}
}

func TestOnlyWhatLooksRoundedGetsRoom(t *testing.T) {
	for _, c := range []struct {
		se, mean string
		now      float64
		agrees   bool
	}{
		{"0.1234567890123456", "4.0", 4.001, false},
		{"0.1234567890123456", "4.12", 4.124, true}, // one column was rounded
		{"0.123", "4", 4.4, true},
		{"1234567890123456.5", "4", 4.4, true}, // long, but not by its fraction
	} {
		b := new(Baseline)
		if err := b.parse("b.csv", "cell,trials,errors,se_steps,mean_steps\nc1,9,0,"+c.se+","+c.mean); err != nil {
			t.Fatal(err)
		}
		if b.summaries.rows["c1"][0].number("mean_steps").agrees(c.now) != c.agrees {
			t.Errorf("does %v agree with a saved %s, beside %s? got %v, want %v", c.now, c.mean, c.se, !c.agrees, c.agrees)
		}
	}
}

func TestANumberAgreesWithItsOwnRoundingAlone(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		x := rapid.Float64Range(1, 9).Draw(t, "mantissa") * math.Pow10(rapid.IntRange(-200, 200).Draw(t, "exponent"))
		digits := rapid.IntRange(3, 17).Draw(t, "digits")
		field := strconv.FormatFloat(x, rapid.SampledFrom([]byte("eE")).Draw(t, "format"), digits-1, 64)
		b := new(Baseline)
		if err := b.parse("b.csv", "cell,name,form,value\nc1,f,,"+field); err != nil {
			t.Fatal(err)
		}
		saved, beyond := b.bounds.rows["c1"][0].rows[0].value, 1+2*max(math.Pow10(1-digits), machineSlack)
		if !saved.agrees(x) || !saved.agrees(x*(1+1e-12)) || saved.agrees(x*beyond) {
			t.Fatalf("%v saved as %s", x, field)
		}
	})
}

func TestBoundsBaseline(t *testing.T) {
	run := coin(t, 30, studytest.Sound(2))
	text, id := boundsCSV(t, run), run.Cells[0].ID
	for _, c := range []struct{ what, old, new, want string }{
		{"the last digit", "thm3.steps,printed,6,", "thm3.steps,printed,6.00000000000001,", "bounds pass"},
		{"a value", "thm3.steps,printed,6,", "thm3.steps,printed,6.0001,", "bounds fail, bounds pass"},
		{"a whole number", "thm4.ratio,printed,1,", "thm4.ratio,printed,1.4,", "bounds fail, bounds pass"},
		{"an undefined value", "thm3.steps,printed,6,", "thm3.steps,printed,,", "bounds fail, bounds pass"},
		{"a condition", "thm3.steps,printed,6,true", "thm3.steps,printed,6,false", "bounds fail, bounds pass"},
		{"a bound that has gone", "thm3.steps,printed", "thm3.time,printed", "bounds fail, bounds pass"},
		{"fewer rows", id + ",thm3.steps,printed,6,true\n", "", "bounds pass"},
		{"the prediction", id + ",predicted.steps,,", id + ",predicted.steps,,99", "bounds pass"},
	} {
		if !strings.Contains(text, c.old) {
			t.Fatalf("no %q in\n%s", c.old, text)
		}
		if got := outcomes(t, run, strings.Replace(text, c.old, c.new, 1)); got != c.want {
			t.Errorf("%s: got %q, want %q", c.what, got, c.want)
		}
	}
}

func TestErrorCostRaisesNoAlarmOnTheBounds(t *testing.T) {
	quantised := func(s *experiments.Spec) {
		s.Model.Table = append(s.Model.Table, s.Model.Table...)
		s.Grid[0].Protocol, s.Grid[0].Topology, s.Grid[0].Bits, s.Grid[0].LogInvCost = []string{"cct"}, []string{"path"}, []int{42}, []float64{3}
	}
	dearer := coin(t, 30, studytest.Sound(2), quantised, func(s *experiments.Spec) { s.ErrorCost = []float64{5} })
	if got := outcomes(t, dearer, boundsCSV(t, coin(t, 30, studytest.Sound(2), quantised))); got != "bounds inconclusive" {
		t.Errorf("with another error_cost: got %q, want \"bounds inconclusive\"", got)
	}
}

func TestBadBaselinesAreRefused(t *testing.T) {
	for text, want := range map[string]string{
		"a,b\n1,2\n":                                                "chernoff bounds FILE --format csv",
		"cell,name,form,value\n":                                    "has no rows",
		"cell,name,form,value\nc1,f,,1\nc1,f,,2\n":                  "b.csv:3: f is given twice",
		"cell,name,form,value\nc1,f,,one\n":                         "b.csv:2: value = \"one\" is not a number",
		"cell,name,form,value,applies\nc1,f,,1,maybe\n":             "b.csv:2: applies",
		"cell,trials,mean_steps,se_steps,errors\nc1,10,5,1,11\n":    "b.csv:2: errors must be",
		"cell,trials,mean_steps,se_steps,errors\nc1,10,-5,1,1\n":    "b.csv:2: mean_steps is negative",
		"cell,trials,mean_steps,se_steps,errors\nc1,10,Inf,Inf,1\n": "b.csv:2: mean_steps",
	} {
		if err := new(Baseline).parse("b.csv", text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", text, err, want)
		}
	}
}

func TestFisherMatchesTheLadyTastingTea(t *testing.T) {
	if got := fisher(4, 4, 0, 4); math.Abs(got-2./70) > 1e-12 || math.Abs(fisher(1, 4, 3, 4)-34./70) > 1e-12 {
		t.Errorf("got %v and %v", got, fisher(1, 4, 3, 4))
	}
}

func FuzzBaseline(f *testing.F) {
	f.Add("cell,protocol,trials,mean_steps,se_steps,errors,mean_channel_uses,study\nc1,dct,100,12.5,0.25,3,,s1\n")
	f.Add("cell,name,form,value,applies\nc1,thm3.steps,printed,1.5E-03,TRUE\n")
	f.Fuzz(func(t *testing.T, text string) {
		b := new(Baseline)
		err := b.parse("b.csv", text)
		if _, isInputError := errors.AsType[*experiments.Error](err); err != nil && !isInputError {
			t.Fatal(err)
		}
		for k := 0; err == nil && k < len(b.summaries.order); k++ {
			if row := b.summaries.rows[b.summaries.order[k]][0]; !(row.errors >= 0 && row.errors <= row.trials) {
				t.Fatalf("%+v", row)
			}
		}
	})
}
