// Package engine plays trials. It keeps the clock, the links and the books of a [Trial],
// and leaves the rules to a [Player]. Those of the built-in protocols are in package
// builtin, and [FromNodes] makes one of a protocol that is written as nodes.
//
// Package protocol is its public face, and documents the types of the same names.
package engine

import (
	"context"
	"sync"

	"github.com/chernoff/chernoff/bench/protocol/internal/probe"
)

// A protocol is a Preparer, registered under its scheme's name.
type (
	// Preparer does what all trials share, and returns a way to make players.
	Preparer func(context.Context, *Config) (NewPlayer, error)
	// NewPlayer makes the player of a bank.
	NewPlayer func(*probe.Bank) Player
)

// A Player has a protocol's rules, and the scratch space for one trial at a time.
// It never makes the sensors probe itself, so that many trials can probe together.
//
// Both methods play on until the sensors must probe. They return the limit: the
// sensors may probe for so many steps, or until a preference changes. A limit of 0
// ends the trial, and is what they must return as soon as it refuses them a step.
type Player interface {
	// Begin starts from step 0.
	Begin(t *Trial) (limit int64)
	// Resume goes on after the sensors have probed for at least one step.
	Resume(t *Trial, steps int64) (limit int64)
}

var protocols = map[string]Preparer{}

// Register adds a protocol, or replaces one. Its scheme must be known to package theory.
func Register(name string, prepare Preparer) { protocols[name] = prepare }

// Test is a prepared setting. It is safe for concurrent use.
type Test struct {
	config    Config
	kernel    probe.Kernel
	newPlayer NewPlayer

	// The tables of the last truth asked for. Those of all truths could be large.
	mutex  sync.Mutex
	truth  int
	tables *probe.Tables
}

// Prepare does the work that the trials of a setting share, such as CCT's
// consensus on reliable links.
func Prepare(ctx context.Context, config Config) (_ *Test, err error) {
	defer recoverFault(&err)
	if err := config.Validate(); err != nil {
		return nil, err
	}
	test := &Test{config: config}
	if err := test.config.PreparePolicy(); err != nil {
		return nil, err
	}
	if test.kernel, err = probe.ChosenKernel(); err != nil {
		return nil, err
	}
	if test.newPlayer, err = protocols[config.Protocol](ctx, &test.config); err != nil {
		return nil, err
	}
	return test, nil
}

func (t *Test) tablesFor(truth int) *probe.Tables {
	t.mutex.Lock()
	defer t.mutex.Unlock()
	if c := &t.config; t.tables == nil || t.truth != truth {
		t.truth, t.tables = truth, probe.NewTables(c.Model, c.Actual, c.Strategy, truth, c.MaxSteps)
	}
	return t.tables
}
