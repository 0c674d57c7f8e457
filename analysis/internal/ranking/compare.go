package ranking

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"

	"github.com/chernoff/chernoff/analysis/internal/study"
)

// At ranks the competitors at a level. Ratios are to the fastest.
func (p *Problem) At(level Level) []*Standing {
	if level.Error > 0 {
		return p.AtError(level.Error)
	}
	return p.AtCost(level.LogInvCost)
}

// AtCost ranks the competitors that were run at one |log c|. Their real errors
// differ, so each note gives that.
func (p *Problem) AtCost(x float64) []*Standing {
	var standings []*Standing
	for _, c := range p.Competitors {
		cells := c.cells.Where(func(c *study.Cell) bool { return c.LogInvCost == x })
		if len(cells) == 0 {
			continue
		}
		s, points := Unranked(c), c.At(x)
		s.Level = Level{LogInvCost: x}
		s.Axes.Cost, s.Axes.LogInvCost = cells[0].Cost, x
		switch {
		case c.Unranked != "":
		case points == nil:
			s.Note = "at this cost it lacks trials under some truth or instance; `chernoff run` completes them"
		default:
			var instances timings
			for _, point := range points {
				instances = append(instances, point.timing())
			}
			s.RealError = cells.BestError()
			s.Note = "error " + s.RealError.String()
			s.measure(instances, cells)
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
		s := Unranked(c)
		s.Level = Level{Error: target}
		if c.Unranked == "" {
			s.bringToTarget()
		}
		standings = append(standings, s)
	}
	return rank(standings)
}

func (s *Standing) bringToTarget() {
	var instances timings
	var crossings []crossing
	x := 0.0
	for _, curve := range s.Competitor.Curves {
		at := cross(curve, math.Log(s.Level.Error))
		instances, crossings = append(instances, at.timing), append(crossings, at)
		x += at.logInvCost / float64(len(s.Competitor.Curves))
	}
	worst := slices.MaxFunc(crossings, func(a, b crossing) int {
		return cmp.Or(cmp.Compare(a.kind, b.kind), cmp.Compare(a.gap, b.gap))
	})
	if worst.kind != bracketed {
		s.noteOn(crossings, worst.note, func(c crossing) bool { return c.kind == worst.kind })
	}
	if worst.kind > belowAtFastest {
		return
	}
	jumps := func(c crossing) bool { return c.mayJump }
	if first := slices.IndexFunc(crossings, jumps); first >= 0 {
		s.MayJump = true
		s.noteOn(crossings, crossings[first].note, jumps)
	}
	rough := func(c crossing) bool { return c.rough }
	if first := slices.IndexFunc(crossings, rough); first >= 0 {
		s.noteOn(crossings, crossings[first].note, rough)
	}
	s.AtMost, s.Axes.Cost, s.Axes.LogInvCost = worst.kind == belowAtFastest, shortCost(x), x
	s.measure(instances, s.Competitor.cells)
}

// noteOn adds a note, and says how many instances it concerns unless that is all.
func (s *Standing) noteOn(crossings []crossing, note string, concerns func(crossing) bool) {
	count := 0
	for _, c := range crossings {
		if concerns(c) {
			count++
		}
	}
	if count < len(crossings) {
		note = fmt.Sprintf("on %d of %d instances, %s", count, len(crossings), note)
	}
	s.addNote(note)
}

// shortCost returns exp(−x) without the noise of rounding, so that a cost of
// the grid comes back as it was written.
func shortCost(x float64) float64 {
	cost, _ := strconv.ParseFloat(strconv.FormatFloat(math.Exp(-x), 'g', 10, 64), 64)
	return cost
}
