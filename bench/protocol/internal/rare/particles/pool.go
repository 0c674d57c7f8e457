package particles

import (
	"fmt"
	"math"

	"github.com/chernoff/chernoff/bench/protocol/internal/rare"
	"github.com/chernoff/chernoff/theory/random"
	"github.com/chernoff/chernoff/theory/sensor"
)

// A particle is one path of a set of scores. Summed over a pool, weight × f is
// unbiased for the mean of any f under the truth.
type particle struct {
	weight float64
	// potential is that of its scores: see [potentialOf].
	potential float64
	// newest is its last entry in the pool's history.
	newest int32
	// run counts the steps for which it has preferred the wrong decision.
	run        int32
	preference int16
	leader     uint8
	class      uint8
}

// A change says that a path's preference, or under a Total its leader, has had a
// value since some step. Paths that share a past share its changes.
type change struct {
	step, earlier int32
	value         int16
}

// A generation is a pool's particles at one time.
type generation struct {
	particles []particle
	scores    []float64 // [particle][hypothesis]
}

func newGeneration(size, hypotheses int) generation {
	return generation{make([]particle, size), make([]float64, size*hypotheses)}
}

// A pool is the particle system of one set of scores, for one wrong decision.
type pool struct {
	*tilting
	*resampler
	hypotheses    int
	stream        random.Stream
	history       []change
	gains, scores []float64 // scratch
	turn          sensor.Turn
}

func newPool(t *tilting, scratch *resampler) *pool {
	m := t.problem.Model.Hypotheses()
	return &pool{tilting: t, resampler: scratch, hypotheses: m, gains: make([]float64, m), scores: make([]float64, m)}
}

// begin deals each particle an order for ties, as scores below the last digit.
// The first leaders come in even shares.
func (p *pool) begin(first generation, stream random.Stream) {
	p.stream, p.history = stream, append(p.history[:0], change{value: none})
	m, offset := p.hypotheses, p.stream.IntN(p.hypotheses)
	for k := range first.particles {
		scores := first.scores[k*m:][:m]
		leader := (k*m + offset) / len(first.particles)
		for j := range m - 1 { // shuffle the lower ranks, by Fisher and Yates's method
			other := p.stream.IntN(j + 1)
			scores[j] = scores[other]
			scores[other] = float64(j) * tieBreak
		}
		scores[m-1] = scores[leader]
		scores[leader] = float64(m-1) * tieBreak
		first.particles[k] = particle{
			weight: 1 / float64(len(first.particles)), potential: potentialOf(-p.exponent),
			preference: none, leader: uint8(leader), class: p.classOf(uint8(leader)),
		}
	}
}

// classOf returns the class of a particle that does not prefer the wrong decision.
func (p *pool) classOf(leader uint8) uint8 {
	if int(leader) == p.decision {
		return wrongLeader
	}
	return otherLeader
}

// record adds a change to a particle's past.
func (p *pool) record(to *particle, step int, value int16) {
	p.history = append(p.history, change{int32(step), to.newest, value})
	to.newest = int32(len(p.history) - 1)
}

