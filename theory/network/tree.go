package network

import "slices"

// Tree is a spanning tree of least height. Its slices are indexed by node.
type Tree struct {
	Root, Height int
	// Parent is −1 for the root. Children are in increasing order.
	Parent, Depth []int
	Children      [][]int
}

// SpanningTree returns the tree whose root is the lowest-numbered node of least
// eccentricity, and in which a node's parent is its lowest-numbered neighbour
// that is nearer the root.
func (g *Graph) SpanningTree() *Tree {
	t := &Tree{Height: g.Nodes(), Parent: make([]int, g.Nodes()), Children: make([][]int, g.Nodes())}
	for node := range g.links {
		if depth := g.Distances(node); slices.Max(depth) < t.Height {
			t.Root, t.Height, t.Depth = node, slices.Max(depth), depth
		}
	}
	for node, links := range g.links {
		t.Parent[node] = -1
		if at := slices.IndexFunc(links, func(link Link) bool { return t.Depth[link.To] < t.Depth[node] }); at >= 0 {
			t.Parent[node] = links[at].To
			t.Children[links[at].To] = append(t.Children[links[at].To], node)
		}
	}
	return t
}
