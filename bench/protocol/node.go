package protocol

import (
	"github.com/chernoff/chernoff/bench/protocol/internal/engine"
	"github.com/chernoff/chernoff/theory/random"
)

// Centre is the number of the fusion centre, as a node and as an address.
const Centre = None

// Node is the rules of one sensor, or of the centre. In each step every node
// acts, and then every node hears what was sent to it in that step.
//
// A trial ends when every sensor has decided, or when the centre has: its
// decision ends all probing, and the harness then sends the halt to each sensor
// until it arrives. A sensor's decision stops nobody, and it is still called so
// that it can pass the decision on. The first decision is the trial's.
type Node interface {
	// Reset forgets the last trial. It comes before each.
	Reset()
	// Act may probe, send and decide.
	Act(self *Self)
	// Hear may decide. The inbox is in order of sending, and is valid only
	// during the call.
	Hear(self *Self, inbox []Message)
}

// Message is a packet that has arrived.
type Message struct {
	From    int
	Numbers []float64
}

// Self is all that a node can see and do.
type Self engine.Self

func (s *Self) inner() *engine.Self { return (*engine.Self)(s) }

// Step returns the number of the present step, from 1.
func (s *Self) Step() int64 { return s.inner().Step() }

// Stream returns the node's own random numbers for this trial.
func (s *Self) Stream() *random.Stream { return s.inner().Stream() }

// Scores returns the log-likelihoods of the sensor's own observations, up to a
// term that they share. Each probe updates them in place; do not change them.
func (s *Self) Scores() []float64 { return s.inner().Scores() }

// Leader returns the hypothesis with the largest of the sensor's own scores.
// Ties go by an order that it draws once in each trial.
//
// The centre observes nothing. It may ask only before the trial's first probe,
// to learn which hypothesis wins a tie; after that it must use [Self.Best].
func (s *Self) Leader() int { return s.inner().Leader() }

// Best is [Self.Leader] for any scores, such as a sum over sensors. The centre
// breaks ties as the first sensor does.
func (s *Self) Best(scores []float64) int { return s.inner().Best(scores) }

// Decide decides for a hypothesis. Only a node's first decision counts.
func (s *Self) Decide(hypothesis int) { s.inner().Decide(hypothesis) }

// Probe observes once, with the action that the cell's policy takes for a
// leader, exactly as the built-in protocols do. A sensor has one probe a step.
func (s *Self) Probe(leader int) (action int, observation float64) {
	return s.inner().Probe(leader)
}

// ProbeWith observes once, with the given action.
func (s *Self) ProbeWith(action int) (observation float64) { return s.inner().ProbeWith(action) }

// Clears reports whether a leader is ahead of every rival by a threshold, with
// the built-in protocols' allowance for rounding. Against hypothesis 0 it multiplies
// the threshold by [Setup.Asymmetry]. `replay` shows the test beside the step's probe.
func (s *Self) Clears(scores []float64, leader int, threshold float64) bool {
	return s.inner().Clears(scores, leader, threshold)
}

// Send sends one packet to a neighbour, or between a sensor and the [Centre]. It
// reports whether the link was up, which both ends notice.
func (s *Self) Send(to int, numbers ...float64) (arrived bool) {
	return s.inner().Send(to, numbers...)
}

// SendKnown is [Self.Send] for a packet that also holds so many numbers that
// set-up code has already worked out. Those are counted, but not carried.
func (s *Self) SendKnown(to, known int, numbers ...float64) (arrived bool) {
	return s.inner().SendKnown(to, known, numbers...)
}
