// Package probe is the one seam that every protocol stands on: advance each
// sensor by one probe, and give the preferences.
//
// The state is laid out as arrays over sensors. portable.go defines a probe,
// and the vector kernels do exactly the same.
package probe

import (
	"math/bits"
	"slices"

	"github.com/chernoff/chernoff/theory/random"
)

// None is the preference of a sensor that has none.
const None = -1

// state is what a kernel reads and writes. gen/main.go names its fields.
type state struct {
	lanes, hypotheses int // lanes is a multiple of the kernel's width
	stride            int // of the rows of score, in lanes
	slotBits          uint
	indexMask         int64
	forget            int64 // None, or 0 to keep the newest preference
	perRival          bool

	s0, s1     []uint64
	active     []int64 // all bits set, or 0
	leader     []int64
	preference []int64
	score      []int64 // [hypothesis][lane]
	threshold  []int64 // [lane][leader], or [rival][lane][leader] if perRival
	alias      []int64
	gain       []int64
	changed    []uint64 // one bit per lane
}

// Bank is the sensors of one trial at a time.
type Bank struct {
	state
	tables  *Tables
	advance func(limit int64) int64
	probing int64   // how many sensors are active
	gains   []int64 // scratch for advanceInDetail, as is stream
	stream  random.Stream
	last    []Probe // nil unless traced

	// Observations counts the probes since the last Reset.
	Observations int64
}

// NewBank returns a bank that runs on the given kernel. No threshold can be
// reached until it is set.
func NewBank(t *Tables, kernel Kernel) *Bank {
	words := func(n int) []int64 { return make([]int64, n, n+width) } // the spare keeps workers off each other's cache lines
	b := &Bank{tables: t, gains: words(t.hypotheses), state: state{
		lanes: t.sensors, stride: t.lanes, hypotheses: t.hypotheses, slotBits: t.slotBits, indexMask: 1<<t.indexBits - 1, forget: None,
		s0: make([]uint64, t.lanes), s1: make([]uint64, t.lanes), changed: make([]uint64, (t.lanes+63)/64, t.lanes/64+width),
		active: words(t.lanes), leader: words(t.lanes), preference: words(t.lanes), score: words(t.hypotheses * t.lanes),
		threshold: slices.Repeat([]int64{1<<62 - 1}, t.lanes*t.hypotheses), alias: t.alias, gain: t.gain,
	}}
	switch {
	case t.continuous:
		b.advance = b.advanceInDetail
	case kernel.advance != nil:
		b.lanes = (t.sensors + kernel.width - 1) / kernel.width * kernel.width
		b.advance = func(limit int64) int64 { return kernel.advance(&b.state, limit) }
	default:
		b.advance = b.advancePortably
	}
	return b
}

// Latch makes each sensor keep its newest preference instead of returning to None.
func (b *Bank) Latch() { b.forget = 0 }

// SetThreshold sets γ for a sensor while a hypothesis leads.
func (b *Bank) SetThreshold(sensor, leader int, threshold float64) {
	b.threshold[sensor*b.hypotheses+leader] = b.tables.fixed(sensor, threshold)
}

// SetRivalThresholds sets one γ for each rival. A bank uses either this, for
// every sensor and leader, or SetThreshold.
func (b *Bank) SetRivalThresholds(sensor, leader int, thresholds []float64) {
	if !b.perRival {
		b.perRival, b.threshold = true, make([]int64, b.hypotheses*b.stride*b.hypotheses)
	}
	for rival, threshold := range thresholds {
		if rival != leader {
			b.threshold[(rival*b.stride+sensor)*b.hypotheses+leader] = b.tables.fixed(sensor, threshold)
		}
	}
}

// Reset starts a trial: sensor ℓ takes the ℓ-th stream of the key, and draws its
// order for ties. No sensor is active.
func (b *Bank) Reset(key random.Key) {
	score, stride, indexBits := b.score, b.stride, b.tables.indexBits&63
	for l := range b.tables.sensors {
		stream := key.Child(int64(l)).Stream()
		// An inside-out shuffle of the ranks. One word has enough bits for four draws.
		var word, other uint64
		score[l] = 0
		for j := 1; j < b.hypotheses; j++ {
			if j&3 == 1 {
				word = stream.Uint64()
			}
			other, word = bits.Mul64(word, uint64(j+1))
			score[j*stride+l] = score[int(other)*stride+l]&^b.indexMask | int64(j)
			score[int(other)*stride+l] = int64(j)<<indexBits | int64(other)
		}
		b.leader[l] = int64(other) // it got the highest rank
		b.s0[l], b.s1[l], b.preference[l] = stream.S0, stream.S1, None
	}
	clear(b.active)
	b.probing, b.Observations = 0, 0
}

// Start makes an idle sensor probe from the next step on.
func (b *Bank) Start(sensor int) { b.active[sensor], b.probing = -1, b.probing+1 }

// StartAll starts every sensor.
func (b *Bank) StartAll() {
	for l := range b.active[:b.tables.sensors] {
		b.active[l] = -1
	}
	b.probing = int64(b.tables.sensors)
}

// Stop makes an active sensor idle. Its scores and preference stay as they are.
func (b *Bank) Stop(sensor int) { b.active[sensor], b.probing = 0, b.probing-1 }

// Advance makes every active sensor probe, again and again, until some
// preference changes or the limit is reached. It returns the number of steps,
// which is at least 1.
func (b *Bank) Advance(limit int64) int64 {
	for k := range b.changed {
		if b.changed[k] != 0 { // the test keeps this from becoming a call
			b.changed[k] = 0
		}
	}
	steps := b.advance(limit)
	b.Observations += steps * b.probing
	return steps
}

// Preferences returns each sensor's preference. Advance updates it in place.
func (b *Bank) Preferences() []int64 { return b.preference[:b.tables.sensors] }

// Changed yields the sensors whose preference the last Advance changed.
func (b *Bank) Changed(yield func(int) bool) {
	for k, word := range b.changed {
		for ; word != 0; word &= word - 1 {
			if !yield(64*k + bits.TrailingZeros64(word)) {
				return
			}
		}
	}
}

// LogLikelihood returns a sensor's S(j), up to a term that does not depend on j.
func (b *Bank) LogLikelihood(sensor, j int) float64 {
	return float64(float64(b.score[j*b.stride+sensor]>>(b.tables.tagBits&63)) * b.tables.unit[sensor])
}

// Totals stores the sum of LogLikelihood over all sensors, for each hypothesis.
func (b *Bank) Totals(totals []float64) {
	units, tagBits := b.tables.unit, b.tables.tagBits&63
	totals[0] = 0
	for j := 1; j < len(totals); j++ {
		total, scores := 0.0, b.score[j*b.stride:][:len(units)]
		for l, unit := range units {
			total += float64(float64(scores[l]>>tagBits) * unit)
		}
		totals[j] = total
	}
}

// Best returns the hypothesis with the largest of the given scores. Ties go by
// the sensor's order.
func (b *Bank) Best(sensor int, scores []float64) int {
	best, tag := 0, int64(1)<<b.tables.tagBits-1
	for j := 1; j < len(scores); j++ {
		if scores[j] > scores[best] || scores[j] == scores[best] && b.score[j*b.stride+sensor]&tag > b.score[best*b.stride+sensor]&tag {
			best = j
		}
	}
	return best
}

// Lead makes a sensor's next action follow the given leader, not its own.
func (b *Bank) Lead(sensor, leader int) { b.leader[sensor] = int64(leader) }
