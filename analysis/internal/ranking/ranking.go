// Package ranking sets protocols against each other at equal error, or at equal cost.
//
// A study's cells are sorted into problems, and each problem's into competitors. A competitor's
// standing at a level comes from the cells that were run for that level, or else from where its
// curve of error against cost meets it.
// The statistics stand apart from their words: advice.go has the notes, headline.go the
// sentences that sum up, and label.go the names.
package ranking

import (
	"fmt"
	"slices"

	"github.com/chernoff/chernoff/experiments"
)

// A Ranking is one problem's competitors at several levels.
type Ranking struct {
	Problem *Problem
	Levels  []Level
	// Standings has a list for each level, with the fastest first.
	Standings [][]*Standing

	// Against is set if the user chose the reference. It is nil where the problem lacks it.
	Against *Competitor
	chosen  bool
	byPlace [][]*Standing // by level, and then by competitor
}

// Rankings ranks each problem at each level. Ratios are to the first competitor that passes
// against, or to the fastest if that is nil. With no levels, a problem is ranked at [LevelsOf] its cells.
func Rankings(problems []*Problem, levels []Level, against func(*experiments.Axes) bool) []*Ranking {
	var rankings []*Ranking
	for _, p := range problems {
		r := &Ranking{Problem: p, Levels: slices.Clone(levels), chosen: against != nil}
		if len(levels) == 0 {
			r.Levels = LevelsOf(p.Cells)
		}
		if r.chosen {
			if matches := p.matching(against); len(matches) > 0 {
				r.Against = matches[0]
			}
		}
		for k, level := range r.Levels {
			standings := p.At(level)
			byPlace := make([]*Standing, len(p.Competitors))
			for _, s := range standings {
				byPlace[s.Competitor.place] = s
			}
			r.Standings, r.byPlace = append(r.Standings, standings), append(r.byPlace, byPlace)
			if r.chosen {
				referTo(r.Of(r.Against, k), standings)
			}
		}
		rankings = append(rankings, r)
	}
	return rankings
}

// Of returns a competitor's standing at the level with the given index, or nil.
func (r *Ranking) Of(c *Competitor, level int) *Standing {
	if c == nil {
		return nil
	}
	return r.byPlace[level][c.place]
}

func (p *Problem) matching(against func(*experiments.Axes) bool) []*Competitor {
	return slices.DeleteFunc(slices.Clone(p.Competitors), func(c *Competitor) bool { return !against(&c.Axes) })
}

// CheckReference refuses a choice of reference that fits several competitors of a problem,
// or none of any.
func CheckReference(problems []*Problem, against func(*experiments.Axes) bool) error {
	found := false
	for _, p := range problems {
		matches := p.matching(against)
		if len(matches) > 1 {
			return &experiments.Error{Problem: fmt.Sprintf("--against fits %d competitors (%s); choose one with a further "+
				"condition, such as --against %s", len(matches), NamesOf(matches), p.whatParts(matches[0], matches[1]))}
		}
		found = found || len(matches) == 1
	}
	if !found && len(problems) > 0 {
		return &experiments.Error{Problem: "--against fits no competitor; name one of these by its protocol and settings: " +
			NamesOf(problems[0].Competitors)}
	}
	return nil
}

// whatParts returns a condition that one competitor meets and another does not.
func (p *Problem) whatParts(one, other *Competitor) string {
	for _, axis := range p.Cells.Axes() {
		if value := axis.Value(&one.Axes); !value.Null && value != axis.Value(&other.Axes) {
			return axis.Name + "=" + value.Text()
		}
	}
	return "protocol=" + one.Axes.Protocol
}
