package layout

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/analysis/internal/ranking"
	"github.com/chernoff/chernoff/analysis/internal/textwrap"
	"github.com/chernoff/chernoff/experiments"
)

const (
	terminalGap = "  "
	// leastNameWidth is what a long name keeps, however little room there is.
	leastNameWidth   = 16
	longestShortNote = 20
)

// Terminal writes one table with a row for each standing, within [textwrap.Columns] unless the
// chosen columns need more. What all rows share stands above it, and their notes below.
func Terminal(rankings []*ranking.Ranking, standings []*ranking.Standing, chosen Choice) string {
	keys, level := keyColumns(rankings[0].Problem, standings)
	notes, marks := numberedNotes(standings, longestShortNote)
	room := func(figures []*column) int {
		return textwrap.Columns - totalWidth(slices.Concat(keys, figures, marks))
	}
	figures := slices.DeleteFunc(columnsOf(rankings, standings, chosen, true), func(c *column) bool {
		isKey := slices.ContainsFunc(keys, func(key *column) bool { return key.name == c.name })
		return isKey || c.name == "note" || chosen == nil && c.fieldWidth() == 0
	})
	figures, leftOut := fitted(figures, chosen, func(some []*column) bool { return room(some) >= 0 })
	if room(figures) < 0 {
		notes, marks = numberedNotes(standings, 0)
	}
	for _, key := range slices.SortedStableFunc(slices.Values(keys), func(a, b *column) int { return b.width() - a.width() }) {
		key.shorten(max(key.width()+room(figures), leastNameWidth))
	}

	var out strings.Builder
	textwrap.Paragraph(&out, "# ", "# ", ranking.Join("; ", level, constants(rankings)))
	out.WriteString(ownTruths(rankings))
	textwrap.Paragraph(&out, "# ", "# ", ranking.Join(" ", append([]string{"± and (low–high) are 95% intervals."},
		keysTo(figures)...)...))
	if len(leftOut) > 0 {
		textwrap.Paragraph(&out, "# ", "# ", noRoomAdvice(leftOut))
	}
	columns := slices.Concat(keys, figures, marks)
	lines := make([][]string, 1+len(standings))
	for _, c := range columns {
		lines[0] = append(lines[0], c.heading)
		for k, s := range standings {
			lines[1+k] = append(lines[1+k], c.fields[s])
		}
	}
	for _, line := range textwrap.Align(lines, func(k int) bool { return columns[k].words }) {
		fmt.Fprintln(&out, strings.TrimRight(strings.Join(line, terminalGap), " "))
	}
	if len(notes) > 0 {
		fmt.Fprintln(&out)
	}
	for _, note := range notes {
		textwrap.Paragraph(&out, "", "    ", note)
	}
	return out.String()
}

// ownTruths has a line for each problem whose means are over other truths than the rest.
func ownTruths(rankings []*ranking.Ranking) string {
	var lines strings.Builder
	for _, r := range rankings {
		if truths := r.Problem.Cells.DescribeTruths(); truths != "" && sharedTruths(rankings) == "" {
			textwrap.Paragraph(&lines, "# ", "# ", r.Problem.Describe())
		}
	}
	return lines.String()
}

// Heading says which truths the figures are for, above a table that has only the columns.
func Heading(rankings []*ranking.Ranking) string {
	if truths := sharedTruths(rankings); truths != "" {
		return "# times and errors are for " + truths + "\n"
	}
	return ownTruths(rankings)
}

// noRoomAdvice says how to get the columns that were left out.
func noRoomAdvice(names []string) string {
	return "There is no room for " + strings.Join(names, ", ") + "; choose with --columns."
}

// keyColumns returns the columns that say what a row is about: whatever was swept, and the
// competitor. It also names the level, as far as that is the same for all.
func keyColumns(first *ranking.Problem, standings []*ranking.Standing) (keys []*column, level string) {
	add := func(name string, words bool, field func(*ranking.Standing) string) {
		c := &column{name: name, heading: cmp.Or(first.Naming.Labels[name], name), words: words}
		c.fields = map[*ranking.Standing]string{}
		for _, s := range standings {
			c.fields[s] = field(s)
		}
		keys = append(keys, c)
	}
	for _, axis := range first.Naming.Swept {
		add(axis.Name, axis.Value(&first.Axes).Kind == experiments.Text, func(s *ranking.Standing) string {
			return first.Naming.Text(axis, axis.Value(&s.Axes))
		})
	}
	var shared ranking.Level
	for _, axis := range ranking.TargetAxes() {
		target := func(s *ranking.Standing) float64 {
			if !(*axis.In(&s.Level) > 0) {
				return 0
			}
			return *axis.In(&s.Level)
		}
		if slices.ContainsFunc(standings, func(s *ranking.Standing) bool { return target(s) != target(standings[0]) }) {
			add(axis.Name, false, func(s *ranking.Standing) string {
				if target(s) == 0 {
					return ""
				}
				return ranking.PowerOfTen(target(s), -1)
			})
		} else if len(standings) > 0 {
			*axis.In(&shared) = target(standings[0])
		}
	}
	add("protocol", true, func(s *ranking.Standing) string { return s.Competitor.Name })
	if shared.IsTarget() {
		level = "target " + shared.Short()
	}
	return keys, level
}

// numberedNotes returns each long note once, and if there are any notes a column with those numbers and the short ones.
func numberedNotes(standings []*ranking.Standing, short int) (notes []string, marks []*column) {
	c := &column{name: "note", heading: "note", words: true, fields: map[*ranking.Standing]string{}}
	numbers := map[string]string{}
	for _, s := range standings {
		if textwrap.Width(s.Note) > short && numbers[s.Note] == "" {
			numbers[s.Note] = fmt.Sprintf("(%d)", len(notes)+1)
			notes = append(notes, numbers[s.Note]+" "+s.Note)
		}
		c.fields[s] = cmp.Or(numbers[s.Note], s.Note)
	}
	if c.fieldWidth() == 0 {
		return nil, nil
	}
	return notes, []*column{c}
}

func (c *column) fieldWidth() (widest int) {
	for _, field := range c.fields {
		widest = max(widest, textwrap.Width(field))
	}
	return widest
}

func (c *column) width() int { return max(textwrap.Width(c.heading), c.fieldWidth()) }

func totalWidth(columns []*column) int {
	total := -len(terminalGap)
	for _, c := range columns {
		total += c.width() + len(terminalGap)
	}
	return total
}

// shorten cuts the middle out of long names, unless two would then look alike.
func (c *column) shorten(most int) {
	short, whole := map[*ranking.Standing]string{}, map[string]string{}
	for s, field := range c.fields {
		runes := []rune(field)
		short[s] = field
		for kept := min(len(runes), most) - 1; kept > 0 && textwrap.Width(short[s]) > most; kept-- {
			short[s] = string(runes[:kept/2]) + "…" + string(runes[len(runes)-(kept+1)/2:])
		}
		if other, taken := whole[short[s]]; taken && other != field {
			return
		}
		whole[short[s]] = field
	}
	c.fields = short
}
