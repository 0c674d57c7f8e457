package predict

import (
	"math"
	"slices"
)

// This file has the protocols in which each sensor tests by itself, so that the
// network waits for the slowest.

// ownWalks returns every sensor's walks, with the threshold γ = x·v(i,ℓ)/I(i).
func (p *probes) ownWalks() []walk {
	walks := make([]walk, 0, p.Model.Sensors()*(p.Model.Hypotheses()-1))
	for l, capability := range p.Strategy.Capability {
		threshold := p.LogInvCost * capability[p.Truth] / p.Strategy.Total[p.Truth]
		walks = p.evidenceOf(l, l+1).walks(walks, 0, func(int) float64 { return threshold })
	}
	return walks
}

func (p *probes) dct() Time {
	time := Time{Setup: float64(2 * p.Packets), Halt: 1}
	if walks := p.ownWalks(); p.Simultaneous {
		time.Probing = p.allPrefer(walks, 0)
	} else {
		time.Probing = p.allLatched(walks)
	}
	return time
}

// pairwise shares out x against each rival in proportion to the drifts.
func (p *probes) pairwise() Time {
	shares, total := make([][]float64, p.Model.Sensors()), make([]float64, p.Model.Hypotheses())
	for l := range shares {
		shares[l] = p.Model.Drift(p.Strategy, l, p.Truth)
		for j, drift := range shares[l] {
			total[j] += drift
		}
	}
	var walks []walk
	for l, share := range shares {
		walks = p.evidenceOf(l, l+1).walks(walks, 0, func(j int) float64 { return p.LogInvCost * share[j] / total[j] })
	}
	return Time{Setup: 2, Probing: p.allLatched(walks), Halt: 1}
}

// cct stops L + 2 steps after all sensors prefer the truth.
func (p *probes) cct() Time {
	stay := float64(p.Model.Sensors() + 2)
	return Time{Setup: float64(p.Packets) * p.consensusRounds(), Probing: p.allPrefer(p.ownWalks(), stay) + stay}
}

// allLatched returns the mean time until every walk has passed its threshold, and
// none is beyond the opposite one.
func (p *probes) allLatched(walks []walk) float64 {
	return p.firstAgreement(walks, func(w *walk, n float64) (now, ever float64) {
		ever = w.crossed(n)
		return min(ever, w.above(-w.opposite, n)), ever
	})
}

// allPrefer returns the mean time until every walk is above its threshold, there to
// stay for the given number of steps. After D steps of such a stay, a Brownian
// motion with no drift is σ·√(πD/2) above the level, on average.
func (p *probes) allPrefer(walks []walk, stay float64) float64 {
	return p.firstAgreement(walks, func(w *walk, n float64) (now, ever float64) {
		if now = w.above(w.threshold, n); now == 1 {
			return 1, 1
		}
		level := w.threshold + w.deviation*max(math.Sqrt(math.Pi*stay/2), overshoot)
		return now, max(now, w.reached(level, n))
	})
}

// firstAgreement returns the mean time until all walks first agree, given each
// one's chance of agreeing now, and of ever having done so.
//
// Agreement can be lost again, so it first comes sooner than the chances now
// suggest. Once all sensors but the slowest are ready, at about step r, any visit
// will do. By the arcsine law, a share (2/π)·arccos √(r/n) of the walks that
// visited by step n did so after r.
func (p *probes) firstAgreement(walks []walk, chances func(w *walk, n float64) (now, ever float64)) float64 {
	rivals := p.Model.Hypotheses() - 1
	timeOf := func(walks []walk, ready float64) float64 {
		return meanTime(func(n float64) float64 {
			recent := 2 / math.Pi * math.Acos(math.Sqrt(min(ready/n, 1)))
			return p.truthLeads(n, len(walks)/rivals) * all(walks, func(w *walk) float64 {
				now, ever := chances(w, n)
				return now + recent*(ever-now)
			})
		})
	}
	slowest := 0
	for k := range walks {
		if clearlyLess(walks[slowest].time(), walks[k].time()) {
			slowest = k
		}
	}
	first := slowest - slowest%rivals
	return timeOf(walks, timeOf(slices.Concat(walks[:first], walks[first+rivals:]), math.Inf(1))-1)
}
