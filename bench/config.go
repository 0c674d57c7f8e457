package bench

import (
	"context"

	"github.com/chernoff/chernoff/bench/protocol"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
)

// configOf returns what the simulator needs of a cell, apart from its truth.
func configOf(experiment *experiments.Experiment, axes *experiments.Axes) (config protocol.Config, err error) {
	config = protocol.Config{
		Protocol: axes.Protocol, LogInvCost: axes.LogInvCost, Simultaneous: axes.Fusion == experiments.FusionSimultaneous,
		Channel: axes.Channel(), MaxSteps: experiment.Spec.MaxSteps, Seed: experiment.Spec.Seed, Instance: axes.Instance,
	}
	if config.Model, err = experiment.Model(axes); err != nil {
		return config, err
	}
	if config.Strategy, err = experiment.Strategy(axes); err != nil {
		return config, err
	}
	config.Weights, err = experiment.Weights(axes)
	return config, err
}

func prepare(ctx context.Context, cell *results.Cell) (*protocol.Test, error) {
	return unlessCancelled(ctx, func() (*protocol.Test, error) {
		config, err := configOf(cell.Experiment, &cell.Axes)
		if err != nil {
			return nil, err
		}
		return protocol.Prepare(ctx, config)
	})
}

var outcomes = [...]results.Outcome{protocol.Decided: results.Decided, protocol.MaxSteps: results.MaxSteps, protocol.ZeroEstimate: results.ZeroEstimate}

func recordOf(r *protocol.Result) results.Trial {
	return results.Trial{
		Outcome: outcomes[r.Outcome], Decision: int32(r.Decision + 1),
		Steps: r.Steps, InitSteps: r.InitSteps, TestSteps: r.TestSteps, HaltSteps: r.HaltSteps,
		Observations: r.Observations, Messages: r.Messages, Numbers: r.Numbers,
	}
}
