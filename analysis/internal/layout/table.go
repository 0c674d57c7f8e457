// Package layout sets rankings as tables for a reader: plain text, Markdown and LaTeX.
package layout

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/analysis/internal/ranking"
	"github.com/chernoff/chernoff/analysis/internal/stats"
	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/analysis/table"
)

// A Table is a [ranking.Ranking] for a reader, in plain text.
type Table struct {
	Caption string
	// Groups names the levels, as in "Error 1e-6". Each has the same Headings.
	Groups, Headings []string
	Rows             []Row
	Footnotes        []string
}

// A Row is a competitor that is ranked at some level.
type Row struct {
	// Name may end in the marks of footnotes.
	Name string
	// Fields is by group, and then by heading.
	Fields [][]string
}

// NoFigure stands in a field that has no figure.
const NoFigure = "–"

// FootnoteMarks are the marks of footnotes, in order.
const FootnoteMarks = "*†‡§"

// cautions are what a footnote may say of a competitor.
var cautions = []struct {
	applies func(*ranking.Standing) bool
	text    string
}{
	{func(s *ranking.Standing) bool { return s.InitSteps.Value > s.Steps.Value/2 }, "Set-up takes over half of the time."},
	{func(s *ranking.Standing) bool { return s.MayJump }, "The error jumps as the cost falls; the interval allows for it."},
	{func(s *ranking.Standing) bool { return s.Dominated }, "A few slow instances dominate the mean time; quote the ratio."},
	{func(s *ranking.Standing) bool { return s.NearMaxSteps }, "Some trials came close to the limit on steps."},
}

// NewTable sets the levels side by side, with the competitors in the order of the level that ranks the most.
func NewTable(r *ranking.Ranking) Table {
	t := Table{Caption: captionOf(r), Headings: []string{"Mean steps", "Ratio to fastest", "Messages per sensor"}}
	if r.Against != nil {
		t.Headings[1] = "Ratio to " + r.Against.Name
	}
	for _, level := range r.Levels {
		t.Groups = append(t.Groups, strings.NewReplacer("error", "Error", "cost", "Cost").Replace(level.Short()))
	}
	if len(r.Levels) > 0 && r.Levels[0].Error == 0 {
		t.Headings = append(t.Headings, "Real error")
	} else if len(r.Levels) == 1 { // several targets leave no room for it
		t.Headings = append(t.Headings, "Numbers per sensor")
	}
	var rows [][]*ranking.Standing // by competitor, then by level
	var unranked []*ranking.Competitor
	for _, c := range orderOf(r) {
		var row []*ranking.Standing
		for _, standings := range r.Standings {
			row = append(row, cmp.Or(ranking.StandingOf(c, standings), ranking.Unranked(c)))
		}
		if !slices.ContainsFunc(row, (*ranking.Standing).Ranked) {
			unranked = append(unranked, c)
			continue
		}
		printed := Row{Name: c.Name}
		for _, s := range row {
			printed.Fields = append(printed.Fields, fieldsOf(s)[:len(t.Headings)])
		}
		rows, t.Rows = append(rows, row), append(t.Rows, printed)
	}
	t.addFootnotes(rows)
	if len(unranked) > 0 {
		t.Footnotes = append(t.Footnotes, "Not ranked: "+ranking.NamesOf(unranked)+".")
	}
	return t
}

func captionOf(r *ranking.Ranking) string {
	caption := r.Problem.Describe() + "; 95% intervals"
	if instances := len(r.Problem.Cells.ByInstance()); instances > 1 {
		caption += fmt.Sprintf(" over %d instances; ratios are geometric means", instances)
	}
	if slices.ContainsFunc(r.Problem.Competitors, func(c *ranking.Competitor) bool { return c.Axes.Erasure > 0 }) {
		caption += "; ε is the erasure rate"
	}
	return caption + "."
}

func orderOf(r *ranking.Ranking) (order []*ranking.Competitor) {
	byCount := slices.Clone(r.Standings)
	slices.SortStableFunc(byCount, func(a, b []*ranking.Standing) int { return len(ranking.OnlyRanked(b)) - len(ranking.OnlyRanked(a)) })
	for _, s := range ranking.OnlyRanked(slices.Concat(byCount...)) {
		if !slices.Contains(order, s.Competitor) {
			order = append(order, s.Competitor)
		}
	}
	for _, c := range r.Problem.Competitors {
		if !slices.Contains(order, c) {
			order = append(order, c)
		}
	}
	return order
}

