package builtin

import (
	"slices"

	"github.com/chernoff/chernoff/bench/protocol/internal/engine"
)

// A node's broadcast is one word: its counter d, above its preference + 1. A
// node that has halted says the complement of its decision, which is negative.
// So the least word heard has the least d, or tells of a halt. The word 0 is a
// neighbour that is still initializing, or was never heard.
const (
	preferenceBits = 8
	preferenceMask = 1<<preferenceBits - 1
)

// stopping is the rule by which nodes on a graph halt together (the paper's
// Algorithm 3).
type stopping struct {
	*wiring
	limit   int32 // a node halts when its d exceeds this
	numbers int64 // in one broadcast
	slots   []int32
	outbox  []int32
	inbox   []int32 // the outbox itself on reliable links
	up      []bool  // by edge, in this step

	states  []stoppingNode
	running int     // nodes that have not halted
	talking int64   // links of the nodes that are testing
	notices []int32 // links of halted nodes on which the halt has yet to get through
	unanimity
}

type stoppingNode struct {
	testing  bool
	d        int32
	run      int32 // the paper's x: steps in agreement with all neighbours
	previous int32 // the last step's preference + 1
}

func newStopping(w *wiring, lossy bool, numbers int) *stopping {
	s := &stopping{
		wiring: w, limit: int32(w.nodes() + 1), numbers: int64(numbers), slots: w.inboxSlots(lossy),
		outbox: make([]int32, w.nodes()), states: make([]stoppingNode, w.nodes()),
		notices: make([]int32, 0, len(w.from)), up: slices.Repeat([]bool{true}, len(w.edges)),
	}
	if s.inbox = s.outbox; lossy {
		s.inbox = make([]int32, len(w.from))
	}
	return s
}

func (s *stopping) reset() {
	clear(s.outbox)
	clear(s.inbox)
	clear(s.states)
	s.running, s.talking, s.notices, s.unanimity = s.nodes(), 0, s.notices[:0], unanimity{}
}

// start makes a node probe and broadcast from the next step on.
func (s *stopping) start(t *engine.Trial, node int) {
	s.states[node].testing = true
	s.talking += s.degree(node)
	t.Bank.Start(node)
}

func (s *stopping) chargeBroadcasts(t *engine.Trial, steps int64) {
	t.Charge(steps*s.talking, steps*s.talking*s.numbers)
}

// step broadcasts the preferences of this step, and applies the rule. On lossy
// links the caller has drawn up.
func (s *stopping) step(t *engine.Trial, preferences []int64) {
	s.sendNotices(t)
	s.chargeBroadcasts(t, 1)
	if t.Links.Reliable() && !t.Watched() && s.skip(preferences) {
		return
	}
	for node := range s.states {
		if state := &s.states[node]; state.testing {
			s.outbox[node] = state.d<<preferenceBits | int32(preferences[node]+1)
			if t.Watched() {
				t.Report(node, engine.SentPreference, engine.None, s.degree(node))
			}
		}
	}
	if !t.Links.Reliable() {
		for k, from := range s.from {
			if s.up[s.edge[k]] {
				s.inbox[k] = s.outbox[from]
			}
		}
	}
	if halting := s.listen(); halting {
		s.halt(t)
	}
}

// listen updates the counters. A node that must halt is left with a negative
// d, the complement of its decision; listen reports whether there is one.
func (s *stopping) listen() (halting bool) {
	limit, inbox, slots, first := s.limit, s.inbox, s.slots, s.first
	var signs int32
	for node := range s.states {
		state := &s.states[node]
		if !state.testing {
			continue
		}
		own := s.outbox[node]
		least, differences := own, int32(0)
		for _, slot := range slots[first[node]:first[node+1]] {
			heard := inbox[slot]
			least, differences = min(least, heard), differences|(heard^own)
		}
		// Preferences come and go at random, so these are written as selections
		// that compile with no branch.
		preference, run := own&preferenceMask, min(state.run, limit)+1
		if preference != state.previous {
			run = 1
		}
		if differences&preferenceMask != 0 {
			run = 0
		}
		if preference == 0 {
			run = 0
		}
		d := min(state.run, least>>preferenceBits) + 1
		if least < 0 {
			d = least
		} else if d > limit {
			d = ^(state.previous - 1) // d lags a step behind the preference (E7)
		}
		signs |= d
		state.d, state.run, state.previous = d, run, preference
	}
	return signs < 0
}

