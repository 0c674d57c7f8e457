package engine

import (
	"math"

	"github.com/chernoff/chernoff/bench/protocol/internal/probe"
)

// Threshold is the lead that a leader needs over hypothesis 0, and over any other rival.
// It judges scores that are floats, as a [probe.Bank] judges its own.
type Threshold struct{ overNull, overOthers float64 }

func newThreshold(threshold, asymmetry float64) Threshold {
	return Threshold{probe.Reachable(float64(asymmetry * threshold)), probe.Reachable(threshold)}
}

// Standing is how a leader stands.
type Standing struct {
	// Lead is over the closest rival. Margin is over the rival that is furthest from
	// being cleared, and Needed is the threshold against that one.
	Lead, Margin, Needed float64
}

// Cleared reports whether the leader is far enough ahead of every rival.
func (s Standing) Cleared() bool { return s.Margin >= s.Needed }

// Judge returns the standing of a leader.
func (h Threshold) Judge(scores []float64, leader int) Standing {
	if leader == 0 || h.overNull == h.overOthers {
		lead := marginOf(scores, leader)
		return Standing{lead, lead, h.overOthers}
	}
	overNull, overOthers := scores[leader]-scores[0], marginOf(scores[1:], leader-1)
	lead := min(overNull, overOthers)
	if overOthers-h.overOthers < overNull-h.overNull || math.IsNaN(overOthers) {
		return Standing{lead, overOthers, h.overOthers}
	}
	return Standing{lead, overNull, h.overNull}
}

// marginOf returns the leader's score less the best of the others.
func marginOf(scores []float64, leader int) float64 {
	rival := math.Inf(-1)
	for j, score := range scores {
		if j != leader {
			rival = max(rival, score)
		}
	}
	return scores[leader] - rival
}
