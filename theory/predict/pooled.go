package predict

import (
	"math"
	"slices"
)

// This file has the protocols that add up the sensors' evidence, and set the
// total against x.

func (p *probes) pooledWalks(lag float64) []walk {
	return p.evidenceOf(0, p.Model.Sensors()).walks(nil, lag, func(int) float64 { return p.LogInvCost })
}

// wrongExits returns the factor by which wrong decisions shorten a test. By Wald's
// identities, a Brownian motion between −b and a leaves at −b with the chance
// p = (1 − e⁻ᵃ)/(eᵇ − e⁻ᵃ), and the factor is 1 − p·(1 + b/a). For a = b that is tanh(a/2).
func wrongExits(walks []walk) float64 {
	hardest := walks[slices.IndexFunc(walks, func(w walk) bool { return w.hardest })]
	a, b := hardest.threshold+overshoot*hardest.deviation, hardest.opposite+overshoot*hardest.deviation
	if a == b {
		return math.Tanh(a / 2)
	}
	p := -math.Expm1(-a) / (math.Expm1(b) - math.Expm1(-a))
	return 1 - p*(1+b/a)
}

// central also serves sct, which is its case of one sensor.
func (p *probes) central() Time {
	walks := p.pooledWalks(0)
	steps := meanTime(func(n float64) float64 {
		return p.truthLeads(n, 1) * all(walks, func(w *walk) float64 { return w.crossed(n) })
	})
	return Time{Probing: 1 + (steps-1)*wrongExits(walks)}
}

// relay is central with old news: the probes of a node at depth d reach the root
// d − 1 steps late, and a new leader reaches the node d steps late.
func (p *probes) relay() Time {
	tree := p.Weights.Graph().SpanningTree()
	m, lag := p.Model.Hypotheses(), 0.0
	late, total := make([]float64, (tree.Height+1)*m), make([]float64, m) // drifts, by [steps late][rival]
	for l, depth := range tree.Depth {
		for j, drift := range p.Model.Drift(p.Strategy, l, p.Truth) {
			late[max(depth-1, 0)*m+j] += drift
			total[j] += drift
		}
		lag += float64(max(2*depth-1, 0)) / float64(len(tree.Depth))
	}
	walks := p.pooledWalks(lag)
	steps := meanTime(func(n float64) float64 {
		return all(walks, func(w *walk) float64 {
			heard := 0.0 // in steps of the whole network
			for delay := 0; delay <= tree.Height && float64(delay) < n; delay++ {
				heard += (n - float64(delay)) * late[delay*m+w.rival] / total[w.rival]
			}
			return w.crossed(heard)
		})
	})
	return Time{Setup: float64(2 * tree.Height), Probing: 1 + (steps-1)*wrongExits(walks), Halt: float64(tree.Height)}
}

// belief stops L + 2 steps after the node that lags most has passed x.
func (p *probes) belief() Time {
	sensors, m := float64(p.Model.Sensors()), p.Model.Hypotheses()
	walks, squares := p.pooledWalks(0), make([]float64, m)
	for l := range p.Model.Sensors() {
		for j, drift := range p.evidenceOf(l, l+1).drift[p.Truth] {
			squares[j] += drift * drift
		}
	}
	steps := meanTime(func(n float64) float64 {
		noise, bias, modes := p.disagreement(n)
		return all(walks, func(w *walk) float64 {
			unevenness := max(squares[w.rival]-w.drift*w.drift/sensors, 0) * sensors / max(sensors-1, 1)
			lag := expectedMaximum(modes) * math.Sqrt(noise*w.deviation*w.deviation+bias*unevenness)
			return w.above(w.threshold+lag, n)
		})
	})
	return Time{Probing: steps + sensors + 2}
}

// disagreement says how far the nodes' scores lie from their mean after n steps
// of running consensus. A mode of W with eigenvalue λ has kept Σₜ λ²ᵗ of the
// variance of a step, and (Σₜ λᵗ)² of the squared differences between the sensors'
// drifts. It returns those two sums over all modes, and how many modes matter.
func (p *probes) disagreement(n float64) (noise, bias, modes float64) {
	squares := 0.0
	for _, lambda := range p.Weights.Modes() {
		left := math.Pow(lambda, n)
		kept, sum := lambda*lambda*(1-left*left)/(1-lambda*lambda), lambda*(1-left)/(1-lambda)
		noise, bias, squares = noise+kept, bias+sum*sum, squares+kept*kept
	}
	return noise, bias, noise * noise / max(squares, 1e-300)
}

// expectedMaximum is about the mean of the greatest of the n + 1 values that n
// independent modes give, in units of their deviation, by Blom's formula.
func expectedMaximum(n float64) float64 {
	n = max(n, 1) + 1
	return math.Sqrt2 * math.Erfinv(2*(n-0.375)/(n+0.25)-1) * math.Sqrt(n/(n-1))
}
