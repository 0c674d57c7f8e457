//go:build slow

package analysis_test

import (
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/chernoff/chernoff/analysis"
	"github.com/chernoff/chernoff/experiments"
)

// Instances are independent, so a run of 1,000 holds 50 studies of 20.
func TestSlowRatioCoverage(t *testing.T) {
	const studies, size = 50, 20
	run := simulate(t, strings.NewReplacer("instances = 20", "instances = 1000", "trials = 200", "trials = 50").Replace(testdata("few-instances")))
	options := analysis.CompareOptions{Against: func(c *experiments.Cell) bool { return c.Protocol == "dct" }}
	pairwise := func(keep func(*experiments.Cell) bool) *analysis.Standing {
		standings := must(must(analysis.ReadWhere(t.Context(), run, keep)).CompareWith(options)).Standings
		if standings[0].Cell.Protocol == "pairwise" {
			return standings[0]
		}
		return standings[1]
	}
	whole, covered := pairwise(func(*experiments.Cell) bool { return true }).Ratio.Value, 0
	for k := range studies {
		if s := pairwise(func(c *experiments.Cell) bool { return (c.Instance-1)/size == k }); s.RatioLow <= whole && whole <= s.RatioHigh {
			covered++
		}
	}
	if t.Logf("%d of %d intervals hold %v", covered, studies, whole); covered < 42 { // four standard errors below 95%
		t.Error("the 95% interval of pairwise over dct covers too rarely; want at least 42")
	}
}

// A few costs are set against a fine grid, on which the first cost that meets a target gives the real time.
func TestSlowJumpCoverage(t *testing.T) {
	var fine []string
	for x := 1.0; x <= 19; x += 0.25 {
		fine = append(fine, fmt.Sprint(x))
	}
	for _, c := range []struct{ model, protocol string }{
		{"p = [[[0.2], [0.8]]]", "sct"},
		{"p = [[[0.1], [0.6]]]", "sct"},
		{"p = [[[0.3], [0.7]], [[0.3], [0.7]], [[0.3], [0.7]]]", "dct"},
		{"p = [[[0.1], [0.9]], [[0.11], [0.9]], [[0.1], [0.88]]]", "central"},
		{"family = 'poisson'\nrate = [[[1], [4]]]", "sct"},
	} {
		run := simulate(t, fmt.Sprintf("trials = 300\n[model]\n%s\n[errors]\nrelative_error = 0.2\n"+
			"[grid]\nprotocol = %q\nlog_inv_cost = [%s]\n", c.model, c.protocol, strings.Join(fine, ", ")))
		curve := must(must(analysis.Read(t.Context(), run)).Summarize("truth"))
		coarse := must(analysis.ReadWhere(t.Context(), run, func(c *experiments.Cell) bool {
			return slices.Contains([]float64{1, 6, 19}, c.LogInvCost)
		}))
		for logTarget := -5.0; logTarget > -18; logTarget-- {
			least := curve[slices.IndexFunc(curve, func(s *analysis.Summary) bool { return s.LogError <= logTarget })].Steps
			s := must(coarse.Compare(math.Exp(logTarget))).Standings[0]
			if least.Value+2*least.SE < s.StepsLow || least.Value-2*least.SE > s.StepsHigh || !strings.Contains(s.Note, "may jump") {
				t.Errorf("%s on %s at exp(%v): got %v to %v steps with the note %q, want %v and a jump",
					c.protocol, c.model, logTarget, s.StepsLow, s.StepsHigh, s.Note, least.Value)
			}
		}
	}
}

// holdsMessages reports whether compare's intervals of the messages, and of the numbers, come
// within some standard errors of the real ones.
func holdsMessages(c *analysis.Comparison, s *analysis.Standing, messages, numbers analysis.Estimate, slack float64) [2]bool {
	value := map[string]float64{}
	for _, column := range c.Columns() {
		value[column.Name] = column.Value(s).Real
	}
	holds := func(name string, want analysis.Estimate) bool {
		reach := slack*want.SE + 1e-9
		return value[name+"_low"] <= want.Value+reach && want.Value-reach <= value[name+"_high"]
	}
	return [2]bool{holds("channel_uses", messages), holds("numbers_per_sensor", numbers)}
}

