// Package tomlfile reads a TOML file as people write it, key by key, and gives
// every fault its line.
package tomlfile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"

	"github.com/chernoff/chernoff/experiments/internal/suggest"
	"github.com/chernoff/chernoff/experiments/sheet"
)

// Document is a parsed file, and the first fault that was found in it.
type Document struct {
	file  string
	root  map[string]Value
	keys  []toml.Key // in the order of the file
	lines outline
	homes []Home
	err   error
}

// Home says where some keys belong, for the message about a misplaced one.
type Home struct {
	Place string
	Keys  []string
}

// Parse reads the text of a file.
func Parse(file, text string, homes []Home) (*Document, error) {
	d := &Document{file: file, homes: homes}
	var err error
	if d.lines, err = readOutline(file, text); err != nil {
		return nil, err
	}
	meta, err := toml.Decode(text, &d.root)
	if err != nil {
		if strings.Contains(text, "\u00a0") { // text pasted from a web page has these for spaces
			return Parse(file, strings.ReplaceAll(text, "\u00a0", " "), homes)
		}
		return nil, d.syntaxError(text, err)
	}
	d.keys = meta.Keys()
	return d, nil
}

func (d *Document) syntaxError(text string, err error) error {
	syntax, ok := errors.AsType[toml.ParseError](err)
	if !ok {
		return sheet.Errorf(d.file, 0, "not valid TOML: %v", err)
	}
	hint := `write key = value, with text in straight quotes and lists in [ ]`
	if lines := strings.Split(text, "\n"); syntax.Position.Line >= 1 && syntax.Position.Line <= len(lines) {
		switch line := lines[syntax.Position.Line-1]; {
		case strings.Contains(line, `\`):
			hint = "write a path with / or in single quotes"
		case strings.ContainsAny(line, ",;") && !strings.ContainsAny(line, "[]"):
			hint = "write decimals with a point, and put a list in [ ]"
		}
	}
	return sheet.Errorf(d.file, syntax.Position.Line, "not valid TOML: %.200s; %s", syntax.Message, hint)
}

// Top opens the keys above the first table.
func (d *Document) Top(valid []string) Section { return d.open("", d.root, valid) }

func (d *Document) misplaced(key string, valid []string) string {
	for _, home := range d.homes {
		if slices.Contains(home.Keys, key) {
			return fmt.Sprintf("the key %q belongs %s; move it there", key, home.Place)
		}
	}
	return suggest.Unknown("key", key, valid)
}

// Fail keeps an error if it is the first. A nil one changes nothing.
func (d *Document) Fail(err error) { d.err = cmp.Or(d.err, err) }

// Err returns the first fault. One that named only a key gets its file and line.
func (d *Document) Err() error {
	if fault, ok := errors.AsType[*sheet.Error](d.err); ok && fault.File == "" {
		d.Locate(fault)
	}
	return d.err
}

// Locate gives a fault the file and line of its key.
func (d *Document) Locate(fault *sheet.Error) {
	fault.File, fault.Line = d.file, d.lines.lineOf(fault.Key)
	if table, key, _ := strings.Cut(fault.Key, "."); key != "" && d.lines[table+"[1]"] > 0 { // a lone [[table]]
		fault.Line = d.lines.lineOf(table + "[1]." + key)
	}
}
