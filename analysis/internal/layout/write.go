package layout

import (
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/analysis/internal/markup"
	"github.com/chernoff/chernoff/analysis/internal/textwrap"
)

// Markdown writes the table with a column for each heading and level, and its notes below.
func (t Table) Markdown() string {
	lines := [][]string{{"Protocol"}}
	if len(t.Groups) == 1 {
		t.Caption = t.Groups[0] + "; " + t.Caption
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
		lines = append(lines, append([]string{markup.Markdown(row.Name)}, slices.Concat(row.Fields...)...))
	}
	widths := make([]int, len(lines[0]))
	for _, line := range lines {
		for k, field := range line {
			widths[k] = max(widths[k], textwrap.Width(field))
		}
	}
	var out strings.Builder
	for r, line := range lines {
		rule := "|" + strings.Repeat("-", widths[0]+2)
		fmt.Fprintf(&out, "| %s%s ", line[0], strings.Repeat(" ", widths[0]-textwrap.Width(line[0])))
		for k := 1; k < len(line); k++ {
			fmt.Fprintf(&out, "| %s%s ", strings.Repeat(" ", widths[k]-textwrap.Width(line[k])), line[k])
			rule += "|" + strings.Repeat("-", widths[k]+1) + ":"
		}
		if out.WriteString("|\n"); r == 0 {
			out.WriteString(rule + "|\n")
		}
	}
	fmt.Fprintf(&out, "\n%s\n", markup.Markdown(t.notes()))
	return out.String()
}

func (t Table) notes() string {
	return strings.Join(append([]string{t.Caption}, t.Footnotes...), " ")
}

// latexFrame holds the tabulars and their notes.
const latexFrame = `%% Needs \usepackage{booktabs}. With graphicx, a table that is too wide shrinks to fit.
\noindent\begin{minipage}{\linewidth}\smallskip\centering\footnotesize\setlength{\tabcolsep}{2pt}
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

// WideAdvice is what to tell the user of a table that is [Table.Wide].
const WideAdvice = "This table needs the width of the page. In a two-column article, put it in table*, not table."

const (
	// mostFigures is how many figures a row holds across a page. Further levels go below.
	mostFigures = 9
	// columnCharacters is about how many fit one column of a two-column article, if shrunk by a tenth.
	columnCharacters = 65
)

// Wide reports whether the table would be hard to read in one column of a two-column article.
func (t Table) Wide() bool {
	return len(t.Groups) > 1 || slices.ContainsFunc(t.Rows, func(row Row) bool {
		return textwrap.Width(row.Name+strings.Join(row.Fields[0], "")) > columnCharacters
	})
}

// LaTeX writes the table with a row for each competitor, and the levels side by side.
func (t Table) LaTeX() string {
	var tabulars strings.Builder
	across := mostFigures / len(t.Headings)
	for first := 0; first < len(t.Groups); first += across {
		tabulars.WriteString(t.tabular(first, min(first+across, len(t.Groups))))
	}
	return fmt.Sprintf(latexFrame, &tabulars, markup.LaTeX(t.notes()))
}

// tabular sets the groups from first up to end.
func (t Table) tabular(first, end int) string {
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
	line("Protocol", slices.Repeat(t.Headings, end-first), latexTwoLines)
	body.WriteString("\\midrule\n")
	for _, row := range t.Rows {
		line(latexName(row.Name), slices.Concat(row.Fields[first:end]...), latexFigure)
	}
	return fmt.Sprintf(latexTabular, strings.Repeat(`@{\hspace{8pt}}`+strings.Repeat("c", each), end-first), &body)
}

// latexLevel sets the number that ends the name of a level as mathematics.
func latexLevel(group string) string {
	at := strings.LastIndex(group, " ") + 1
	return markup.LaTeX(group[:at]) + markup.LaTeXNumbers(group[at:])
}

// latexTwoLines breaks a heading after its first word.
func latexTwoLines(heading string) string {
	first, rest, _ := strings.Cut(heading, " ")
	return fmt.Sprintf(`\begin{tabular}[b]{@{}c@{}}%s\\%s\end{tabular}`, markup.LaTeX(first), markup.LaTeX(rest))
}

// latexName raises the marks of footnotes, and closes up the settings.
func latexName(name string) string {
	bare := strings.TrimRight(name, FootnoteMarks)
	text := strings.ReplaceAll(markup.LaTeX(bare), " = ", `\,=\,`)
	if marks := name[len(bare):]; marks != "" {
		text += "$^{" + strings.NewReplacer("†", `\dagger`, "‡", `\ddagger`, "§", `\S`).Replace(marks) + "}$"
	}
	return text
}

var uncertainty = regexp.MustCompile(`^(\S+) (?:± (\S+)|\((\S+)\))$`)

// latexFigure sets a figure, with its uncertainty in smaller type.
func latexFigure(field string) string {
	parts := uncertainty.FindStringSubmatch(field)
	switch {
	case field == NoFigure:
		return "--"
	case parts == nil:
		return markup.LaTeXNumbers(field)
	case parts[2] != "":
		return fmt.Sprintf(`%s{\scriptsize\,$\pm$%s}`, markup.LaTeXNumbers(parts[1]), parts[2])
	}
	return fmt.Sprintf(`%s{\scriptsize\,(%s)}`, markup.LaTeXNumbers(parts[1]), markup.LaTeX(parts[3]))
}
