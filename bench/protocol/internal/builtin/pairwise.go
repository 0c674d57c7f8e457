package builtin

import (
	"context"

	"github.com/chernoff/chernoff/bench/protocol/internal/engine"
	"github.com/chernoff/chernoff/bench/protocol/internal/probe"
	"github.com/chernoff/chernoff/bench/protocol/internal/rare/particles"
)

func init() { register("pairwise", preparePairwise, restatePairwise) }

// preparePairwise sets up a latched DCT with one threshold for each rival,
// γ(i,j,ℓ) = x·δ(i,j,ℓ)/Σₗ δ(i,j,ℓ). It is this project's own; docs/pairwise.md
// has the proof.
func preparePairwise(_ context.Context, c *engine.Config) (engine.NewPlayer, error) {
	if err := c.Model.RequireDrift(c.Strategy); err != nil {
		return nil, err
	}
	thresholds, hypotheses := pairwiseThresholds(c), c.Model.Hypotheses()
	return func(bank *probe.Bank) engine.Player {
		for i, bySensor := range thresholds {
			for l, byRival := range bySensor {
				bank.SetRivalThresholds(l, i, byRival)
			}
		}
		return newFusion(c, bank, hypotheses*(hypotheses-1))
	}, nil
}

// pairwiseThresholds returns γ by [leader][sensor][rival].
func pairwiseThresholds(c *engine.Config) [][][]float64 {
	sensors, hypotheses := c.Model.Sensors(), c.Model.Hypotheses()
	thresholds := make([][][]float64, hypotheses)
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
	return thresholds
}

func restatePairwise(_ context.Context, c *engine.Config, p *particles.Problem) error {
	p.Agreement = &particles.Agreement{Latched: true, Hold: [][]int{onePerSensor(c)}}
	p.LastStep -= 3 // the set-up, and the halt
	thresholds := pairwiseThresholds(c)
	return tabulateThresholds(c, p, c.Model.Sensors(), func(l, i, j int) float64 { return thresholds[i][l][j] })
}
