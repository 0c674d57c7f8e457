// Package layout sets rankings as tables for a reader: for a terminal, Markdown, LaTeX and a report.
package layout

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/analysis/internal/markup"
	"github.com/chernoff/chernoff/analysis/internal/ranking"
	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/experiments"
)

// A Table is rankings for a paper, in plain text. The levels stand side by side, and the problems one below another.
type Table struct {
	Caption string
	// Groups names the levels, as in "Error 1e-6". Each has the same Headings.
	Groups, Headings []string
	Rows             []Row
	Footnotes        []string
	// LeftOut names the usual columns for which there was no room.
	LeftOut []string
}

// A Row is a competitor that is ranked at some level.
type Row struct {
	// Problem has what sets its problem apart. It is empty if the table has only one.
	Problem string
	// Name may end in the marks of footnotes.
	Name string
	// Fields is by group, and then by heading.
	Fields [][]string

	standings []*ranking.Standing // by group; nil where it was not run
}

// NoFigure stands in a field that has no figure.
const NoFigure = "–"

// NewTable returns the table of one ranking, with all the usual columns.
func NewTable(r *ranking.Ranking) Table {
	return newTable([]*ranking.Ranking{r}, nil, func(Table) bool { return true })
}

func newTable(rankings []*ranking.Ranking, chosen Choice, fits func(Table) bool) Table {
	var t Table
	var levels []ranking.Level
	for _, r := range rankings {
		for _, level := range r.Levels {
			if short := level.Short(); !slices.Contains(levels, level) {
				levels, t.Groups = append(levels, level), append(t.Groups, strings.ToUpper(short[:1])+short[1:])
			}
		}
	}
	unranked := t.addRows(rankings, levels)
	var standings []*ranking.Standing
	for _, r := range rankings {
		standings = append(standings, slices.Concat(r.Standings...)...)
	}
	columns := columnsOf(rankings, standings, chosen, false)
	cautions := t.markCautions()
	columns, t.LeftOut = fitted(columns, chosen, func(some []*column) bool {
		return len(levels) == 1 && fits(t.with(some))
	})
	t = t.with(columns)
	t.Caption = ranking.Join(" ", append([]string{captionOf(rankings, levels)}, keysTo(columns)...)...)
	t.Footnotes = append(cautions, t.signs(columns)...)
	if len(unranked) > 0 {
		t.Footnotes = append(t.Footnotes, "Not ranked: "+strings.Join(unranked, "; ")+".")
	}
	return t
}

func referenceOf(rankings []*ranking.Ranking) string {
	for _, r := range rankings {
		if r.Against != nil {
			return r.Against.Name
		}
	}
	return ""
}

// addRows returns the names of the competitors that are ranked at no level, and so get no row.
func (t *Table) addRows(rankings []*ranking.Ranking, levels []ranking.Level) (unranked []string) {
	for _, r := range rankings {
		problem, where := "", ""
		if naming := r.Problem.Naming; len(rankings) > 1 {
			problem = naming.Describe(&r.Problem.Axes, naming.Swept)
			if sharedTruths(rankings) == "" {
				problem = ranking.Join(", ", problem, r.Problem.Cells.DescribeTruths())
			}
			where = " for " + problem
		}
		rows := map[*ranking.Competitor]*Row{}
		for _, c := range r.Problem.Competitors {
			rows[c] = &Row{Problem: problem, Name: c.Name, standings: make([]*ranking.Standing, len(levels))}
			for k, level := range r.Levels {
				rows[c].standings[slices.Index(levels, level)] = r.Of(c, k)
			}
		}
		// The rows are in the order of the level that ranks the most.
		byCount := slices.Clone(r.Standings)
		slices.SortStableFunc(byCount, func(a, b []*ranking.Standing) int {
			return len(ranking.OnlyRanked(b)) - len(ranking.OnlyRanked(a))
		})
		for _, s := range ranking.OnlyRanked(slices.Concat(byCount...)) {
			if row := rows[s.Competitor]; row != nil {
				t.Rows = append(t.Rows, *row)
				delete(rows, s.Competitor)
			}
		}
		for _, c := range r.Problem.Competitors {
			if rows[c] != nil {
				unranked = append(unranked, c.Name+where)
			}
		}
	}
	return unranked
}

// with returns the table with some columns.
func (t Table) with(columns []*column) Table {
	t.Headings, t.Rows = nil, slices.Clone(t.Rows)
	for _, c := range columns {
		t.Headings = append(t.Headings, c.heading)
	}
	for k, row := range t.Rows {
		t.Rows[k].Fields = make([][]string, len(row.standings))
		for group, s := range row.standings {
			for _, c := range columns {
				t.Rows[k].Fields[group] = append(t.Rows[k].Fields[group], cmp.Or(c.fields[s], NoFigure))
			}
		}
	}
	return t
}

