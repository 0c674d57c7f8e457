package builtin

import (
	"context"
	"slices"

	"github.com/chernoff/chernoff/bench/protocol/internal/engine"
	"github.com/chernoff/chernoff/bench/protocol/internal/probe"
	"github.com/chernoff/chernoff/bench/protocol/internal/rare/particles"
	"github.com/chernoff/chernoff/theory/network"
)

func init() { register("relay", prepareRelay, restateRelay) }

// relayTree is the spanning tree along which relay does the centralised test's
// arithmetic. The protocol is this project's own; docs/relay.md has the proof.
type relayTree struct {
	*network.Tree
	// below counts the nodes in each subtree.
	below               []int
	hypotheses, actions int
	logInvCost          float64
	threshold           engine.Threshold
}

// relayNode sends sums of scores up the tree, and the root's leader down. A message
// to a child is the leader, or the complement of the decision.
type relayNode struct {
	*relayTree
	id int
	// sums holds the last sum heard from each child, and total its own with those.
	sums, total []float64
	leader      int
	halted      bool
	hasNews     bool // it halted, or its leader changed, in the last step
}

func prepareRelay(_ context.Context, c *engine.Config) (engine.NewPlayer, error) {
	graph := c.Weights.Graph()
	tree := &relayTree{
		Tree: graph.SpanningTree(), logInvCost: c.LogInvCost, threshold: c.Threshold(),
		hypotheses: c.Model.Hypotheses(), actions: c.Model.Actions(),
	}
	tree.below = make([]int, graph.Nodes())
	for node := range tree.below {
		for above := node; above >= 0; above = tree.Parent[above] {
			tree.below[above]++
		}
	}
	return func(bank *probe.Bank) engine.Player { return newRelayLevels(tree, bank, playerOf(c, tree.newNode)) }, nil
}

func (r *relayTree) newNode(id int) node {
	sums := make([]float64, len(r.Children[id])*r.hypotheses)
	return &relayNode{relayTree: r, id: id, sums: sums, total: make([]float64, r.hypotheses)}
}

// divergences and mixes count the numbers that set up a node's subtree.
func (r *relayTree) divergences(node int) int {
	return r.below[node] * r.hypotheses * (r.hypotheses - 1) * r.actions
}
func (r *relayTree) mixes(node int) int { return r.below[node] * r.hypotheses * r.actions }

func (n *relayNode) Reset() {
	clear(n.sums)
	n.leader, n.halted, n.hasNews = engine.None, false, false
}

func (n *relayNode) settingUp(self *engine.Self) bool { return self.Step() <= 2*int64(n.Height) }

func (n *relayNode) Act(self *engine.Self) {
	if n.id == n.Root && n.leader == engine.None {
		n.leader = self.Leader()
	}
	if n.settingUp(self) {
		n.setUp(self)
		return
	}
	if !n.halted {
		if self.Probe(n.leader); n.id != n.Root {
			self.Send(n.Parent[n.id], n.addUp(self)...)
		}
	}
	if n.hasNews {
		news := n.leader
		if n.hasNews = false; n.halted {
			news = ^news
		}
		for _, child := range n.Children[n.id] {
			self.Send(child, float64(news))
		}
	}
}

// setUp passes the divergences up, and the mixes down with the first leader.
func (n *relayNode) setUp(self *engine.Self) {
	switch depth, step := n.Depth[n.id], int(self.Step()); {
	case depth > 0 && step == n.Height-depth+1:
		self.SendKnown(n.Parent[n.id], n.divergences(n.id))
	case step == n.Height+depth+1:
		for _, child := range n.Children[n.id] {
			self.SendKnown(child, n.mixes(child), float64(n.leader))
		}
	}
}

func (n *relayNode) addUp(self *engine.Self) []float64 {
	copy(n.total, self.Scores())
	for sum := range slices.Chunk(n.sums, n.hypotheses) {
		for j, score := range sum {
			n.total[j] += score
		}
	}
	return n.total
}

func (n *relayNode) Hear(self *engine.Self, inbox []engine.Message) {
	if n.halted {
		return
	}
	child := 0
	for _, message := range inbox {
		if message.From == n.Parent[n.id] {
			n.follow(self, int(message.Numbers[0]))
			continue
		}
		for n.Children[n.id][child] != message.From {
			child++
		}
		copy(n.sums[child*n.hypotheses:], message.Numbers)
	}
	if n.id == n.Root && !n.settingUp(self) {
		news := self.Best(n.addUp(self))
		if self.Clears(n.total, news, n.logInvCost) {
			news = ^news
			self.Trial().Evidence = n.total // so that the weights exp(−llr) are at most c
		}
		n.follow(self, news)
	}
}

func (n *relayNode) follow(self *engine.Self, news int) {
	n.hasNews, n.leader = news != n.leader && !n.settingUp(self), news
	if news < 0 {
		n.halted, n.hasNews, n.leader = true, true, ^news
		self.Decide(n.leader)
	}
}

