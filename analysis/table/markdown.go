package table

import (
	"fmt"
	"io"
	"strings"
	"unicode"
)

// printMarkdown writes a table as GitHub and pandoc read it.
func printMarkdown(out io.Writer, p *page) {
	columns := p.compact()
	var rule []string
	for _, c := range columns {
		for r, field := range c.fields {
			if !c.numeric {
				c.fields[r] = escapeMarkdown(field)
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
	if !p.whole {
		fmt.Fprintln(out)
	}
}

// escapeMarkdown keeps text from being read as markup, HTML, mathematics or a link.
func escapeMarkdown(text string) string {
	var escaped strings.Builder
	runes := []rune(text)
	inWord := func(k int) bool {
		return k >= 0 && k < len(runes) && (unicode.IsLetter(runes[k]) || unicode.IsDigit(runes[k]))
	}
	for k, r := range runes {
		switch {
		case r == '<':
			escaped.WriteString("&lt;")
		case r == '&':
			escaped.WriteString("&amp;")
		case r == '_' && inWord(k-1) && inWord(k+1): // which is no emphasis
			escaped.WriteRune(r)
		case strings.ContainsRune("\\`*_[]|~^$@", r), r == ':' && k+1 < len(runes) && runes[k+1] != ' ':
			escaped.WriteString(`\` + string(r))
		default:
			escaped.WriteRune(r)
		}
	}
	return escaped.String()
}
