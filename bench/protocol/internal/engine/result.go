package engine

import (
	"encoding/binary"
	"math"
)

// None stands for no hypothesis, and in an [Event] for the fusion centre.
const None = -1

// Outcome is how a trial ended.
type Outcome uint8

// The ways in which a trial ends. All but the first are truncations.
const (
	Decided      Outcome = iota
	MaxSteps             // some sensor was still running at the last step allowed
	ZeroEstimate         // a quantised estimate of I was 0, so a threshold was infinite
)

// Result is the record of one trial, as protocol.Result describes it.
type Result struct {
	Outcome                                Outcome
	Decision                               int
	Steps, InitSteps, TestSteps, HaltSteps int64
	Observations, Messages, Numbers        int64
	LLR                                    []float64
	Disagreed                              bool
}

// EventKind names what happened.
type EventKind string

// The kinds of event. Those that start with "send" carry messages.
const (
	Probed         EventKind = "probe"
	SentCapability EventKind = "send_capability" // v, to the centre
	SentTotal      EventKind = "send_total"      // I, from the centre
	SentEstimate   EventKind = "send_estimate"   // a step of consensus
	SentPreference EventKind = "send_preference"
	SentHalt       EventKind = "send_halt"
	SentMessage    EventKind = "send" // by a protocol that is written as a [Node]
	MadeDecision   EventKind = "decide"
)

// Event is one thing that a sensor or the centre did.
type Event struct {
	Step       int64
	Sensor     int
	Kind       EventKind
	Preference int
	Messages   int64

	Leader, Action                 int
	Observation, Margin, Threshold float64

	To, Known int
	Arrived   bool
	Packed    string // the bytes of its numbers, since a slice would stop events from being compared with ==
}

func packNumbers(numbers []float64) string {
	var packed []byte
	for _, number := range numbers {
		packed = binary.LittleEndian.AppendUint64(packed, math.Float64bits(number))
	}
	return string(packed)
}
