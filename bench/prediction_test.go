package bench_test

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chernoff/chernoff/bench"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
	"github.com/chernoff/chernoff/theory"
)

func predictedSteps(e *experiments.Experiment, cell *experiments.Cell) theory.Bound {
	bounds := must(e.Bounds(&cell.Axes))
	return bounds[len(bounds)-1]
}

// agreement sums the predicted and simulated mean times of some cells.
type agreement struct{ predicted, simulated, variance float64 }

func (a agreement) ratio() float64 { return a.predicted / a.simulated }

// relativeError is the standard error of the ratio, over the ratio.
func (a agreement) relativeError() float64 { return math.Sqrt(a.variance) / a.simulated }

// simulateAndPredict returns the agreement of each cell that has a prediction, and
// of each point: the cells that differ only in truth and instance.
func simulateAndPredict(t *testing.T, e *experiments.Experiment) (cells []agreement, points map[string]agreement) {
	t.Helper()
	dir := t.TempDir()
	run(t, e, dir, bench.Options{})
	folder, points := must(results.Open(t.Context(), dir)), map[string]agreement{}
	sums, squares := map[*results.Cell]float64{}, map[*results.Cell]float64{}
	err := folder.ReadAll(t.Context(), func(cell *results.Cell, batch *results.Batch) error {
		for _, trial := range batch.Trials {
			sums[cell] += float64(trial.Steps)
			squares[cell] += float64(trial.Steps) * float64(trial.Steps)
			if trial.Outcome != results.Decided && predictedSteps(e, cell.Cell).Applies {
				return fmt.Errorf("%s has a truncated trial, so its mean time is unknown", cell.Describe())
			}
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
	for _, cell := range folder.Cells {
		if row, n := predictedSteps(e, cell.Cell), float64(cell.Stored); row.Applies {
			mean, axes := sums[cell]/n, cell.Axes
			own := agreement{row.Value, mean, max(squares[cell]/n-mean*mean, 0) / (n - 1)}
			axes.Truth, axes.Instance = 0, 0
			point := points[axes.Describe()]
			points[axes.Describe()] = agreement{point.predicted + own.predicted, point.simulated + own.simulated, point.variance + own.variance}
			cells = append(cells, own)
		}
	}
	return cells, points
}

func requireWithin(t *testing.T, share float64, points map[string]agreement) {
	t.Helper()
	if len(points) == 0 {
		t.Error("nothing was predicted")
	}
	for name, point := range points {
		if !(math.Abs(point.ratio()-1) <= share) {
			t.Errorf("%s: the prediction is %.3f ± %.3f of the simulation", name, point.ratio(), point.ratio()*point.relativeError())
		}
	}
}

func loadText(t *testing.T, text string) *experiments.Experiment {
	t.Helper()
	path := filepath.Join(t.TempDir(), "x.toml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return must(experiments.Load(path))
}

func TestPredictionFollowsEveryProtocolAndFamily(t *testing.T) {
	const grid = `
		[grid]
		protocol = ["sct", "dct", "cct", "central", "pairwise", "belief", "relay"]
		fusion = ["latched", "simultaneous"]
		topology = "tree"
		sensors = 4
		cost = 1e-12`
	for name, model := range map[string]string{
		"bands":       "instances = 2",
		"gaussian":    "[model]\nfamily = 'gaussian'\nmean = [[[0], [0.6]]]\nsd = [[[1], [1.3]]]",
		"exponential": "[model]\nfamily = 'exponential'\nmean = [[[3, 1], [1, 3]]]",
		"poisson":     "[model]\nfamily = 'poisson'\nrate = [[[4], [6]]]",
		"categorical": "[model]\nfamily = 'categorical'\np = [[[[0.5, 0.3, 0.2]], [[0.2, 0.3, 0.5]]]]",
	} {
		t.Run(name, func(t *testing.T) {
			_, points := simulateAndPredict(t, loadText(t, "trials = 400\n"+model+grid))
			requireWithin(t, 0.15, points)
		})
	}
}

// With no term for the search under wrong leaders, the prediction is 0.6 to 0.7 of the simulation.
func TestPredictionCountsTheSearch(t *testing.T) {
	_, points := simulateAndPredict(t, loadText(t, `trials = 1000
		model.p = [[[0.7, 0.3, 0.3, 0.3], [0.3, 0.7, 0.3, 0.3], [0.3, 0.3, 0.7, 0.3], [0.3, 0.3, 0.3, 0.7]]]
		grid = {protocol = ["sct", "dct"], sensors = 3, cost = 0.01}`))
	requireWithin(t, 0.25, points)
}

func TestPredictedSetUpIsTheSimulatedOne(t *testing.T) {
	e := loadText(t, `trials = 1
		grid = {protocol = ["cct", "dct", "relay"], topology = ["ring", "tree", "complete"], sensors = [1, 2, 13], reals = [0, 2], log_inv_cost = [1, 500]}`)
	dir := t.TempDir()
	run(t, e, dir, bench.Options{})
	err := must(results.Open(t.Context(), dir)).ReadAll(t.Context(), func(cell *results.Cell, batch *results.Batch) error {
		time, _ := must(e.Predictable(&cell.Axes)).Time()
		if want := float64(batch.Trials[0].InitSteps); math.Abs(time.Setup-want) > 0.03*want {
			t.Errorf("%s: %v steps, want %v", cell.Describe(), time.Setup, want)
		}
		return nil
	})
	if err != nil {
		t.Fatal(err)
	}
}

func TestNoPredictionWithoutItsPremises(t *testing.T) {
	const model = "model.p = [[[0.2], [0.7]]]\n"
	for text, reason := range map[string]string{
		"grid = {protocol = 'dct', sensors = 2, cost = 0.1, bits = 20}":                       "reliable links",
		"grid = {protocol = 'dct', sensors = 2, cost = 0.1, erasure = 0.1}":                   "reliable links",
		"grid = {protocol = 'sct', cost = 0.1, policy = 'top-two'}":                           "leader alone",
		"model.actual.p = [[[0.3], [0.7]]]\ngrid = {protocol = 'sct', cost = 0.1, truth = 1}": "assumed model",
	} {
		e := loadText(t, model+text)
		row := predictedSteps(e, &e.Cells[0])
		if row.Name != "predicted.steps" || row.Quantity != theory.Fact || row.Applies || !math.IsNaN(row.Value) || !strings.Contains(row.Reason, reason) {
			t.Errorf("%s: %+v", text, row)
		}
	}
}

func TestPlanKnowsThatBeliefWaitsForNoWeakSensor(t *testing.T) {
	e := loadText(t, `max_steps = 10_000
		model.p = [[[0.1], [0.9]], [[0.5], [0.50001]], [[0.2], [0.8]]]
		grid = {protocol = ["belief", "cct"], topology = "path", cost = 1e-4, truth = 1}`)
	if warnings := must(bench.Warnings(t.Context(), e)); len(warnings) != 1 || !strings.Contains(warnings[0], "protocol=cct") {
		t.Errorf("warned: %q", warnings)
	}
}

func TestEveryDissentingSensorIsNamedBeforehand(t *testing.T) {
	e := loadText(t, `trials = 1
		max_steps = 100
		models.first = {p = [[[0.2], [0.8]], [[0.2], [0.8]]], actual.p = [[[0.9], [0.8]], [[0.2], [0.8]]]}
		models.second = {p = [[[0.2], [0.8]], [[0.2], [0.8]]], actual.p = [[[0.2], [0.8]], [[0.2], [0.1]]]}
		grid = {protocol = ["dct", "pairwise", "cct", "central"], topology = "path", cost = [0.1, 0.01, 0.001, 0.0001]}`)
	var fromRun []string
	run(t, e, t.TempDir(), bench.Options{Warn: func(warning string) { fromRun = append(fromRun, warning) }})
	for _, warnings := range [][]string{must(bench.Warnings(t.Context(), e)), fromRun} {
		text := strings.Join(warnings, "\n")
		for _, want := range []string{"sensor 1's actual data favour hypothesis 2", "sensor 2's actual data favour hypothesis 1", "22 more cells"} {
			if strings.Count(text, want) != 1 {
				t.Errorf("%q is not once in:\n%s", want, text)
			}
		}
	}
}

// While the truth leads, each sensor takes action 1, whose data are as assumed.
// Hypothesis 2 takes action 2, whose data then confirm it.
func TestASensorThatAWrongLeaderTrapsIsNamed(t *testing.T) {
	e := loadText(t, `trials = 200
		max_steps = 500
		model = {p = [[[0.5, 0.99], [0.99, 0.5]]], actual.p = [[[0.5, 0.5], [0.99, 0.5]]]}
		grid = {protocol = "dct", sensors = 2, cost = 1e-6, truth = 1}`)
	if warnings := must(bench.Warnings(t.Context(), e)); len(warnings) != 1 || !strings.Contains(warnings[0], "sensor 1's actual data favour hypothesis 2 once that leads") {
		t.Errorf("warned: %q", warnings)
	}
	dir := t.TempDir()
	run(t, e, dir, bench.Options{})
	var text strings.Builder
	if err := must(results.Open(t.Context(), dir)).Export(t.Context(), &text, results.CSV); err != nil {
		t.Fatal(err)
	}
	if stalled := strings.Count(text.String(), ",max_steps,"); stalled == 0 || stalled == 200 {
		t.Errorf("%d of 200 trials ran to max_steps, but some should and some should not", stalled)
	}
}
