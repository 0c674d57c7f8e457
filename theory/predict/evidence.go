package predict

import (
	"math"

	"github.com/chernoff/chernoff/theory/sensor"
)

// probes is a setting in which a fixed share of all actions is uniform.
type probes struct {
	Setting
	uniform float64
}

// share returns the chance that a sensor takes an action while a hypothesis leads.
func (p *probes) share(l, leader, action int) float64 {
	return (1-p.uniform)*p.Strategy.Mix[l][leader][action] + p.uniform/float64(p.Model.Actions())
}

// factor returns the multiple of a threshold by which a leader must be ahead of a rival.
func (s *Setting) factor(rival int) float64 {
	if rival == 0 {
		return s.Asymmetry
	}
	return 1
}

// truthLeads returns the chance that each of some tests may prefer the truth in
// step n. A test prefers only its leader from before the probe, and the first
// leader is drawn at random.
func (p *probes) truthLeads(n float64, tests int) float64 {
	if n > 1 {
		return 1
	}
	return math.Pow(float64(p.Model.Hypotheses()), -float64(tests))
}

// evidence is the log-likelihood ratio of the truth against each hypothesis that
// some sensors gain together in one step.
type evidence struct {
	*Setting
	// drift is its mean, by [leader][rival].
	drift [][]float64
	// While the truth leads: the rival of least drift for its threshold, and each
	// rival's variance and covariance with that one.
	hardest              int
	variance, covariance []float64
}

// evidenceOf returns the evidence of the sensors from first to before end.
func (p *probes) evidenceOf(first, end int) *evidence {
	m := p.Model.Hypotheses()
	numbers := make([]float64, (m+5)*m)
	row := func(k int) []float64 { return numbers[k*m : (k+1)*m] }
	e := &evidence{Setting: &p.Setting, drift: make([][]float64, m), variance: row(m), covariance: row(m + 1)}
	for leader := range e.drift {
		e.drift[leader] = row(leader)
	}
	for l := first; l < end; l++ {
		p.addDrift(e, l, row(m+2))
	}
	e.hardest = (p.Truth + 1) % m
	for j, drift := range e.drift[p.Truth] {
		if j != p.Truth && clearlyLess(drift/p.factor(j), e.drift[p.Truth][e.hardest]/p.factor(e.hardest)) {
			e.hardest = j
		}
	}
	for l := first; l < end; l++ {
		p.addSpread(e, l, row(m+3), row(m+4))
	}
	return e
}

// clearlyLess keeps rounding from settling a tie. The best mix often makes two
// drifts equal, and shards on different processors must choose alike.
func clearlyLess(a, b float64) bool { return a < b*(1-1e-6) }

func (p *probes) addDrift(e *evidence, l int, divergence []float64) {
	for u := range p.Model.Actions() {
		known := false
		for leader, drift := range e.drift {
			share := p.share(l, leader, u)
			for j := 0; share > 0 && j < len(drift); j++ {
				if !known {
					divergence[j] = p.Model.Law(l, p.Truth, u).Divergence(p.Model.Law(l, j, u))
				}
				drift[j] += share * divergence[j]
			}
			known = known || share > 0
		}
	}
}

// addSpread counts the spread between actions as well as that within each.
func (p *probes) addSpread(e *evidence, l int, ratio, mean []float64) {
	clear(mean)
	for u := range p.Model.Actions() {
		share := p.share(l, p.Truth, u)
		if share == 0 {
			continue
		}
		for y, mass := range quadrature(p.Model.Law(l, p.Truth, u)) {
			for j := range ratio {
				ratio[j] = p.Model.Law(l, j, u).LogLikelihood(y)
			}
			own := ratio[p.Truth]
			for j, other := range ratio {
				gain := share * mass * (own - other)
				mean[j] += gain
				e.variance[j] += gain * (own - other)
				e.covariance[j] += gain * (own - ratio[e.hardest])
			}
		}
	}
	for j := range mean {
		e.variance[j] -= mean[j] * mean[j]
		e.covariance[j] -= mean[j] * mean[e.hardest]
	}
}

// quadrature yields observations and masses that give the first two moments of
// the family's log-likelihood ratios.
func quadrature(law sensor.Distribution) func(yield func(y, mass float64) bool) {
	return func(yield func(y, mass float64) bool) {
		switch law := law.(type) {
		case sensor.Gaussian: // the ratios are quadratic, so three points of Gauss and Hermite's do
			reach := math.Sqrt(3) * law.SD
			_ = yield(law.Mean-reach, 1.0/6) && yield(law.Mean, 2.0/3) && yield(law.Mean+reach, 1.0/6)
		case sensor.Exponential: // the ratios are linear, so the mean ± one deviation does
			_ = yield(0, 0.5) && yield(2*law.Mean, 0.5)
		case sensor.Poisson: // likewise
			_ = yield(law.Rate-math.Sqrt(law.Rate), 0.5) && yield(law.Rate+math.Sqrt(law.Rate), 0.5)
		case sensor.Discrete:
			first, masses := law.Masses()
			for k, mass := range masses {
				if mass > 0 && !yield(float64(first+k), mass) {
					return
				}
			}
		}
	}
}

// search returns the evidence against each rival, in nats, that is lost by probing
// for wrong leaders. A change of leader takes lag steps to reach the sensors.
//
// A Brownian log-likelihood ratio must regain one nat, on average, from its lowest
// point. At the drift δ under a wrong leader, that leader so lasts 1/δ steps; in
// whole steps, ½ + 1/(e^δ − 1). It lasts less as far as the other wrong leaders'
// probes count against it too. Each such step replaces one under the truth, and
// may gain more, though no more than that nat in all.
func (e *evidence) search(lag float64) []float64 {
	alone, banked, searching := make([]float64, len(e.drift)), make([]float64, len(e.drift)), 0.0
	for k := range alone {
		if k != e.Truth {
			alone[k] = (1+lag)/2 + 1/math.Expm1(e.drift[k][k])
		}
	}
	for k, drift := range e.drift {
		if k == e.Truth {
			continue
		}
		against := 0.0
		for other, steps := range alone {
			against += steps * e.drift[other][k]
		}
		leads := alone[k] * (alone[k] * drift[k] / against)
		searching += leads
		for j := range banked {
			banked[j] += leads * drift[j]
		}
	}
	lost := banked
	for j, drift := range e.drift[e.Truth] {
		lost[j] = drift*searching - min(banked[j], max(drift*searching, 1))
	}
	return lost
}

// walks appends a walk for each rival.
func (e *evidence) walks(walks []walk, lag float64, threshold func(rival int) float64) []walk {
	for j, lost := range e.search(lag) {
		if j == e.Truth {
			continue
		}
		w := walk{
			rival: j, hardest: j == e.hardest, drift: e.drift[e.Truth][j], lost: lost, weight: 1,
			threshold: threshold(j) * e.factor(j), opposite: threshold(j) * e.factor(e.Truth),
		}
		w.deviation = max(math.Sqrt(max(e.variance[j], 0)), 1e-6*w.drift)
		if spread := math.Sqrt(e.variance[j] * e.variance[e.hardest]); j != e.hardest && spread > 0 {
			// The greater of two normals of correlation ρ has mean √((1 − ρ)/π). So, nearly,
			// has the greatest of 2^√(1 − ρ) independent ones.
			w.weight = math.Exp2(math.Sqrt(max(1-e.covariance[j]/spread, 0))) - 1
		}
		walks = append(walks, w)
	}
	return walks
}
