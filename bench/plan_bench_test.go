package bench

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chernoff/chernoff/bench/internal/forecast"
	"github.com/chernoff/chernoff/experiments"
)

var studySeed = flag.Uint64("studies", 1, "the seed of the studies that BenchmarkPlan draws")

// drawStudy draws up to three protocols on sensors of one family. A quarter of the studies have only trials, a
// quarter have costs with error estimates, and the rest have one or two targets.
func drawStudy(r *rand.Rand) string {
	between := func(low, high float64) float64 { return low * math.Pow(high/low, r.Float64()) }
	pick := func(choices ...string) string { return choices[r.IntN(len(choices))] }
	sensors, hypotheses, gap := int(between(2, 13)), 2+r.IntN(4)/3, between(0.1, 1.5) // in standard deviations
	family := r.IntN(4)
	var table []string
	for range sensors {
		own, row := gap*between(0.7, 1.3), []string{}
		for i := range hypotheses {
			z := own * float64(i)
			value := []float64{1 / (1 + math.Exp(1-2*z)), z, math.Exp(z), (2 + z/2) * (2 + z/2)}[family]
			row = append(row, fmt.Sprintf("[%.4f]", value))
		}
		table = append(table, "["+strings.Join(row, ", ")+"]")
	}
	model := []string{"p", "family = 'gaussian'\nmean", "family = 'exponential'\nmean", "family = 'poisson'\nrate"}[family]

	trials, section := between(500, 20_000), ""
	level := fmt.Sprintf("cost = [%.1e, %.1e]", between(1e-4, 1e-2), between(1e-9, 1e-4))
	switch r.IntN(4) {
	case 0:
		trials = between(1e4, 1e6)
	case 1:
		section = "errors.relative_error = " + pick("0.2", "0.2", "0.1", "0.05")
	case 2:
		level = fmt.Sprintf("target_error = %.1e", between(1e-8, 1e-2))
	case 3:
		level = fmt.Sprintf("target_false_alarm = %.1e\ntarget_miss = %.1e", between(1e-8, 1e-3), between(1e-3, 1e-1))
	}
	text := fmt.Sprintf("trials = %.0f\n%s\n[model]\n%s = [%s]\n", trials, section, model, strings.Join(table, ", "))
	protocols := []string{"sct", "dct", "cct", "central", "pairwise", "belief", "relay", "fixed", "triggered"}
	for _, k := range r.Perm(len(protocols))[:1+r.IntN(3)] {
		text += fmt.Sprintf("[[grid]]\nprotocol = '%s'\n%s\n", protocols[k], level)
		if slices.Contains([]string{"cct", "belief", "relay"}, protocols[k]) {
			text += "topology = " + pick("'tree'", "'path'", "'complete'") + "\n"
		}
	}
	return text
}

func loadStudy(b testing.TB, text string) *experiments.Experiment {
	b.Helper()
	path := filepath.Join(b.TempDir(), "study.toml")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		b.Fatal(err)
	}
	experiment, err := experiments.Load(path)
	if err != nil {
		b.Fatal(err)
	}
	return experiment
}

// timeRun returns the processor time of a run with one worker, or +Inf if that passes a limit.
func timeRun(b *testing.B, experiment *experiments.Experiment, limit float64) float64 {
	b.Helper()
	ctx, cancel := context.WithCancel(b.Context())
	defer cancel()
	began := forecast.Clock()
	seconds := func() float64 { return (forecast.Clock() - began) / 1e9 }
	_, err := Run(ctx, experiment, b.TempDir(), Options{Workers: 1, Progress: func(Progress) {
		if seconds() > limit {
			cancel()
		}
	}})
	if errors.Is(err, context.Canceled) {
		return math.Inf(1)
	}
	if err != nil {
		b.Fatal(err)
	}
	return seconds()
}

// BenchmarkPlan sets the forecast against the processor time of 20 studies, drawn at random until so many take from
// 1 to 15 seconds, and of one on weak sensors. It takes a few minutes; -v prints each study's figures.
func BenchmarkPlan(b *testing.B) {
	compare := func(b *testing.B, text string) (ratio float64, kept bool) {
		b.Helper()
		seconds := timeRun(b, loadStudy(b, text), 15)
		if seconds < 1 || seconds > 15 {
			return 0, false
		}
		experiment, began := loadStudy(b, text), forecast.Clock()
		plan, err := Plan(b.Context(), experiment)
		if err != nil {
			b.Fatal(err)
		}
		ratio = plan.Duration(1).Seconds() / seconds
		b.Logf("%.2f times %.1f s, planned in %.1f s: %s",
			ratio, seconds, (forecast.Clock()-began)/1e9, experiment.Cells[0].Describe())
		return ratio, true
	}
	b.Run("drawn", func(b *testing.B) {
		var ratios []float64
		for r := rand.New(rand.NewPCG(*studySeed, 1)); len(ratios) < 20; {
			if ratio, kept := compare(b, drawStudy(r)); kept {
				ratios = append(ratios, ratio)
			}
		}
		b.ReportMetric(slices.Min(ratios), "least-ratio")
		b.ReportMetric(slices.Max(ratios), "largest-ratio")
		within := slices.DeleteFunc(ratios, func(ratio float64) bool { return ratio < 1./3 || ratio > 3 })
		b.ReportMetric(float64(len(within)), "within-3-of-20")
	})
	b.Run("triggered", func(b *testing.B) {
		ratio, _ := compare(b, `errors.relative_error = 0.2
			model = {family = "exponential", mean = [[[1], [1.1]]]}
			grid = {protocol = "triggered", sensors = 5, cost = 1e-4}`)
		b.ReportMetric(ratio, "ratio")
	})
}
