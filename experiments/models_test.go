package experiments

import (
	"encoding/json"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/chernoff/chernoff/theory"
	"github.com/chernoff/chernoff/theory/sensor"
)

const (
	twoModels = "[models.Small]\np = [[[0.2], [0.6]], [[0.3], [0.5]]]\n[models.large]\nfamily = 'poisson'\nrate = [[[1], [2], [6]]]\n"
	pair      = "[model]\np = [[[0.2], [0.6]]]\n"
	halfBlind = "[model]\np = [[[0.2], [0.2], [0.7]], [[0.2], [0.7], [0.7]]]\n"
)

func TestWiderModelsAreRefusedWithTheCause(t *testing.T) {
	for _, c := range []struct{ experiment, want string }{
		{twoModels + dctGrid + "model = 'smal'\n", `x.toml:9: grid.model: unknown model "smal"; did you mean "small"?`},
		{threeDCT + "model = 'a'\n", `there is no model named "a"`},
		{twoModels + pair + dctGrid, "model: cannot go with named models"},
		{"[models]\n" + dctGrid, "has no model"},
		{"[models.a]\np = [[[0.2], [1.2]]]\n" + dctGrid, "x.toml:2: models.a.p: sensor 1, hypothesis 2, action 1: p = 1.2"},
		{twoModels + threeDCT, `for the model "small": asks for 3`},
		{twoModels + dctGrid + "model = 'small'\ntruth = 3\n", "3 is beyond the hypotheses of every model"},
		{"error_cost = [1, 2, 3]\n" + twoModels + dctGrid, `the model "small" has 2`},
		{pair + dctGrid + "contrast = [1, 2.5]\n", "x.toml:6: grid.contrast: 2.5 makes the sensors invalid"},
		{pair + dctGrid + "contrast = 2\n", "grid.contrast: 2 makes the sensors invalid"},
		{pair + dctGrid + "contrast = 0\n", "grid.contrast: 0 is out of range"},
		{threeDCT + "contrast = 1.5\n", "outside (0, 1)"},
		{"[model]\ncontrast = 0.5\n" + threeDCT + "contrast = 0.2\n", "cannot go with the model's own contrast"},
		{pair + "[model.actual]\np = [[[0.2], [0.6], [0.7]]]\n" + dctGrid, "x.toml:3: model.actual: has 1 sensors × 3 hypotheses × 1 actions, but"},
		{pair + "[model.actual]\nmean = [[[0], [1]]]\n" + dctGrid, "the bernoulli family takes p"},
		{pair + "[model.actual]\n" + dctGrid, "give one of p, file and measurements"},
		{"[model.actual]\np = [[[0.2], [0.6]]]\n" + threeDCT, "needs the assumed sensors as a table"},
		{"[model]\np = [[[0.2, 0], [0.6, 0]]]\n[model.actual]\np = [[[0.2, 0.1], [0.6, 0]]]\n" + dctGrid, "the observation 1 is impossible"},
		{halfBlind + dctGrid, "dct needs every sensor to; central, belief, relay, fixed, triggered need only"},
		{halfBlind + "[grid]\nprotocol = 'central'\ncost = 0.1\nsensors = 1\n", "no other sensor can"},
		{"[grid]\nprotocol = 'relay'\nsensors = 3\ncost = 0.1\ntopology = 'path'\nweights = 'fastest'\n", "grid.weights: concerns no protocol"},
		{"[errors]\nrelative_error = 5\n" + threeDCT, "x.toml:2: errors.relative_error"},
	} {
		_, err := loadFiles(t, c.experiment, "")
		if _, isInputError := errors.AsType[*Error](err); !isInputError || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got  %.300v\nwant %s", err, c.want)
		}
	}
}

func TestEachModelHasItsOwnSensorsAndTruths(t *testing.T) {
	var got []string
	for _, cell := range mustLoad(t, twoModels+dctGrid+"truth = [2, 3]\n", "").Cells {
		got = append(got, fmt.Sprint(cell.Model, cell.Sensors, cell.Truth, cell.Contrast))
	}
	if want := []string{"small2 2 1", "large1 2 1", "large1 3 1"}; !slices.Equal(got, want) {
		t.Errorf("truths 2 and 3 of two models give the cells %q, want %q", got, want)
	}
}

// The deviations differ between the hypotheses, or moving them about their mean would not show.
func TestContrastMovesEachTablesMeansAndLeavesItsDeviations(t *testing.T) {
	e := mustLoad(t, "[model]\nfamily = 'gaussian'\nmean = [[[0], [4]]]\nsd = [[[3], [5]]]\n"+
		"[model.actual]\nmean = [[[1], [9]]]\nsd = [[[1], [2]]]\n"+dctGrid+"contrast = 0.5\n", "")
	assumed, _ := e.Model(&e.Cells[0].Axes)
	actual, _ := e.Actual(&e.Cells[0].Axes)
	got := []sensor.Distribution{assumed.Law(0, 0, 0), assumed.Law(0, 1, 0), actual.Law(0, 0, 0), actual.Law(0, 1, 0)}
	for k, want := range []sensor.Gaussian{{Mean: 1, SD: 3}, {Mean: 3, SD: 5}, {Mean: 3, SD: 1}, {Mean: 7, SD: 2}} {
		if got[k] != want {
			t.Errorf("at contrast 0.5, law %d of the assumed and actual ones is %+v, want %+v", k, got[k], want)
		}
	}
}

func TestContrastAsAnAxisIsTheRandomModelsOwn(t *testing.T) {
	own, swept := mustLoad(t, "[model]\ncontrast = 0.3\n"+threeDCT, ""), mustLoad(t, threeDCT+"contrast = [0.3, 1]\n", "")
	a, _ := own.Model(&own.Cells[0].Axes)
	b, _ := swept.Model(&swept.Cells[0].Axes)
	if a.Law(2, 1, 0) != b.Law(2, 1, 0) || swept.Cells[3].ID != own.Cells[0].ID || swept.Cells[0].ID == own.Cells[0].ID {
		t.Errorf("the model's contrast gives %v and %+v, the axis %v and %+v; want one law, and the old id at contrast 1 only",
			a.Law(2, 1, 0), own.Cells, b.Law(2, 1, 0), swept.Cells)
	}
}

func TestMismatchVoidsEveryBoundAndNamesTheDissenter(t *testing.T) {
	e, err := LoadShipped("drift")
	if err != nil {
		t.Fatal(err)
	}
	for _, cell := range e.Cells {
		var want []Dissenter
		if cell.Model == "drifted" && cell.Protocol == "dct" && cell.Truth < 3 {
			want = []Dissenter{{Sensor: 4, Rival: cell.Truth + 1}}
		}
		dissenters, _ := e.Dissenters(&cell.Axes)
		bounds, _ := e.Bounds(&cell.Axes)
		applies := slices.ContainsFunc(bounds, func(b theory.Bound) bool { return b.Applies && b.Quantity != theory.Fact })
		if !slices.Equal(dissenters, want) || applies != (cell.Model == "clean") {
			t.Errorf("%s: dissenters %v, and a bound applies: %v", cell.Describe(), dissenters, applies)
		}
	}
}

func TestRowsSurviveJSON(t *testing.T) {
	var got Rows
	want := Rows{{1.5, -2, 1e-300}, {0}}
	if text, err := json.Marshal(want); err != nil || json.Unmarshal(text, &got) != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("%v came back from JSON as %v, with the error %v", want, got, err)
	}
}