func (s *stopping) halt(t *engine.Trial) {
	for node := range s.states {
		state := &s.states[node]
		if !state.testing || state.d >= 0 {
			continue
		}
		state.testing, s.outbox[node] = false, state.d
		s.running, s.talking = s.running-1, s.talking-s.degree(node)
		for k := s.first[node]; k < s.first[node+1]; k++ {
			s.notices = append(s.notices, k)
		}
		t.Bank.Stop(node)
		t.Decide(node, int(^state.d))
	}
}

func (s *stopping) sendNotices(t *engine.Trial) {
	lost := s.notices[:0]
	for _, k := range s.notices {
		ends := s.edges[s.edge[k]]
		if t.Send(ends[0]+ends[1]-int(s.from[k]), engine.SentHalt, 1, 1); !s.up[s.edge[k]] {
			lost = append(lost, k)
		}
	}
	s.notices = lost
}

// flush sends the notices that are left after the last node halts. They count
// as messages, but N does not wait for them.
func (s *stopping) flush(t *engine.Trial) {
	end := t.Step
	for len(s.notices) > 0 && t.Step-end < t.MaxSteps {
		t.Step++
		for edge := range s.up {
			s.up[edge] = t.Links.Up(edge)
		}
		s.sendNotices(t)
	}
	t.Step = end
}

// unanimity lets the stopping rule skip its counters in most steps on reliable
// links.
//
// A node's d can pass the limit only if, that many steps before, all nodes had
// the same preference. So until they do, the counters may as well be 0. While
// they do, every d and run is the number of such steps. And if that ends so soon
// that all nodes hear of it before their d can pass the limit, it had no effect.
type unanimity struct {
	counting   bool  // the counters are kept, and the rest is not
	preference int64 // that all nodes have had,
	agreed     int64 // for this many steps
	apart      int64 // while counting: the steps since all nodes last agreed
}

// commonPreference returns the preference that all sensors share, or None.
func commonPreference(preferences []int64) int64 {
	differences := int64(0)
	for _, preference := range preferences {
		differences |= preference ^ preferences[0]
	}
	if differences != 0 {
		return engine.None
	}
	return preferences[0]
}

// skip accounts for a step without the counters, if it can. If not, it leaves
// them ready for that step.
func (s *stopping) skip(preferences []int64) bool {
	common := commonPreference(preferences)
	switch {
	case s.counting:
		if s.apart++; common != engine.None {
			s.apart = 0
		}
		if s.apart > s.reach && s.running == s.nodes() {
			s.unanimity = unanimity{}
		}
	case common == engine.None && (s.agreed == 0 || s.agreed+s.reach < int64(s.limit)):
		s.agreed = 0
	case common != engine.None && (s.agreed == 0 || common == s.preference) && s.agreed < int64(s.limit):
		s.preference, s.agreed = common, s.agreed+1
	default:
		steps := int32(s.agreed)
		alike := stoppingNode{testing: true, d: steps, run: steps, previous: int32(s.preference + 1)}
		for node := range s.states {
			s.states[node] = alike
		}
		s.unanimity = unanimity{counting: true}
	}
	return !s.counting
}

// patience returns how many steps the rule can leave the nodes alone.
func (s *stopping) patience(t *engine.Trial) int64 {
	t.Bank.AwaitAll(s.agreed == 0)
	switch {
	case s.counting || !t.Links.Reliable():
		return 1
	case s.agreed > 0:
		return int64(s.limit) + 1 - s.agreed
	}
	return engine.UntilChange
}

// pass accounts for steps in which it did.
func (s *stopping) pass(t *engine.Trial, steps int64) {
	if s.chargeBroadcasts(t, steps); s.agreed > 0 {
		s.agreed += steps
	}
}
