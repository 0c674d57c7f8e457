package protocol

import (
	"slices"
	"testing"

	"github.com/chernoff/chernoff/bench/protocol/internal/engine"
	"github.com/chernoff/chernoff/bench/protocol/internal/enginetest"
	"github.com/chernoff/chernoff/theory"
	"github.com/chernoff/chernoff/theory/sensor"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func TestTakenAndMalformedNamesAreRefused(t *testing.T) {
	prepare := func(*Setup) (func(int) Node, error) { return nil, nil }
	before := len(theory.Declared().Protocols)
	for _, d := range []Definition{
		{Name: "dct", Version: "1", Prepare: prepare}, {Name: "twin", Version: "1", Prepare: prepare}, {Name: "thm3", Version: "1", Prepare: prepare},
		{Name: "My test", Version: "1", Prepare: prepare}, {Name: "unversioned", Prepare: prepare}, {Name: "empty", Version: "1"},
		{Name: "no-power", Version: "1", Prepare: prepare, Error: theory.ErrorGuarantee{Factor: 1}},
	} {
		if err := Register(Definition{Name: "twin", Version: "1", Prepare: prepare}, d); err == nil || len(theory.Declared().Protocols) != before {
			t.Errorf("%+v: %v", d, err)
		}
	}
	if RegisterPolicy(PolicyDefinition{"uniform", "1", func(s *Setup) (sensor.Policy, error) { return s.Model.Explore(), nil }}) == nil {
		t.Error("a built-in policy was replaced")
	}
}

func TestAWatchedPacketShowsWhatWasSentAndWhetherItArrived(t *testing.T) {
	var want []Event
	c := enginetest.Scripted(theory.Traits{Erasures: true}, enginetest.Script{OnAct: func(s *engine.Self) {
		if to, linked := map[int]int{Centre: 2, 2: Centre}[s.ID()]; linked {
			arrived := s.SendKnown(to, 5, float64(s.Step()), 0.1)
			want = append(want, Event{Step: s.Step(), To: to, Arrived: arrived})
		}
	}})
	c.MaxSteps, c.Channel.Erasure = 20, 0.5
	var events []Event
	simulator := must(Prepare(t.Context(), Config(c))).Simulator(0)
	simulator.Watch(func(e Event) { events = append(events, e) })
	must(simulator.Run(t.Context(), 1))
	if len(events) != 40 {
		t.Fatalf("%d events in 20 steps of 2 packets", len(events))
	}
	for k, e := range events {
		if e.Sensor != 2 || e.To != want[k].To || e.Arrived != want[k].Arrived || e.Known != 5 ||
			!slices.Equal(e.Numbers(), []float64{float64(want[k].Step), 0.1}) {
			t.Errorf("packet %d is %+v with %v, want %+v with its step and 0.1", k, e, e.Numbers(), want[k])
		}
	}
}

// BenchmarkNodes times DCT as a user would write it, on the public interface.
func BenchmarkNodes(b *testing.B) {
	_ = Register(Definition{Name: "votes", Version: "1", Prepare: func(s *Setup) (func(int) Node, error) { // taken if run again
		return func(id int) Node {
			if id == Centre {
				return make(voteCounter, s.Model.Sensors())
			}
			return &voter{threshold: s.LogInvCost * s.Strategy.Capability[id][1] / s.Strategy.Total[1]}
		}, nil
	}})
	for _, family := range []string{"bernoulli", "gaussian"} {
		b.Run(family, func(b *testing.B) {
			model := must(sensor.NewModel(enginetest.LawsLike(enginetest.Bands(1, 20, 3, 3), family)))
			simulator := must(Prepare(b.Context(), Config(enginetest.Setting("votes", model, 73.68)))).Simulator(1)
			var number, probes int64
			for ; b.Loop(); number++ {
				probes += must(simulator.Run(b.Context(), number)).Observations
			}
			b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(probes), "ns/probe")
		})
	}
}

// voter sends each new preference to the centre.
type voter struct {
	threshold float64
	sent      int
}

func (v *voter) Reset()              { v.sent = None }
func (*voter) Hear(*Self, []Message) {}

func (v *voter) Act(self *Self) {
	leader := self.Leader()
	if self.Probe(leader); self.Clears(self.Scores(), leader, v.threshold) && leader != v.sent {
		self.Send(Centre, float64(leader))
		v.sent = leader
	}
}

// voteCounter holds each sensor's last preference plus 1, and decides when all agree.
type voteCounter []float64

func (c voteCounter) Reset()  { clear(c) }
func (voteCounter) Act(*Self) {}

func (c voteCounter) Hear(self *Self, inbox []Message) {
	for _, message := range inbox {
		c[message.From] = message.Numbers[0] + 1
	}
	if len(inbox) > 0 && slices.Min(c) == slices.Max(c) {
		self.Decide(int(c[0]) - 1)
	}
}