// sharedTruths says which truths the means are for, if that is the same for all problems.
func sharedTruths(rankings []*ranking.Ranking) string {
	first := rankings[0].Problem.Cells.DescribeTruths()
	if slices.ContainsFunc(rankings, func(r *ranking.Ranking) bool { return r.Problem.Cells.DescribeTruths() != first }) {
		return ""
	}
	return first
}

// constants states what the rankings' rows have in common.
func constants(rankings []*ranking.Ranking) string {
	first, axes := rankings[0].Problem, ranking.ProblemAxes()
	if len(rankings) > 1 {
		axes = slices.DeleteFunc(axes, func(axis experiments.Axis) bool { return first.Naming.IsSwept(axis) })
	}
	problem := ranking.Join(", ", first.Naming.Describe(&first.Axes, axes), sharedTruths(rankings))
	return ranking.Join("; ", problem, first.Naming.Shared())
}

func captionOf(rankings []*ranking.Ranking, levels []ranking.Level) string {
	var cells study.Cells
	for _, r := range rankings {
		cells = append(cells, r.Problem.Cells...)
	}
	intervals, erasures := "Intervals are 95%", ""
	if instances := len(cells.ByInstance()); instances > 1 {
		intervals += fmt.Sprintf(", over %d instances; ratios are geometric means", instances)
	}
	if cells.Labels()["erasure"] == "" && slices.ContainsFunc(cells, func(c *study.Cell) bool { return c.Erasure > 0 }) {
		erasures = "ε is the erasure rate"
	}
	var sentences []string
	if slices.ContainsFunc(levels, func(l ranking.Level) bool { return l.FalseAlarm == 0 }) && len(cells.ByTruth()) > 1 {
		sentences = append(sentences, "Error and time are means over the hypotheses.")
	}
	if slices.ContainsFunc(levels, func(l ranking.Level) bool { return l.FalseAlarm > 0 }) {
		others := "the miss that under the alternative"
		if slices.ContainsFunc(cells, func(c *study.Cell) bool { return c.Hypotheses() > 2 }) {
			others = "the miss and the alternative’s time are means over the other hypotheses"
		}
		sentences = append(sentences, "The false alarm is the error under the null, and "+others+
			". Rows are in order of mean time.")
	}
	if settings := ranking.Join("; ", constants(rankings), erasures); settings != "" {
		sentences = append(sentences, "Settings: "+settings+".")
	}
	return strings.Join(append(sentences, intervals+"."), " ")
}

// cautionsOn returns what a footnote may say of a standing.
func cautionsOn(s *ranking.Standing) (cautions []string) {
	for _, caution := range []struct {
		applies bool
		text    string
	}{
		{s.Tempered, "Its error is from the general estimator (tempering with a mixture), which may miss a rare way to err."},
		{s.InitSteps.Value > s.Steps.Value/2, "Set-up takes over half of the time."},
		{s.MayJump, "The error jumps as the cost falls; the interval allows for it."},
		{s.Dominated, "A few slow instances dominate the mean time; quote the ratio."},
		{s.NearMaxSteps, "Some trials came close to the limit on steps."},
	} {
		if caution.applies {
			cautions = append(cautions, caution.text)
		}
	}
	return append(cautions, s.Cautions...)
}

// markCautions ends each name with the marks of its cautions, and returns those as footnotes.
func (t *Table) markCautions() (footnotes []string) {
	var texts []string
	marks := []rune(markup.RaisedLetters)
	for k, row := range t.Rows {
		var own []int
		for _, s := range row.standings {
			if s == nil || !s.Ranked() {
				continue
			}
			for _, text := range cautionsOn(s) {
				if !slices.Contains(texts, text) {
					footnotes, texts = append(footnotes, string(marks[len(texts)%len(marks)])+" "+text), append(texts, text)
				}
				own = append(own, slices.Index(texts, text))
			}
		}
		for _, at := range slices.Compact(slices.Sorted(slices.Values(own))) {
			t.Rows[k].Name += string(marks[at%len(marks)])
		}
	}
	return footnotes
}

// signs explains each sign that some field starts with.
func (t *Table) signs(columns []*column) (footnotes []string) {
	const atMost, atLeast = string(ranking.AtMost), string(ranking.AtLeast)
	for _, row := range t.Rows {
		for group, fields := range row.Fields {
			for k, field := range fields {
				switch {
				case field == NoFigure:
					footnotes = append(footnotes, NoFigure+" Not determined by these runs.")
				case strings.HasPrefix(field, atLeast):
					footnotes = append(footnotes, atLeast+" A ratio to an upper limit.")
				case !strings.HasPrefix(field, atMost):
				case row.standings[group].AtMost && !columns[k].isError():
					footnotes = append(footnotes, atMost+" An upper limit: the largest cost tried already errs less "+
						"than the target. Messages are at that cost.")
				default:
					footnotes = append(footnotes, atMost+" Before an error, its upper 95% limit.")
				}
			}
		}
	}
	return slices.Compact(slices.Sorted(slices.Values(footnotes)))
}
