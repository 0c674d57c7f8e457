package ranking

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/analysis/internal/stats"
	"github.com/chernoff/chernoff/analysis/internal/study"
)

// headline names the fastest competitor and the next, with 95% intervals. It is empty if
// nothing is ranked.
func (p *Problem) headline(level Level, standings []*Standing) string {
	ranked := OnlyRanked(standings)
	if len(ranked) == 0 {
		return ""
	}
	first := ranked[0]
	line := fmt.Sprintf("At %s (%s), %s takes %s.",
		level, p.Describe(), first.Competitor.Name, words(first.StepsInterval(), first.StepsSide(), "steps"))
	if first.OffTarget {
		line += " It is only designed for that, and " + first.realErrors() + "."
	}
	if first.Dominated {
		line += " A few slow instances dominate that mean."
	}
	if len(ranked) > 1 {
		lead, side := ranked[1].RatioTo(first)
		if !math.IsNaN(lead.Value) {
			line += fmt.Sprintf(" Next is %s, which takes %s.", ranked[1].Competitor.Name, words(lead, side, "times as long"))
		}
		if !(lead.Low > 1) || side == AtMost {
			line += " Which is fastest is not settled."
		}
	}
	if len(ranked) > 1 && slices.ContainsFunc(ranked, func(s *Standing) bool { return s.OffTarget }) {
		line += " The real errors are not equal."
	}
	if unranked := len(standings) - len(ranked); unranked > 0 {
		line += fmt.Sprintf(" The ranking lacks %d of the %d competitors.", unranked, len(standings))
	}
	if !level.IsTarget() && len(ranked) > 1 {
		line += " Equal cost is not equal error."
	}
	return line
}

// words gives three digits of a figure, and its interval.
func words(figure stats.Interval, side Side, unit string) string {
	places := max(2-int(math.Floor(math.Log10(max(figure.Value, 1)))), 0)
	text := fmt.Sprintf("%.*f %s", places, figure.Value, unit)
	if figure.Low <= figure.High {
		text += fmt.Sprintf(" (%.*f to %.*f)", places, figure.Low, places, figure.High)
	}
	return map[Side]string{AtMost: "at most ", AtLeast: "at least "}[side] + text
}

// Headlines names the fastest at each level at which something is ranked.
func (r *Ranking) Headlines() (lines []string) {
	for k, level := range r.Levels {
		if line := r.Problem.headline(level, r.Standings[k]); line != "" {
			lines = append(lines, line)
		}
	}
	return lines
}

// Warnings says where the chosen reference has no time, so that there are no ratios.
func (r *Ranking) Warnings() (warnings []string) {
	if r.chosen && r.Against == nil {
		return []string{fmt.Sprintf("--against fits no competitor for %s, so there are no ratios", r.Problem.Describe())}
	}
	for k, level := range r.Levels {
		if reference := r.Of(r.Against, k); r.chosen && (reference == nil || !reference.Ranked()) {
			warnings = append(warnings, fmt.Sprintf("%s is not ranked at %s (%s), so there are no ratios to it",
				r.Against.Name, level, r.Problem.Describe()))
		}
	}
	return warnings
}

// Notes gives the competitors' notes in full, each once, with the levels at which it holds.
func (r *Ranking) Notes() (notes []string) {
	for _, c := range r.Problem.Competitors {
		var texts []string
		levels := map[string][]string{}
		for k, level := range r.Levels {
			s := r.Of(c, k)
			if s == nil || s.Note == "" {
				continue
			}
			if levels[s.Note] == nil {
				texts = append(texts, s.Note)
			}
			levels[s.Note] = append(levels[s.Note], level.Short())
		}
		for _, text := range texts {
			notes = append(notes, fmt.Sprintf("%s at %s (%s): %s.",
				c.Name, strings.Join(levels[text], ", "), r.Problem.Describe(), text))
		}
	}
	return notes
}

// TruthWarnings warns of the first problem whose means are not the plain ones over all truths.
func TruthWarnings(problems []*Problem) []string {
	for _, p := range problems {
		first, truths := p.Cells[0], len(p.Cells.ByTruth())
		hasTargets := slices.ContainsFunc(p.Cells, (*study.Cell).HasTarget)
		switch {
		case truths < first.Hypotheses():
			warning := fmt.Sprintf("times and errors are means over only %d of the %d truths (%s)",
				truths, first.Hypotheses(), p.Describe())
			if hasTargets {
				return []string{warning + "; a target's thresholds are still those found for all truths"}
			}
			return []string{warning + ", so a protocol that favours them can rank first by erring under the others; " +
				"to hold both errors, ask for target_false_alarm and target_miss, and read steps_null and steps_alternative"}
		case hasTargets && p.Cells.DescribeTruths() != "":
			return []string{"the prior weights the times and the measured errors, but a target's thresholds " +
				"are still those found for equal weights"}
		}
	}
	return nil
}
