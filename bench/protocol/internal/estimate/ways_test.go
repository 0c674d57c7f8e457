package estimate_test

import (
	"fmt"
	"math"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/chernoff/chernoff/bench/protocol"
	"github.com/chernoff/chernoff/bench/protocol/internal/engine"
	"github.com/chernoff/chernoff/theory"
	"github.com/chernoff/chernoff/theory/estimator"
	"github.com/chernoff/chernoff/theory/network"
	"github.com/chernoff/chernoff/theory/random"
	"github.com/chernoff/chernoff/theory/sensor"
)

// These protocols for two hypotheses each have a second way to end a trial, which makes up
// much or all of an error that is known exactly.

type way struct {
	errorCase
	exact float64
}

// rules is a node with one counter and one sum for its memory. Either function may be nil.
type rules struct {
	act       func(r *rules, self *protocol.Self)
	hear      func(r *rules, self *protocol.Self, inbox []protocol.Message)
	id, count int
	sum       float64
}

func (r *rules) Reset() { r.count, r.sum = 0, 0 }

func (r *rules) Act(self *protocol.Self) {
	if r.act != nil {
		r.act(r, self)
	}
}

func (r *rules) Hear(self *protocol.Self, inbox []protocol.Message) {
	if r.hear != nil {
		r.hear(r, self, inbox)
	}
}

var waysRegistered atomic.Int64

func settingOf(model *sensor.Model, onGraph bool, ofSensors, ofCentre rules) engine.Config {
	name := fmt.Sprint("way-", waysRegistered.Add(1))
	must(0, protocol.Register(protocol.Definition{
		Name: name, Version: "1", Traits: theory.Traits{OwnActions: true, Erasures: true, OnGraph: onGraph},
		Prepare: func(*protocol.Setup) (func(int) protocol.Node, error) {
			return func(id int) protocol.Node {
				if id == protocol.Centre {
					return new(ofCentre)
				}
				node := ofSensors
				node.id = id
				return &node
			}, nil
		},
	}))
	return setting(name, model, 1)
}

func alike(sensors int, null, other sensor.Distribution) *sensor.Model {
	return must(sensor.NewModel(slices.Repeat([][][]sensor.Distribution{{{null}, {other}}}, sensors)))
}

func shifted(sensors int, mean float64) *sensor.Model {
	return alike(sensors, sensor.Gaussian{SD: 1}, sensor.Gaussian{Mean: mean, SD: 1})
}

func normalTail(z float64) float64 { return math.Erfc(z/math.Sqrt2) / 2 }

func evidence(self *protocol.Self) float64 { return self.Scores()[1] - self.Scores()[0] }

func favoured(evidence float64) int {
	if evidence > 0 {
		return 1
	}
	return 0
}

// guarded is the SPRT at the centre, which goes by the sign in the last step. It raises the
// alarm as soon as enough sensors are alarmed in one step.
func guarded(model *sensor.Model, threshold float64, last int64, enough float64, alarmed func(*rules, *protocol.Self, float64) bool) engine.Config {
	return settingOf(model, false, rules{act: func(r *rules, self *protocol.Self) {
		reading, alarm := self.ProbeWith(0), 0.0
		if alarmed != nil && alarmed(r, self, reading) {
			alarm = 1
		}
		self.Send(protocol.Centre, evidence(self), alarm)
	}}, rules{hear: func(_ *rules, self *protocol.Self, inbox []protocol.Message) {
		sum, alarms := 0.0, 0.0
		for _, message := range inbox {
			sum, alarms = sum+message.Numbers[0], alarms+message.Numbers[1]
		}
		if alarms >= enough {
			self.Decide(1)
		} else if math.Abs(sum) >= threshold || self.Step() == last {
			self.Decide(favoured(sum))
		}
	}})
}

func above(level float64) func(*rules, *protocol.Self, float64) bool {
	return func(_ *rules, _ *protocol.Self, reading float64) bool { return reading > level }
}

// retries gives each sensor some tries to report on its probes. The centre then goes by
// what has arrived, or else waits for ever.
func retries(sensors int, probes, tries int64, erasure float64, patient bool) engine.Config {
	timeout := probes + tries - 1
	c := settingOf(shifted(sensors, 2), false, rules{act: func(r *rules, self *protocol.Self) {
		if self.Step() <= probes {
			self.ProbeWith(0)
		}
		if self.Step() >= probes && self.Step() <= timeout && r.count == 0 && self.Send(protocol.Centre, evidence(self)) {
			r.count++
		}
	}}, rules{hear: func(r *rules, self *protocol.Self, inbox []protocol.Message) {
		for _, message := range inbox {
			r.sum, r.count = r.sum+message.Numbers[0], r.count+1
		}
		if r.count == sensors || self.Step() == timeout && !patient {
			self.Decide(favoured(r.sum))
		}
	}})
	c.Channel.Erasure = erasure
	return c
}

