package probe

import (
	"math"

	"github.com/chernoff/chernoff/theory/random"
)

// Bank is the sensors of one trial at a time.
type Bank struct {
	*Group
	number    int // in the group
	asymmetry float64

	active  []bool
	probing int // how many sensors are active
	// The lanes of idle sensors step with the rest. They are parked: they gain nothing,
	// and their streams are kept here.
	parked  int
	streams []random.Stream
	moved   bool // a sensor has started or stopped since the last request

	preferences     []int64
	undecided       int   // sensors with no preference
	newPreferences  int64 // in this request
	awaits          bool
	began, deadline int64 // of this request, by the group's clock

	// For [Bank.BeginStep]: a group that has drawn this step's noise, if drawn.
	ahead        *Group
	drawn        bool
	probesBefore int64 // the last step

	detail
	// Observations counts the probes since the last Reset.
	Observations int64
}

// NewBank returns the bank of a group of one.
func NewBank(t *Tables, kernel Kernel) *Bank { return NewGroup(t, kernel, 1).Banks[0] }

func newBank(g *Group, number int) *Bank {
	t := g.tables
	b := &Bank{
		Group: g, number: number, deadline: never, asymmetry: 1,
		active: words[bool](t.sensors), streams: make([]random.Stream, t.sensors), preferences: words[int64](t.sensors),
	}
	b.detailed = t.family == untuned || t.rows > 0
	for row := range t.sensors * t.hypotheses {
		b.SetThreshold(row/t.hypotheses, row%t.hypotheses, math.Inf(1))
	}
	return b
}

func (b *Bank) laneOf(sensor int) int { return sensor<<(b.bankBits&63) + b.number }

// Reset starts a trial: sensor ℓ takes the ℓ-th stream of the key, and draws its
// order for ties. No sensor is active.
func (b *Bank) Reset(key random.Key) {
	for l := 0; b.parked > 0 && l < len(b.active); l++ {
		b.setShift(b.laneOf(l), b.shiftOf(l))
	}
	g, holders := b.Group, b.holders>>(b.bankBits&63)
	seed(key, g.s0[b.number:g.lanes], g.s1[b.number:], b.preferences, len(g.Banks))
	for l, word := range b.preferences[:holders] {
		if b.tape != nil {
			word = int64(b.tape.Order())
		}
		lane := b.laneOf(l)
		g.leader[lane] = g.tables.orders.deal(g.score[lane:], g.stride, uint64(word))
		g.preference[lane], b.preferences[l] = None, None
	}
	clear(b.active)
	clear(b.probes)
	if b.tables.rows > 0 {
		b.rowStream = key.Child(None).Stream()
	}
	b.probing, b.parked, b.moved, b.undecided, b.Observations, b.begun = 0, 0, true, holders, 0, 0
}

// seed gives every so many lanes a stream, and stores the first word of each.
func seed(key random.Key, s0, s1 []uint64, firstWords []int64, every int) {
	s1 = s1[:len(s0)]
	for l := range firstWords {
		word, stream := key.Child(int64(l)).Stream().Next()
		s0[l*every], s1[l*every], firstWords[l] = stream.S0, stream.S1, int64(word)
	}
}

// Start makes an idle sensor probe from the next step on.
func (b *Bank) Start(sensor int) { b.active[sensor], b.probing, b.moved = true, b.probing+1, true }

// StartAll starts every sensor.
func (b *Bank) StartAll() {
	copy(b.active, b.tables.everyone)
	b.probing, b.moved = len(b.active), b.parked > 0
}

// Stop makes an active sensor idle. Its scores and preference stay as they are.
func (b *Bank) Stop(sensor int) { b.active[sensor], b.probing, b.moved = false, b.probing-1, true }

// park parks the sensors that are idle, and only those.
func (b *Bank) park() {
	for l, active := range b.active {
		switch lane := b.laneOf(l); {
		case active && b.shift[lane] == idle:
			b.setShift(lane, b.shiftOf(l))
			b.s0[lane], b.s1[lane], b.preference[lane] = b.streams[l].S0, b.streams[l].S1, b.preferences[l]
		case !active && b.shift[lane] != idle:
			b.setShift(lane, idle)
			b.streams[l] = random.Stream{S0: b.s0[lane], S1: b.s1[lane]}
		}
	}
	b.parked, b.moved = len(b.active)-b.probing, false
}

// Request asks that every active sensor probe, again and again, until some preference
// changes or the limit is reached. [Group.Run] does that, and then lists the bank as due.
func (b *Bank) Request(limit int64) {
	if b.moved {
		b.park()
	}
	b.newPreferences = 0
	if b.lone != nil && b.probing == 1 && b.undecided == 1 && b.rule == byLeader && !b.detailed {
		b.began, b.walked = b.clock-b.walk(limit), append(b.walked, b.number)
		return
	}
	b.began, b.deadline = b.clock, b.clock+limit
	b.soonest = min(b.soonest, b.deadline)
}

// Collect returns how many steps a bank that is due has taken, which is at least 1.
// It must be called before the group runs again.
func (b *Bank) Collect() (steps int64) {
	steps = b.clock - b.began
	b.Observations, b.begun = b.Observations+steps*int64(b.probing), 0
	return steps
}

// satisfied reports whether a change of preference ends the request.
func (b *Bank) satisfied() bool { return !b.awaits || b.undecided == 0 }

// AwaitAll makes a request go on through changes for as long as some sensor has no
// preference. It serves a rule that cannot end before then, and only counts them.
func (b *Bank) AwaitAll(await bool) { b.awaits = await }

// Preferences returns each sensor's preference. It is updated in place.
func (b *Bank) Preferences() []int64 { return b.preferences }

// Changes returns how many times a preference changed in the last request.
func (b *Bank) Changes() int64 { return b.newPreferences }
