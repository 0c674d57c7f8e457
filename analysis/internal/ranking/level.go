package ranking

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/chernoff/chernoff/analysis/internal/study"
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

// Targets returns the targets that the cells have: mean errors before pairs, and the larger first.
func Targets(cs study.Cells) []Level {
	targets := map[Level]bool{}
	for _, c := range cs {
		if c.HasTarget() {
			targets[levelOf(c)] = true
		}
	}
	return slices.SortedFunc(maps.Keys(targets), func(a, b Level) int {
		return cmp.Or(cmp.Compare(b.Error, a.Error), cmp.Compare(b.Miss, a.Miss), cmp.Compare(b.FalseAlarm, a.FalseAlarm))
	})
}

// Levels returns the problem's targets, or its costs if it has none.
func (p *Problem) Levels() []Level {
	levels := Targets(p.Cells)
	if len(levels) == 0 {
		for _, x := range p.LogInvCosts() {
			levels = append(levels, Level{LogInvCost: x})
		}
	}
	return levels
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
func SharedCost(problems []*Problem) Level {
	var xs []float64
	for _, p := range problems {
		xs = append(xs, p.LogInvCosts()...)
	}
	slices.Sort(xs)
	best, most := Level{}, 0
	for _, x := range slices.Compact(xs) {
		count := 0
		for _, p := range problems {
			for _, c := range p.Competitors {
				if c.Unranked == "" && c.At(x) != nil {
					count++
				}
			}
		}
		if count >= most {
			best, most = Level{LogInvCost: x}, count
		}
	}
	return best
}

func countRanked(problems []*Problem, level Level) (count int) {
	for _, p := range problems {
		for _, s := range p.At(level) {
			if s.Ranked() {
				count++
			}
		}
	}
	return count
}