// relayLevels plays relay a level of the tree at a time, since the nodes of one
// depth hold the same leader and halt together. [relayNode] is the definition,
// and plays the trials that are watched.
type relayLevels struct {
	*relayTree
	definition engine.Player
	levels     []relayLevel // by depth
	// sent is each node's last message to its parent, by [hypothesis][node].
	sent, own, total []float64
}

type relayLevel struct {
	nodes []int
	// The numbers on the links above these nodes, in the set-up.
	divergences, mixes int64
	// holds is the leader, or the complement of the decision.
	holds int
}

func (l *relayLevel) size() int64 { return int64(len(l.nodes)) }

func newRelayLevels(tree *relayTree, bank *probe.Bank, definition engine.Player) *relayLevels {
	bank.FollowLead()
	n, m := len(tree.Parent), tree.hypotheses
	r := &relayLevels{
		relayTree: tree, definition: definition, levels: make([]relayLevel, tree.Height+1),
		sent: make([]float64, m*n), own: make([]float64, n), total: make([]float64, m),
	}
	for node, depth := range tree.Depth {
		level := &r.levels[depth]
		level.nodes = append(level.nodes, node)
		level.divergences += int64(tree.divergences(node))
		level.mixes += int64(tree.mixes(node) + 1) // with the first leader
	}
	return r
}

func (r *relayLevels) Begin(t *engine.Trial) int64 {
	if t.Watched() {
		return r.definition.Begin(t)
	}
	if !r.setUp(t) {
		return 0
	}
	t.Initialized()
	t.Bank.StartAll()
	clear(r.sent)
	return 1
}

func (r *relayLevels) Resume(t *engine.Trial, _ int64) int64 {
	r.talk(t)
	r.addUp(t.Bank)
	root, leader := &r.levels[0], t.Bank.Best(r.Root, r.total)
	if !r.threshold.Judge(r.total, leader).Cleared() {
		r.hold(t, root, leader)
		return 1
	}
	t.Decide(r.Root, leader)
	t.Evidence, root.holds = r.total, ^leader
	// Nothing that is observed from now on reaches the root, so it is only counted.
	for probing := int64(len(r.Parent) - 1); probing > 0 && t.Tick(); {
		t.Bank.Observations += probing
		r.talk(t)
		probing -= r.levels[t.Step-t.DecidedAt].size()
	}
	return 0
}

func (r *relayLevels) setUp(t *engine.Trial) bool {
	below := r.levels[1:]
	for _, level := range slices.Backward(below) {
		if !t.Tick() {
			return false
		}
		t.Charge(level.size(), level.divergences)
	}
	for _, level := range below {
		if !t.Tick() {
			return false
		}
		t.Charge(level.size(), level.mixes)
	}
	first := t.Bank.Leader(r.Root)
	for depth := range r.levels {
		r.hold(t, &r.levels[depth], first)
	}
	return true
}

func (r *relayLevels) hold(t *engine.Trial, level *relayLevel, news int) {
	if level.holds = news; news >= 0 {
		for _, node := range level.nodes {
			t.Bank.Lead(node, news)
		}
	}
}

// talk charges for a step's sums, and passes the news one level down.
func (r *relayLevels) talk(t *engine.Trial) {
	for depth := r.Height; depth > 0; depth-- {
		level, news := &r.levels[depth], r.levels[depth-1].holds
		if level.holds >= 0 {
			t.Charge(level.size(), level.size()*int64(r.hypotheses))
		}
		if level.holds != news {
			t.Charge(level.size(), level.size())
			r.hold(t, level, news)
		}
	}
}

// addUp gives each node but the root its children's sums of the last step, and
// the root those of this one. Hypothesis 0 always scores 0.
func (r *relayLevels) addUp(bank *probe.Bank) {
	own := r.own
	for j := 1; j < r.hypotheses; j++ {
		bank.LogLikelihoods(j, own)
		sent, total := r.sent[j*len(own):][:len(own)], own[r.Root]
		for node, parent := range r.Parent[:len(own)] {
			if parent >= 0 {
				own[parent] += sent[node]
			}
		}
		copy(sent, own)
		for _, child := range r.Children[r.Root] {
			total += sent[child]
		}
		r.total[j] = total
	}
}

// restateRelay looks from the root's side. A probe at depth d counts
// from the step in which it arrives, and followed the root's leader of 2d steps before.
func restateRelay(ctx context.Context, c *engine.Config, p *particles.Problem) error {
	if err := restateTotal(ctx, c, p); err != nil {
		return err
	}
	p.Total.TestsNewLeader = true
	tree := c.Weights.Graph().SpanningTree()
	for l, depth := range tree.Depth {
		p.Start[l], p.Total.Lag[l] = max(depth, 1), max(2*depth, 1)
	}
	p.LastStep -= int64(3 * tree.Height)
	return nil
}
