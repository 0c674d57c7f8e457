package ranking

import (
	"fmt"
	"math"
	"strings"

	"github.com/chernoff/chernoff/analysis/internal/stats"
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
	if unranked := len(standings) - len(ranked); unranked > 0 {
		line += fmt.Sprintf(" The ranking lacks %d of the %d competitors.", unranked, len(standings))
	}
	if level.Error == 0 && len(ranked) > 1 {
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
		if reference := StandingOf(r.Against, r.Standings[k]); r.chosen && (reference == nil || !reference.Ranked()) {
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
			s := StandingOf(c, r.Standings[k])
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
