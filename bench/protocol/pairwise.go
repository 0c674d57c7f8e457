package protocol

import (
	"context"

	"github.com/chernoff/chernoff/bench/protocol/internal/probe"
)

func init() { register("pairwise", preparePairwise) }

// preparePairwise sets up a latched DCT with one threshold for each rival,
// γ(i,j,ℓ) = x·δ(i,j,ℓ)/Σₗ δ(i,j,ℓ). It is this project's own; docs/pairwise.md
// has the proof.
func preparePairwise(_ context.Context, c *Config) (newPlayer, error) {
	if err := c.Model.RequireDrift(c.Strategy); err != nil {
		return nil, err
	}
	sensors, hypotheses := c.Model.Sensors(), c.Model.Hypotheses()
	thresholds := make([][][]float64, hypotheses) // [leader][sensor][rival]
	for i := range thresholds {
		total := make([]float64, hypotheses)
		for l := range sensors {
			thresholds[i] = append(thresholds[i], c.Model.Drift(c.Strategy, l, i))
			for j, drift := range thresholds[i][l] {
				total[j] += drift
			}
		}
		for _, drifts := range thresholds[i] {
			for j, drift := range drifts {
				drifts[j] = c.LogInvCost * drift / total[j] // entry i is not used
			}
		}
	}
	return func(bank *probe.Bank) player {
		for i, bySensor := range thresholds {
			for l, byRival := range bySensor {
				bank.SetRivalThresholds(l, i, byRival)
			}
		}
		return newFusion(c, bank, hypotheses*(hypotheses-1))
	}, nil
}
