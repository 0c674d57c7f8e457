package builtin

import (
	"context"

	"github.com/chernoff/chernoff/bench/protocol/internal/engine"
	"github.com/chernoff/chernoff/bench/protocol/internal/probe"
	"github.com/chernoff/chernoff/bench/protocol/internal/rare/particles"
)

func init() { register("sct", prepareSCT, restateTotal) }

// sct is the standard Chernoff test: one sensor, with γ = x, stops at its
// first preference.
type sct struct{}

func prepareSCT(_ context.Context, c *engine.Config) (engine.NewPlayer, error) {
	return func(bank *probe.Bank) engine.Player {
		for i := range c.Model.Hypotheses() {
			bank.SetThreshold(0, i, c.LogInvCost)
		}
		return sct{}
	}, nil
}

func (sct) Begin(t *engine.Trial) int64 {
	t.Initialized()
	t.Bank.StartAll()
	return engine.UntilChange
}

func (sct) Resume(t *engine.Trial, _ int64) int64 {
	t.ReportBank()
	if preference := t.Bank.Preferences()[0]; preference != engine.None {
		t.Decide(0, int(preference))
		return 0
	}
	return engine.UntilChange
}

// restateTotal serves any test that sets the sum of all evidence against x at once.
func restateTotal(_ context.Context, c *engine.Config, p *particles.Problem) error {
	p.Total = &particles.Total{Lag: onePerSensor(c)}
	return tabulateThresholds(c, p, 1, func(_, _, _ int) float64 { return c.LogInvCost })
}
