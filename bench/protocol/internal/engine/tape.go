package engine

import (
	"context"

	"github.com/chernoff/chernoff/bench/protocol/internal/probe"
	"github.com/chernoff/chernoff/theory/random"
)

// Tape supplies all the randomness of a trial.
type Tape interface {
	probe.Tape
	// Link returns the random word of the next draw of a link.
	Link(link int) uint64
	// NodeStream returns a node's own random numbers for one more step.
	NodeStream(node int) random.Stream
	// Refused reports whether the trial is no longer wanted.
	Refused() bool
}

// TapeSimulators returns what makes a simulator that takes all its randomness from a tape.
// Each of its trials ends with the step of its first decision, or once the tape refuses it.
func (t *Test) TapeSimulators(truth int) (func(Tape) *Simulator, error) {
	c := &t.config
	tables, err := probe.NewTapeTables(c.Model, c.Actual, c.Strategy, truth, c.MaxSteps)
	return func(tape Tape) *Simulator {
		s := t.simulatorOn(probe.NewBank(tables, t.kernel), truth)
		s.trial.tape, s.trial.Links.tape, s.trial.checkEvery = tape, tape, 1
		s.trial.Bank.Play(tape)
		return s
	}, err
}

// FirstDecision plays the tape. It returns None if nobody decides.
func (s *Simulator) FirstDecision(ctx context.Context) (decision int, err error) {
	if s.err != nil {
		return None, s.err
	}
	defer func() {
		if cause := recover(); cause != nil {
			err = FaultOf(cause)
		}
	}()
	t := &s.trial
	t.Bank.Reset(s.probes)
	t.begin(ctx, random.Stream{})
	t.play(s.player)
	return t.Result.Decision, t.Err
}
