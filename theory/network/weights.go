package network

import (
	"fmt"
	"slices"
	"sync"
)

// Weights is a symmetric consensus matrix W on a graph. Each edge has a
// weight, and the diagonal takes the rest of its row.
type Weights struct {
	graph  *Graph
	onEdge []float64
	modes  func() []float64
	facts  func() Facts
}

func newWeights(g *Graph, onEdge []float64) *Weights {
	w := &Weights{graph: g, onEdge: onEdge}
	w.modes, w.facts = sync.OnceValue(w.computeModes), sync.OnceValue(w.computeFacts)
	return w
}

// Metropolis returns the weights 1/(1 + max(degree ℓ, degree j)). Without the
// 1, an even cycle would never converge.
func Metropolis(g *Graph) *Weights {
	onEdge := make([]float64, len(g.edges))
	for k, edge := range g.edges {
		onEdge[k] = 1 / float64(1+max(len(g.links[edge[0]]), len(g.links[edge[1]])))
	}
	return newWeights(g, onEdge)
}

// DefaultBeta returns 0.9/(2·edges), which meets the condition of Theorem 12.
func DefaultBeta(g *Graph) float64 { return 0.9 / float64(2*max(len(g.edges), 1)) }

// Constant returns the weight beta on every edge.
func Constant(g *Graph, beta float64) (*Weights, error) {
	if degree := float64(g.MaxDegree()); !(beta > 0 && beta*degree < 1) {
		return nil, fmt.Errorf("beta = %v must lie above 0 and below 1/(max degree) = %.6g", beta, 1/degree)
	}
	return newWeights(g, slices.Repeat([]float64{beta}, len(g.edges))), nil
}

// Graph returns the graph that the weights are on.
func (w *Weights) Graph() *Graph { return w.graph }

// OnEdges returns the weight of each of [Graph.Edges]. Do not change the slice.
func (w *Weights) OnEdges() []float64 { return w.onEdge }

// Diagonal returns the weight that a node gives itself.
func (w *Weights) Diagonal(node int) float64 {
	rest := 1.0
	for _, link := range w.graph.links[node] {
		rest -= w.onEdge[link.Edge]
	}
	return rest
}

// centred returns W − 11ᵀ/L, row after row.
func (w *Weights) centred() []float64 {
	n := w.graph.Nodes()
	dense := slices.Repeat([]float64{-1 / float64(n)}, n*n)
	for node, links := range w.graph.links {
		dense[node*n+node] += w.Diagonal(node)
		for _, link := range links {
			dense[node*n+link.To] += w.onEdge[link.Edge]
		}
	}
	return dense
}
