package builtin

import (
	"math"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/chernoff/chernoff/bench/protocol/internal/engine"
	"github.com/chernoff/chernoff/theory"
)

func TestFixedTakesItsSampleSizeAndTwoChannelUses(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c := anySetting(t, "fixed")
		n, sensors := int64(theory.FixedSampleSizeAt(must(theory.FixedExponent(c.Model)), c.LogInvCost, c.K())), int64(c.Model.Sensors())
		if n >= c.MaxSteps {
			t.Skip("truncated")
		}
		got := play(simulatorOf(c, 1), 1)
		if got.Steps != n+1 || got.Observations != n*sensors || got.Messages != 2*sensors || got.InitSteps != 0 {
			t.Fatalf("got %+v, want %d probes by each of %d sensors, a step for the halt, and two packets each", got, n, sensors)
		}
	})
}

// The centre's total lacks less than delta of each sensor's evidence, so the whole
// network's lead at the decision is above x − L·delta. At delta = 0 it lacks nothing.
func TestTriggeredWithholdsLessThanDelta(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		c, delta := anySetting(t, "triggered"), rapid.SampledFrom([]float64{0, 0.5, 3}).Draw(t, "delta")
		c.Parameters = c.Parameters.With("delta", delta)
		got, sensors := play(simulatorOf(c, 1), 1), int64(c.Model.Sensors())
		if got.Outcome != engine.Decided {
			t.Skip("truncated")
		}
		for j, lead := range got.LLR {
			if least := c.Against(j, c.LogInvCost) - float64(sensors)*delta; j != got.Decision && lead < least-1e-5 {
				t.Fatalf("the decision leads hypothesis %d by %v, want at least %v", j, lead, least)
			}
		}
		if delta == 0 && got.Messages != got.Steps*sensors {
			t.Fatalf("delta = 0 gives %+v, want a packet on each of %d links in each step", got, sensors)
		}
	})
}

func TestPrepareChecksParameters(t *testing.T) {
	var none theory.ParameterValues
	for want, values := range map[string]theory.ParameterValues{
		`no parameter named "level"`: none.With("level", 1),
		"-1 is out of range":         none.With("delta", -1),
		"NaN is out of range":        none.With("delta", math.NaN()),
	} {
		c := setting("triggered", bands(1, 3, 3, 3), 5)
		c.Parameters = values
		if _, err := engine.Prepare(t.Context(), c); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%v: got %v, want an error with %q", values, err, want)
		}
	}
	if c := setting("triggered", bands(1, 3, 3, 3), 5); c.AllParameters() != none.With("delta", 2) {
		t.Errorf("with no value given, the set-up has %v, want the default of 2", c.AllParameters())
	}
}
