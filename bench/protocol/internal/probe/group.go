// Package probe is the one seam that every protocol stands on: advance each
// sensor by one probe, and give the preferences.
//
// A [Bank] is the sensors of one trial. A [Group] holds several banks in one set
// of arrays, with a lane for each sensor of each, so that small networks fill the
// vectors as well as large ones. Every lane has its own random stream, so no
// trial depends on the others in its group.
//
// detail.go defines a probe, from the model. portable.go, tile.go and continuous.go
// do exactly the same from tables, and so do the vector kernels that gen writes.
package probe

import (
	"math"
	"math/bits"
)

// None is the preference of a sensor that has none.
const None = -1

// enoughLanes keeps a processor busy: each pass of a step then has several vectors.
const enoughLanes = 48

// never is the deadline of a bank that is not in a request.
const never = math.MaxInt64

// Group steps its banks together. Sensor ℓ of bank k has lane ℓ·len(Banks) + k.
type Group struct {
	state
	Banks    []*Bank
	bankBits uint
	tables   *Tables
	kernel   Kernel

	clock   int64 // steps so far
	soonest int64 // no bank's deadline is earlier
	due     []int
	walked  []int    // the banks that are due without a step of the group
	lone    []choice // for [Bank.walk], or nil
	gains   []int64  // scratch

	// For a pool.
	wantsPool bool
	poolUnit  float64 // 0 unless pooled
}

// words leaves a spare cache line, which keeps workers off each other's.
func words[T any](n int) []T { return make([]T, n, (n+2*width-1)/width*width) }

// NewGroup returns a group whose number of banks is a power of two. No threshold
// can be reached until it is set.
func NewGroup(t *Tables, kernel Kernel, banks int) *Group {
	lanes, m := t.sensors*banks, t.hypotheses
	n := (lanes + width - 1) / width * width
	tiled := kernel.portable() && t.sensors > 1 && n <= tileLanes && t.choices() != nil
	if tiled {
		n = tileLanes
	}
	g := &Group{tables: t, kernel: kernel, bankBits: uint(bits.TrailingZeros(uint(banks))), soonest: never}
	g.gains = words[int64](m - 1)
	g.state = state{
		lanes: lanes, holders: lanes, holderMask: -1, hypotheses: m, stride: n, forget: None, family: t.family,
		slotBits: t.slotBits, slotMask: 1<<t.slotBits - 1, indexMask: 1<<t.indexBits - 1,
		s0: words[uint64](n), s1: words[uint64](n), shift: words[uint64](n), weight: words[int64](n),
		leader: words[int64](n), preference: words[int64](n), changed: words[int](n),
		score: words[int64](m * n), threshold: words[int64](m * n),
		alias: t.alias, gain: t.gain, laws: t.laws, factor: words[float64](n),
		firstAlias: words[int64](n), firstOutcome: words[int64](n), firstRival: words[int64](n),
		scoreBytes: 8 * n, scoreWords: m * n, outcomeWords: t.outcomeWords(), thresholdBytes: 8 * n * m,
		word: words[uint64](n), outcome: words[int64](n), interim: words[int64](n), digits: words[int64](n),
		point: words[float64](n), series: words[float64](n), stretch: words[float64](n), tail: words[float64](n),
	}
	if tiled {
		g.moveToTile(t.choices())
	}
	for lane := range n {
		if g.shift[lane], g.firstRival[lane] = idle, int64(lane*m); lane < lanes {
			l := lane / banks
			g.setShift(lane, g.shiftOf(l))
			g.factor[lane] = t.factorOf(l)
			g.firstAlias[lane], g.firstOutcome[lane] = int64(l*m)<<t.slotBits, int64(l*g.outcomeWords)<<t.slotBits
		}
	}
	if !kernel.portable() {
		g.copyByLane()
	} else if t.sensors == 1 {
		g.lone = t.choices()
	}
	for k := range banks {
		g.Banks = append(g.Banks, newBank(g, k))
	}
	return g
}

// Company returns how many banks like this one, which is the only one of its
// group, should make a group.
func (b *Bank) Company() int {
	if b.detailed {
		return 1
	}
	banks := 1 << bits.Len(uint((enoughLanes-1)/b.tables.sensors))
	if b.wantsPool {
		return max(banks, b.kernel.width)
	}
	return banks
}

// Regroup returns a new group with the same tables and kernel.
func (g *Group) Regroup(banks int) *Group { return NewGroup(g.tables, g.kernel, banks) }

// Run steps until the request of some banks is over, and returns those.
func (g *Group) Run() (due []int) {
	g.due, g.walked = g.walked, g.due[:0]
	for len(g.due) == 0 {
		if first := g.Banks[0]; first.detailed {
			first.stepInDetail()
			g.clock++
		} else {
			g.clock += g.kernel.advance(&g.state, g.soonest-g.clock)
		}
		if g.changes > 0 {
			g.passOnChanges()
		}
		if g.clock == g.soonest {
			g.meetDeadlines()
		}
	}
	return g.due
}

// passOnChanges tells the banks of the last step's changes.
func (g *Group) passOnChanges() {
	for _, entry := range g.changed[:g.changes] {
		for lanes := uint8(entry); lanes != 0; lanes &= lanes - 1 {
			lane := entry>>8 + bits.TrailingZeros8(lanes)
			b, l := g.Banks[lane&(len(g.Banks)-1)], lane>>(g.bankBits&63)
			if b.deadline == never || !b.active[l] {
				continue
			}
			preference := g.preference[lane]
			b.undecided += int(b.preferences[l]>>63 - preference>>63) // each is −1 for None
			b.preferences[l] = preference
			if b.newPreferences++; b.satisfied() {
				g.due = append(g.due, b.number)
			}
		}
	}
	// A later change in the step may have unsettled a bank, or listed it again.
	listed := g.due
	g.due = g.due[:0]
	for _, k := range listed {
		if b := g.Banks[k]; b.deadline != never && b.satisfied() {
			b.deadline, g.due = never, append(g.due, k)
		}
	}
}

func (g *Group) meetDeadlines() {
	g.soonest = never
	for k, b := range g.Banks {
		if b.deadline == g.clock {
			b.deadline, g.due = never, append(g.due, k)
		}
		g.soonest = min(g.soonest, b.deadline)
	}
}