// The instances of a fixed model are independent repeats. The reference has 30 times their trials, at closer costs.
func TestSlowMessageCoverage(t *testing.T) {
	const studies, target = 60, 1e-2
	const text = "seed = %d\ntrials = %d\ninstances = %d\n[model]\nfamily = 'gaussian'\nmean = [[[0], [0.7]]]\n" +
		"[grid]\nprotocol = %q\n%s\nsensors = 2\nlog_inv_cost = %s\n"
	for protocol, setting := range map[string]string{"relay": "topology = 'path'", "triggered": "delta = 2", "dct": ""} {
		fine := studyOf(t, fmt.Sprintf(text, 1, 30_000, 1, protocol, setting, "[2, 2.5, 3, 3.5, 4, 4.5, 5]"))
		want := must(fine.Compare(target)).Standings[0]
		run := simulate(t, fmt.Sprintf(text, 2, 1000, studies, protocol, setting, "[2, 3, 4, 5]"))
		var covered [2]int
		ranked := 0
		for k := range studies {
			one := must(analysis.ReadWhere(t.Context(), run, func(c *experiments.Cell) bool { return c.Instance == k+1 }))
			c := must(one.Compare(target))
			if math.IsNaN(c.Standings[0].Steps.Value) { // it has a note, and no interval
				continue
			}
			ranked++
			for figure, holds := range holdsMessages(c, c.Standings[0], want.ChannelUses, want.Numbers, 0) {
				if holds {
					covered[figure]++
				}
			}
		}
		t.Logf("%s: of %d intervals, %v hold the messages and the numbers", protocol, ranked, covered)
		least := 0.95*float64(ranked) - 4*math.Sqrt(0.95*0.05*float64(ranked))
		if ranked < studies/2 || float64(min(covered[0], covered[1])) < least {
			t.Errorf("%s: too few 95%% intervals are given, or cover; want at least %.0f to cover", protocol, least)
		}
	}
}

// On a fine grid, the first cost that meets a target gives the real messages.
func TestSlowMessageCoverageAcrossJumps(t *testing.T) {
	for protocol, setting := range map[string]string{"relay": "topology = 'path'", "dct": ""} {
		run := simulate(t, fmt.Sprintf("trials = 1000\n[model]\np = [[[0.2], [0.8]]]\n[errors]\nrelative_error = 0.2\n"+
			"[grid]\nprotocol = %q\n%s\nsensors = 2\nlog_inv_cost = [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15]\n", protocol, setting))
		curve := must(must(analysis.Read(t.Context(), run)).Summarize("truth"))
		coarse := must(analysis.ReadWhere(t.Context(), run, func(c *experiments.Cell) bool {
			return slices.Contains([]float64{1, 6, 15}, c.LogInvCost)
		}))
		for logTarget := -6.0; logTarget > -15; logTarget-- {
			want := curve[slices.IndexFunc(curve, func(s *analysis.Summary) bool { return s.LogError <= logTarget })]
			c := must(coarse.Compare(math.Exp(logTarget)))
			if holdsMessages(c, c.Standings[0], want.ChannelUses, want.Numbers, 2) != [2]bool{true, true} {
				t.Errorf("%s at exp(%v): got %+v, want %v messages and %v numbers",
					protocol, logTarget, c.Standings[0], want.ChannelUses.Value, want.Numbers.Value)
			}
		}
	}
}

// With its deadline, the test errs at least 2.9e-7. At 1e-6 it takes exactly 8.37 steps, and the line between costs gives 10.
func TestSlowATimeNearAFloor(t *testing.T) {
	study := studyOf(t, testdata("floor"))
	if s := must(study.Compare(1e-6)).Standings[0]; !(s.StepsLow < 8.37 && 8.37 < s.StepsHigh) || !strings.Contains(s.Note, "bend") {
		t.Errorf("at 1e-6: got %v to %v steps with the note %q, want 8.37 and a bend", s.StepsLow, s.StepsHigh, s.Note)
	}
	if s := must(study.Compare(1e-8)).Standings[0]; !strings.Contains(s.Note, "stopped falling") || strings.Contains(s.Note, "add cost") {
		t.Errorf("at 1e-8 the note is %q, want a floor and no further cost", s.Note)
	}
}

func TestSlowTargetCoverage(t *testing.T) { testTargetCoverage(t, 100, 20_000, 85) }

// A fixed sample of n Gaussian probes has exact errors. Its false alarm is tempered here, and its miss is
// counted or tempered, whichever is the more precise.
func TestSlowErrorCoverage(t *testing.T) {
	const studies, x, k, signal = 40, 2.5, 4.0, 4.25
	run := simulate(t, fmt.Sprintf("trials = 3000\ninstances = %d\n%s[errors]\nrelative_error = 0.2\n"+
		"[grid]\nprotocol = 'fixed'\nlog_inv_cost = %v\nasymmetry = %v\n", studies, fiveSensors, x, k))
	evidence := math.Ceil(x*math.Pow(1+math.Sqrt(k), 2)/(signal/2)) * signal
	tail := func(shift float64) float64 { return math.Erfc((evidence/2+shift)/math.Sqrt(2*evidence)) / 2 }
	falseAlarm, miss := tail((k-1)*x), tail((1-k)*x)
	for name, exact := range map[string]float64{"false_alarm": falseAlarm, "miss": miss, "error": (falseAlarm + miss) / 2} {
		covered := 0
		for instance := 1; instance <= studies; instance++ {
			c := compareWhere(t, run, 0, func(c *experiments.Cell) bool { return c.Instance == instance })
			if got := figuresOf(c, c.Standings[0]); got[name+"_low"] <= exact && exact <= got[name+"_high"] {
				covered++
			}
		}
		if t.Logf("%d of %d intervals hold the %s of %.3g", covered, studies, name, exact); covered < 33 { // four standard errors below 95%
			t.Errorf("the 95%% interval of the %s covers too rarely; want at least 33", name)
		}
	}
}
