package ranking

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/experiments"
)

// A Level is where competitors are compared: at a mean error, at a false alarm and a miss,
// or at one |log c|. Its other fields are 0.
type Level struct{ Error, FalseAlarm, Miss, LogInvCost float64 }

// IsTarget reports whether the level is one of errors, and not a cost.
func (l Level) IsTarget() bool { return l.Error > 0 || l.FalseAlarm > 0 }

// levelOf returns the target or the cost that a cell was asked for.
func levelOf(c *study.Cell) Level {
	return Level{c.TargetError, c.TargetFalseAlarm, c.TargetMiss, c.AsWritten().LogInvCost}
}

// AtErrors returns a level for each mean error that a user gave.
func AtErrors(errors []float64) (levels []Level, err error) {
	for _, target := range errors {
		if !(target > 0 && target < 1) {
			return nil, &experiments.Error{Problem: fmt.Sprintf(
				"the error to compare at is %v; give a probability between 0 and 1, such as 1e-6", target)}
		}
		levels = append(levels, Level{Error: target})
	}
	return levels, nil
}

// LevelsOf returns the targets that the cells have, or their costs if they have none. Mean errors
// come before pairs, and the easier before the harder.
func LevelsOf(cs study.Cells) []Level {
	levels, hasTargets := map[Level]bool{}, slices.ContainsFunc(cs, (*study.Cell).HasTarget)
	for _, c := range cs {
		if c.HasTarget() == hasTargets {
			levels[levelOf(c)] = true
		}
	}
	return slices.SortedFunc(maps.Keys(levels), func(a, b Level) int {
		return cmp.Or(cmp.Compare(b.Error, a.Error), cmp.Compare(b.Miss, a.Miss), cmp.Compare(b.FalseAlarm, a.FalseAlarm),
			cmp.Compare(a.LogInvCost, b.LogInvCost))
	})
}

// limits returns what the level asks of the errors of [errorTruths]. It is 0 for one that is free.
func (l Level) limits() [len(errorTruths)]float64 { return [...]float64{l.Error, l.FalseAlarm, l.Miss} }

// The errors that [BestLevel] tries are powers of ten.
const usualPower, deepestPower = 6, 60

// BestLevel chooses where to compare, if the user has not. It is the error that
// ranks the most competitors, and of those the nearest to 1e-6. If no error
// ranks more than half as many as equal cost does, it is [SharedCost].
func BestLevel(problems []*Problem) Level {
	best, most := Level{}, 0
	for _, power := range powersByPreference() {
		level := Level{Error: math.Pow10(-power)}
		if count := countRanked(problems, level); count > most {
			best, most = level, count
		}
	}
	if equal := SharedCost(problems); 2*most <= countRanked(problems, equal) {
		return equal
	}
	return best
}

// powersByPreference returns 6, 5, 7, 4, 8 and so on: the nearest to the usual power first.
func powersByPreference() []int {
	powers := []int{usualPower}
	for distance := 1; usualPower+distance <= deepestPower; distance++ {
		if distance < usualPower {
			powers = append(powers, usualPower-distance)
		}
		powers = append(powers, usualPower+distance)
	}
	return powers
}

// SharedCost returns the smallest of the costs that rank the most competitors.
func SharedCost(problems []*Problem) (best Level) {
	counts := map[Level]int{}
	for _, p := range problems {
		for _, c := range p.Competitors {
			for level := range c.runs {
				if c.Unranked == "" && c.PointsAt(level) != nil {
					counts[level]++
				}
				if cmp.Or(cmp.Compare(counts[level], counts[best]), cmp.Compare(level.LogInvCost, best.LogInvCost)) > 0 {
					best = level
				}
			}
		}
	}
	return best
}

func countRanked(problems []*Problem, level Level) (count int) {
	for _, p := range problems {
		count += len(OnlyRanked(p.At(level)))
	}
	return count
}
