package bench

import (
	"math"
	"testing"

	"github.com/chernoff/chernoff/bench/internal/forecast"
	"github.com/chernoff/chernoff/results"
	"github.com/chernoff/chernoff/theory"
)

func TestPlanListsEveryEstimateAndSearch(t *testing.T) {
	const model = "model.p = [[[0.2], [0.7]]]\n"
	for text, want := range map[string]int{
		"grid = {protocol = 'dct', sensors = 2, cost = 0.01}":                                    0,
		"errors.relative_error = 0.2\ngrid = {protocol = 'dct', sensors = 2, cost = 0.01}":       2,
		"errors.relative_error = 0.2\ngrid = {protocol = 'triggered', sensors = 2, cost = 0.01}": 2,
		"grid = {protocol = 'fixed', sensors = 2, target_error = 0.01}":                          3,
	} {
		tasks := 0
		_, err := survey(t.Context(), loadStudy(t, model+text), func(cell *results.Cell, guess forecast.Workload) {
			tasks += len(jobsOf(cell, guess)) - 1
		})
		if err != nil || tasks != want {
			t.Errorf("%s: %d tasks and the error %v, want %d", text, tasks, err, want)
		}
	}
}

func TestASampleOfTrialsReplacesTheGuessOfTheirLength(t *testing.T) {
	e := loadStudy(t, "trials = 5\nmodel.p = [[[0.2], [0.7]]]\ngrid = {protocol = 'fixed', sensors = 3, cost = 1e-6}")
	cell := &results.Cell{Cell: &e.Cells[0], Experiment: e, Wanted: 5}
	model, _ := e.Model(&cell.Axes)
	steps, _ := theory.FixedSampleSize(model, -math.Log(1e-6))
	measured, err := sampleTrials(t.Context(), cell, forecast.Workload{Steps: 1, Probes: 1})
	if err != nil || measured.Probes != 3*steps {
		t.Errorf("%v probes and the error %v, want %v", measured.Probes, err, 3*steps)
	}
}
