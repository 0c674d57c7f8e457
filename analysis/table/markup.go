package table

import (
	"fmt"
	"io"
	"strings"

	"github.com/chernoff/chernoff/analysis/internal/markup"
	"github.com/chernoff/chernoff/analysis/internal/textwrap"
)

// leastNoteWidth is the room, in characters, that notes get under a narrow table.
const leastNoteWidth = 50

// printLaTeX writes a tabular. What never changes, and sentences, go below its last rule.
func printLaTeX(out io.Writer, p *page) {
	mayGoBelow := func(c *textColumn) bool { return c.isAxis() || c.numeric && len(c.fields) > 2 }
	columns, key := p.compact()
	columns, settings := takeConstants(columns, mayGoBelow)
	var notes footnotes
	for _, c := range columns {
		if c.hasSentences() {
			notes.take(c)
		}
	}
	noteWidth, alignment := max(totalWidth(columns), leastNoteWidth), ""
	for _, c := range columns {
		spell, side := markup.LaTeX, "l"
		if c.numeric {
			spell, side = markup.LaTeXNumbers, "r"
		}
		c.name, alignment = markup.LaTeX(c.name), alignment+side
		for r, field := range c.fields {
			c.fields[r] = spell(field)
		}
	}
	fmt.Fprintf(out, "%% Needs \\usepackage{booktabs}.\n\\begin{tabular}{%s}\n\\toprule\n", alignment)
	for k, line := range alignedLines(columns, len(p.values), " & ") {
		if fmt.Fprintln(out, line, `\\`); k == 0 {
			fmt.Fprintln(out, `\midrule`)
		}
	}
	fmt.Fprintln(out, `\bottomrule`)
	for _, note := range append([]string{strings.Join(settings, ", "), key}, notes...) {
		for _, line := range textwrap.Lines(note, noteWidth) {
			fmt.Fprintf(out, "\\multicolumn{%d}{l}{\\footnotesize %s} \\\\\n", len(columns), markup.LaTeX(line))
		}
	}
	fmt.Fprintln(out, `\end{tabular}`)
}

// printMarkdown writes a table as GitHub and pandoc read it.
func printMarkdown(out io.Writer, p *page) {
	columns, key := p.compact()
	var rule []string
	for _, c := range columns {
		for r, field := range c.fields {
			if !c.numeric {
				c.fields[r] = markup.Markdown(field)
			}
		}
		if dashes := strings.Repeat("-", c.width()+1); c.numeric {
			rule = append(rule, dashes+":")
		} else {
			rule = append(rule, dashes+"-")
		}
	}
	for k, line := range alignedLines(columns, len(p.values), " | ") {
		if fmt.Fprintf(out, "| %s |\n", line); k == 0 {
			fmt.Fprintf(out, "|%s|\n", strings.Join(rule, "|"))
		}
	}
	if key != "" {
		fmt.Fprintf(out, "\n%s\n", key)
	}
	if !p.whole {
		fmt.Fprintln(out)
	}
}
