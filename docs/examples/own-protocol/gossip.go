package main

import (
	"fmt"
	"math"

	"github.com/chernoff/chernoff/bench/protocol"
	"github.com/chernoff/chernoff/theory"
)

// gossip is a protocol with no centre. Each node keeps an estimate of the network's
// mean scores. It adds its own evidence in every step, and every `period` steps it
// averages the estimate with its neighbours'. It decides when L times the estimate
// clears |log c|, and passes the decision on.
//
// A node overrates the evidence that it has not yet shared, so the error can be far
// above c. The protocol therefore claims no bound, and the section `errors` measures its error.
var gossip = protocol.Definition{
	Name: "gossip", Version: "1", Prepare: prepareGossip,
	Traits:     theory.Traits{OnGraph: true, Weighted: true, Erasures: true, Pooled: true},
	Parameters: []protocol.Parameter{{Name: "period", Default: 1, Min: 1, Max: 1000}},
}

func prepareGossip(s *protocol.Setup) (func(int) protocol.Node, error) {
	period := s.Parameter("period")
	if period != math.Trunc(period) {
		return nil, fmt.Errorf("period = %v is not a number of steps; give a whole number", period)
	}
	vector := func() []float64 { return make([]float64, s.Model.Hypotheses()) }
	return func(id int) protocol.Node {
		p := &peer{
			period: int64(period), threshold: s.LogInvCost / float64(s.Model.Sensors()),
			weights: map[int]float64{}, estimate: vector(), earlier: vector(),
		}
		for _, link := range s.Graph.Links(id) {
			p.neighbours = append(p.neighbours, link.To)
			p.weights[link.To] = s.Weights.OnEdges()[link.Edge]
		}
		p.told = make([]bool, len(p.neighbours))
		return p
	}, nil
}

// peer is one sensor.
type peer struct {
	// These are the same in every trial.
	period     int64
	threshold  float64
	neighbours []int           // loop over these: a map's order changes from run to run
	weights    map[int]float64 // by neighbour
	earlier    []float64       // scratch space

	// Reset must forget these.
	estimate []float64
	decision int
	told     []bool // whether the decision has reached each neighbour
}

func (p *peer) Reset() {
	clear(p.estimate)
	clear(p.told)
	p.decision = protocol.None
}

func (p *peer) Act(self *protocol.Self) {
	if p.decision != protocol.None {
		for k, neighbour := range p.neighbours {
			p.told[k] = p.told[k] || self.Send(neighbour, float64(p.decision))
		}
		return
	}
	copy(p.earlier, self.Scores())
	self.Probe(self.Best(p.estimate))
	for i, score := range self.Scores() {
		p.estimate[i] += score - p.earlier[i]
	}
	if self.Step()%p.period == 0 {
		for _, neighbour := range p.neighbours {
			self.Send(neighbour, p.estimate...)
		}
	}
}

func (p *peer) Hear(self *protocol.Self, inbox []protocol.Message) {
	if p.decision != protocol.None {
		return
	}
	copy(p.earlier, p.estimate)
	for _, message := range inbox {
		if len(message.Numbers) == 1 { // a decision, since an estimate has at least two
			p.decide(self, int(message.Numbers[0]))
			return
		}
		// Move towards each estimate that arrived. float64 rounds the product, so
		// that every processor gives the same bits.
		for i, theirs := range message.Numbers {
			p.estimate[i] += float64(p.weights[message.From] * (theirs - p.earlier[i]))
		}
	}
	if leader := self.Best(p.estimate); self.Clears(p.estimate, leader, p.threshold) {
		p.decide(self, leader)
	}
}

func (p *peer) decide(self *protocol.Self, hypothesis int) {
	p.decision = hypothesis
	self.Decide(hypothesis)
}
