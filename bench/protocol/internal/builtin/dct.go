package builtin

import (
	"context"
	"slices"

	"github.com/chernoff/chernoff/bench/protocol/internal/engine"
	"github.com/chernoff/chernoff/bench/protocol/internal/probe"
	"github.com/chernoff/chernoff/bench/protocol/internal/rare/particles"
)

func init() { register("dct", prepareDCT, restateDCT) }

// prepareDCT sets up the decentralised Chernoff test. The centre returns the
// sum of the capabilities that it was sent, and each sensor takes its share of
// the threshold: γ = x·v(i,ℓ)/I(i).
func prepareDCT(_ context.Context, c *engine.Config) (engine.NewPlayer, error) {
	total := centreTotal(c)
	return func(bank *probe.Bank) engine.Player {
		for l, capability := range c.Strategy.Capability {
			for i, v := range capability {
				bank.SetThreshold(l, i, c.LogInvCost*v/total[i])
			}
		}
		centre := newFusion(c, bank, len(total))
		centre.zeroEstimate = slices.Contains(total, 0)
		return centre
	}, nil
}

// centreTotal returns I as the centre knows it.
func centreTotal(c *engine.Config) []float64 {
	if c.Channel.Bits == 0 {
		return c.Strategy.Total
	}
	q, total := newQuantiser(c), make([]float64, c.Model.Hypotheses())
	for i := range total {
		for _, capability := range c.Strategy.Capability {
			total[i] += q.level(capability[i])
		}
		total[i] *= q.spacing
	}
	return total
}

func restateDCT(_ context.Context, c *engine.Config, p *particles.Problem) error {
	p.Agreement = &particles.Agreement{Latched: !c.Simultaneous, Hold: [][]int{onePerSensor(c)}}
	p.LastStep -= int64(2*c.Channel.Packets(c.Model.Hypotheses()) + 1)
	total := centreTotal(c)
	return tabulateThresholds(c, p, c.Model.Sensors(), func(l, i, _ int) float64 {
		return c.LogInvCost * c.Strategy.Capability[l][i] / total[i]
	})
}

// fusion is the exchange between sensors and a fusion centre: capabilities up,
// their total down, preferences up, and the halt down.
type fusion struct {
	*engine.Star
	sensors      int
	simultaneous bool
	zeroEstimate bool
	// A set-up vector has this many numbers, in this many packets.
	vector, packets int64

	known   []int64 // the preference that the centre holds, or that is being sent to it
	holders int64   // how many of those are not None
	// agreed says that all of them are the same hypothesis, and lost that a
	// latched sensor has a preference to send again.
	agreed, lost bool
}

func newFusion(c *engine.Config, bank *probe.Bank, vector int) *fusion {
	if !c.Simultaneous {
		bank.Latch()
		bank.AwaitAll(c.Channel.Erasure == 0)
	}
	n := c.Model.Sensors()
	return &fusion{
		sensors: n, simultaneous: c.Simultaneous, vector: int64(vector), packets: int64(c.Channel.Packets(vector)),
		Star: engine.NewStar(n), known: make([]int64, n),
	}
}

func (f *fusion) Begin(t *engine.Trial) int64 {
	copy(f.known, t.Bank.Preferences())
	f.holders, f.agreed, f.lost = 0, false, false
	f.Forget()
	if !f.Exchange(t, engine.SentCapability, f.packets, f.vector) {
		return 0
	}
	if !t.Links.Reliable() && !f.zeroEstimate { // each sensor probes from the step after it hears I
		f.AwaitAll()
		return 1
	}
	if !f.Exchange(t, engine.SentTotal, f.packets, f.vector) {
		return 0
	}
	if t.Initialized(); f.zeroEstimate {
		t.Result.Outcome = engine.ZeroEstimate
		return 0
	}
	t.Bank.StartAll()
	return engine.UntilChange
}

func (f *fusion) Resume(t *engine.Trial, steps int64) int64 {
	t.ReportBank()
	f.listen(t, steps)
	if f.Waiting() {
		if f.Attempt(t, engine.SentTotal, f.vector, t.Bank.Start); f.Waiting() {
			return 1
		}
		t.Initialized()
	}
	switch {
	case f.unanimous(t):
		t.Decide(engine.None, int(f.known[0]))
		f.Exchange(t, engine.SentHalt, 1, 1)
		return 0
	case f.lost || f.agreed: // a lost message is sent again in the next step
		return 1
	}
	return engine.UntilChange
}

// listen carries the sensors' preferences to the centre.
func (f *fusion) listen(t *engine.Trial, steps int64) {
	switch {
	case f.simultaneous:
		f.sendAlways(t, steps)
	case t.Links.Reliable() && !t.Watched(): // every change was sent, and got through
		t.Charge(t.Bank.Changes(), t.Bank.Changes())
		copy(f.known, t.Bank.Preferences())
	default:
		f.sendChanges(t)
	}
	f.agreed = commonPreference(f.known) != engine.None
}

// sendChanges is the latched rule: a sensor sends its newest preference if that
// differs from the last one that it delivered.
func (f *fusion) sendChanges(t *engine.Trial) {
	f.lost = false
	for l, newest := range t.Bank.Preferences() {
		if newest == f.known[l] {
			continue
		}
		if t.Send(l, engine.SentPreference, 1, 1); t.Links.Up(l) {
			f.known[l] = newest
		} else {
			f.lost = true
		}
	}
}

// sendAlways is the simultaneous rule: a sensor sends in every step in which it
// has a preference. Only the last of the steps changed any.
func (f *fusion) sendAlways(t *engine.Trial, steps int64) {
	t.Charge(f.holders*(steps-1), f.holders*(steps-1))
	copy(f.known, t.Bank.Preferences())
	f.holders = 0
	for l, preference := range f.known {
		if preference != engine.None {
			t.Send(l, engine.SentPreference, 1, 1)
			f.holders++
		}
	}
}

// unanimous reports whether the centre decides in this step. Under the
// simultaneous rule a loss matters only when all agree, so it is drawn here.
func (f *fusion) unanimous(t *engine.Trial) bool {
	for l := 0; f.agreed && f.simultaneous && l < f.sensors; l++ {
		if !t.Links.Up(l) {
			return false
		}
	}
	return f.agreed
}
