package study

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/experiments"
)

// A Level is where competitors are compared: at a real error, or if that is 0 at
// one |log c|.
type Level struct{ Error, LogInvCost float64 }

// At ranks the competitors at a level.
func (p *Problem) At(level Level) []*Standing {
	if level.Error > 0 {
		return p.AtError(level.Error)
	}
	return p.AtCost(level.LogInvCost)
}

func (l Level) String() string {
	if l.Error > 0 {
		return fmt.Sprintf("an error of %.3g", l.Error)
	}
	return "equal " + CostSetting(shortCost(l.LogInvCost), l.LogInvCost)
}

// The errors that [BestLevel] tries are powers of ten.
const usualPower, deepestPower = 6, 60

// BestLevel chooses where to compare, if the user has not. It is the error that
// ranks the most competitors, and of those the nearest to 1e-6. If no error
// ranks more than half as many as equal cost does, it is [SharedCost].
func BestLevel(problems []*Problem) Level {
	best, most := Level{}, 0
	for step := range 2 * deepestPower { // 6, 5, 7, 4, 8, …
		power := usualPower + (step+1)/2*(1-step%2*2)
		if level := (Level{Error: math.Pow10(-power)}); power >= 1 && power <= deepestPower {
			if count := countRanked(problems, level); count > most {
				best, most = level, count
			}
		}
	}
	if equal := SharedCost(problems); 2*most <= countRanked(problems, equal) {
		return equal
	}
	return best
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

// Describe names the problem, as in "faulty, contrast = 0.5, L = 10".
func (p *Problem) Describe() string {
	var parts []string
	for _, axis := range ProblemAxes() {
		if value := axis.Value(&p.Axes); value.Kind == experiments.Text && !value.Null {
			parts = append(parts, value.Str)
		} else if !value.Null && (value.Real != 1 || p.Axes.Model == "") { // a model at contrast 1 is just itself
			parts = append(parts, axis.Symbol+" = "+value.Text())
		}
	}
	return strings.Join(parts, ", ")
}

// Headline gives a problem's ranking in a sentence, with 95% intervals. It is
// empty if nothing is ranked.
func (p *Problem) Headline(level Level) string {
	var ranked, unranked []string
	standings := p.At(level)
	for k, s := range standings {
		switch name := s.Competitor.Name; {
		case !s.Ranked():
			unranked = append(unranked, name)
		case k == 0:
			ranked = append(ranked, fmt.Sprintf("%s takes %s", name, s.words(s.Steps, "steps")))
		default:
			ranked = append(ranked, fmt.Sprintf("%s %s", name, s.words(s.Ratio, "times as long")))
		}
	}
	if len(ranked) == 0 {
		return ""
	}
	line := fmt.Sprintf("At %s (%s), %s.", level, p.Describe(), strings.Join(ranked, "; "))
	if len(ranked) > 1 {
		if low, _ := standings[1].Ratio.Interval(Tail); !(low > 1) {
			line += " The first two cannot be told apart."
		}
	}
	if len(unranked) > 0 {
		line += " Not ranked: " + strings.Join(unranked, ", ") + "."
	}
	if level.Error == 0 && len(ranked) > 1 {
		line += " Equal cost is not equal error."
	}
	return line
}

func (s *Standing) words(e Estimate, unit string) string {
	places := max(2-int(math.Floor(math.Log10(max(e.Value, 1)))), 0)
	text := fmt.Sprintf("%.*f %s", places, e.Value, unit)
	if low, high := e.Interval(Tail); low <= high {
		text += fmt.Sprintf(" (%.*f to %.*f)", places, low, places, high)
	}
	if s.AtMost {
		return "at most " + text
	}
	return text
}
