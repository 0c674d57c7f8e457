package protocol

import (
	"encoding/binary"
	"math"
	"slices"

	"github.com/chernoff/chernoff/bench/protocol/internal/engine"
)

// None stands for no hypothesis, and in an [Event] for the fusion centre.
const None = engine.None

// Outcome is how a trial ended.
type Outcome uint8

// The ways in which a trial ends. All but the first are truncations.
const (
	Decided      Outcome = Outcome(engine.Decided)
	MaxSteps     Outcome = Outcome(engine.MaxSteps)     // some sensor was still running at the last step allowed
	ZeroEstimate Outcome = Outcome(engine.ZeroEstimate) // a quantised estimate of I was 0, so a threshold was infinite
)

// Result is the record of one trial.
type Result struct {
	Outcome Outcome
	// Decision is None unless the outcome is Decided.
	Decision int
	// Steps is N, and the sum of the three phases: until the last sensor ends
	// initialization, from there to the first decision, and the rest.
	Steps, InitSteps, TestSteps, HaltSteps int64
	// Observations counts probes, Messages packets, and Numbers what those carry.
	Observations, Messages, Numbers int64
	// LLR is the log-likelihood ratio of the decision against each hypothesis,
	// over all probes made. It means nothing without a decision.
	LLR []float64
	// Disagreed says that some node decided otherwise than the first did. Decision is the
	// first node's all the same, so no error rate shows this.
	Disagreed bool
}

func (r *Result) copyFrom(from *engine.Result) *Result {
	r.Outcome, r.Decision, r.LLR, r.Disagreed = Outcome(from.Outcome), from.Decision, from.LLR, from.Disagreed
	r.Steps, r.InitSteps, r.TestSteps, r.HaltSteps = from.Steps, from.InitSteps, from.TestSteps, from.HaltSteps
	r.Observations, r.Messages, r.Numbers = from.Observations, from.Messages, from.Numbers
	return r
}

// EventKind names what happened.
type EventKind string

// The kinds of event. Those that start with "send" carry messages.
const (
	Probed         EventKind = EventKind(engine.Probed)
	SentCapability EventKind = EventKind(engine.SentCapability) // v, to the centre
	SentTotal      EventKind = EventKind(engine.SentTotal)      // I, from the centre
	SentEstimate   EventKind = EventKind(engine.SentEstimate)   // a step of consensus
	SentPreference EventKind = EventKind(engine.SentPreference)
	SentHalt       EventKind = EventKind(engine.SentHalt)
	SentMessage    EventKind = EventKind(engine.SentMessage) // by a protocol that is written as a [Node]
	MadeDecision   EventKind = EventKind(engine.MadeDecision)
)

// Event is one thing that a sensor or the centre did.
type Event struct {
	Step int64
	// Sensor is the one that acted, or that the centre sent to. It is None for
	// the centre's decision.
	Sensor int
	Kind   EventKind
	// Preference is the sensor's after a probe, or the decision; else None.
	Preference int
	// Messages counts the packets sent, whether or not they arrived.
	Messages int64

	// These describe a probe. Margin is the leader's, over its closest rival.
	Leader, Action                 int
	Observation, Margin, Threshold float64

	// These describe the packet of a [SentMessage], as does [Event.Numbers]. To is
	// a sensor or the [Centre], and Known is as in [Self.SendKnown].
	To, Known int
	Arrived   bool
	numbers   string // their bytes, since a slice would stop events from being compared with ==
}

// Numbers returns what the packet of a [SentMessage] carried.
func (e Event) Numbers() (numbers []float64) {
	for number := range slices.Chunk([]byte(e.numbers), 8) {
		numbers = append(numbers, math.Float64frombits(binary.LittleEndian.Uint64(number)))
	}
	return numbers
}

func eventOf(e engine.Event) Event {
	return Event{
		e.Step, e.Sensor, EventKind(e.Kind), e.Preference, e.Messages,
		e.Leader, e.Action, e.Observation, e.Margin, e.Threshold, e.To, e.Known, e.Arrived, e.Packed,
	}
}
