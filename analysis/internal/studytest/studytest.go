// Package studytest invents runs whose right answers are known, for tests.
package studytest

import (
	"errors"
	"math"
	"testing"

	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
)

// Must panics on an error.
func Must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// Maker invents trial k, from 0, of a cell, and gives its llr against any rival.
type Maker func(c *experiments.Cell, k int) (trial results.Trial, llr float64)

// Invent stores records that the test chooses, so that the right answer is known.
func Invent(t *testing.T, spec experiments.Spec, trials int, record Maker) *study.Totals {
	t.Helper()
	experiment := Must(experiments.Compile(spec))
	writer := Must(results.Begin(t.Context(), t.TempDir(), experiment, results.Shard{}))
	var batches []results.Batch
	for c := range experiment.Cells {
		batch := results.Batch{Cell: &experiment.Cells[c], First: 1}
		for k := range trials {
			trial, llr := record(batch.Cell, k)
			batch.Trials = append(batch.Trials, trial)
			for range experiment.ModelOf(&batch.Cell.Axes).Hypotheses {
				batch.LLRs = append(batch.LLRs, llr)
			}
		}
		batches = append(batches, batch)
	}
	if err := errors.Join(writer.Save(batches), writer.Close()); err != nil {
		t.Fatal(err)
	}
	return Must(study.Read(t.Context(), Must(results.Open(t.Context(), writer.Dir))))
}

// Coin is one sensor with I = ½, and 1000 trials a cell.
func Coin(xs ...float64) experiments.Spec {
	return experiments.Spec{
		Model: experiments.Model{Family: "gaussian", Table: [][][][]float64{{{{0, 1}}, {{1, 1}}}}},
		Grid:  []experiments.Block{{Protocol: []string{"sct"}, LogInvCost: xs}},
	}
}

// Sound makes correct trials of slope·x + 5√x steps, give or take a few.
func Sound(slope float64) Maker {
	return func(c *experiments.Cell, k int) (results.Trial, float64) {
		steps := int64(slope*c.LogInvCost+5*math.Sqrt(c.LogInvCost)) + int64(k%5)
		return results.Trial{Decision: int32(c.Truth), Steps: steps, TestSteps: steps}, c.LogInvCost + 0.5 + float64(k%7)/7
	}
}

// Spoilt changes every n-th trial of a sound run.
func Spoilt(n int, spoil func(*results.Trial, *float64)) Maker {
	return func(c *experiments.Cell, k int) (results.Trial, float64) {
		trial, llr := Sound(2)(c, k)
		if k%n == 0 {
			spoil(&trial, &llr)
		}
		return trial, llr
	}
}

// Wrongly turns a trial to the other of two hypotheses.
func Wrongly(trial *results.Trial, _ *float64) { trial.Decision = 3 - trial.Decision }

// CutOff truncates a trial.
func CutOff(trial *results.Trial, _ *float64) { trial.Decision, trial.Outcome = 0, results.MaxSteps }