func (t *Table) addFootnotes(rows [][]*ranking.Standing) {
	all := slices.Concat(rows...)
	marks := []rune(FootnoteMarks)
	for _, caution := range cautions {
		if !slices.ContainsFunc(all, caution.applies) {
			continue
		}
		mark := string(marks[len(t.Footnotes)])
		t.Footnotes = append(t.Footnotes, mark+" "+caution.text)
		for k, row := range rows {
			if slices.ContainsFunc(row, caution.applies) {
				t.Rows[k].Name += mark
			}
		}
	}
	if slices.ContainsFunc(all, func(s *ranking.Standing) bool { return s.AtMost }) {
		t.Footnotes = append(t.Footnotes, "≤ An upper limit: the largest cost tried already errs less than the target. "+
			"Messages are at that cost.")
	}
	if slices.ContainsFunc(all, func(s *ranking.Standing) bool { return s.RatioSide == ranking.AtLeast }) {
		t.Footnotes = append(t.Footnotes, "≥ A ratio to an upper limit.")
	}
	if slices.ContainsFunc(all, func(s *ranking.Standing) bool { return math.IsNaN(s.Ratio.Value) }) {
		t.Footnotes = append(t.Footnotes, NoFigure+" Not determined by these runs.")
	}
}

// fieldsOf returns the time, the ratio, the messages, and then the numbers sent, or at equal cost the real error.
func fieldsOf(s *ranking.Standing) []string {
	if !s.Ranked() {
		return slices.Repeat([]string{NoFigure}, 4)
	}
	last := ranking.PowerOfTen(math.Exp(s.RealError.Log), 2)
	switch e := s.RealError; {
	case s.Level.IsTarget():
		last = FigureText(s.NumbersInterval(), ranking.Equal)
	case !e.Known():
		last = string(ranking.AtMost) + ranking.PowerOfTen(math.Exp(e.LogUpper), 2)
	case math.Exp(e.Log) == 0:
		last = study.Probability(e.Log)
	}
	return []string{
		FigureText(s.StepsInterval(), s.StepsSide()), cmp.Or(FigureText(s.RatioInterval(), s.RatioSide), NoFigure),
		FigureText(s.ChannelUsesInterval(), ranking.Equal), last,
	}
}

// evenEnough is the most by which one side of an interval may exceed the other, as a factor,
// and still be written with ±. The longer side is then given.
const evenEnough = 1.5

// FigureText gives a figure two significant digits, or three if its interval is narrow enough
// for the third to matter, and all that stand before the point.
// It is empty for NaN.
func FigureText(figure stats.Interval, side ranking.Side) string {
	if math.IsNaN(figure.Value) {
		return ""
	}
	down, up := figure.Value-figure.Low, figure.High-figure.Value
	reach := max(down, up)
	if !(reach > 1e-9*figure.Value) {
		return string(side) + table.Round(math.Round(1000*figure.Value)/1000)
	}
	whole := func(x float64) bool { return math.Abs(x-math.Round(x)) < 1e-9 }
	if whole(figure.Value) && whole(figure.Low) && whole(figure.High) {
		return fmt.Sprintf("%s%.0f (%.0f–%.0f)", side, figure.Value, figure.Low, figure.High)
	}
	ofValue, ofReach := 2-math.Floor(math.Log10(figure.Value)), -math.Floor(math.Log10(reach/2))
	places := int(max(min(ofValue, ofReach), ofValue-1, 0))
	if reach > evenEnough*min(down, up) {
		places = int(max(min(ofValue, ofReach+1), ofValue-1, 0))
		return fmt.Sprintf("%s%.*f (%.*f–%.*f)", side, places, figure.Value, places, figure.Low, places, figure.High)
	}
	return fmt.Sprintf("%s%.*f ± %.*f", side, places, figure.Value, places, max(reach, math.Pow10(-places)))
}
