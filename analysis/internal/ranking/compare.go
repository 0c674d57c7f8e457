package ranking

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/chernoff/chernoff/analysis/internal/stats"
	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/results"
	"github.com/chernoff/chernoff/theory"
)

// At ranks the competitors at a level. Ratios are to the fastest. At equal cost, those
// that were not run at that cost are left out.
func (p *Problem) At(level Level) []*Standing {
	var standings []*Standing
	for _, c := range p.Competitors {
		s := Unranked(c)
		s.Level, s.Cells = level, c.runs[level]
		switch {
		case s.Cells != nil && level.IsTarget():
			s.atOwnTarget()
		case s.Cells != nil:
			s.atOwnCost()
		case !level.IsTarget():
			continue
		case level.Error == 0:
			s.Note = noteNotRun(level)
		case c.Axes.K() != 1:
			s.Note = noteAsymmetric
		case c.Unranked == "":
			s.interpolate()
		}
		standings = append(standings, s)
	}
	return rank(standings)
}

// AtError is [Problem.At] for one mean error.
func (p *Problem) AtError(target float64) []*Standing { return p.At(Level{Error: target}) }

// atOwnCost gives the real error in the note, since it differs between competitors.
func (s *Standing) atOwnCost() {
	s.Axes.Cost, s.Axes.LogInvCost = s.Cells[0].Cost, s.Level.LogInvCost
	points := s.Competitor.PointsAt(s.Level)
	if s.Competitor.Unranked != "" || points == nil {
		s.Note = cmp.Or(s.Competitor.Unranked, noteUnfinished("cost"))
		return
	}
	var instances timings
	for _, point := range points {
		instances = append(instances, point.timing())
	}
	s.measureErrors()
	s.Note = "error " + s.Cells.BestError().String()
	s.measure(instances, s.Cells)
	s.heed(s.Cells)
}

func (s *Standing) measureErrors() {
	for k, field := range s.errors() {
		*field = s.Cells.Where(errorTruths[k]).ErrorWithInterval()
	}
}

// atOwnTarget reads the cells whose thresholds were found for the level.
func (s *Standing) atOwnTarget() {
	points := s.Competitor.PointsAt(s.Level)
	if s.Note = ""; points == nil {
		s.Note = noteUnfinished("target")
		return
	}
	s.Axes = s.Cells.MeanThresholds(s.Axes)
	s.measureErrors()
	var instances timings
	searches, found := make([]study.Caveat, len(points)), true
	for k, point := range points {
		instances, searches[k] = append(instances, point.searchedTiming()), caveatOfSearch(point.Cells[0])
		found = found && point.Cells[0].Thresholds.Outcome == results.Found
	}
	if found {
		s.checkTarget()
	}
	s.addCaveats(searches)
	truncated := noteTruncated(s.Cells)
	s.addNote(truncated)
	if agree := s.heed(s.Cells); agree && found && truncated == "" {
		s.measure(instances, s.Cells)
	}
}

// searchedTiming adds the uncertainty of the search to that of the trials. Each of the two thresholds
// is an independent source, which moves the times of all truths together. The search measures only
// how the time moves, so messages and probes are taken to move in proportion.
func (p *OperatingPoint) searchedTiming() timing {
	t, shifts := p.timing(), p.Cells[0].Thresholds.TimeShifts
	unmoved := []quantity{initSteps}
	if p.Cells[0].Scheme().Stops == theory.OnCount { // a fixed sample is reported once, whatever its size
		unmoved = append(unmoved, channelUses, numbers)
	}
	for q, is := range definitions {
		if slices.Contains(unmoved, quantity(q)) || len(shifts) == 0 {
			continue
		}
		search := stats.Exact(0)
		for threshold := range shifts[0] {
			moved := p.Where(is.over).Mean(func(c *study.Cell) stats.Estimate {
				return stats.Exact(is.measure(c).Value * shifts[c.Truth-1][threshold])
			})
			search.SE = math.Hypot(search.SE, moved.Value)
		}
		t.means[q] = stats.Add(t.means[q], search)
		if quantity(q) == steps {
			t.fromError = search
		}
	}
	return t
}

