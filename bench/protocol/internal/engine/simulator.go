package engine

import (
	"context"
	"errors"
	"fmt"
	"math/bits"

	"github.com/chernoff/chernoff/bench/protocol/internal/probe"
	"github.com/chernoff/chernoff/theory/random"
)

// Simulator runs trials under one truth. Each goroutine needs its own.
type Simulator struct {
	test          *Test
	truth         int
	trial         Trial
	player        Player
	probes, links random.Key
	err           error // why there is no player
	// company has a simulator for each bank of the group that [Simulator.RunMany] last used.
	company []*Simulator
}

// Simulator returns a simulator for the truth, which must be a hypothesis of
// the model.
func (t *Test) Simulator(truth int) *Simulator { return t.SimulatorWith(t.kernel, truth) }

// SimulatorWith is [Test.Simulator] with a kernel other than the processor's best.
func (t *Test) SimulatorWith(kernel probe.Kernel, truth int) *Simulator {
	return t.simulatorOn(probe.NewBank(t.tablesFor(truth), kernel), truth)
}

func (t *Test) simulatorOn(bank *probe.Bank, truth int) *Simulator {
	key := func(purpose random.Purpose) random.Key {
		return random.NewKey(t.config.Seed, purpose).Child(int64(t.config.Instance)).Child(int64(truth))
	}
	bank.SetAsymmetry(t.config.K())
	if t.config.Policy != nil {
		bank.Follow(t.config.Policy)
	}
	s := &Simulator{test: t, truth: truth, trial: newTrial(&t.config, bank)}
	s.probes, s.links, s.trial.nodes = key(random.Probes), key(random.Links), key(random.Nodes)
	func() {
		defer recoverFault(&s.err)
		s.player = t.newPlayer(bank)
	}()
	return s
}

// Watch makes every later trial report each of its events, in order of step.
func (s *Simulator) Watch(watcher func(Event)) { s.trial.Watch(watcher) }

// Run plays the trial with the given number. The result is overwritten by the
// next call. An error is the context's, or a fault in a user's protocol or policy.
func (s *Simulator) Run(ctx context.Context, number int64) (_ *Result, err error) {
	if s.err != nil {
		return nil, s.err
	}
	t := &s.trial
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("trial %d, step %d: %w", number, t.Step+t.Bank.Unfinished(), FaultOf(cause))
		}
	}()
	s.start(ctx, number)
	t.play(s.player)
	return t.finish()
}

func (s *Simulator) start(ctx context.Context, number int64) {
	var links random.Stream
	if !s.trial.Links.Reliable() {
		links = s.links.Child(number).Stream()
	}
	s.trial.number = number
	s.trial.Bank.Reset(s.probes.Child(number))
	s.trial.begin(ctx, links)
}

// ErrPlayAlone is how a player refuses a trial that it can play only with a bank by itself.
var ErrPlayAlone = errors.New("the trial must be played alone")

// playsAlone marks a player that makes the sensors probe itself, so that company gains it nothing.
type playsAlone interface{ playAlone() }

// Abreast returns how many trials [Simulator.RunMany] plays at once. It is fastest
// when it is given many times as many.
func (s *Simulator) Abreast() int {
	if _, alone := s.player.(playsAlone); alone || s.err != nil {
		return 1
	}
	return s.trial.Bank.Company()
}

// RunMany plays the trials whose numbers are at least from and less than to. The results are
// those of [Simulator.Run], but come several times sooner if the network is small.
//
// It calls finished as each trial ends, which is not in the order of their numbers.
// The result is valid only during that call. It stops at the first error.
func (s *Simulator) RunMany(ctx context.Context, from, to int64, finished func(number int64, result *Result)) error {
	// A vector costs as much empty as full. Beyond that, a bank needs several trials to repay its set-up.
	trials := max(to-from, 1)
	most := max(min(trials, 8), trials/4)
	if banks := min(s.Abreast(), 1<<(bits.Len64(uint64(most))-1)); banks > 1 {
		return s.runAbreast(ctx, s.companyOf(banks), from, to, finished)
	}
	for number := from; number < to && ctx.Err() == nil; number++ {
		result, err := s.Run(ctx, number)
		if err != nil {
			return err
		}
		finished(number, result)
	}
	return ctx.Err()
}

func (s *Simulator) companyOf(banks int) []*Simulator {
	if len(s.company) != banks {
		s.company = nil
		for _, bank := range s.trial.Bank.Regroup(banks).Banks {
			s.company = append(s.company, s.test.simulatorOn(bank, s.truth))
		}
	}
	return s.company
}

// runAbreast steps the company's banks together. When one is due its player resumes,
// and when that ends a trial it begins the next one that nobody has taken.
func (s *Simulator) runAbreast(
	ctx context.Context, company []*Simulator, next, to int64, finished func(int64, *Result),
) (err error) {
	playing := len(company)
	playOn := func(member *Simulator, limit int64) {
		for t := &member.trial; err == nil && !t.request(limit); next++ {
			result, failure := t.finish()
			if errors.Is(failure, ErrPlayAlone) {
				result, failure = s.Run(ctx, t.number)
			}
			if err = failure; err != nil {
				return
			}
			finished(t.number, result)
			if err = ctx.Err(); next == to {
				playing--
				return
			}
			member.start(ctx, next)
			limit = member.player.Begin(t)
		}
	}
	first := next
	next += int64(len(company))
	for k, member := range company {
		member.start(ctx, first+int64(k))
		playOn(member, member.player.Begin(&member.trial))
	}
	for playing > 0 && err == nil {
		for _, k := range company[0].trial.Bank.Run() {
			member := company[k]
			playOn(member, member.player.Resume(&member.trial, member.trial.collect()))
		}
	}
	if err != nil {
		s.company = nil // some of its banks still have requests
	}
	return err
}