// retriesError sums over the number of reports that arrive. With none, the centre errs.
func retriesError(sensors int, probes, tries, erasure float64) float64 {
	lost := math.Pow(erasure, tries)
	total, choices := math.Pow(lost, float64(sensors)), 1.0
	for arrived := 1.0; arrived <= float64(sensors); arrived++ {
		choices *= (float64(sensors) - arrived + 1) / arrived
		total += choices * math.Pow(1-lost, arrived) * math.Pow(lost, float64(sensors)-arrived) * normalTail(math.Sqrt(arrived*probes))
	}
	return total
}

// firstRun is the chance that some draws hold a run of rare events, to first order.
func firstRun(draws, run, chance float64) float64 {
	return math.Pow(chance, run) * (1 + (draws-run)*(1-chance))
}

// commonWays are a deadline, an alarm and a retry limit. The first two values come from
// numerical integration, in a separate implementation.
var commonWays = sync.OnceValue(func() []way {
	return []way{
		{errorCase{"a deadline", guarded(shifted(1, 2), 40, 64, 1, nil), 0}, math.Exp(-35.01126)},
		{errorCase{"an alarm", guarded(shifted(4, 1), 27, 0, 1, above(5.5)), 0}, math.Exp(-13.72769)},
		{errorCase{"a retry limit", retries(2, 25, 4, 0.05, false), 1}, retriesError(2, 25, 4, 0.05)},
	}
})

// otherWays mostly take a fixed sample of 40 readings at each sensor, whose own error is negligible.
var otherWays = sync.OnceValue(func() []way {
	const steps = 40
	sample := func(model *sensor.Model, enough float64, alarmed func(*rules, *protocol.Self, float64) bool) engine.Config {
		return guarded(model, math.Inf(1), steps, enough, alarmed)
	}
	crashes := func(_ *rules, self *protocol.Self, _ float64) bool { return self.Stream().Float64() < 1e-10 }
	lowRun := func(r *rules, _ *protocol.Self, reading float64) bool {
		if r.count++; reading > -3.8 {
			r.count = 0
		}
		return r.count == 2
	}
	fades := func(_ *rules, _ *protocol.Self, reading float64) bool { return reading < 1e-10 }
	poissonTail := 0.0
	for count := 18.0; count < 60; count++ {
		poissonTail += math.Exp(count*math.Log(2)-2) / math.Gamma(count+1)
	}

	// A node of a ring of four raises the alarm once it has heard nobody for three steps.
	cutOff := settingOf(shifted(4, 1), true, rules{
		act: func(r *rules, self *protocol.Self) {
			if self.Step() > 12 {
				self.Decide(0)
			}
			self.Send((r.id + 1) % 4)
			self.Send((r.id + 3) % 4)
		},
		hear: func(r *rules, self *protocol.Self, inbox []protocol.Message) {
			if r.count++; len(inbox) > 0 {
				r.count = 0
			}
			if r.count == 3 {
				self.Decide(1)
			}
		},
	}, rules{})
	cutOff.Weights, cutOff.Channel.Erasure = network.Metropolis(graphOf("cycle", 4, 1)), 0.02

	// The alarm needs all five sensors' own evidence, or else one huge reading. Both ways matter.
	unanimous := settingOf(shifted(5, 2), false, rules{act: func(_ *rules, self *protocol.Self) {
		if self.ProbeWith(0) > 6.8 {
			self.Decide(1)
		} else if self.Step() == 5 && evidence(self) > 0 {
			self.Send(protocol.Centre)
		}
	}}, rules{hear: func(_ *rules, self *protocol.Self, inbox []protocol.Message) {
		if self.Step() == 5 {
			self.Decide(len(inbox) / 5)
		}
	}})

	stuck := setting("fixed", alike(4, sensor.Bernoulli{P: 0.2}, sensor.Bernoulli{P: 0.85}), 62)
	sound := [][]sensor.Distribution{{sensor.Bernoulli{P: 0.2}}, {sensor.Bernoulli{P: 0.85}}}
	stuck.Actual = must(sensor.NewActual(stuck.Model, [][][]sensor.Distribution{
		sound, sound, sound, {{sensor.Bernoulli{P: 1}}, {sensor.Bernoulli{P: 1}}},
	}))

	return []way{
		{errorCase{"an earlier deadline", guarded(shifted(1, 2), 20, 36, 1, nil), 0}, math.Exp(-20.22767)},
		{errorCase{"a higher alarm", guarded(shifted(4, 1), 21, 0, 1, above(6.8)), 0}, math.Exp(-21.45525)},
		{errorCase{"a crash", sample(shifted(2, 2), 1, crashes), 0}, 2 * steps * 1e-10},
		{errorCase{"a deep fade", sample(alike(2, sensor.Exponential{Mean: 1}, sensor.Exponential{Mean: 8}), 1, fades), 0}, 2 * steps * 1e-10},
		{errorCase{"a node that is cut off", cutOff, 0}, 4 * firstRun(12, 3, 0.02*0.02)},
		{errorCase{"unanimity or an alarm", unanimous, 0}, math.Pow(normalTail(math.Sqrt(5)), 5) + 25*normalTail(6.8)},
		// The rest take seconds.
		{errorCase{"five reports", retries(5, 12, 2, 0.1, false), 1}, retriesError(5, 12, 2, 0.1)},
		{errorCase{"a stuck sensor", stuck, 0}, math.Exp(-17.89514)},
		{errorCase{"two low readings running", sample(shifted(2, 2), 1, lowRun), 0}, 2 * firstRun(steps, 2, normalTail(3.8))},
		{errorCase{"two huge readings at once", sample(shifted(5, 2), 2, above(4)), 0}, steps * 10 * math.Pow(normalTail(4), 2)},
		{errorCase{"a huge count", sample(alike(2, sensor.Poisson{Rate: 2}, sensor.Poisson{Rate: 7}), 1, above(17)), 0}, 2 * steps * poissonTail},
	}
})

