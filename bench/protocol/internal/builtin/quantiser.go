package builtin

import (
	"context"
	"math"
	"slices"

	"github.com/chernoff/chernoff/bench/protocol/internal/engine"
)

// quantiser has Q levels, spaced Δ = max I/Q apart.
type quantiser struct{ levels, spacing float64 }

func newQuantiser(c *engine.Config) quantiser {
	levels := math.Ldexp(1, c.LevelBits())
	return quantiser{levels, slices.Max(c.Strategy.Total) / levels}
}

// level returns min(⌊value/Δ⌋, Q − 1).
func (q quantiser) level(value float64) float64 {
	exact := value / q.spacing
	return min(floorOfSum(exact, exact), q.levels-1)
}

// floorOfSum returns ⌊sum⌋, where size is the total size of the sum's terms. A
// sum that is whole in exact arithmetic does not lose a level to rounding.
func floorOfSum(sum, size float64) float64 {
	return math.Floor(sum + min(float64(size*0x1p-46), 0x1p-10))
}

// Doomed reports whether every trial of a valid setting is known in advance to end as
// [engine.ZeroEstimate].
func Doomed(ctx context.Context, c *engine.Config) (bool, error) {
	if c.Channel.Bits == 0 {
		return false, nil
	}
	if !c.Scheme().Consensus || c.Channel.Erasure > 0 {
		return slices.Contains(centreTotal(c), 0), nil
	}
	s := newConsensus(c, newWiring(c.Weights))
	err := s.run(ctx, &engine.Links{})
	return s.doomed(), err
}
