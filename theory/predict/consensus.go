package predict

import "math"

// consensusWork is the most updates of one entry along one edge that are spent
// on a consensus.
const consensusWork = 2e6

// consensusRounds returns the length of CCT's initialization: until neighbours
// are within c/L², and then L + 2 rounds for the counter. It averages the
// capabilities until the slowest mode of W is all that is left, and from there
// lets the widest gap shrink by the spectral radius in each round.
func (p *probes) consensusRounds() float64 {
	sensors, m := p.Model.Sensors(), p.Model.Hypotheses()
	edges, weights := p.Weights.Graph().Edges(), p.Weights.OnEdges()
	now, next := make([]float64, 0, sensors*m), make([]float64, sensors*m)
	for _, capability := range p.Strategy.Capability {
		now = append(now, capability...)
	}
	logTolerance, rate := -p.LogInvCost-2*math.Log(float64(sensors)), -math.Log(p.Weights.SpectralRadius())
	tolerance, limit := math.Exp(logTolerance), min(2/rate+2, consensusWork/float64(len(edges)*m))
	for rounds := 0.0; ; rounds++ {
		copy(next, now)
		widest := 0.0
		for k, edge := range edges {
			for i := range m {
				a, b := edge[0]*m+i, edge[1]*m+i
				gap := now[b] - now[a]
				flow := float64(weights[k] * gap) // not fused, since a gap may be nothing but rounding
				next[a], next[b] = next[a]+flow, next[b]-flow
				if math.Abs(gap) > widest {
					widest = math.Abs(gap)
				}
			}
		}
		if widest <= tolerance || rounds > 0 && math.IsInf(rate, 1) {
			return rounds + float64(sensors+2)
		}
		if rounds > limit {
			return rounds + (math.Log(widest)-logTolerance)/rate + 0.5 + float64(sensors+2) // ½ for rounding up
		}
		now, next = next, now
	}
}
