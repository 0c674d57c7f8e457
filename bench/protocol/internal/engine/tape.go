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

// ReadFrom makes the simulator take all randomness from a tape. Each trial then
// ends with the step of its first decision, or once the tape refuses it.
func (s *Simulator) ReadFrom(source Tape) {
	t := &s.trial
	t.tape, t.Links.tape, t.checkEvery = source, source, 1
	t.Bank.Play(source)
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
