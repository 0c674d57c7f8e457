package tempering

import (
	"math"
	"math/bits"

	"github.com/chernoff/chernoff/theory/random"
	"github.com/chernoff/chernoff/theory/sensor"
)

// entry is one use of randomness. In a sensor's row it is a probe: the word picks
// the action, and the rest is set once the probe is made. Other rows have only words.
type entry struct {
	word        uint64
	observation float64
	action      int32
	made        bool
}

// layout numbers the rows of a tape. Each sensor's probes come first. Then come the orders
// that break ties, the stream of each node from the centre on, and each link that can fail.
type layout struct{ sensors, links int }

func (y layout) orderRow() int        { return y.sensors }
func (y layout) nodeRow(node int) int { return y.sensors + 2 + node }
func (y layout) linkRow(link int) int { return 2*y.sensors + 2 + link }
func (y layout) rowCount() int        { return y.linkRow(y.links) }

// tape is all the randomness that one trial used, up to its first decision.
type tape struct {
	rows [][]entry
	// decision is negative if there was none.
	decision int
	// length counts the entries, and steps those that the trial asked to take.
	length, steps int
	// λ and ψ, summed over the probes
	logRatio, logNormaliser float64
}

func (t *tape) clone() *tape {
	copied, entries := *t, make([]entry, t.length)
	copied.rows = make([][]entry, len(t.rows))
	for k, row := range t.rows {
		n := copy(entries, row)
		copied.rows[k], entries = entries[:n:n], entries[n:]
	}
	return &copied
}

// Reader gives a simulator its randomness. It reads the rows of an edited tape, draws
// whatever they lack, and records what the trial really used as a new tape.
type Reader struct {
	layout
	choices [][]choice // of an action, by [sensor][leader]
	laws    [][]law
	random  source
	scratch []float64

	edited   [][]entry
	recorded *tape
	// floor is the least sum of ψ at which the trial is still wanted.
	floor float64
	// drawn counts the entries and observations of this trial that the edited rows lacked.
	drawn int
	// upcoming is the entry of the next probe, if a policy has peeked at its word.
	upcoming *entry
	// component is nil unless the trial is one of the mixture's.
	component *component
}

// begin prepares to read some rows, and to record over an old tape.
func (r *Reader) begin(edited [][]entry, record *tape, floor float64) {
	for k := range record.rows {
		record.rows[k] = record.rows[k][:0]
	}
	*record = tape{rows: record.rows}
	r.edited, r.recorded, r.floor, r.drawn, r.upcoming = edited, record, floor, 0, nil
}

// next records the entry of a row that is to be read next, and returns it in its place.
func (r *Reader) next(row int) *entry {
	recorded, edited := &r.recorded.rows[row], r.edited[row]
	at := len(*recorded)
	if at < len(edited) {
		*recorded = append(*recorded, edited[at])
	} else {
		*recorded = append(*recorded, entry{word: r.random.Uint64()})
		r.drawn++
	}
	r.recorded.length++
	return &(*recorded)[at]
}

// streamOf returns a stream whose first word is the given one, so that the mixture can make
// that word extreme. It solves the generator's output, rotl(S0 + S1, 17) + S0, for S1.
func streamOf(word uint64) random.Stream {
	s0 := random.Key{}.Child(int64(word)).Stream().S1 | 1
	return random.Stream{S0: s0, S1: bits.RotateLeft64(word-s0, -17) - s0}
}

// Order returns the word that sets the next sensor's order for ties.
func (r *Reader) Order() uint64 { return r.next(r.orderRow()).word }

// Link returns the word of a link's next draw. The link is down if that is below ε·2⁶⁴.
func (r *Reader) Link(link int) uint64 {
	e := r.next(r.linkRow(link))
	if c := r.component; c != nil {
		c.drawLink(r.linkRow(link), e, &r.random)
	}
	return e.word
}

// NodeStream returns the random numbers of a node for one step. The centre is node −1.
func (r *Reader) NodeStream(node int) random.Stream {
	e := r.next(r.nodeRow(node))
	if c := r.component; c != nil && c.isExtreme(r.nodeRow(node), c.ofNodes, &r.random) {
		e.word = extremeWord(&r.random)
	}
	return streamOf(e.word)
}

// PolicyStream returns the random numbers of a policy for a sensor's next probe.
// They come from that probe's word, so they move with it when the row is edited. That word
// may go on to pick the action, so the stream must not repeat it.
func (r *Reader) PolicyStream(l int) random.Stream {
	r.upcoming = r.next(l)
	return random.Key{}.Child(int64(r.upcoming.word)).Stream()
}

// Observe makes a sensor's next probe. It keeps the observation on the tape if the
// action is the same as before, and otherwise draws one.
func (r *Reader) Observe(l, leader, action int) (taken int, observation float64, logLikelihoods []float64) {
	e := r.upcoming
	if e == nil {
		e = r.next(l)
	}
	r.upcoming = nil
	if action == sensor.FromMix {
		action = r.choices[l][leader].pick(e.word)
	}
	law, c := &r.laws[l][action], r.component
	if !e.made || int(e.action) != action {
		draw := law.draw
		if c != nil && c.isOutlier(l, len(r.recorded.rows[l])-1, &r.random) {
			draw = law.outliers.draw
		}
		e.observation, e.action, e.made = draw(&r.random), int32(action), true
		r.drawn++
	}
	logLikelihoods = law.at(e.observation, r.scratch)
	logRatio := law.logRatio(logLikelihoods)
	r.recorded.logRatio += logRatio
	r.recorded.logNormaliser += law.logNormaliser
	if c != nil {
		c.logBound += float64((1-law.beta)*logRatio) + law.logNormaliser
	}
	return action, e.observation, logLikelihoods[:len(logLikelihoods)-1]
}

// longestTrial bounds the entries and steps of one trial, and so its memory.
const longestTrial = 1 << 20

func (t *tape) overlong() bool { return max(t.length, t.steps) > longestTrial }

// Refused is asked before each step, and reports whether the trial should end. Every ψ
// is at most 0, so a sum that has fallen below the floor cannot rise again.
func (r *Reader) Refused() bool {
	t := r.recorded
	t.steps++
	if c := r.component; c != nil && (c.negligible() || t.steps > c.horizon) {
		return true
	}
	return t.logNormaliser < r.floor || t.overlong()
}

// noFloor lets a trial run to its end.
var noFloor = math.Inf(-1)
