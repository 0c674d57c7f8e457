package builtin

import (
	"github.com/chernoff/chernoff/bench/protocol/internal/engine"
	"github.com/chernoff/chernoff/theory"
)

// The baseline fixed neither adapts nor stops early. Every sensor makes n probes
// with uniformly random actions and then sends its scores, and the centre decides
// for the leader of their sum. It has no threshold for the asymmetry k to multiply, so
// the centre adds (k − 1)x to the total of hypothesis 0.
//
// Its nodes use only what package protocol offers, so they can be copied into a program
// of your own, with protocol in place of engine.
// [theory.Baselines] declares its traits and its bound.
func init() { register("fixed", fromNodes(prepareFixed), nil) }

func prepareFixed(c *engine.Config) (func(id int) node, error) {
	exponent, err := theory.FixedExponent(c.Model)
	probes := theory.FixedSampleSizeAt(exponent, c.LogInvCost, c.K())
	return func(id int) node {
		if id == engine.Centre {
			return &fixedCentre{shift: (c.K() - 1) * c.LogInvCost, total: make([]float64, c.Model.Hypotheses())}
		}
		return &fixedSensor{probes: probes, actions: c.Model.Actions()}
	}, err
}

type fixedSensor struct {
	probes  float64 // n
	actions int
}

func (*fixedSensor) Reset() {}

func (f *fixedSensor) Act(self *engine.Self) {
	self.ProbeWith(self.Stream().IntN(f.actions))
	if float64(self.Step()) == f.probes {
		self.Send(engine.Centre, self.Scores()...)
	}
}

func (*fixedSensor) Hear(*engine.Self, []engine.Message) {}

type fixedCentre struct {
	shift float64
	total []float64
}

func (c *fixedCentre) Reset() { clear(c.total) }

func (*fixedCentre) Act(*engine.Self) {}

func (c *fixedCentre) Hear(self *engine.Self, inbox []engine.Message) {
	if len(inbox) == 0 {
		return
	}
	for _, message := range inbox { // all come in step n
		for i, score := range message.Numbers {
			c.total[i] += score
		}
	}
	c.total[0] += c.shift
	self.Decide(self.Best(c.total))
}