func (w way) estimate(t *testing.T, seed int64) (ratio, se float64) {
	t.Helper()
	got, err := temper(w.errorCase, seed)
	if err != nil {
		t.Errorf("%s, seed %d: %v", w.name, seed, err)
	}
	return got.LogError - math.Log(w.exact), got.SE
}

const quickWays = 6

func TestTemperingFindsASecondWayToErr(t *testing.T) {
	requireWays(t, slices.Concat(commonWays(), otherWays()[:quickWays]))
}

func requireWays(t *testing.T, ways []way) {
	for _, w := range ways {
		logRatio, se := w.estimate(t, 1)
		if !(math.Abs(logRatio) < 4*se && se <= 0.2) {
			t.Errorf("%s: the estimate is %.3g times the exact %.3g, with a standard error of %.2f",
				w.name, math.Exp(logRatio), w.exact, se)
		}
	}
}

func TestTemperingMeasuresTheChanceOfNoDecision(t *testing.T) {
	hangs := retries(4, 8, 4, 0.05, true)
	hangs.MaxSteps = 1000
	got, want := must(temper(errorCase{"", hangs, 0}, 1)), math.Log(1-math.Pow(1-math.Pow(0.05, 4), 4))
	if !(math.Abs(got.LogUndecided-want) < 4*got.UndecidedSE && got.UndecidedSE < 0.25) {
		t.Errorf("a centre that waits for a lost report gives %+v, want a log chance of %.2f", got, want)
	}
	if got := must(temper(commonWays()[2].errorCase, 1)); got.LogUndecided != 0 || got.UndecidedSE != 0 {
		t.Errorf("a centre that always decides gives %+v, want no chance of no decision", got)
	}
}

// In dct every sensor must agree, so one that is stuck at the truth rules out the other decision.
func TestAStuckSensorThatBlocksADecisionIsNamed(t *testing.T) {
	c := setting("dct", alike(2, sensor.Bernoulli{P: 0.2}, sensor.Bernoulli{P: 0.85}), 6)
	c.Actual = must(sensor.NewActual(c.Model, [][][]sensor.Distribution{
		{{sensor.Bernoulli{P: 0.2}}, {sensor.Bernoulli{P: 0.85}}}, {{sensor.Bernoulli{}}, {sensor.Bernoulli{}}},
	}))
	for _, c.MaxSteps = range []int64{100, 1e8} {
		if got := estimateOf(c, 0, 0.2, 1); got.Reason != estimator.StuckSensor {
			t.Errorf("with max_steps %d the estimate is %+v, want the reason of a stuck sensor", c.MaxSteps, got)
		}
	}
}

func TestANegligibleErrorIsGivenUpButASecondWayIsNot(t *testing.T) {
	estimate := func(c engine.Config, negligible float64) protocol.ErrorEstimate {
		e := protocol.ErrorEstimator{Rough: true, Negligible: negligible}
		return must(e.Estimate(t.Context(), protocol.Config(c), 0, 0.2, random.NewKey(1, random.Errors)))
	}
	plain := guarded(shifted(4, 1), 27, 0, 1, nil)
	if got, whole := estimate(plain, 1e-8), estimate(plain, 0); got.Reason != estimator.TooSmall || got.Probes >= whole.Probes {
		t.Errorf("an error near 1e-12 gives %+v, want it given up in fewer than %d probes", got, whole.Probes)
	}
	alarm := commonWays()[1] // the same test, with an alarm that makes it err far more often
	if got := estimate(alarm.c, 1e-8); !(math.Abs(got.LogError-math.Log(alarm.exact)) < 4*got.SE) {
		t.Errorf("with an alarm it gives %+v, want a log error of %.2f", got, math.Log(alarm.exact))
	}
}
