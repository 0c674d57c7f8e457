package study

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/chernoff/chernoff/analysis/internal/stats"
	"github.com/chernoff/chernoff/experiments"
)

// A Standing is how one competitor fares on a problem. Numbers that it does not
// have are NaN.
type Standing struct {
	// Axes has the cost that the figures are for.
	Axes experiments.Axes
	// Ratio is its mean time over the fastest competitor's.
	Steps, ChannelUses, Ratio Estimate
	// AtMost says that even its fastest setting beats the target error, on some
	// instance, so that the time is an upper limit.
	AtMost bool
	Note   string

	Competitor *Competitor
	instances  []timing
}

// Ranked reports whether the competitor has a time to compare.
func (s *Standing) Ranked() bool { return len(s.instances) > 0 }

func newStanding(c *Competitor) *Standing {
	return &Standing{Axes: c.Axes, Steps: stats.Unknown(), ChannelUses: stats.Unknown(), Ratio: stats.Unknown(), Note: c.Unranked, Competitor: c}
}

func (s *Standing) measure(instances []timing) {
	var channelUses []Estimate
	for _, t := range instances {
		channelUses = append(channelUses, t.channelUses)
	}
	s.instances, s.Steps, s.ChannelUses = instances, stats.AcrossInstances(stepsOf(instances)), stats.AcrossInstances(channelUses)
}

// rank puts the fastest first, and the unranked last.
func rank(standings []*Standing) []*Standing {
	time := func(s *Standing) float64 {
		if !s.Ranked() {
			return math.Inf(1)
		}
		return s.Steps.Value
	}
	slices.SortStableFunc(standings, func(a, b *Standing) int { return cmp.Compare(time(a), time(b)) })
	for k, s := range standings {
		if s.Ranked() && k == 0 {
			s.Ratio = stats.Exact(1)
		} else if s.Ranked() {
			s.Ratio = pairedRatio(s.instances, standings[0].instances)
		}
	}
	return standings
}

// AtCost ranks the competitors that were run at one |log c|. Their real errors
// differ, so each note gives that.
func (p *Problem) AtCost(x float64) []*Standing {
	var standings []*Standing
	for _, c := range p.Competitors {
		cells := c.cells.Where(func(c *Cell) bool { return c.LogInvCost == x })
		if len(cells) == 0 {
			continue
		}
		s, points := newStanding(c), c.At(x)
		s.Axes.Cost, s.Axes.LogInvCost = cells[0].Cost, x
		switch {
		case c.Unranked != "":
		case points == nil:
			s.Note = "at this cost it lacks trials under some truth or instance"
		default:
			var instances []timing
			for _, point := range points {
				instances = append(instances, point.timing())
			}
			s.measure(instances)
			s.Note = "error " + cells.BestError().String()
		}
		standings = append(standings, s)
	}
	return rank(standings)
}

// AtError ranks the competitors at one real error. Each instance is brought to
// that error by itself, and the times are then averaged.
func (p *Problem) AtError(target float64) []*Standing {
	var standings []*Standing
	for _, c := range p.Competitors {
		s := newStanding(c)
		if standings = append(standings, s); c.Unranked != "" {
			continue
		}
		var instances []timing
		var crossings []crossing
		x := 0.0
		for _, curve := range c.Curves {
			at := cross(curve, math.Log(target))
			instances, crossings = append(instances, at.timing), append(crossings, at)
			x += at.logInvCost / float64(len(c.Curves))
		}
		worst := slices.MaxFunc(crossings, func(a, b crossing) int { return cmp.Or(cmp.Compare(a.kind, b.kind), cmp.Compare(a.gap, b.gap)) })
		if s.Note = worst.note; worst.kind != bracketed && len(crossings) > 1 {
			alike := slices.DeleteFunc(crossings, func(c crossing) bool { return c.kind != worst.kind })
			if len(alike) < len(c.Curves) {
				s.Note = fmt.Sprintf("on %d of %d instances %s", len(alike), len(c.Curves), worst.note)
			}
		}
		if worst.kind <= belowAtFastest {
			s.measure(instances)
			s.AtMost, s.Axes.Cost, s.Axes.LogInvCost = worst.kind == belowAtFastest, shortCost(x), x
		}
	}
	return rank(standings)
}

// shortCost returns exp(−x) without the noise of rounding, so that a cost of
// the grid comes back as it was written.
func shortCost(x float64) float64 {
	cost, _ := strconv.ParseFloat(strconv.FormatFloat(math.Exp(-x), 'g', 10, 64), 64)
	return cost
}

// String gives the error in a few characters, as in "1.9e-05" or "below 0.0012".
func (e ErrorBound) String() string {
	if !e.Known() {
		return "below " + probability(e.LogUpper)
	}
	return probability(e.Log)
}

// probability writes exp(log), even where that underflows.
func probability(log float64) string {
	if log > -700 {
		return fmt.Sprintf("%.2g", math.Exp(log))
	}
	return fmt.Sprintf("1e%.0f", log/math.Ln10)
}

// CostSetting writes a cost as an experiment file would.
func CostSetting(cost, logInvCost float64) string {
	if cost == 0 || logInvCost == math.Round(logInvCost) {
		return fmt.Sprintf("log_inv_cost = %.6g", logInvCost)
	}
	return fmt.Sprintf("cost = %.3g", cost)
}
