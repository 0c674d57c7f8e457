// Package tempering estimates the chance of a wrong decision for any protocol, by playing
// its trials. It joins two methods, each of which is good where the other fails.
//
// A trial is a function of its tape: the list of every observation and every other
// random draw that it used, up to its first decision (tape.go).
//
// # Tempering
//
// This is sequential Monte Carlo along a tempered path, in the waste-free form that is due to
// Dau and Chopin (arXiv:2011.02328, known at second hand). Let P be the law of tapes under
// the truth, Q their law under a wrong hypothesis j, and
//
//	Z(β) = Σ P^β · Q^(1−β), over the tapes that decide j.
//
// Z(0) is the chance of deciding j when j is true, which is large and can be counted.
// Z(1) is the chance that we want. With λ = log P − log Q, the ratio Z(β′)/Z(β) is the
// mean of exp((β′ − β)·λ) over tapes drawn in proportion to the terms of Z(β). So the
// estimator climbs a ladder of values of β (ladder.go). On each rung it weighs its tapes, draws
// a few by weight, and grows each into a Markov chain that leaves the next rung's law
// unchanged. The product of the mean weights is unbiased for Z(1).
//
// A move of a chain edits the tape and plays the trial again (edit.go). Any new observation
// comes from the law proportional to p^β·q^(1−β), whose log normaliser is ψ. The
// terms of Z(β) are then the law of such trials times exp(Σψ), so that is all that
// enters the chance of accepting a move.
//
// Tempering follows the way of deciding j that is usual under j. Another way, such as a
// deadline, one huge reading or a run of lost packets, can be negligible along nearly all the
// path and yet make up most of Z(1). The chains never get there, and their repeats agree.
//
// # The mixture
//
// Importance sampling from a broad mixture of laws reaches those ways (mixture.go). Its weakness
// is the opposite one: where many sensors must each go wrong, its weights w are rare and huge.
// So for some cut W, each method takes the trials that it is good at (parts.go):
//
//	error = the mixture's mean of w·1{wrong, w ≤ W} + Σⱼ Z(1)·(the share of j's tapes with w > W).
//
// The first term has bounded weights, so its standard error can be trusted. The mixture also
// sees some trials above the cut. If they weigh far more than tempering says that they should,
// tempering has missed a way, and the cut is raised. If tempering's pilot has hardly any tapes
// above the cut, it needs no repeats, and that is so for most protocols with a common statistic.
//
// A way that is rare under every law of the mixture is still missed, and nothing in a sample
// can show that.
package tempering

import (
	"cmp"
	"context"
	"errors"
	"math"
	"sync"

	"github.com/chernoff/chernoff/bench/protocol/internal/rare"
	"github.com/chernoff/chernoff/theory/estimator"
	"github.com/chernoff/chernoff/theory/portable"
	"github.com/chernoff/chernoff/theory/random"
	"github.com/chernoff/chernoff/theory/sensor"
)

// Problem is a protocol under one truth.
type Problem struct {
	Model *sensor.Model
	// Actual is what the sensors observe, if not what the model says.
	Actual *sensor.Actual
	// Mix is the distribution of actions, indexed [sensor][leader][action].
	Mix   [][][]float64
	Truth int
	// There are so many Links, and each draw of one is down with the chance Erasure.
	Links   int
	Erasure float64
	// Connect makes a simulator that takes all its randomness from a reader.
	Connect func(*Reader) Play
	// Progress is told the work done since its last call, from any goroutine.
	Progress func(probes int64)
}

func (p *Problem) layout() layout {
	if p.Erasure == 0 {
		return layout{sensors: p.Model.Sensors()}
	}
	return layout{p.Model.Sensors(), p.Links}
}

// Play plays a trial up to its first decision, which is negative if there is none.
type Play func(context.Context) (decision int, err error)

// Estimate returns the chance of a wrong decision, to the precision aimed at if the cap
// allows. Its error is the context's, a fault of the protocol, or an [estimator.Reason].
// A draw of a link or a tie counts as a probe.
func Estimate(ctx context.Context, problem *Problem, aim rare.Aim, key random.Key) (rare.Result, error) {
	e := &estimation{
		ctx: ctx, problem: problem, key: key, rough: aim.Rough, target: aim.Target(),
		logNegligible: portable.Log(aim.Negligible),
		limit:         estimator.Tempering.Cap(aim.RelativeError), leastRepeats: int(estimator.Tempering.LeastRepeats(aim.RelativeError)),
	}
	result, err := e.run()
	result.Probes = e.work
	return result, err
}

type estimation struct {
	ctx           context.Context
	problem       *Problem
	target        float64
	rough         bool
	logNegligible float64
	leastRepeats  int
	key           random.Key
	keys          int64 // how many have been used
	work, limit   int64

	// Samplers can be large, so each is passed on to later work.
	mutex sync.Mutex
	idle  []*sampler

	mixture *mixture
	mixed   mixed
	// mixedWork is the probes that those trials took.
	mixedWork int64
	// parts has each wrong decision that tempering follows, and logCut is log W.
	parts  []*part
	logCut float64
	// unseen has a bit for each wrong decision that tempering's first trials never made.
	unseen uint64
}

func (e *estimation) run() (rare.Result, error) {
	maker, usual, err := e.plan()
	if err != nil {
		return rare.Result{}, err
	}
	if e.unseen&^e.mixed.decided != 0 {
		if maker.rulesOut {
			return rare.Result{}, estimator.StuckSensor
		}
		return rare.Result{}, estimator.NoWrongDecision
	}
	total, err := e.refine()
	switch {
	case err != nil:
		return rare.Result{}, err
	case math.IsInf(total.LogError, -1):
		return rare.Result{}, estimator.NoWrongDecision
	case !(total.SE <= estimator.WidestError) && !e.rough:
		return rare.Result{}, estimator.TooUneven
	}
	if len(e.mixed.undecided) > 0 && usual.undecided == 0 { // otherwise the cell's own trials show it
		total.LogUndecided, total.UndecidedSE = meanOf(e.mixed.undecided, e.mixed.trials)
	}
	return total, nil
}

// each does some independent jobs, each with its own random numbers and at most so much work.
// Idle workers may help, and neither the results nor the work depend on whether they do.
func (e *estimation) each(count int, limit int64, job func(k int, s *sampler) error) (work int64, err error) {
	e.keys++
	key, works, reasons := e.key.Child(e.keys), make([]int64, count), make([]error, count)
	err = rare.Each(e.ctx, count, func(k int) error {
		s := e.borrow()
		s.reset(key.Child(int64(k)), limit)
		err := job(k, s)
		s.report()
		works[k] = s.work
		e.giveBack(s)
		if _, gaveUp := errors.AsType[estimator.Reason](err); gaveUp {
			reasons[k] = err
			return nil // the other jobs go on, so that the work done is always the same
		}
		return err
	})
	for _, done := range works {
		work += done
	}
	e.work += work
	return work, cmp.Or(err, cmp.Or(reasons...))
}

// shareOfLimit is the most work for each of some jobs. They vary in cost, so it is twice their share.
func (e *estimation) shareOfLimit(jobs int) int64 { return 2 * (e.limit - e.work) / int64(jobs) }

func (e *estimation) borrow() *sampler {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	if len(e.idle) == 0 {
		return newSampler(e.ctx, e.problem)
	}
	s := e.idle[len(e.idle)-1]
	e.idle = e.idle[:len(e.idle)-1]
	return s
}

func (e *estimation) giveBack(s *sampler) {
	e.mutex.Lock()
	defer e.mutex.Unlock()
	e.idle = append(e.idle, s)
}
