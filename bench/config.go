package bench

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/chernoff/chernoff/bench/protocol"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
	"github.com/chernoff/chernoff/theory"
)

// configOf returns what the simulator needs of a cell, apart from its truth.
func configOf(experiment *experiments.Experiment, axes *experiments.Axes) (config protocol.Config, err error) {
	config = protocol.Config{
		Protocol: axes.Protocol, Parameters: axes.Parameters, PolicyName: axes.Policy, LogInvCost: axes.LogInvCost,
		Asymmetry:    axes.Asymmetry,
		Simultaneous: axes.Fusion == experiments.FusionSimultaneous, Channel: axes.Channel(),
		MaxSteps: experiment.Spec.MaxSteps, Seed: experiment.Spec.Seed, Instance: axes.Instance,
	}
	if config.Actual, err = experiment.Actual(axes); err != nil {
		return config, err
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
		test, err := protocol.Prepare(ctx, config)
		return test, inCell(cell, err)
	})
}

func interrupted(err error) bool {
	return errors.Is(err, context.Canceled) || errors.Is(err, context.DeadlineExceeded)
}

// inCell says which cell an error came from, unless it is only an interruption.
func inCell(cell *results.Cell, err error) error {
	if err == nil || interrupted(err) {
		return err
	}
	return fmt.Errorf("cell %s (%s), %w", cell.ID, cell.Describe(), err)
}

// CanRun reports whether this program has every protocol and policy that an
// experiment names, in the version that it names.
func CanRun(experiment *experiments.Experiment) error {
	wanted, registered := &experiment.Spec.Declared, theory.Available()
	var lacking []string
	for _, d := range wanted.Protocols {
		if _, ok := registered.Protocol(d.Name); !ok {
			lacking = append(lacking, fmt.Sprintf("the protocol %s (version %s)", d.Name, d.Version))
		}
	}
	for _, d := range wanted.Policies {
		if _, ok := registered.Policy(d.Name); !ok {
			lacking = append(lacking, fmt.Sprintf("the policy %s (version %s)", d.Name, d.Version))
		}
	}
	problem := wanted.Conflict(registered)
	if len(lacking) > 0 {
		problem = "this program lacks " + strings.Join(lacking, " and ")
	}
	if problem == "" {
		return nil
	}
	return &experiments.Error{Problem: problem + ", so those trials can be analysed and exported, " +
		"but this program cannot extend or replay them; use the program that made them"}
}

var outcomes = [...]results.Outcome{
	protocol.Decided: results.Decided, protocol.MaxSteps: results.MaxSteps, protocol.ZeroEstimate: results.ZeroEstimate,
}

func recordOf(r *protocol.Result) results.Trial {
	return results.Trial{
		Outcome: outcomes[r.Outcome], Decision: int32(r.Decision + 1),
		Steps: r.Steps, InitSteps: r.InitSteps, TestSteps: r.TestSteps, HaltSteps: r.HaltSteps,
		Observations: r.Observations, Messages: r.Messages, Numbers: r.Numbers,
	}
}
