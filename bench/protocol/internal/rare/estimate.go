package rare

import (
	"context"
	"fmt"
	"math"

	"github.com/chernoff/chernoff/theory/portable"
	"github.com/chernoff/chernoff/theory/random"
)

// Result is an estimate of the chance of a wrong decision.
type Result struct {
	// LogError is the logarithm of the estimate, and SE its standard error.
	LogError, SE float64
	// Probes counts the particles' probes.
	Probes int64
}

// GaveUp is the error that says why no estimate can be trusted.
type GaveUp string

func (g GaveUp) Error() string { return string(g) }

// workCap returns the most probes that an estimate to some relative error may take.
func workCap(target float64) int64 { return int64(min(max(2e6/(target*target), 3e8), 4e9)) }

const (
	smallestPool = 64
	largestPool  = 1 << 14
	pilotRepeats = 8
	// widestSpread is the largest relative variance of one repeat at which a
	// standard error is trusted. Beyond it, rare large values carry the mean.
	widestSpread = 1.0
	// Beyond roughError, an estimate may take fewer repeats and smaller pools.
	roughError = 0.1
	// widestError is the largest relative error that is aimed at, or reported.
	widestError = 0.25
)

// Estimate returns the chance of a wrong decision, to the relative error aimed at
// if the cap allows. Its error is the context's, or [GaveUp].
//
// A survey and a pilot settle the horizons and the size of the pools, and are
// then discarded. The estimate is the mean of independent repeats.
func Estimate(ctx context.Context, problem *Problem, target float64, key random.Key) (Result, error) {
	e := &estimator{ctx: ctx, problem: problem, target: min(target, widestError), key: key, limit: workCap(target)}
	result, err := e.run()
	result.Probes = e.probes
	return result, err
}

type estimator struct {
	ctx     context.Context
	problem *Problem
	target  float64
	key     random.Key
	keys    int64 // how many have been used

	goals []*goal // the likeliest first
	// logUnit is the survey's log chance of all candidates.
	logUnit       float64
	probes, limit int64
}

// leastRepeats is how many repeats the standard error rests on, at least.
func (e *estimator) leastRepeats() int64 {
	if e.target > roughError {
		return 24
	}
	return 32
}

func (e *estimator) nextKey() random.Key {
	e.keys++
	return e.key.Child(e.keys)
}

func (e *estimator) run() (_ Result, err error) {
	if e.goals, err = goalsOf(e.ctx, e.problem); err != nil {
		return Result{}, err
	}
	size, err := e.choosePools()
	if err != nil {
		return Result{}, err
	}
	cost, values := e.cost(size), new(moments)
	samplers := e.samplers(size)
	// The pools are sized so that the first batch mostly suffices. Later ones are
	// large, so that there are few looks at which to stop on a lucky spread.
	for batch := e.leastRepeats(); batch > 0; {
		if err := e.repeat(samplers, batch, values); err != nil {
			return Result{}, err
		}
		if values.relativeError() <= e.target {
			break
		}
		needed := int64(min(values.spread()/(e.target*e.target), 1e9))
		batch = min(max(needed-values.count, values.count/2), (e.limit-e.probes)/cost)
	}
	if values.relativeError() > widestError {
		return Result{}, e.tooNoisy()
	}
	return Result{LogError: e.logUnit + portable.Log(values.mean), SE: values.relativeError()}, nil
}

// choosePools surveys and tries larger and larger pools, until their spread is
// small enough to tell the size at which the least repeats reach the target.
func (e *estimator) choosePools() (int, error) {
	if !e.affords(smallestPool, surveys+pilotRepeats+e.leastRepeats()) {
		return 0, e.tooLong()
	}
	for size := smallestPool; ; size *= 4 {
		settled, err := e.survey(size)
		if err != nil {
			return 0, err
		}
		if !e.affords(size, pilotRepeats+e.leastRepeats()) {
			return 0, e.tooLong()
		}
		pilot := new(moments)
		if settled {
			if err := e.repeat(e.samplers(size), pilotRepeats, pilot); err != nil {
				return 0, err
			}
		}
		if !settled || pilot.spread() > widestSpread {
			if !e.affords(size*4, surveys+pilotRepeats+e.leastRepeats()) {
				return 0, e.tooNoisy()
			}
			continue
		}
		// Aim well below the target, so that the pilot's own noise seldom matters. The
		// spread falls about as the size to the power 4/3.
		excess := pilot.spread() / min(0.5*float64(e.leastRepeats())*e.target*e.target, widestSpread/3)
		chosen := int(min(float64(size)*max(math.Sqrt(excess*math.Sqrt(excess)), 0.5), largestPool))
		if e.target <= roughError {
			chosen = max(chosen, smallestPool)
		}
		for chosen > size && !e.affords(chosen, e.leastRepeats()) {
			chosen = max(chosen*3/4, size)
		}
		return chosen, nil
	}
}

// repeat adds independent estimates, in units of exp(logUnit).
func (e *estimator) repeat(samplers []goalSampler, count int64, values *moments) error {
	for range count {
		value := 0.0
		for _, s := range samplers {
			s.reset(e.nextKey())
			for range s.horizon {
				if err := e.step(s.sampler, s.size); err != nil {
					return err
				}
				value += s.decided(e.logUnit, s.draws)
			}
		}
		values.add(value)
	}
	return nil
}

func (e *estimator) tooLong() error {
	return GaveUp(fmt.Sprintf("the paths to a wrong decision are too long for the cap of %.0e probes", float64(e.limit)))
}

func (e *estimator) tooNoisy() error {
	return GaveUp(fmt.Sprintf("within the cap of %.0e probes, the repeats differ too much for a standard error to be trusted", float64(e.limit)))
}

// moments keeps a mean and variance by Welford's method.
type moments struct {
	count         int64
	mean, squares float64
}

func (m *moments) add(value float64) {
	m.count++
	step := value - m.mean
	m.mean += step / float64(m.count)
	m.squares += float64(step * (value - m.mean))
}

// spread returns the variance of one value, over the square of the mean.
func (m *moments) spread() float64 {
	if !(m.mean > 0) {
		return math.Inf(1)
	}
	return m.squares / float64(m.count-1) / (m.mean * m.mean)
}

// relativeError is that of the mean. It is widened to the deviation of Student's t,
// since readers will take 1.96 of it for a 95% interval.
func (m *moments) relativeError() float64 {
	n := float64(m.count)
	return math.Sqrt(m.spread() / n * (n - 1) / (n - 3))
}