// checkTarget says what the errors really are, if the thresholds were found on another model,
// or if an error lies further above its target than the noise of the search explains.
func (s *Standing) checkTarget() {
	first := s.Cells[0]
	allowed := math.Exp(2 * first.Thresholds.RelativeError)
	s.OffTarget = first.Mismatched()
	// A target is for the plain mean over all truths, so it says nothing of another.
	if s.Cells.DescribeTruths() == "" {
		for k, limit := range s.Level.limits() {
			s.OffTarget = s.OffTarget || limit > 0 && s.errors()[k].Low > allowed*limit
		}
	}
	if s.OffTarget {
		s.addCaveat(caveatOffTarget(s))
	} else if math.IsNaN(s.Error.Value) {
		s.addCaveat(caveatUnmeasured(s.Cells.BestError()))
	}
}

// heed notes what the errors of some cells leave out. It reports whether their nodes agree
// as often as the level asks, since otherwise some node errs more often than that.
func (s *Standing) heed(cells study.Cells) (agree bool) {
	s.Tempered, agree = false, true
	for k, limit := range s.Level.limits() {
		part := cells.Where(errorTruths[k])
		agree = agree && (limit == 0 || part.Disagreement() <= limit)
		s.Tempered = s.Tempered || part.Tempered()
	}
	if !agree {
		s.Note = study.JoinNotes(noteDisagrees, s.Note)
	}
	for _, caveat := range cells.Caveats() {
		s.addCaveat(caveat)
	}
	return agree
}

// interpolate brings each instance to the level's error by itself, and then averages.
func (s *Standing) interpolate() {
	var instances timings
	var crossings []crossing
	var nearest study.Cells
	x := 0.0
	for _, curve := range s.Competitor.Curves {
		at := cross(curve, math.Log(s.Level.Error))
		instances, crossings, nearest = append(instances, at.timing), append(crossings, at), append(nearest, at.nearest...)
		x += at.logInvCost / float64(len(s.Competitor.Curves))
	}
	worst := slices.MaxFunc(crossings, func(a, b crossing) int {
		return cmp.Or(cmp.Compare(a.kind, b.kind), cmp.Compare(a.gap, b.gap))
	})
	if worst.kind != bracketed {
		count := len(slices.DeleteFunc(slices.Clone(crossings), func(c crossing) bool { return c.kind != worst.kind }))
		s.addNote(onSome(count, len(crossings), worst.note))
	}
	if agree := s.heed(nearest); !agree || worst.kind > belowAtFastest {
		return
	}
	var shapes []study.Caveat
	var errors [len(errorTruths)][]stats.Estimate
	for _, at := range crossings {
		shapes, s.MayJump = append(shapes, at.shape), s.MayJump || at.mayJump
		for k, e := range at.errors {
			errors[k] = append(errors[k], e)
		}
	}
	s.addCaveats(shapes)
	for k, field := range s.errors() {
		*field = study.ProbabilityInterval(stats.AcrossInstances(errors[k]))
	}
	s.AtMost, s.Axes.Cost, s.Axes.LogInvCost = worst.kind == belowAtFastest, shortCost(x), x
	s.measure(instances, s.Competitor.cells)
}

// addCaveats takes one for each instance, which may be empty. The first with each caution
// speaks for the others.
func (s *Standing) addCaveats(instances []study.Caveat) {
	counts := map[string]int{}
	for _, caveat := range instances {
		if caveat.Note != "" {
			counts[caveat.Caution]++
		}
	}
	for _, caveat := range instances {
		if count := counts[caveat.Caution]; count > 0 && caveat.Note != "" {
			s.addCaveat(study.Caveat{Note: onSome(count, len(instances), caveat.Note), Caution: caveat.Caution})
			delete(counts, caveat.Caution)
		}
	}
}

// shortCost returns exp(−x) without the noise of rounding, so that a cost of
// the grid comes back as it was written.
func shortCost(x float64) float64 {
	cost, _ := strconv.ParseFloat(strconv.FormatFloat(math.Exp(-x), 'g', 10, 64), 64)
	return cost
}
