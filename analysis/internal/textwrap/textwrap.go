// Package textwrap measures and breaks text for a terminal.
package textwrap

import (
	"fmt"
	"io"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// Columns is the width that brief output keeps to.
const Columns = 100

// Width counts the places that text takes on a terminal.
func Width(text string) (places int) {
	for _, r := range text {
		switch {
		case r <= unicode.MaxLatin1:
			places++
		case slices.Contains([]width.Kind{width.EastAsianWide, width.EastAsianFullwidth}, width.LookupRune(r).Kind()):
			places += 2
		case !unicode.Is(unicode.Mn, r):
			places++
		}
	}
	return places
}

// Lines breaks text at spaces into lines of at most the given width, and breaks a
// word that is wider than that.
func Lines(text string, most int) (lines []string) {
	line := ""
	for word := range strings.FieldsSeq(text) {
		if line != "" && Width(line)+1+Width(word) > most {
			lines, line = append(lines, line), ""
		} else if line != "" {
			line += " "
		}
		for _, r := range word {
			if len(line) >= most-1 && Width(line+string(r)) > most {
				lines, line = append(lines, line), ""
			}
			line += string(r)
		}
	}
	if line != "" {
		lines = append(lines, line)
	}
	return lines
}

// Paragraph prints text within [Columns], with one prefix on its first line and
// another on the rest.
func Paragraph(out io.Writer, first, rest, text string) {
	for _, line := range Lines(text, Columns-max(Width(first), Width(rest))) {
		fmt.Fprintln(out, first+line)
		first = rest
	}
}

// Align pads the fields of each column to one width, at their end for words and at their start for figures.
func Align(lines [][]string, words func(column int) bool) [][]string {
	for k := range lines[0] {
		widest := 0
		for _, line := range lines {
			widest = max(widest, Width(line[k]))
		}
		for _, line := range lines {
			if padding := strings.Repeat(" ", widest-Width(line[k])); words(k) {
				line[k] += padding
			} else {
				line[k] = padding + line[k]
			}
		}
	}
	return lines
}
