package ranking

import (
	"math"
	"slices"
)

// A Level is where competitors are compared: at a mean error, at a false alarm and a miss,
// or at one |log c|. Its other fields are 0.
type Level struct{ Error, FalseAlarm, Miss, LogInvCost float64 }

// IsTarget reports whether the level is one of errors, and not a cost.
func (l Level) IsTarget() bool { return l.Error > 0 || l.FalseAlarm > 0 }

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
