package sensor

import (
	"fmt"
	"math"
	"slices"
)

const (
	// certifiedGap is the largest relative gap to the dual that is accepted.
	certifiedGap = 1e-7
	// priceTolerance is the least relative gain for which a column enters.
	priceTolerance = 1e-10
	maxPivots      = 500_000
)

// pivotTolerances are tried in turn. The first fails only where the
// divergences span many orders of magnitude.
var pivotTolerances = []float64{1e-9, 2e-8, 1e-11, 1e-13, 1e-7}

// solution is an answer to the max-min programme, with its certificate.
type solution struct {
	mixes [][]float64 // [sensor][action]
	value float64     // what the mixes achieve
	dual  float64     // what nothing can exceed
}

// maximin solves max_q min_j Σₗ Σᵤ qₗ(u)·payoff[ℓ][u][j].
//
// It is the revised simplex method with column generation (Dantzig and Wolfe,
// 1960). A column is one action for every sensor, and the master programme is
// min Σy subject to Σₖ yₖ·columnₖ ≥ demand, with one row for each rival. Its
// size does not grow with the sensors, where a general solver's does. And when
// several answers are optimal, as in symmetric models, this one picks the same
// on every processor, which the records need.
func maximin(payoff [][][]float64) (solution, error) {
	best := solution{dual: math.Inf(1)}
	for _, tolerance := range pivotTolerances {
		answer := newProgramme(payoff, tolerance).solve()
		if answer.value > best.value {
			best.mixes, best.value = answer.mixes, answer.value
		}
		if answer.dual < best.dual {
			best.dual = answer.dual
		}
		if best.certified() {
			return best, nil
		}
	}
	return solution{}, fmt.Errorf("the max-min programme was solved only to between %.9g and %.9g; "+
		"bring the sizes of the divergences closer together", best.value, best.dual)
}

func (s solution) certified() bool { return s.value >= s.dual*(1-certifiedGap) }

// column is a variable of the master programme.
type column struct {
	entries []float64
	cost    float64 // 1, or 0 for a surplus variable
	actions []int   // by sensor; nil for a surplus variable and for the uniform mix
}

type programme struct {
	payoff    [][][]float64
	tolerance float64   // of the ratio test
	scale     []float64 // the uniform mix's payoff, which each row is divided by
	pool      []column
	basis     []int       // indices into pool
	inverse   [][]float64 // of the basis matrix
	level     []float64   // of the basic variables
}

// newProgramme starts from the uniform mix, which is feasible by itself.
func newProgramme(payoff [][][]float64, tolerance float64) *programme {
	rivals, actions := len(payoff[0][0]), len(payoff[0])
	p := &programme{payoff: payoff, tolerance: tolerance, scale: make([]float64, rivals), inverse: matrix(rivals, rivals)}
	for _, sensor := range payoff {
		addScaled(p.scale, 1, drift(sensor, filled(actions, 1/float64(actions))))
	}
	hardest := slices.Index(p.scale, slices.Min(p.scale))
	for j, surplus := range matrix(rivals, rivals) {
		surplus[j] = -1
		p.pool, p.basis = append(p.pool, column{entries: surplus}), append(p.basis, j)
		// Unequal nudges to the demands keep symmetric models from cycling.
		demand := float64(p.scale[hardest] / p.scale[j] * (1 - float64(1e-13*float64(j+1))))
		p.level = append(p.level, max(1-demand, 0))
		p.inverse[j][j], p.inverse[j][hardest] = -1, 1
	}
	p.pool = append(p.pool, column{entries: filled(rivals, 1), cost: 1})
	p.basis[hardest], p.level[hardest] = rivals, 1
	return p
}

