package layout

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/analysis/internal/markup"
	"github.com/chernoff/chernoff/analysis/internal/ranking"
	"github.com/chernoff/chernoff/analysis/internal/textwrap"
)

// Markdown writes rankings as one table.
func Markdown(rankings []*ranking.Ranking, chosen Choice) string {
	return newTable(rankings, chosen, func(Table) bool { return true }).Markdown()
}

// Markdown writes the table with a column for each heading and level, and its notes below.
func (t Table) Markdown() string {
	lines := [][]string{{"Problem", "Protocol"}}
	if len(t.Groups) == 1 {
		t.Caption = "At " + strings.ToLower(t.Groups[0]) + ". " + t.Caption
	}
	for _, group := range t.Groups {
		for _, heading := range t.Headings {
			if len(t.Groups) > 1 {
				heading += " at " + strings.ToLower(group)
			}
			lines[0] = append(lines[0], markup.Markdown(heading))
		}
	}
	for _, row := range t.Rows {
		line := []string{markup.Markdown(row.Problem), markup.Markdown(row.Name)}
		for _, field := range slices.Concat(row.Fields...) {
			if !isFigure.MatchString(field) {
				field = markup.Markdown(field)
			}
			line = append(line, field)
		}
		lines = append(lines, line)
	}
	first := 1
	if len(t.Rows) > 0 && t.Rows[0].Problem != "" {
		first = 0
	}
	var out strings.Builder
	for r, line := range textwrap.Align(lines, func(k int) bool { return k < 2 }) {
		fmt.Fprintf(&out, "| %s |\n", strings.Join(line[first:], " | "))
		if r > 0 {
			continue
		}
		for k := first; k < len(line); k++ {
			end := ":"
			if k < 2 {
				end = "-"
			}
			out.WriteString("|" + strings.Repeat("-", textwrap.Width(line[k])+1) + end)
		}
		out.WriteString("|\n")
	}
	fmt.Fprintf(&out, "\n%s\n", markup.Markdown(t.notes()))
	return out.String()
}

// isFigure matches the fields that are numbers. Others may hold a user's text.
var isFigure = regexp.MustCompile(`^[≤≥]?-?\d[-+\d.e ±(),–]*$`)

func (t Table) notes() string {
	return strings.Join(append([]string{t.Caption}, t.Footnotes...), " ")
}

// latexFrame holds the tabulars and their notes.
const latexFrame = `%% Needs \usepackage{booktabs}. With graphicx, a table that is too wide shrinks to fit.
\noindent\begin{minipage}{\linewidth}\smallskip\centering\footnotesize\setlength{\tabcolsep}{%.1fpt}
%s\raggedright %s\par
\end{minipage}
`

// latexTabular is measured first, and shrinks if it is wider than the line, provided that
// the document has graphicx.
const latexTabular = `\sbox0{\begin{tabular}{@{}l%s@{}}
\toprule
%s\bottomrule
\end{tabular}}
\ifdefined\resizebox\ifdim\wd0>\linewidth\sbox0{\resizebox{\linewidth}{!}{\usebox0}}\fi\fi
\usebox0\par\smallskip
`

const wideAdvice = "This table needs the width of the page. In a two-column article, put it in table*, not table."

const (
	// mostFigures is how many figures a row holds across a page. Further levels go below.
	mostFigures = 9
	// A column of a two-column article has 229 to 252 points. A table may take columnPoints.
	narrowestColumn, columnPoints = 229, 245
	// leastPadding is the space on each side of a field, in points.
	leastPadding = 2.0
	// leastScale is how far a table may shrink, and still be easy to read.
	leastScale = 0.93
)

// LaTeX writes rankings as one table, with as many columns as fit one column of a two-column
// article. It returns advice if there is any.
func LaTeX(rankings []*ranking.Ranking, chosen Choice) (text string, advice []string) {
	t := newTable(rankings, chosen, func(t Table) bool { return t.points(false) <= columnPoints })
	stacked := len(t.Groups) == 1 && leastScale*t.points(false) > columnPoints
	if len(t.Groups) > 1 || leastScale*t.points(stacked) > columnPoints {
		stacked, advice = false, append(advice, wideAdvice)
	}
	if len(t.LeftOut) > 0 {
		advice = append(advice, noRoomAdvice(t.LeftOut))
	}
	var tabulars strings.Builder
	across := max(mostFigures/max(len(t.Headings), 1), 1)
	for first := 0; first < len(t.Groups); first += across {
		tabulars.WriteString(t.tabular(first, min(first+across, len(t.Groups)), stacked))
	}
	padding := leastPadding
	if len(t.Groups) == 1 {
		padding += min(max(narrowestColumn-t.points(stacked), 0)/float64(2*len(t.Headings)), leastPadding)
	}
	notes := latexText(t.Caption)
	for _, footnote := range t.Footnotes {
		notes += " " + strings.Replace(markup.LaTeX(footnote), " ", "~", 1) // its mark ends no line
	}
	return fmt.Sprintf(latexFrame, padding, &tabulars, notes), advice
}

