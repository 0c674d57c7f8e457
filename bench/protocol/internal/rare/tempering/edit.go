package tempering

import (
	"math/bits"
	"slices"

	"github.com/chernoff/chernoff/theory/random"
)

// How often each kind of edit is made. Any positive chances give a valid chain.
const (
	// A shift of all sensors makes the whole trial longer or shorter. It is
	// refused more often than other edits, so it is a move by itself.
	shiftAllChance = 0.15
	// Ties, links and nodes' streams have the same law under every hypothesis, so
	// they have less to adapt to than the observations.
	otherRowChance = 0.15
)

// editor proposes a tape near a given one.
//
// Think of each row as going on for ever, with fresh entries beyond those that the
// trial used. Every edit leaves the law of such rows unchanged, and is as likely as
// the edit that undoes it, because its place does not depend on the tape. So the
// proposal drops out of the Metropolis–Hastings ratio, and only the ψ remain.
type editor struct {
	stream *random.Stream
	*moves
	sensors int

	rows    [][]entry // the proposal, which shares the rows that are not edited
	buffers [][]entry
	edited  []bool
}

// moves is how the chains move at one β. The pilot sets it.
type moves struct {
	// edits is the most edits in one move, whose number is uniform from 1.
	edits int
	// typical is the usual length of each row, and others lists the rows in use
	// that are not a sensor's.
	typical, others []int
}

func newEditor(y layout, stream *random.Stream) *editor {
	rows := y.rowCount()
	return &editor{
		stream: stream, sensors: y.sensors,
		rows: make([][]entry, rows), buffers: make([][]entry, rows), edited: make([]bool, rows),
	}
}

// propose returns edited rows, which are valid until the next call.
func (e *editor) propose(from *tape) (rows [][]entry, shiftedAll bool) {
	copy(e.rows, from.rows)
	clear(e.edited)
	if e.stream.Float64() < shiftAllChance {
		guide := e.stream.IntN(e.sensors)
		place, count, insert := e.place(guide), e.stretch(guide), e.stream.IntN(2) == 0
		for l := range e.sensors {
			e.shift(l, place, count, insert)
		}
		return e.rows, true
	}
	for range 1 + e.stream.IntN(e.edits) {
		e.edit()
	}
	return e.rows, false
}

func (e *editor) edit() {
	if e.stream.Float64() < otherRowChance {
		row := e.others[e.stream.IntN(len(e.others))]
		e.redraw(row, e.place(row), e.stretch(row))
		return
	}
	l := e.stream.IntN(e.sensors)
	switch place := e.place(l); e.stream.IntN(4) {
	case 0:
		e.redraw(l, place, e.stretch(l))
	case 1:
		e.shift(l, place, e.stretch(l), true)
	case 2:
		e.shift(l, place, e.stretch(l), false)
	default:
		other := e.place(l)
		row := e.own(l, max(place, other)+1)
		row[place], row[other] = row[other], row[place]
	}
}

// place draws a position in a row. It is mostly within the typical length, but any
// position is possible: each further block of that length is an eighth as likely.
func (e *editor) place(row int) int {
	block := max(e.typical[row], 1)
	place := e.stream.IntN(block)
	for e.stream.IntN(8) == 0 {
		place += block
	}
	return place
}

// stretch draws a number of entries, on a scale from 1 to the row's typical length with each
// power of two equally likely. So a long trial changes in about as few moves as a short one.
func (e *editor) stretch(row int) int {
	scale := 1 << e.stream.IntN(max(bits.Len(uint(e.typical[row])), 1))
	return 1 + e.stream.IntN(scale)
}

// own returns a row that may be changed, with at least the given length.
func (e *editor) own(row, length int) []entry {
	entries := e.rows[row]
	if !e.edited[row] {
		entries, e.edited[row] = append(e.buffers[row][:0], entries...), true
	}
	for len(entries) < length {
		entries = append(entries, e.fresh())
	}
	e.rows[row], e.buffers[row] = entries, entries
	return entries
}

func (e *editor) fresh() entry { return entry{word: e.stream.Uint64()} }

// redraw and shift leave alone what lies beyond the end of a row, which is fresh already.
func (e *editor) redraw(row, place, count int) {
	entries := e.own(row, 0)
	for k := place; k < min(place+count, len(entries)); k++ {
		entries[k] = e.fresh()
	}
}

// shift inserts fresh entries, or deletes some.
func (e *editor) shift(row, place, count int, insert bool) {
	entries := e.own(row, 0)
	switch {
	case place >= len(entries):
	case insert:
		entries = e.own(row, len(entries)+count)
		copy(entries[place+count:], entries[place:])
		e.redraw(row, place, count)
	default:
		entries = slices.Delete(entries, place, min(place+count, len(entries)))
	}
	e.rows[row], e.buffers[row] = entries, entries
}
