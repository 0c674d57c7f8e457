package tomlfile

import (
	"fmt"
	"strings"

	"github.com/chernoff/chernoff/experiments/internal/limits"
	"github.com/chernoff/chernoff/experiments/sheet"
	"github.com/chernoff/chernoff/theory/network"
)

// outline maps the path of a key, such as "grid[2].bits", to its line. The
// TOML library gives no lines for keys, and no limit on nesting.
type outline map[string]int

// lineOf returns the line of a key, or of the nearest table that holds it.
func (o outline) lineOf(key string) int {
	for key != "" {
		if line, ok := o[key]; ok {
			return line
		}
		key = key[:max(strings.LastIndexAny(key, ".["), 0)]
	}
	return 0
}

// outliner reads just enough of TOML's grammar to find keys and brackets.
type outliner struct {
	file, text string
	at, line   int
	depth      int
	keys       int
	key        string                  // the last one met
	items      [limits.Nesting + 2]int // the commas so far in each open list
	table      string
	blocks     map[string]int // how many [[name]] tables there have been
	lines      outline
}

// readOutline finds the keys of a TOML text. It refuses one with too much
// nesting, too many keys or too long a list, before the library spends time and memory on it.
func readOutline(file, text string) (outline, error) {
	o := &outliner{file: file, text: text, line: 1, blocks: map[string]int{}, lines: outline{}}
	for o.at < len(text) {
		if err := o.statement(); err != nil {
			return nil, err
		}
	}
	return o.lines, nil
}

// statement reads a header, or a key and its value, through the end of the line.
func (o *outliner) statement() error {
	head, _, _ := strings.Cut(o.text[o.at:], "\n")
	head, _, _ = strings.Cut(head, "#")
	head = strings.TrimSpace(head)
	if key, _, isPair := strings.Cut(head, "="); isPair {
		o.key = strings.TrimPrefix(o.table+"."+plainKey(key), ".")
		o.record(o.key)
	} else if strings.HasPrefix(head, "[") {
		o.table = plainKey(strings.Trim(head, "[]"))
		o.record(o.table)
		if strings.HasPrefix(head, "[[") {
			o.blocks[o.table]++
			o.table = fmt.Sprintf("%s[%d]", o.table, o.blocks[o.table])
			o.record(o.table)
		}
	}
	for dots := 0; o.at < len(o.text); {
		c := o.text[o.at]
		o.at++
		if commas := o.items[o.depth]; commas >= limits.Hypotheses && commas >= o.longestList() && startsValue(c) {
			return &sheet.Error{File: o.file, Line: o.line, Key: fmt.Sprintf("%.60s", o.key), Problem: fmt.Sprintf(
				"a list is longer than the limit of %d; shorten it", o.longestList())}
		}
		switch c {
		case '"', '\'':
			o.skipString(c)
		case '#':
			comment, _, _ := strings.Cut(o.text[o.at:], "\n")
			o.at += len(comment)
		case '[', '{':
			o.depth++
			o.items[o.depth] = 0
		case ']', '}':
			o.depth = max(o.depth-1, 0)
		case '.':
			dots++
		case ',':
			dots = 0
			o.items[o.depth]++
		case '=':
			o.keys++
		case '\n':
			if o.line, dots = o.line+1, 0; o.depth == 0 {
				return nil
			}
		}
		if o.depth > limits.Nesting || dots > limits.Nesting {
			return sheet.Errorf(o.file, o.line, "brackets or dotted keys nest deeper than the limit of %d; "+
				"check for a missing ] or comma", limits.Nesting)
		}
		if max(o.keys, len(o.lines)) > limits.Keys {
			return sheet.Errorf(o.file, o.line, "the file has more than the limit of %d keys; "+
				"give an axis a list of values instead", limits.Keys)
		}
	}
	return nil
}

// startsValue reports whether a byte after a comma shows that the list goes on.
func startsValue(c byte) bool { return strings.IndexByte(" \t\r\n#]}", c) < 0 }

// longestList returns the limit on the list that is open.
func (o *outliner) longestList() int {
	switch {
	case (strings.HasPrefix(o.key, "model.") || strings.HasPrefix(o.key, "models.")) &&
		o.depth >= 1 && o.depth <= len(limits.Indices):
		return limits.Indices[o.depth-1]
	case strings.HasPrefix(o.key, "network") || strings.HasPrefix(o.key, "model"):
		return network.MaxEdges
	}
	return limits.AxisValues
}

func (o *outliner) record(path string) {
	if len(path) < 200 {
		o.lines[path] = o.line
	}
}

func (o *outliner) skipString(quote byte) {
	closing := string(quote)
	if strings.HasPrefix(o.text[o.at:], closing+closing) {
		closing, o.at = strings.Repeat(closing, 3), o.at+2
	}
	for ; o.at < len(o.text); o.at++ {
		switch c := o.text[o.at]; {
		case strings.HasPrefix(o.text[o.at:], closing):
			o.at += len(closing)
			for len(closing) == 3 && o.at < len(o.text) && o.text[o.at] == quote {
				o.at++ // a long string may end in quotes of its own
			}
			return
		case c == '\n' && len(closing) == 1:
			return
		case c == '\n':
			o.line++
		case c == '\\' && quote == '"' && !strings.HasPrefix(o.text[o.at:], "\\\n"):
			o.at++
		}
	}
}

var keyPunctuation = strings.NewReplacer(`"`, "", "'", "", " ", "", "\t", "")

func plainKey(key string) string { return strings.ToLower(keyPunctuation.Replace(key)) }
