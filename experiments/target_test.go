package experiments

import (
	"encoding/json"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/chernoff/chernoff/theory"
)

const centralGrid = "[grid]\nprotocol = 'central'\nsensors = 2\n"

func TestTargetsAreCrossedAndSurviveTheManifest(t *testing.T) {
	e := mustLoad(t, centralGrid+"target_false_alarm = [1e-3, 1e-6]\ntarget_miss = [0.1, 0.01]\n", "")
	if len(e.Cells) != 4*3 || e.Spec.Errors.RelativeError != 0.2 {
		t.Errorf("got %d cells and %+v; want 12, and a relative error of 0.2", len(e.Cells), e.Spec.Errors)
	}
	if got := axisNames(e.TrailingAxes()); !slices.Equal(got, []string{"target_false_alarm", "target_miss", "asymmetry"}) {
		t.Errorf("the tables end with %v", got)
	}
	var spec Spec
	raw, _ := json.Marshal(e.Spec)
	if err := json.Unmarshal(raw, &spec); err != nil {
		t.Fatal(err)
	}
	if again, err := Compile(spec); err != nil || !reflect.DeepEqual(again.Cells, e.Cells) {
		t.Errorf("the stored spec gives other cells, or the error %v", err)
	}
}

func TestAnAsymmetryOfOneIsTheCellWithout(t *testing.T) {
	plain := mustLoad(t, centralGrid+"truth = 1\ncost = 0.01\n", "")
	swept := mustLoad(t, centralGrid+"truth = 1\ncost = 0.01\nasymmetry = [4, 1, 0.5]\n", "")
	var ks []float64
	for _, cell := range swept.Cells {
		ks = append(ks, cell.K())
	}
	if !slices.Equal(ks, []float64{0.5, 1, 4}) || swept.Cells[1] != plain.Cells[0] || swept.Cells[2].ID == plain.Cells[0].ID {
		t.Errorf("got %+v; want three cells in order, with %+v in the middle", swept.Cells, plain.Cells[0])
	}
}

func TestThresholdsAreSetInOneWay(t *testing.T) {
	for keys, want := range map[string]string{
		"":                                   "target_error = 1e-6",
		"cost = 0.1\ntarget_error = 0.1":     "give either cost or target_error",
		"target_miss = 0.1":                  "target_false_alarm: missing",
		"target_false_alarm = 0.1":           "target_miss: missing",
		"target_error = 0.1\ntruth = 1":      "truth: cannot go with a target",
		"target_error = 0.1\nasymmetry = 2":  "asymmetry: cannot go with a target",
		"target_error = 0":                   "out of range",
		"target_error = 5":                   "0.01 for 1%",
		"target_error = 1e-200":              "out of range",
		"cost = 0.1\nasymmetry = 0":          "out of range",
		"log_inv_cost = 1e8\nasymmetry = 20": "beyond the limit",
		"target_error = 0.1\ntarget_false_alarm = 0.1\ntarget_miss = 0.1": "give either target_error or target_false_alarm",
	} {
		if _, err := loadFiles(t, centralGrid+keys, ""); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%q gave %v; want %q", keys, err, want)
		}
	}
}

func TestAParameterKeepsTheNameOfAYoungerAxis(t *testing.T) {
	specWith := func(block Block) Spec {
		block.Protocol, block.Sensors = []string{"mine"}, []int{2}
		return Spec{Grid: []Block{block}, Declared: theory.Declarations{
			Protocols:  []theory.Declaration{{Name: "mine", Version: "1"}},
			Parameters: map[string][]theory.Parameter{"mine": {{Name: "asymmetry", Default: 7, Min: 1, Max: 8}}},
		}}
	}
	e, err := Compile(specWith(Block{TargetError: []float64{0.01}}))
	if err != nil {
		t.Fatal(err)
	}
	axis, _ := e.AxisNamed("asymmetry")
	if names := axisNames(e.TrailingAxes()); !slices.Equal(names, []string{"asymmetry", "target_error"}) ||
		axis.Value(&e.Cells[0].Axes) != RealValue(7) {
		t.Errorf("the tables end with %v, and asymmetry is %+v; want the parameter alone", names, axis)
	}
	for _, block := range []Block{
		{Cost: []float64{0.1}, Asymmetry: []float64{2}}, {TargetFalseAlarm: []float64{0.1}, TargetMiss: []float64{0.1}},
	} {
		if _, err := Compile(specWith(block)); err == nil || !strings.Contains(err.Error(), "a parameter of that name") {
			t.Errorf("%+v gave %v; want a refusal that names the parameter", block, err)
		}
	}
}

func TestBoundsThatNeedTheThresholdsWaitForThem(t *testing.T) {
	e := mustLoad(t, centralGrid+"target_error = 1e-3\n", "")
	bounds, err := e.Bounds(&e.Cells[0].Axes)
	if err != nil {
		t.Fatal(err)
	}
	applies := map[string]bool{}
	for _, bound := range bounds {
		applies[bound.Name] = bound.Applies
	}
	if applies["central.error"] || applies["predicted.steps"] || !applies["joint_capability"] {
		t.Errorf("got %v; want only the facts of the model to apply", applies)
	}
}

func TestValuesThatPrintAlikeGetAWarning(t *testing.T) {
	block := func(delta string) string {
		return "[[grid]]\nprotocol = 'triggered'\nsensors = 2\ncost = 0.1\ndelta = " + delta + "\n"
	}
	for text, want := range map[string]int{
		block("[0.3, 0.30000000000000004]"): 1, block("0.3") + block("0.30000000000000004"): 1,
		block("[0.3, 0.3001]") + block("0.3"): 0,
	} {
		if got := mustLoad(t, text, "").Warnings; len(got) != want {
			t.Errorf("%s gave the warnings %q; want %d", text, got, want)
		}
	}
}

func TestAnAxisMayReachItsLimitButNotPassIt(t *testing.T) {
	for values, allowed := range map[int]bool{100_000: true, 100_001: false} {
		for _, end := range []string{"]", ", # last\n]"} {
			_, err := loadFiles(t, fmt.Sprint(centralGrid, "cost = [", strings.Repeat("0.1,", values-1), "0.1", end), "")
			if allowed != (err == nil) {
				t.Errorf("%d values and %q gave %v", values, end, err)
			}
		}
	}
}
