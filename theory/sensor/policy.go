package sensor

import (
	"math"

	"github.com/chernoff/chernoff/theory/random"
)

// FromMix is the action that stands for a draw from the leader's mix.
const FromMix = -1

// Policy chooses a sensor's actions. One value serves all sensors and trials at
// once, so it must keep no state, and take its random numbers from the turn.
type Policy interface {
	// Action returns the action to take, or [FromMix].
	Action(*Turn) int
}

// Turn is what a sensor knows when it is about to probe. Do not keep it, or
// change its scores.
type Turn struct {
	Sensor int
	// Leader is the hypothesis to probe for, and RunnerUp the best of the others.
	Leader, RunnerUp int
	// Probe is the number of this probe, from 1.
	Probe int64
	// Scores are the log-likelihoods, up to a term that they share.
	Scores []float64
	Stream *random.Stream
}

// Explore returns the policy whose t-th action is uniform with probability
// 1/√t, and otherwise comes from the leader's mix.
func (m *Model) Explore() Policy { return explore{m.Actions()} }

type explore struct{ actions int }

func (e explore) Action(turn *Turn) int {
	if turn.Stream.Float64()*math.Sqrt(float64(turn.Probe)) < 1 {
		return turn.Stream.IntN(e.actions)
	}
	return FromMix
}

// TopTwo returns the policy that takes the action with the largest
// D(leader ‖ runner-up), the lowest-numbered on ties.
func (m *Model) TopTwo() Policy {
	hypotheses := m.Hypotheses()
	p := topTwo{hypotheses, make([]int32, m.Sensors()*hypotheses*hypotheses)}
	for at := range p.best {
		laws := m.sensors[at/hypotheses/hypotheses].laws
		leader, runnerUp, largest := laws[at/hypotheses%hypotheses], laws[at%hypotheses], 0.0
		for u, law := range leader {
			if divergence := law.Divergence(runnerUp[u]); divergence > largest {
				p.best[at], largest = int32(u), divergence
			}
		}
	}
	return p
}

type topTwo struct {
	hypotheses int
	best       []int32 // [sensor][leader][runner-up]
}

func (p topTwo) Action(turn *Turn) int {
	return int(p.best[(turn.Sensor*p.hypotheses+turn.Leader)*p.hypotheses+turn.RunnerUp])
}
