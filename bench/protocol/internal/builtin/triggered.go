package builtin

import (
	"slices"

	"github.com/chernoff/chernoff/bench/protocol/internal/engine"
)

// The baseline triggered sends only news. A sensor reports what its scores have
// gained since its last packet that arrived, as soon as that favours one hypothesis
// over another by the parameter delta. The centre adds up the reports, and decides
// once their leader is ahead of every rival by |log c|.
//
// It follows the level-triggered tests of Fellouris and Moustakides
// (arXiv:0908.4262) and of Yilmaz, Moustakides and Wang (arXiv:1111.5046). Those
// send one bit between two hypotheses; this sends M numbers.
//
// Its nodes use only what package protocol offers, so they can be copied into a program
// of your own, with protocol in place of engine.
// [theory.Baselines] declares its traits and its parameter.
func init() { register("triggered", fromNodes(prepareTriggered), nil) }

func prepareTriggered(c *engine.Config) (func(id int) node, error) {
	delta, _ := c.AllParameters().Value("delta")
	vector := func() []float64 { return make([]float64, c.Model.Hypotheses()) }
	return func(id int) node {
		if id == engine.Centre {
			return &triggeredCentre{threshold: c.LogInvCost, total: vector()}
		}
		return &triggeredSensor{delta: delta, delivered: vector(), news: vector()}
	}, nil
}

type triggeredSensor struct {
	delta     float64
	delivered []float64 // the scores that the centre knows of
	news      []float64
}

func (t *triggeredSensor) Reset() { clear(t.delivered) }

func (t *triggeredSensor) Act(self *engine.Self) {
	self.Probe(self.Leader())
	for i, score := range self.Scores() {
		t.news[i] = score - t.delivered[i]
	}
	if slices.Max(t.news)-slices.Min(t.news) < t.delta {
		return
	}
	// A lost packet changes nothing, so its evidence stays in the news.
	if arrived := self.Send(engine.Centre, t.news...); arrived {
		copy(t.delivered, self.Scores())
	}
}

func (*triggeredSensor) Hear(*engine.Self, []engine.Message) {}

type triggeredCentre struct {
	threshold float64
	total     []float64
}

func (c *triggeredCentre) Reset() { clear(c.total) }

func (*triggeredCentre) Act(*engine.Self) {}

func (c *triggeredCentre) Hear(self *engine.Self, inbox []engine.Message) {
	if len(inbox) == 0 {
		return
	}
	for _, message := range inbox {
		for i, gain := range message.Numbers {
			c.total[i] += gain
		}
	}
	if leader := self.Best(c.total); self.Clears(c.total, leader, c.threshold) {
		self.Decide(leader)
	}
}
