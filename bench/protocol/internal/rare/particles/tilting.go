package particles

import (
	"math"
	"sync/atomic"

	"github.com/chernoff/chernoff/bench/protocol/internal/rare"
)

// A tilting is the change of measure that leads one pool to one wrong decision: its
// directions, and the proposals of its sensors. A poor one costs precision, and adds no bias.
type tilting struct {
	// direction is the dominant one from the start.
	direction
	// singleRival is empty if only the truth stands in the way. Otherwise it holds the
	// direction against each rival alone, for paths that have already cleared the others.
	singleRival []direction
	// staying is the one of all those that best describes a stay beyond the thresholds.
	staying direction
	// againstTruth has λ = 1 for the truth. Then exp(importance) is a multiple of the
	// likelihood ratio of the decision to the truth, and so a martingale.
	againstTruth direction

	problem    *Problem
	alphabets  [][]*alphabet // [sensor][action]
	law        stepLaw
	thresholds []float64 // of the decision, by rival
	// proposals is indexed by sensor, then by leader or by M + action. Each is
	// made when it is first needed, by whichever repeat needs it.
	proposals map[int][]atomic.Pointer[proposal]
}

func newTilting(problem *Problem, alphabets [][]*alphabet, sensors []int, decision int) *tilting {
	t := &tilting{
		problem: problem, alphabets: alphabets,
		thresholds: problem.Thresholds[sensors[0]][decision], proposals: map[int][]atomic.Pointer[proposal]{},
	}
	for _, l := range sensors {
		t.law = append(t.law, outcomesOf(alphabets[l], problem.Mix[l][decision]))
		t.proposals[l] = make([]atomic.Pointer[proposal], problem.Model.Hypotheses()+problem.Model.Actions())
	}
	t.againstTruth = directionAgainst(problem.Truth, decision, t.thresholds)
	t.setDirections(0)
	return t
}

// setDirections finds the directions whose Λ is at the given level.
func (t *tilting) setDirections(level float64) {
	first := t.againstTruth
	if steeper, found := t.law.scaleToLevel(first, level); found {
		first = steeper
	}
	t.direction, t.singleRival = t.law.dominant(first, t.thresholds, level), nil
	for rival, lambda := range t.lambda {
		if lambda == 0 || rival == t.problem.Truth {
			continue
		}
		if t.singleRival == nil {
			t.singleRival = []direction{first}
		}
		if alone, found := t.law.scaleToLevel(directionAgainst(rival, t.decision, t.thresholds), level); found {
			t.singleRival = append(t.singleRival, alone)
		}
	}
	// A stay of n steps has a chance of at most about exp(n·Λ(λ/2)), for any λ.
	least := math.Inf(1)
	for _, d := range t.directions() {
		half := d.scaled(0.5)
		if value, _, _ := t.law.cumulant(&half); value < least {
			least, t.staying = value, d
		}
	}
}

// directions returns the dominant one, and then those against single rivals.
func (t *tilting) directions() []direction { return append([]direction{t.direction}, t.singleRival...) }

// largestPotential keeps the powers of a potential, up to the fifth, within a float64.
const largestPotential = 1e40

// potentialOf returns exp(importance/4), by which selection favours a particle. With
// the quarter, whole powers of it stand for the multiples ¼, ½, … of a direction.
func potentialOf(importance float64) float64 { return min(rare.Exp(importance/4), largestPotential) }

// potentialAt returns the potential of some scores, by the direction in which they have
// furthest to go.
func (t *tilting) potentialAt(scores []float64) float64 {
	importance := t.importance(scores)
	for k := range t.singleRival {
		importance = min(importance, t.singleRival[k].importance(scores))
	}
	return potentialOf(importance)
}

func (t *tilting) makeProposal(sensor, index int) *proposal {
	var mix []float64
	if action := index - t.problem.Model.Hypotheses(); action < 0 {
		mix = t.problem.Mix[sensor][index]
	} else {
		mix = make([]float64, action+1)
		mix[action] = 1
	}
	made := newProposal(outcomesOf(t.alphabets[sensor], mix), t.directions())
	t.proposals[sensor][index].Store(made)
	return made
}
