package engine_test

import (
	"maps"
	"math"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/chernoff/chernoff/bench/protocol/internal/engine"
	"github.com/chernoff/chernoff/bench/protocol/internal/enginetest"
	"github.com/chernoff/chernoff/bench/protocol/internal/probe"
	"github.com/chernoff/chernoff/theory"
	"github.com/chernoff/chernoff/theory/sensor"
)

func TestFaultsInANodeNameTheTrialStepAndLine(t *testing.T) {
	for want, act := range map[string]func(*engine.Self){
		"node 1 sends to node 2, which it has no link to":     func(s *engine.Self) { s.Send(2) },
		"node 0 sends to the centre, which it has no link to": func(s *engine.Self) { s.Send(engine.Centre) },
		"node 0 probes when it may not":                       func(s *engine.Self) { s.Probe(0); s.Probe(0) },
		"node 0 probes for hypothesis 3":                      func(s *engine.Self) { s.Probe(3) },
		"node 0 takes action -1":                              func(s *engine.Self) { s.ProbeWith(-1) },
		"node 0 decides for hypothesis -1":                    func(s *engine.Self) { s.Decide(engine.None) },
		"panic: runtime error: index out of range":            func(s *engine.Self) { _ = s.Scores()[s.Step()] },
	} {
		c := scriptedSetting(theory.Traits{OnGraph: true}, enginetest.Script{OnAct: func(s *engine.Self) {
			if s.Step() == 4 {
				act(s)
			}
		}})
		if _, err := simulatorOf(c, 0).Run(t.Context(), 9); err == nil || !strings.HasPrefix(err.Error(), "trial 9, step 4: "+want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestTheCentreCannotReadASensorsEvidence(t *testing.T) {
	for want, act := range map[string]func(*engine.Self){
		"the centre asks for its leader":           func(s *engine.Self) { s.Leader() },
		"the centre probes when it may not":        func(s *engine.Self) { s.ProbeWith(0) },
		"the centre asks for the best of 4 scores": func(s *engine.Self) { s.Best(make([]float64, 4)) },
	} {
		c := scriptedSetting(theory.Traits{}, enginetest.Script{OnAct: func(s *engine.Self) {
			switch {
			case s.Step() == 1: // with no evidence yet, anyone may ask who wins a tie
				if got, want := s.Leader(), s.Best(make([]float64, 3)); got != want {
					t.Errorf("the first leader of node %d is %d, want %d", s.ID(), got, want)
				}
			case s.ID() != engine.Centre:
				s.Probe(s.Leader())
			case slices.Max(s.Scores()) != 0 || slices.Min(s.Scores()) != 0:
				t.Errorf("the centre has the scores %v, want zeros", s.Scores())
			default:
				act(s)
			}
		}})
		_, err := simulatorOf(c, 0).Run(t.Context(), 9)
		if err == nil || !strings.HasPrefix(err.Error(), "trial 9, step 2: "+want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

type policyFunc func(*sensor.Turn) int

func (f policyFunc) Action(turn *sensor.Turn) int { return f(turn) }

func TestFaultInAPolicyNamesTheStep(t *testing.T) {
	c := setting("dct", bands(1, 3, 3, 3), 500)
	c.Policy = policyFunc(func(turn *sensor.Turn) int { return int(turn.Probe) })
	if _, err := simulatorOf(c, 0).Run(t.Context(), 2); err == nil || !strings.Contains(err.Error(), "trial 2, step 5: panic: the policy chose action 3") {
		t.Errorf("a policy that chooses action 3 in step 5 gave %v, want an error that says so", err)
	}
}

func TestALinkIsDownInBothDirectionsAtItsRate(t *testing.T) {
	const steps, erasure = 20_000, 0.3
	var delivered, heard [2]int
	c := scriptedSetting(theory.Traits{OnGraph: true, Erasures: true}, enginetest.Script{
		OnAct: func(s *engine.Self) {
			if s.ID() < 2 && s.Send(1-s.ID(), 7, 8) {
				delivered[s.ID()]++
			}
		},
		OnHear: func(s *engine.Self, inbox []engine.Message) {
			if s.ID() < 2 {
				heard[s.ID()] += len(inbox)
			}
		},
	})
	c.MaxSteps, c.Channel.Erasure = steps, erasure
	result := play(simulatorOf(c, 0), 1)
	if delivered[0] != delivered[1] || heard != delivered || math.Abs(float64(heard[0])-steps*(1-erasure)) > 4.5*math.Sqrt(steps*erasure*(1-erasure)) {
		t.Errorf("delivered %v, heard %v", delivered, heard)
	}
	if result.Outcome != engine.MaxSteps || result.Decision != engine.None || result.Messages != 2*steps || result.Numbers != 4*steps {
		t.Errorf("got %+v, want a truncated trial with 2 packets of 2 numbers in each step", result)
	}
}

func TestOnlyTheCentresDecisionEndsAllProbing(t *testing.T) {
	for decider, want := range map[int]engine.Result{
		engine.Centre: {Decision: 2, Steps: 4, TestSteps: 3, HaltSteps: 1, Observations: 9, Messages: 3, Numbers: 3},
		1:             {Decision: 2, Steps: 10, TestSteps: 3, HaltSteps: 7, Observations: 30, Disagreed: true},
	} {
		got := play(simulatorOf(scriptedSetting(theory.Traits{}, enginetest.Script{OnAct: func(s *engine.Self) {
			if s.ID() != engine.Centre {
				s.Probe(s.Leader())
			}
			if s.ID() == decider && s.Step() == 3 {
				s.Decide(2)
			} else if s.ID() != engine.Centre && s.Step() == 10 {
				s.Decide(0)
			}
		}}), 0), 1)
		if got.LLR = nil; !reflect.DeepEqual(got, want) {
			t.Errorf("got %+v, want %+v", got, want)
		}
	}
}

func TestNodesHaveStreamsOfTheirOwn(t *testing.T) {
	seen := map[uint64]int{}
	simulator := simulatorOf(scriptedSetting(theory.Traits{}, enginetest.Script{OnAct: func(s *engine.Self) {
		seen[s.Stream().Uint64()]++
		s.Decide(0)
	}}), 0)
	for _, number := range []int64{1, 2, 1, 2} {
		play(simulator, number)
	}
	if len(seen) != 8 || slices.Min(slices.Collect(maps.Values(seen))) != 2 {
		t.Errorf("4 nodes in 2 trials, each played twice, drew %v; want 8 words, each twice", seen)
	}
}

func TestAChosenActionFollowsItsLaw(t *testing.T) {
	const steps = 20_000
	var ones [3]float64
	c := scriptedSetting(theory.Traits{OnGraph: true}, enginetest.Script{OnAct: func(s *engine.Self) { ones[s.ID()] += s.ProbeWith(s.ID()) }})
	c.MaxSteps = steps
	play(simulatorOf(c, 1), 1)
	for l, count := range ones {
		if p := c.Model.Law(l, 1, l).(sensor.Bernoulli).P; math.Abs(count-steps*p) > 4.5*math.Sqrt(steps*p*(1-p)) {
			t.Errorf("sensor %d saw %v ones, and p = %v", l, count, p)
		}
	}
}

// Unwatched, a discrete sensor keeps its own state, and the kernel draws ahead for a continuous one.
func TestNodesThatProbeAtWillGiveTheWatchedRecord(t *testing.T) {
	var seen []float64
	c := scriptedSetting(theory.Traits{}, enginetest.Script{OnAct: func(s *engine.Self) {
		switch choice := s.Stream().IntN(8); {
		case s.ID() == engine.Centre && s.Step() == 60:
			s.Decide(0)
		case s.ID() == engine.Centre || choice == 0:
		case choice < 3:
			seen = append(seen, s.ProbeWith(choice))
		default:
			action, observation := s.Probe((s.Leader() + choice/7) % 3)
			seen = append(append(seen, float64(action), observation), s.Scores()...)
		}
	}})
	for family := range lawsByFamily {
		c.Model = must(sensor.NewModel(lawsLike(bands(1, 9, 3, 3), family)))
		c.Strategy, seen = must(c.Model.Chernoff()), nil
		want, _ := watch(c, 1, 4)
		wantSeen, test := seen, must(engine.Prepare(t.Context(), c))
		for _, kernel := range probe.Kernels() {
			simulator := test.SimulatorWith(kernel, 1)
			play(simulator, 3)
			seen = nil
			if got := play(simulator, 4); !reflect.DeepEqual(got, want) || !slices.Equal(seen, wantSeen) {
				t.Errorf("%s on %s: got %+v after\n%v\nwant %+v after\n%v", family, kernel.Name, got, seen, want, wantSeen)
			}
		}
	}
}

func TestAllSensorsReadOneRecordedRowInAStep(t *testing.T) {
	law := [][]sensor.Distribution{{sensor.Gaussian{Mean: 0, SD: 9}}, {sensor.Gaussian{Mean: 2, SD: 9}}}
	for _, name := range allNames() {
		c := setting(name, must(sensor.NewModel([][][]sensor.Distribution{law, law})), 20)
		rows := [][]float64{{-50, -50}, {1, 1, 2, 2, 3, 3}}
		if c.Scheme().Alone {
			rows = [][]float64{{-50}, {1, 2, 3}}
		}
		c.Actual = must(sensor.NewRecorded(c.Model, rows))
		watched, events := watch(c, 1, 1)
		byStep, counts := map[int64]float64{}, map[float64]float64{}
		for _, e := range events {
			if first, again := byStep[e.Step]; e.Kind == engine.Probed && again && first != e.Observation {
				t.Fatalf("%s: %v and %v in step %d", name, first, e.Observation, e.Step)
			} else if e.Kind == engine.Probed && !again {
				byStep[e.Step] = e.Observation
				counts[e.Observation]++
			}
		}
		for y := 1.0; y <= 3; y++ {
			if n := float64(len(byStep)); len(counts) != 3 || math.Abs(counts[y]-n/3) > 4.5*math.Sqrt(n*2/9) {
				t.Errorf("%s: %v", name, counts)
			}
		}
		if plain := play(simulatorOf(c, 1), 1); !reflect.DeepEqual(plain, watched) {
			t.Errorf("%s: watched %+v, plain %+v", name, watched, plain)
		}
	}
}
