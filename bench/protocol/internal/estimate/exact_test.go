package estimate_test

import (
	"context"
	"math"
	"slices"

	"github.com/chernoff/chernoff/bench/protocol/internal/builtin"
	"github.com/chernoff/chernoff/bench/protocol/internal/engine"
	"github.com/chernoff/chernoff/bench/protocol/internal/rare/particles"
	"github.com/chernoff/chernoff/theory/sensor"
)

// This file computes the error of up to three lattice sensors exactly, by carrying
// the distribution of the whole network's state from step to step. It plays the
// stopping rules as they are written, and shares only thresholds and starting steps
// with the estimator.

// lattice returns sensors whose chances are powers of two over a common sum, given
// their exponents by [sensor][hypothesis][action][symbol]. So every score is a whole
// multiple of log 2.
func lattice(exponents [][][][]int) *sensor.Model {
	family, _ := sensor.FamilyNamed("categorical")
	table := make([][][]sensor.Distribution, len(exponents))
	for l := range table {
		for _, byAction := range exponents[l] {
			var laws []sensor.Distribution
			for _, powers := range byAction {
				chances, sum := make([]float64, len(powers)), 0.0
				for _, power := range powers {
					sum += math.Ldexp(1, power)
				}
				for k, power := range powers {
					chances[k] = math.Ldexp(1, power) / sum
				}
				laws = append(laws, family.New(chances))
			}
			table[l] = append(table[l], laws)
		}
	}
	return must(sensor.NewModel(table))
}

// exactNode is one sensor. Scores are against the truth, in units of log 2.
type exactNode struct {
	scores     [3]int16
	ranks      [3]int8
	preference int8
	d, run     int8 // CCT's counters
}

type exactState [3]exactNode

type exactRecursion struct {
	engine.Config
	*particles.Problem
	sensors, hypotheses int
}

// exactLogError drops the states whose chance of ending wrongly is provably below
// negligible, and returns the total of those chances too.
func exactLogError(c engine.Config, truth int, negligible float64) (logError, dropped float64) {
	e := exactRecursion{c, must(builtin.ParticleProblem(context.Background(), &c, truth)), c.Model.Sensors(), c.Model.Hypotheses()}
	orders := [][3]int8{{0, 1}, {1, 0}}
	if e.hypotheses == 3 {
		orders = [][3]int8{{0, 1, 2}, {0, 2, 1}, {1, 0, 2}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}}
	}
	branches, states := []branch{{chance: 1}}, map[exactState]float64{}
	for l := range e.sensors {
		branches = spread(branches, l, func(_ exactNode, add func(exactNode, float64)) {
			for _, ranks := range orders {
				add(exactNode{ranks: ranks, preference: engine.None}, 1/float64(len(orders)))
			}
		})
	}
	for _, b := range branches {
		states[b.state] = b.chance
	}
	wrong := 0.0
	for step := 1; len(states) > 0; step++ {
		next := map[exactState]float64{}
		for before, chance := range states {
			for _, b := range e.probeAll(branch{before, chance}, step) {
				if decision := e.decide(&before, &b.state, step); decision == engine.None {
					next[b.state] += b.chance
				} else if decision != truth {
					wrong += b.chance
				}
			}
		}
		for state, chance := range next {
			if risk := chance * e.prospect(&state); risk < negligible {
				dropped += risk
				delete(next, state)
			}
		}
		states = next
	}
	return math.Log(wrong), dropped
}

type branch struct {
	state  exactState
	chance float64
}

// spread replaces one sensor's node by each of its successors.
func spread(branches []branch, l int, successors func(exactNode, func(exactNode, float64))) (next []branch) {
	successors(branches[0].state[l], func(node exactNode, share float64) {
		for _, b := range branches {
			b.state[l] = node
			next = append(next, branch{b.state, b.chance * share})
		}
	})
	return next
}

func (e *exactRecursion) probeAll(before branch, step int) []branch {
	branches := []branch{before}
	for l := range e.sensors {
		if step >= e.Start[l] {
			branches = spread(branches, l, func(node exactNode, add func(exactNode, float64)) { e.probe(l, node, add) })
		}
	}
	return branches
}

func (e *exactRecursion) probe(l int, before exactNode, add func(exactNode, float64)) {
	leader := 0
	for j := range e.hypotheses {
		if gap := before.scores[j] - before.scores[leader]; gap > 0 || gap == 0 && before.ranks[j] > before.ranks[leader] {
			leader = j
		}
	}
	for action, share := range e.Mix[l][leader] {
		chances := func(j int) []float64 { return e.Config.Model.Law(l, j, action).(sensor.Categorical).P }
		for symbol := 0; symbol < len(chances(0)) && share > 0; symbol++ {
			node, cleared := before, true
			for j := range e.hypotheses {
				node.scores[j] += int16(math.Round(math.Log2(chances(j)[symbol] / chances(e.Truth)[symbol])))
			}
			for j := range e.hypotheses {
				cleared = cleared && float64(node.scores[leader]-node.scores[j])*math.Ln2 >= e.Thresholds[l][leader][j]
			}
			if cleared {
				node.preference = int8(leader)
			} else if e.Simultaneous || e.Protocol == "cct" {
				node.preference = engine.None
			}
			add(node, share*chances(e.Truth)[symbol])
		}
	}
}

// decide applies the stopping rule, and returns the decision or None.
func (e *exactRecursion) decide(before, now *exactState, step int) int {
	if e.Protocol != "cct" {
		if slices.ContainsFunc(now[:e.sensors], func(n exactNode) bool { return n.preference != now[0].preference }) {
			return engine.None
		}
		return int(now[0].preference)
	}
	for l := range e.sensors {
		if step < e.Start[l] {
			continue
		}
		node, least, agreed := &now[l], min(before[l].run, before[l].d), now[l].preference != engine.None
		for _, link := range e.Weights.Graph().Links(l) {
			least, agreed = min(least, before[link.To].d), agreed && now[link.To].preference == node.preference
		}
		if node.d = least + 1; int(node.d) > e.sensors+1 {
			return int(before[l].preference)
		}
		if node.run = min(node.run+1, int8(e.sensors+1)); !agreed {
			node.run = 0
		} else if node.preference != before[l].preference {
			node.run = 1
		}
	}
	return engine.None
}

// prospect bounds the chance of a wrong decision from a state, by Ville's inequality.
func (e *exactRecursion) prospect(state *exactState) (total float64) {
	if slices.ContainsFunc(state[:e.sensors], func(n exactNode) bool { return n.d > 1 || n.run > 0 }) &&
		slices.ContainsFunc(state[:e.sensors], func(n exactNode) bool { return n.preference != engine.None && int(n.preference) != e.Truth }) {
		return 1 // a window may be about to close
	}
	for j := range e.hypotheses {
		logChance := 0.0
		for l, node := range state[:e.sensors] {
			if int(node.preference) != j {
				logChance += min(float64(node.scores[j])*math.Ln2-e.Thresholds[l][j][e.Truth], 0)
			}
		}
		if j != e.Truth {
			total += math.Exp(logChance)
		}
	}
	return total
}