// probe selects a generation into the next, and lets sensor l probe once for
// each child. A lag above 1 makes it act on the leader that the history has for
// that many steps ago. It reports whether any particle was left.
//
// The children draw their outcomes from a randomly shifted golden-ratio sequence.
// Each word is uniform, but those of neighbours are evenly spread.
func (p *pool) probe(from, to generation, l, step, lag int) bool {
	const goldenRatio = 0x9e3779b97f4a7c15
	parents := p.choose(from.particles, p.stream.Float64())
	word := p.stream.Uint64()
	m, proposals, policy := p.hypotheses, p.proposals[l], p.problem.Policy
	for k, parent := range parents {
		child := &to.particles[k]
		before, after := from.scores[int(parent)*m:][:m], to.scores[k*m:][:m]
		*child = from.particles[parent]
		index := int(child.leader)
		if lag > 1 {
			index = p.valueAt(child.newest, step-lag)
		}
		if policy != nil {
			if action := p.ask(l, step, index, before); action != sensor.FromMix {
				index = m + action
			}
		}
		proposal := proposals[index].Load()
		if proposal == nil {
			proposal = p.makeProposal(l, index)
		}
		word += goldenRatio
		c := proposal.draw(word)
		gains, weight := c.gains, c.weight
		if c.width > 0 { // a continuous observation, somewhere within the interval
			gains = p.gains
			weight = rare.Exp(weight + c.alphabet.gainsAt(c.place(word), p.problem.Truth, gains))
		}
		child.weight = child.weight / p.children[parent] * weight
		for j, gain := range gains[:m] {
			after[j] = before[j] + gain
		}
		if c.width > 0 || p.singleRival != nil {
			child.potential = p.potentialAt(after)
		} else { // the same, without an exponential
			child.potential = lesser(child.potential*c.potential, largestPotential)
		}
	}
	return parents != nil
}

// valueAt returns the value that a path, given by its newest change, had in some step.
func (p *pool) valueAt(newest int32, step int) int {
	for int(p.history[newest].step) > max(step, 0) {
		newest = p.history[newest].earlier
	}
	return int(p.history[newest].value)
}

// ask returns the policy's action. Like any other fault of a policy, one that does
// not exist is a panic.
func (p *pool) ask(l, step, leader int, scores []float64) int {
	runnerUp := none
	for j, score := range scores {
		if j != leader && (runnerUp == none || score > scores[runnerUp]) {
			runnerUp = j
		}
	}
	p.turn = sensor.Turn{
		Sensor: l, Leader: leader, RunnerUp: runnerUp, Probe: int64(step - p.problem.Start[l] + 1),
		Scores: scores, Stream: &p.stream,
	}
	action := p.problem.Policy.Action(&p.turn)
	if actions := p.problem.Model.Actions(); action < sensor.FromMix || action >= actions {
		panic(fmt.Sprintf("the policy chose action %d, but the actions are 0 to %d", action, actions-1))
	}
	return action
}

// judge returns the leader of some scores, and whether the tested hypothesis
// clears its thresholds. Its threshold against itself must be at most 0.
func judge(scores []float64, tested uint8, thresholds []float64) (leader uint8, cleared bool) {
	// This works on bits and integers, since a branch on a float would often be mispredicted.
	own, thresholds := scores[tested], thresholds[:len(scores)]
	var margins uint64 // its sign bit is set once any margin is negative
	first, best := 0, int64(math.MinInt64)
	for j, score := range scores {
		margins |= math.Float64bits(own - score - thresholds[j])
		if rank := orderedBits(score); rank > best {
			best, first = rank, j
		}
	}
	return uint8(first), int64(margins) >= 0
}

// orderedBits maps floats to integers in the same order. The bits of a negative float
// grow as it falls, so all but its sign are flipped.
func orderedBits(x float64) int64 {
	bits := int64(math.Float64bits(x))
	return bits ^ int64(uint64(bits>>63)>>1)
}

// lesser is min for numbers that are not negative, whose bits have their order.
// It is faster, since it need not care for NaN.
func lesser(a, b float64) float64 {
	return math.Float64frombits(min(math.Float64bits(a), math.Float64bits(b)))
}

// remainder estimates an upper bound on the chance that a path prefers the wrong
// decision now or later. By Ville's inequality, a martingale that stands at
// m < 1 and is never negative reaches 1 with a chance of at most m.
func (p *pool) remainder(g generation) float64 {
	total := 0.0
	for k, particle := range g.particles {
		chance := 1.0
		if particle.run == 0 {
			chance = rare.Exp(min(p.againstTruth.importance(g.scores[k*p.hypotheses:]), 0))
		}
		total += float64(particle.weight * chance)
	}
	return total
}
