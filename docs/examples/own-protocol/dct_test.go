package main

import (
	"context"
	"reflect"
	"testing"

	"github.com/chernoff/chernoff/bench/protocol"
	"github.com/chernoff/chernoff/experiments"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func init() { must(0, register()) }

func simulator(e *experiments.Experiment, cell *experiments.Cell, name string) *protocol.Simulator {
	return must(protocol.Prepare(context.Background(), protocol.Config{
		Protocol: name, Model: must(e.Model(&cell.Axes)), Strategy: must(e.Strategy(&cell.Axes)), Actual: must(e.Actual(&cell.Axes)),
		PolicyName: cell.Policy, LogInvCost: cell.LogInvCost, MaxSteps: e.Spec.MaxSteps, Seed: 1, Instance: cell.Instance,
	})).Simulator(cell.Truth - 1)
}

func TestByHandGivesTheBuiltInRecords(t *testing.T) {
	for _, name := range []string{"dct", "anomaly", "snr", "energy", "drift", "exploration"} {
		spec := must(experiments.LoadShipped(name)).Spec
		spec.Instances, spec.MaxSteps = 1, 300 // so that some are truncated
		e := must(experiments.Compile(spec))
		for _, cell := range e.Cells {
			builtIn, byHand := simulator(e, &cell, "dct"), simulator(e, &cell, "dct-by-hand")
			for trial := range int64(100) {
				if want, got := must(builtIn.Run(t.Context(), trial)), must(byHand.Run(t.Context(), trial)); !reflect.DeepEqual(got, want) {
					t.Fatalf("%s, %s, trial %d:\n got %+v\nwant %+v", name, cell.Describe(), trial, got, want)
				}
			}
		}
	}
}

func paperCell(name string) *protocol.Simulator {
	e := must(experiments.Compile(experiments.Spec{Seed: 1, Grid: []experiments.Block{
		{Protocol: []string{"dct"}, Sensors: []int{20}, Cost: []float64{1e-32}, Truth: []int{2}},
	}}))
	return simulator(e, &e.Cells[0], name)
}

func TestNoStepAllocates(t *testing.T) {
	s, ctx := paperCell("dct-by-hand"), t.Context()
	if allocations := testing.AllocsPerRun(100, func() { must(s.Run(ctx, 1)) }); allocations > 0 {
		t.Errorf("%v allocations in a trial", allocations)
	}
}

// Set CHERNOFF_KERNEL=portable to compare with the kernel in plain Go.
func BenchmarkTrial(b *testing.B) {
	for _, name := range []string{"dct", "dct-by-hand"} {
		b.Run(name, func(b *testing.B) {
			s, ctx := paperCell(name), b.Context()
			for trial := int64(1); b.Loop(); trial++ {
				must(s.Run(ctx, trial))
			}
		})
	}
}
