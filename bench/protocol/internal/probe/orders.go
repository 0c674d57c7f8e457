package probe

import (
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
		digits := order
		scores[hypotheses*count+order] = o.shuffle(scores[order:], count, func(n int) (digit int) {
			digit, digits = digits%n, digits/n
			return digit
		})
	}
	for j := range hypotheses + 1 {
		o.table = append(o.table, scores[j*count:(j+1)*count])
	}
	return o
}

// shuffle is Fisher and Yates's, inside out. It returns the leader.
func (o *orders) shuffle(scores []int64, stride int, below func(n int) int) (leader int64) {
	scores[0] = 0
	for j := 1; j < o.hypotheses; j++ {
		other := below(j + 1)
		scores[j*stride] = scores[other*stride]>>o.indexBits<<o.indexBits | int64(j)
		scores[other*stride], leader = int64(j)<<o.indexBits|int64(other), int64(other)
	}
	return leader
}

// deal sets every sensor's scores, and replaces its random word by its leader.
func (o *orders) deal(scores []int64, stride int, words []int64) {
	if o.table == nil {
		for l, word := range words {
			stream := random.NewKey(word, random.Probes).Stream()
			words[l] = o.shuffle(scores[l:], stride, stream.IntN)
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
