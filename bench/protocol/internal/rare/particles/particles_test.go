package particles

import (
	"errors"
	"math"
	"testing"

	"github.com/chernoff/chernoff/bench/protocol/internal/rare"
	"github.com/chernoff/chernoff/theory/estimator"
	"github.com/chernoff/chernoff/theory/random"
	"github.com/chernoff/chernoff/theory/sensor"
)

// The tests of package protocol hold whole estimates to counts and exact values.

// Over an even grid of offsets, each particle must have its expected number of children.
func TestResamplingIsUnbiased(t *testing.T) {
	const size, offsets = 50, 2000
	stream, particles := random.NewKey(1, random.Errors).Stream(), make([]particle, size)
	for k := range particles {
		particles[k] = particle{
			weight: float64(k%7) * rare.Exp(-30*stream.Float64()), potential: rare.Exp(8*stream.Float64() - 6),
			class: uint8(stream.IntN(classes)),
		}
	}
	r, children := newResampler(size), make([]float64, size)
	for n := range offsets {
		for _, parent := range r.choose(particles, (float64(n)+0.5)/offsets) {
			children[parent] += 1.0 / offsets
		}
	}
	for k, got := range children {
		if want := r.children[k]; math.Abs(got-want) > 1.01/offsets || (want > 0) != (particles[k].weight > 0) {
			t.Errorf("%+v has %v children, not %v", particles[k], got, want)
		}
	}
}

// A walk that goes up with chance ⅓ reaches 40 before −40 with chance 1/(2⁴⁰ + 1).
func TestWorkStaysWithinTheCap(t *testing.T) {
	laws := [][]sensor.Distribution{{sensor.Bernoulli{P: 1. / 3}}, {sensor.Bernoulli{P: 2. / 3}}}
	model, err := sensor.NewModel([][][]sensor.Distribution{laws})
	if err != nil {
		t.Fatal(err)
	}
	const threshold, target = 39.5 * math.Ln2, 1e-4
	problem := &Problem{
		Model: model, Mix: model.Uniform().Mix, Thresholds: [][][]float64{{{0, threshold}, {threshold, 0}}},
		Start: []int{1}, LastStep: 1e6, Total: &Total{Lag: []int{1}}, RecoverFault: func(*error) {},
	}
	for limit, affordable := range map[int64]bool{5e5: false, 5e6: true} {
		e := &estimation{
			ctx: t.Context(), problem: problem, target: target, key: random.NewKey(1, random.Errors),
			limit: limit, progress: func(int64) {},
		}
		got, err := e.run()
		_, gaveUp := errors.AsType[estimator.Reason](err)
		if e.probes > limit || gaveUp == affordable {
			t.Errorf("a cap of %d gives %v after %d probes; want an estimate: %v", limit, err, e.probes, affordable)
		}
		if exact := -40 * math.Ln2; affordable && !(got.SE > target && math.Abs(got.LogError-exact) < 4*got.SE) {
			t.Errorf("a cap of %d gives %+v, want %v with a standard error above %v", limit, got, exact, target)
		}
	}
}
