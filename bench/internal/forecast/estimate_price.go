package forecast

import (
	"math"

	"github.com/chernoff/chernoff/results"
	"github.com/chernoff/chernoff/theory"
	"github.com/chernoff/chernoff/theory/estimator"
)

// Rough costs of one probe of an error estimate in nanoseconds, measured as those of price.go were.
const (
	nsPerParticleProbe = 40
	nsPerParticleDraw  = 70 // of a continuous sensor
	nsPerTemperedProbe = 35
	nsPerTemperedDraw  = 140
	nsPerTemperedNode  = 20 // added where nodes pass messages in every step
)

// leastProbes stands for the set-up of an estimate that gives up at once.
const leastProbes = 10_000

// EstimateWork is a rough guess at the work of one error estimate.
type EstimateWork struct{ Probes, nsPerProbe float64 }

// Nanoseconds is the expected processor time.
func (w EstimateWork) Nanoseconds() float64 { return w.Probes * w.nsPerProbe }

// Estimate guesses the work of estimating the cell's error.
func (w *Workload) Estimate(cell *results.Cell, relativeError float64) EstimateWork {
	method, target := cell.EstimateMethod(), min(relativeError, estimator.WidestError)
	work := w.particleWork(cell, target)
	if method == estimator.Tempering {
		work = w.temperingWork(cell, target)
	}
	work.Probes = min(max(work.Probes, leastProbes), float64(method.Cap(relativeError)))
	return work
}

// particleWork counts particles that follow each sensor towards each wrong decision, for
// about twice the probing time. Longer odds need larger pools.
func (w *Workload) particleWork(cell *results.Cell, target float64) EstimateWork {
	work := EstimateWork{nsPerProbe: nsPerParticleProbe}
	if w.continuous {
		work.nsPerProbe = nsPerParticleDraw
	}
	if w.threshold > estimator.LargestExponent {
		return work
	}
	particles := (800 + 4/(target*target)) * (1 + w.threshold/100) // over all repeats
	if cell.Scheme().Consensus {
		particles *= 1.5
	}
	work.Probes = particles * float64(cell.Sensors*(w.hypotheses-1)) * (2*w.deciding + 10)
	return work
}

// temperingWork counts whole trials. The chains of a longer trial need more moves to mix,
// and the work was seen to grow about as a trial's probes to the power 1.5. Errors that are
// common are counted instead.
func (w *Workload) temperingWork(cell *results.Cell, target float64) EstimateWork {
	work, scheme := EstimateWork{nsPerProbe: nsPerTemperedProbe}, cell.Scheme()
	if w.continuous {
		work.nsPerProbe = nsPerTemperedDraw
	}
	if scheme.Declared || scheme.OnGraph {
		work.nsPerProbe += nsPerTemperedNode
	}
	if cell.LogInvCost > estimator.LargestExponent {
		return work
	}
	sensors := float64(cell.Sensors)
	trial := sensors * w.deciding
	// Most of the work goes to the two likeliest wrong decisions.
	chains := 14_000 * float64(min(w.hypotheses-1, 2)) * math.Pow(trial, 1.5)
	// The shortest chains that can be trusted reach a relative error of about 0.16. They do far
	// better where one total stops at a threshold, since its likelihood ratio then hardly varies.
	if oneThreshold := scheme.Pooled && !scheme.OnGraph && scheme.Stops != theory.OnCount; !oneThreshold {
		chains *= max(1, 0.025/(target*target))
	}

	// The error is about c, and far less where many sensors must agree.
	nats := cell.LogInvCost + 1
	if scheme.OnGraph && scheme.Stops != theory.OnTotal {
		nats += 2 * sensors
	} else if !scheme.Pooled {
		nats = max(nats, sensors)
	}
	counting := trial * 8 * math.Exp(nats) / (target * target)
	work.Probes = min(chains, counting)
	return work
}
