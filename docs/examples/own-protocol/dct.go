package main

import (
	"slices"

	"github.com/chernoff/chernoff/bench/protocol"
)

// prepareDCT returns the nodes of latched DCT, with its thresholds times a scale.
func prepareDCT(scale float64) func(*protocol.Setup) (func(int) protocol.Node, error) {
	return func(s *protocol.Setup) (func(int) protocol.Node, error) {
		return func(id int) protocol.Node {
			if id == protocol.Centre {
				return &centre{total: make([]float64, s.Model.Hypotheses()), latest: make([]int, s.Model.Sensors())}
			}
			v := s.Strategy.Capability[id]
			return &member{x: scale * s.LogInvCost, v: v, threshold: make([]float64, len(v))}
		}, nil
	}
}

// member is a sensor. It sends v in step 1, hears I in step 2, and then probes.
type member struct {
	x            float64
	v, threshold []float64
	sent         int // the last preference
}

func (m *member) Reset() { m.sent = protocol.None }

func (m *member) Act(self *protocol.Self) {
	switch self.Step() {
	case 1:
		self.Send(protocol.Centre, m.v...)
	case 2:
	default:
		leader := self.Leader()
		self.Probe(leader)
		if self.Clears(self.Scores(), leader, m.threshold[leader]) && leader != m.sent {
			self.Send(protocol.Centre, float64(leader))
			m.sent = leader
		}
	}
}

func (m *member) Hear(_ *protocol.Self, inbox []protocol.Message) {
	for _, message := range inbox {
		for i, total := range message.Numbers {
			m.threshold[i] = m.x * m.v[i] / total // γ = x·v/I
		}
	}
}

// centre returns I, and decides when the sensors' latest preferences agree.
type centre struct {
	total  []float64
	latest []int
}

func (c *centre) Reset() { clear(c.total) }

func (c *centre) Act(self *protocol.Self) {
	if self.Step() == 2 {
		for id := range c.latest {
			c.latest[id] = protocol.None
			self.Send(id, c.total...)
		}
	}
}

func (c *centre) Hear(self *protocol.Self, inbox []protocol.Message) {
	if self.Step() == 1 {
		for _, message := range inbox {
			for i, v := range message.Numbers {
				c.total[i] += v
			}
		}
		return
	}
	for _, message := range inbox {
		c.latest[message.From] = int(message.Numbers[0])
	}
	if len(inbox) > 0 && slices.Min(c.latest) == slices.Max(c.latest) {
		self.Decide(c.latest[0])
	}
}
