package probe

import (
	"math"
	"math/bits"

	"github.com/chernoff/chernoff/theory/random"
)

// mostTabulated is the most hypotheses whose M! orders are listed in advance.
const mostTabulated = 5

// orders turns a random word into a sensor's order for ties, which is its
// starting scores: rank·2^indexBits + hypothesis.
type orders struct {
	hypotheses int
	indexBits  uint
	// table is indexed [hypothesis][order]. A last row holds each order's leader.
	table [][]int64
}

func newOrders(hypotheses int, indexBits uint) orders {
	o := orders{hypotheses: hypotheses, indexBits: indexBits}
	if hypotheses > mostTabulated {
		return o
	}
	count := 1
	for n := range hypotheses {
		count *= n + 1
	}
	scores := make([]int64, (hypotheses+1)*count)
	for order := range count {
		digits, places := order, make([]uint8, hypotheses)
		for j := 1; j < hypotheses; j++ {
			places[j], digits = uint8(digits%(j+1)), digits/(j+1)
		}
		scores[hypotheses*count+order] = o.shuffle(scores[order:], count, places)
	}
	for j := range hypotheses + 1 {
		o.table = append(o.table, scores[j*count:(j+1)*count])
	}
	return o
}

// shuffle is Fisher and Yates's, inside out: hypothesis j swaps with places[j],
// which is at most j. It returns the leader.
func (o *orders) shuffle(scores []int64, stride int, places []uint8) (leader int64) {
	indexBits := o.indexBits & 63
	scores[0] = 0
	for j := 1; j < len(places); j++ {
		leader = int64(places[j])
		other := &scores[int(leader)*stride]
		scores[j*stride] = *other>>indexBits<<indexBits | int64(j)
		*other = int64(j)<<indexBits | leader
	}
	return leader
}

// deal sets every sensor's scores, and replaces its random word by its leader.
func (o *orders) deal(scores []int64, stride int, words []int64) {
	if o.table == nil {
		var room [math.MaxUint8]uint8
		places := room[:o.hypotheses]
		for l, word := range words {
			stream := random.NewKey(word, random.Probes).Stream()
			for j := 1; j < len(places); j++ {
				var draw uint64
				draw, stream = stream.Next()
				place, _ := bits.Mul64(draw, uint64(j+1))
				places[j] = uint8(place)
			}
			words[l] = o.shuffle(scores[l:], stride, places)
		}
		return
	}
	for l, word := range words {
		order, _ := bits.Mul64(uint64(word), uint64(len(o.table[0])))
		words[l] = int64(order)
	}
	for j, row := range o.table {
		target := words
		if j < o.hypotheses {
			target = scores[j*stride:][:len(words)]
		}
		for l, order := range words {
			target[l] = row[order]
		}
	}
}