func (p *programme) solve() solution {
	prices := make([]float64, len(p.basis))
	for range maxPivots {
		clear(prices)
		for row, k := range p.basis {
			addScaled(prices, p.pool[k].cost, p.inverse[row])
		}
		entering := p.cheapest(prices)
		if entering < 0 {
			reply := p.bestReply(prices)
			if dot(prices, reply.entries) <= 1+2*priceTolerance {
				break
			}
			entering, p.pool = len(p.pool), append(p.pool, reply)
		}
		if !p.pivot(entering) {
			break
		}
	}
	// Any weights on the rivals bound the value: no mix beats the best reply.
	weight := 0.0
	for j := range prices {
		prices[j] = max(prices[j], 0)
		weight += prices[j] / p.scale[j]
	}
	mixes := p.mixes()
	answer := solution{mixes, p.achieved(mixes), dot(prices, p.bestReply(prices).entries) / weight}
	if !answer.certified() {
		// A rival that is far easier than the rest needs a share so small that
		// it can be lost in rounding. A trace of every action covers it.
		for _, mix := range mixes {
			for u := range mix {
				mix[u] = (mix[u] + certifiedGap/4/float64(len(mix))) / (1 + certifiedGap/4)
			}
		}
		answer.value = p.achieved(mixes)
	}
	return answer
}

// cheapest returns the known column with the most negative reduced cost, or −1.
func (p *programme) cheapest(prices []float64) int {
	best, gain := -1, priceTolerance
	for k, candidate := range p.pool {
		if g := dot(prices, candidate.entries) - candidate.cost; g > gain && !slices.Contains(p.basis, k) {
			best, gain = k, g
		}
	}
	return best
}

// bestReply returns the column in which each sensor takes its most valuable action.
func (p *programme) bestReply(prices []float64) column {
	weights := make([]float64, len(prices))
	for j, price := range prices {
		weights[j] = price / p.scale[j]
	}
	reply := column{make([]float64, len(prices)), 1, make([]int, len(p.payoff))}
	for l, sensor := range p.payoff {
		best := dot(weights, sensor[0])
		for u := 1; u < len(sensor); u++ {
			if worth := dot(weights, sensor[u]); worth > best {
				reply.actions[l], best = u, worth
			}
		}
		addScaled(reply.entries, 1, sensor[reply.actions[l]])
	}
	for j := range reply.entries {
		reply.entries[j] /= p.scale[j]
	}
	return reply
}

// pivot brings a column into the basis, and reports whether it could.
func (p *programme) pivot(entering int) bool {
	direction := make([]float64, len(p.basis))
	for row := range direction {
		direction[row] = dot(p.inverse[row], p.pool[entering].entries)
	}
	leaving := p.leavingRow(direction)
	if leaving < 0 {
		return false
	}
	step := p.level[leaving] / direction[leaving]
	for j := range p.inverse[leaving] {
		p.inverse[leaving][j] /= direction[leaving]
	}
	for row, rate := range direction {
		if row != leaving {
			addScaled(p.inverse[row], -rate, p.inverse[leaving])
			p.level[row] = max(p.level[row]-float64(step*rate), 0)
		}
	}
	p.basis[leaving], p.level[leaving] = entering, step
	return true
}

// leavingRow is Harris's ratio test: of the rows that block the step to within
// a tolerance, it takes the one with the largest pivot, which keeps the inverse
// accurate. It returns −1 if no row blocks.
func (p *programme) leavingRow(direction []float64) int {
	tolerance, limit, leaving := p.tolerance, math.Inf(1), -1
	for row, rate := range direction {
		if rate > tolerance {
			limit = min(limit, (p.level[row]+tolerance)/rate)
		}
	}
	for row, rate := range direction {
		if rate > tolerance && p.level[row]/rate <= limit && (leaving < 0 || rate > direction[leaving]) {
			leaving = row
		}
	}
	return leaving
}

// mixes turns the basic columns back into one action distribution per sensor.
func (p *programme) mixes() [][]float64 {
	actions := len(p.payoff[0])
	mixes := matrix(len(p.payoff), actions)
	for l, mix := range mixes {
		for row, k := range p.basis {
			if basic := p.pool[k]; basic.actions != nil {
				mix[basic.actions[l]] += p.level[row]
			} else {
				addScaled(mix, basic.cost*p.level[row], filled(actions, 1/float64(actions)))
			}
		}
		mixes[l] = normalised(mix)
	}
	return mixes
}

func (p *programme) achieved(mixes [][]float64) float64 {
	total := make([]float64, len(p.scale))
	for l, mix := range mixes {
		addScaled(total, 1, drift(p.payoff[l], mix))
	}
	return slices.Min(total)
}
