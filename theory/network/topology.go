package network

import (
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/chernoff/chernoff/theory/random"
)

// Topology is a rule that gives a graph for any number of nodes.
type Topology struct {
	Name string
	// Random says that the graph depends on the stream.
	Random bool
	edges  func(nodes int, stream *random.Stream) iter.Seq[Edge]
}

var topologies = []Topology{
	{"ring", true, ring},
	{"tree", false, byParent(func(k int) int { return (k - 1) / 2 })},
	{"cycle", false, cycle},
	{"path", false, byParent(func(k int) int { return k - 1 })},
	{"star", false, byParent(func(int) int { return 0 })},
	{"complete", false, complete},
	{"grid", false, grid},
	{"geometric", true, geometric},
}

// Topologies returns every topology that an experiment file can name.
func Topologies() []Topology { return slices.Clone(topologies) }

// TopologyNamed returns the topology with the given name.
func TopologyNamed(name string) (Topology, bool) {
	at := slices.IndexFunc(topologies, func(t Topology) bool { return t.Name == name })
	if at < 0 {
		return Topology{}, false
	}
	return topologies[at], true
}

// Build returns the graph on the given number of nodes. The stream may be nil
// unless the topology is random.
func (t Topology) Build(nodes int, stream *random.Stream) (*Graph, error) {
	if nodes < 1 || t.edges == nil || t.Random && stream == nil {
		return nil, fmt.Errorf("cannot build topology %q on %d nodes; a random one also needs a stream", t.Name, nodes)
	}
	var edges []Edge
	for edge := range t.edges(nodes, stream) {
		if len(edges) == MaxEdges {
			return nil, errTooManyEdges
		}
		edges = append(edges, edge)
	}
	return New(nodes, edges)
}

// byParent joins every node but the first to its parent.
func byParent(parent func(node int) int) func(int, *random.Stream) iter.Seq[Edge] {
	return func(nodes int, _ *random.Stream) iter.Seq[Edge] {
		return func(yield func(Edge) bool) {
			for k := 1; k < nodes; k++ {
				if !yield(Edge{parent(k), k}) {
					return
				}
			}
		}
	}
}

// byPair joins the pairs a < b that the rule accepts.
func byPair(nodes int, joined func(a, b int) bool) iter.Seq[Edge] {
	return func(yield func(Edge) bool) {
		for a := range nodes {
			for b := a + 1; b < nodes; b++ {
				if joined(a, b) && !yield(Edge{a, b}) {
					return
				}
			}
		}
	}
}

func cycle(nodes int, _ *random.Stream) iter.Seq[Edge] {
	return byPair(nodes, func(a, b int) bool { return b-a == 1 || b-a == nodes-1 })
}

func complete(nodes int, _ *random.Stream) iter.Seq[Edge] {
	return byPair(nodes, func(int, int) bool { return true })
}

// ring is the paper's: ⌈L/2⌉ nodes form a cycle, and each other node hangs
// from one of them.
func ring(nodes int, stream *random.Stream) iter.Seq[Edge] {
	core := (nodes + 1) / 2
	edges := slices.Collect(cycle(core, nil))
	for k := core; k < nodes; k++ {
		edges = append(edges, Edge{stream.IntN(core), k})
	}
	return slices.Values(edges)
}

// grid fills rows of ⌈√L⌉ nodes.
func grid(nodes int, _ *random.Stream) iter.Seq[Edge] {
	width := int(math.Ceil(math.Sqrt(float64(nodes))))
	return byPair(nodes, func(a, b int) bool { return b-a == width || b-a == 1 && b%width != 0 })
}

// geometric scatters the nodes in the unit square, and joins those within 1.2
// times the least distance that connects them.
func geometric(nodes int, stream *random.Stream) iter.Seq[Edge] {
	x, y := make([]float64, nodes), make([]float64, nodes)
	for k := range x {
		x[k], y[k] = stream.Float64(), stream.Float64()
	}
	squared := func(a, b int) float64 {
		dx, dy := x[a]-x[b], y[a]-y[b]
		return float64(dx*dx) + float64(dy*dy)
	}
	// The least distance is the longest edge that Prim's algorithm adds.
	gap, inTree := slices.Repeat([]float64{math.Inf(1)}, nodes), make([]bool, nodes)
	gap[0] = 0
	longest := 0.0
	for newest := 0; newest >= 0; {
		inTree[newest], longest = true, max(longest, gap[newest])
		nearest := -1
		for k := range gap {
			if inTree[k] {
				continue
			}
			gap[k] = min(gap[k], squared(newest, k))
			if nearest < 0 || gap[k] < gap[nearest] {
				nearest = k
			}
		}
		newest = nearest
	}
	return byPair(nodes, func(a, b int) bool { return squared(a, b) <= 1.2*1.2*longest })
}
