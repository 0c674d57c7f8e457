package builtin

import (
	"slices"

	"github.com/chernoff/chernoff/theory/network"
)

// wiring is a graph as flat arrays of directed links, grouped by the node that
// listens on them.
type wiring struct {
	edges  []network.Edge
	onEdge []float64 // the weights, by edge
	first  []int32   // node ℓ has the links first[ℓ] to first[ℓ+1] − 1
	from   []int32   // the neighbour at the other end
	edge   []int32
	weight []float64
	reach  int64 // exceeds the diameter
}

func newWiring(weights *network.Weights) *wiring {
	graph := weights.Graph()
	w := &wiring{edges: graph.Edges(), onEdge: weights.OnEdges(), first: []int32{0}}
	w.reach = int64(min(2*slices.Max(graph.Distances(0))+1, graph.Nodes()))
	for node := range graph.Nodes() {
		for _, link := range graph.Links(node) {
			w.from, w.edge = append(w.from, int32(link.To)), append(w.edge, int32(link.Edge))
			w.weight = append(w.weight, weights.OnEdges()[link.Edge])
		}
		w.first = append(w.first, int32(len(w.from)))
	}
	return w
}

func (w *wiring) nodes() int { return len(w.first) - 1 }

func (w *wiring) degree(node int) int64 { return int64(w.first[node+1] - w.first[node]) }

// pull stores Σ w·(neighbour − own) for each node. The edges are sorted, so each
// sum runs over the neighbours in order.
func (w *wiring) pull(values, pulls []float64) {
	pulls = pulls[:len(values)]
	clear(pulls)
	for k, weight := range w.onEdge[:len(w.edges)] {
		low, high := w.edges[k][0], w.edges[k][1]
		term := float64(weight * (values[high] - values[low]))
		pulls[low] += term
		pulls[high] -= term
	}
}

// inboxSlots says where each link's last message is kept. On reliable links
// that is simply the neighbour's outbox. Otherwise each link has a slot.
func (w *wiring) inboxSlots(lossy bool) []int32 {
	if !lossy {
		return w.from
	}
	slots := make([]int32, len(w.from))
	for k := range slots {
		slots[k] = int32(k)
	}
	return slots
}
