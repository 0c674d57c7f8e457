package experiments

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/chernoff/chernoff/experiments/internal/limits"
	"github.com/chernoff/chernoff/theory"
	"github.com/chernoff/chernoff/theory/portable"
)

// A cell's thresholds are x = |log c|, and kx for a leader to be ahead of hypothesis 1. A block sets them by a cost
// and an asymmetry, or names the errors that it wants. Then the cell's identity is that target, and a run finds
// the thresholds.

// leastTarget is about the least error that can be estimated.
const leastTarget = 1e-150

func targetAxis(axis Axis, one func(*Axes) *float64, list func(*Block) *[]float64) Axis {
	axis.Log, axis.trailing = true, true
	axis.usedBy = func(b *Block) bool { return len(*list(b)) > 0 }
	axis.field = &values[float64]{
		one: one, list: list, descending: true,
		valid: realWhere(func(p float64) bool { return p >= leastTarget && p < 1 },
			fmt.Sprintf("give a probability from %v up to, but not including, 1, such as 0.01 for 1%%", leastTarget)),
	}
	return axis
}

// HasTargets reports whether any block of the grid asks for errors in place of costs.
func (s *Spec) HasTargets() bool { return s.anyBlock((*Block).hasTargets) }

func (b *Block) hasTargets() bool {
	return len(b.TargetError)+len(b.TargetFalseAlarm)+len(b.TargetMiss) > 0
}

// HasTarget reports whether the setting asks for errors in place of a cost.
func (a *Axes) HasTarget() bool {
	return a.TargetError > 0 || a.TargetFalseAlarm > 0 || a.TargetMiss > 0
}

// K returns the asymmetry: the factor on each threshold by which a leader must be ahead of hypothesis 1.
func (a *Axes) K() float64 { return cmp.Or(a.Asymmetry, 1) }

// setAsymmetry spells 1 as 0, so that a cell is the same whether or not its study names the axis.
func (a *Axes) setAsymmetry(k float64) {
	a.Asymmetry = k
	if k == 1 {
		a.Asymmetry = 0
	}
}

// At returns the setting with the thresholds x and kx.
func (a *Axes) At(x, k float64) Axes {
	played := *a
	played.Cost, played.LogInvCost = costOf(x), x
	played.setAsymmetry(k)
	return played
}

// AsWritten returns the setting without any thresholds that were found for its target.
func (a *Axes) AsWritten() Axes {
	written := *a
	if a.HasTarget() {
		written.Cost, written.LogInvCost, written.Asymmetry = 0, 0, 0
	}
	return written
}

// Guess returns a setting that can be played. If its thresholds are still to be found, each is |log target|.
func (a *Axes) Guess() Axes {
	if !a.HasTarget() || a.LogInvCost > 0 {
		return *a
	}
	threshold := func(target float64) float64 { return max(-portable.Log(cmp.Or(target, a.TargetError)), math.Ln2) }
	x := threshold(a.TargetMiss)
	return a.At(x, threshold(a.TargetFalseAlarm)/x)
}

// boundsBeforeSearch returns the facts and bounds of a target whose thresholds are not known. It keeps those that
// are the same at two of them.
func (e *Experiment) boundsBeforeSearch(a *Axes) ([]theory.Bound, error) {
	guess := a.Guess()
	bounds, err := e.Bounds(&guess)
	if err != nil {
		return nil, err
	}
	others, err := e.Bounds(new(a.At(2*guess.LogInvCost, guess.K())))
	for k := range min(len(bounds), len(others)) {
		if bound := &bounds[k]; bound.Value != others[k].Value && !math.IsNaN(bound.Value) {
			bound.Value, bound.Applies = math.NaN(), false
			bound.Reason = "it depends on the thresholds; run the experiment, and give its folder"
		}
	}
	return bounds, err
}

// checkThresholds holds a block to one way of setting its thresholds.
func checkThresholds(key string, b *Block) error {
	var ways []string
	for _, way := range []struct {
		key    string
		values []float64
	}{
		{"cost", b.Cost}, {"log_inv_cost", b.LogInvCost}, {"target_error", b.TargetError},
		{"target_false_alarm", b.TargetFalseAlarm},
	} {
		if len(way.values) > 0 {
			ways = append(ways, way.key)
		}
	}
	const together = "missing; target_false_alarm and target_miss come together, and target_error alone sets a mean error"
	switch {
	case len(b.TargetFalseAlarm) > 0 && len(b.TargetMiss) == 0:
		return keyError(key+"target_miss", together)
	case len(b.TargetMiss) > 0 && len(b.TargetFalseAlarm) == 0:
		return keyError(key+"target_false_alarm", together)
	case len(ways) == 0:
		return keyError(key+"cost", "missing; give cost or log_inv_cost, or the error that you need, as target_error = 1e-6")
	case len(ways) > 1:
		return keyError(key+ways[1], "give either %s or %s; to use both, write two [[grid]] blocks", ways[0], ways[1])
	case len(b.Asymmetry) == 0:
	case b.hasTargets():
		return keyError(key+"asymmetry", "cannot go with a target; remove it: "+
			"with target_false_alarm and target_miss, the run finds it")
	case len(b.LogInvCost) > 0 && slices.Max(b.Asymmetry)*slices.Max(b.LogInvCost) > limits.LogInvCost:
		return keyError(key+"asymmetry", "times log_inv_cost is beyond the limit of 1e9; lower one of them")
	}
	return nil
}

// clashWith returns a key of the block that needs an axis whose name one of these parameters has, and what to do.
func (b *Block) clashWith(parameters []string) (key, problem string) {
	const taken = "needs the axis %s, but a protocol has a parameter of that name, which keeps it; rename the parameter"
	for _, axis := range gridAxes {
		switch {
		case !slices.Contains(parameters, axis.Name):
		case axis.list.count(b) > 0:
			return axis.Name, fmt.Sprintf(taken, axis.Name)
		case len(b.TargetFalseAlarm) > 0 && (axis.Name == "asymmetry" || axis.Name == "target_miss"):
			return "target_false_alarm", fmt.Sprintf(taken, axis.Name)
		case len(b.TargetMiss) > 0 && axis.Name == "target_false_alarm":
			return "target_miss", fmt.Sprintf(taken, axis.Name)
		}
	}
	return "", ""
}