// points estimates the width of the first level's tabular, in Computer Modern at 8 points.
// If the names are stacked, their settings are on a second line.
func (t Table) points(stacked bool) float64 {
	const groupGap = 8
	widths := make([]float64, 1+len(t.Headings))
	hold := func(column int, lines ...string) {
		for _, line := range lines {
			widths[column] = max(widths[column], textPoints(line))
		}
	}
	for k, heading := range append([]string{"Protocol"}, t.Headings...) {
		hold(k, strings.SplitN(heading, " ", 2)...)
	}
	for _, row := range t.Rows {
		hold(0, nameLines(row.Name, stacked)...)
		for k, field := range row.Fields[0] {
			hold(1+k, strings.NewReplacer(" ± ", "±", "e-", "×10-").Replace(field))
		}
	}
	total := groupGap + 2*leastPadding*float64(len(t.Headings)-1)
	for _, width := range widths {
		total += width
	}
	return total
}

func textPoints(text string) (points float64) {
	for _, r := range text {
		switch {
		case strings.ContainsRune(" .,-()fijlrt"+markup.RaisedLetters, r):
			points += 2.7
		case strings.ContainsRune("±≤≥×=mw", r), r >= 'A' && r <= 'Z':
			points += 6.6
		default:
			points += 4.2
		}
	}
	return points
}

func nameLines(name string, stacked bool) []string {
	if protocol, settings, has := strings.Cut(name, " ("); stacked && has {
		return []string{protocol, "(" + settings}
	}
	return []string{name}
}

// tabular sets the groups from first up to end.
func (t Table) tabular(first, end int, stacked bool) string {
	var body, rules strings.Builder
	each := len(t.Headings)
	for k, group := range t.Groups[first:end] {
		fmt.Fprintf(&body, ` & \multicolumn{%d}{c}{%s}`, each, latexLevel(group))
		fmt.Fprintf(&rules, `\cmidrule(r){%d-%d}`, 2+k*each, 1+(k+1)*each)
	}
	fmt.Fprintf(&body, " \\\\\n%s\n", &rules)
	line := func(name string, fields []string, spell func(string) string) {
		body.WriteString(name)
		for _, field := range fields {
			body.WriteString(" & " + spell(field))
		}
		body.WriteString(" \\\\\n")
	}
	line("Protocol", slices.Repeat(t.Headings, end-first), func(heading string) string {
		return latexLines("b", "c", strings.SplitN(heading, " ", 2))
	})
	for k, row := range t.Rows {
		if k == 0 || row.Problem != t.Rows[k-1].Problem {
			body.WriteString("\\midrule\n")
			if row.Problem != "" {
				line(fmt.Sprintf(`\multicolumn{%d}{@{}l}{\emph{%s}}`, 1+(end-first)*each, latexText(row.Problem)), nil, nil)
			}
		}
		line(latexLines("t", "l", nameLines(row.Name, stacked)), slices.Concat(row.Fields[first:end]...), latexFigure)
	}
	return fmt.Sprintf(latexTabular, strings.Repeat(`@{\hspace{8pt}}`+strings.Repeat("c", each), end-first), &body)
}

var levelNumber = regexp.MustCompile(`\d[-\d.e+]*`)

// latexLevel sets the numbers in the name of a level as mathematics.
func latexLevel(group string) string {
	return levelNumber.ReplaceAllStringFunc(markup.LaTeX(group), markup.LaTeXNumbers)
}

// latexText closes up the settings in some text.
func latexText(text string) string { return strings.ReplaceAll(markup.LaTeX(text), " = ", `\,=\,`) }

// latexLines sets lines one above another. The row's baseline is that of the top or the bottom one.
func latexLines(baseline, alignment string, lines []string) string {
	if len(lines) == 1 {
		return latexText(lines[0])
	}
	return fmt.Sprintf(`\begin{tabular}[%s]{@{}%s@{}}%s\\%s\end{tabular}`,
		baseline, alignment, latexText(lines[0]), latexText(lines[1]))
}

var uncertainty = regexp.MustCompile(`^(\S+) (?:± (\S+)|\((\S+)\))$`)

// latexFigure sets a figure, with its uncertainty in smaller type.
func latexFigure(field string) string {
	parts := uncertainty.FindStringSubmatch(field)
	switch {
	case !isFigure.MatchString(field):
		return markup.LaTeX(field)
	case parts == nil:
		return strings.ReplaceAll(markup.LaTeXNumbers(field), `\times`, `{\times}`)
	case parts[2] != "":
		return fmt.Sprintf(`%s{\scriptsize\,$\pm$%s}`, markup.LaTeXNumbers(parts[1]), parts[2])
	}
	return fmt.Sprintf(`%s{\scriptsize\,(%s)}`, markup.LaTeXNumbers(parts[1]), markup.LaTeX(parts[3]))
}
