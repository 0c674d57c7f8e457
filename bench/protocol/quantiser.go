package protocol

import (
	"context"
	"math"
	"slices"
)

func (c *Config) levelBits() int {
	return c.Channel.LevelBits(c.scheme(), c.Model.Sensors(), c.Model.Hypotheses())
}

// quantiser has Q levels, spaced Δ = max I/Q apart.
type quantiser struct{ levels, spacing float64 }

func (c *Config) quantiser() quantiser {
	levels := math.Ldexp(1, c.levelBits())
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

// Doomed reports whether every trial of a setting is known in advance to end as
// [ZeroEstimate]. On lossy links, CCT's estimates can also fall to 0 by chance.
func Doomed(ctx context.Context, config Config) (bool, error) {
	if err := config.validate(); err != nil || config.Channel.Bits == 0 {
		return false, err
	}
	if !config.scheme().Consensus || config.Channel.Erasure > 0 {
		return slices.Contains(config.centreTotal(), 0), nil
	}
	s := newConsensus(&config, newWiring(config.Weights))
	err := s.run(ctx, &links{})
	return s.doomed(), err
}
