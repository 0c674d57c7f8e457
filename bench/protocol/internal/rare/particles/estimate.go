package particles

import (
	"context"
	"math"
	"sync"

	"github.com/chernoff/chernoff/bench/protocol/internal/rare"
	"github.com/chernoff/chernoff/theory/estimator"
	"github.com/chernoff/chernoff/theory/random"
)

const (
	// The smallest pool still has a few particles for each of the up to 20 targets of
	// selection. Beyond the largest, more repeats take the place of larger pools.
	smallestPool = 64
	largestPool  = 1 << 14
	// pilotRepeats gives the variance of a repeat to within a factor of two or so.
	pilotRepeats = 8
	// widestVariance is the largest relative variance of one repeat at which a
	// standard error is trusted. Beyond it, rare large values carry the mean.
	widestVariance = 1.0
	// A target above roughError may use pools of half the smallest size, to stay cheap.
	roughError = 0.1
)

// Estimate returns the chance of a wrong decision, to the relative error aimed at if the
// cap allows. It reports the probes of each step to progress. Its error is the context's,
// or an [estimator.Reason].
func Estimate(
	ctx context.Context, problem *Problem, aim rare.Aim, key random.Key, progress func(probes int64),
) (rare.Result, error) {
	e := &estimation{
		ctx: ctx, problem: problem, key: key, progress: progress,
		target: aim.Target(), rough: aim.Rough, limit: estimator.Particles.Cap(aim.RelativeError),
	}
	result, err := e.run()
	result.Probes = e.probes
	return result, err
}

type estimation struct {
	ctx      context.Context
	problem  *Problem
	target   float64
	rough    bool
	key      random.Key
	progress func(probes int64)
	keys     int64 // how many have been used

	decisions []*wrongDecision // the likeliest first
	// logUnit is the survey's log chance of all candidates.
	logUnit       float64
	probes, limit int64
}

func (e *estimation) leastRepeats() int64 { return estimator.Particles.LeastRepeats(e.target) }

func (e *estimation) nextKey() random.Key {
	e.keys++
	return e.key.Child(e.keys)
}

func (e *estimation) run() (_ rare.Result, err error) {
	if e.decisions, err = wrongDecisions(e.ctx, e.problem); err != nil {
		return rare.Result{}, err
	}
	size, pilot, err := e.choosePools()
	if err != nil {
		return rare.Result{}, err
	}
	if e.rough && pilot.RelativeError() <= e.target {
		pilot.LogUnit = e.logUnit
		return pilot.Result()
	}
	cost, values := e.cost(size), &rare.Repeats{LogUnit: e.logUnit}
	// The pools are sized so that the first batch mostly suffices. Later ones are
	// large, so that there are few looks at which to stop on a lucky spread.
	for batch := e.leastRepeats(); batch > 0; {
		if err := e.repeat(size, batch, values); err != nil {
			return rare.Result{}, err
		}
		if values.RelativeError() <= e.target {
			break
		}
		needed := int64(min(values.RelativeVariance()/(e.target*e.target), 1e9))
		affordable := (e.limit - e.probes) / cost
		batch = min(max(needed-values.Count, values.Count/2), affordable)
	}
	return values.Result()
}

// choosePools surveys and tries larger and larger pools, until the variance is
// small enough to tell the size at which the least repeats reach the target. It returns
// the last pilot too.
func (e *estimation) choosePools() (int, *rare.Repeats, error) {
	if !e.affords(smallestPool, surveys+pilotRepeats+e.leastRepeats()) {
		return 0, nil, estimator.TooLong
	}
	for size := smallestPool; ; size *= 4 {
		settled, err := e.survey(size)
		if err != nil {
			return 0, nil, err
		}
		if !e.affords(size, pilotRepeats+e.leastRepeats()) {
			return 0, nil, estimator.TooLong
		}
		pilot := new(rare.Repeats)
		if settled {
			if err := e.repeat(size, pilotRepeats, pilot); err != nil {
				return 0, nil, err
			}
		}
		if !settled || pilot.RelativeVariance() > widestVariance {
			if !e.affords(size*4, surveys+pilotRepeats+e.leastRepeats()) {
				return 0, nil, estimator.TooUneven
			}
			continue
		}
		return e.finalSize(size, pilot.RelativeVariance()), pilot, nil
	}
}

// finalSize scales the size of a pilot's pools, so that the least repeats reach the target.
func (e *estimation) finalSize(pilotSize int, pilotVariance float64) int {
	// Aim at half the variance that would just do, and well within what is trusted, so
	// that the pilot's own noise seldom matters.
	wanted := min(0.5*float64(e.leastRepeats())*e.target*e.target, widestVariance/3)
	// With evenly spread numbers the variance falls about as the size to the power 4/3.
	// A pilot that looks very good may have been lucky, so the size is at most halved.
	excess := pilotVariance / wanted
	factor := max(math.Sqrt(excess*math.Sqrt(excess)), 0.5)
	size := int(min(float64(pilotSize)*factor, largestPool))
	if e.target <= roughError {
		size = max(size, smallestPool)
	}
	for size > pilotSize && !e.affords(size, e.leastRepeats()) {
		size = max(size*3/4, pilotSize)
	}
	return size
}

// repeat adds independent estimates, in units of exp(logUnit). Idle workers may share
// them: each has its own keys, and they are added in order.
func (e *estimation) repeat(size int, count int64, values *rare.Repeats) error {
	followed := e.followed()
	keys := make([]random.Key, int(count)*len(followed))
	for k := range keys {
		keys[k] = e.nextKey()
	}
	// Samplers are large, so each worker passes its own on to a later repeat.
	spare := sync.Pool{New: func() any { return new(e.samplers(followed, size)) }}
	found := make([]float64, count)
	err := rare.Each(e.ctx, int(count), func(k int) (err error) {
		defer e.problem.RecoverFault(&err)
		samplers := spare.Get().(*[]decisionSampler)
		defer spare.Put(samplers)
		found[k], err = e.repeatOnce(*samplers, keys[k*len(followed):])
		return err
	})
	for _, value := range found {
		values.Add(value)
	}
	e.probes += count * e.cost(size)
	return err
}

// repeatOnce takes a key for each sampler.
func (e *estimation) repeatOnce(samplers []decisionSampler, keys []random.Key) (value float64, err error) {
	for k, s := range samplers {
		s.reset(keys[k])
		for range s.horizon {
			if err := e.step(s.sampler, s.size); err != nil {
				return 0, err
			}
			value += s.decided(e.logUnit, s.draws)
		}
	}
	return value, nil
}
