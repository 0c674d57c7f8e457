package tomlfile

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/experiments/sheet"
)

// Section is a TOML table whose keys are read one by one. Its document keeps
// the first error, so that callers need check only once.
type Section struct {
	// Path is the table's own key, such as "model" or "grid[2]".
	Path     string
	entries  map[string]Value
	document *Document
}

// open checks a table's keys, which match in any letter case. With no valid
// keys listed, it takes any.
func (d *Document) open(path string, value Value, valid []string) Section {
	s := Section{path, map[string]Value{}, d}
	table, ok := value.(map[string]Value)
	if !ok && value != nil {
		s.Fail("", "must be a table; start it with a line [%s]", path)
	}
	spelling := map[string]string{}
	for _, written := range slices.Sorted(maps.Keys(table)) {
		key := strings.ToLower(strings.TrimSpace(written))
		if other, twice := spelling[key]; twice {
			s.Fail(key, "given twice, as %q and %q; keep one", other, written)
		}
		if valid != nil && !slices.Contains(valid, key) {
			s.Fail(key, "%s", d.misplaced(key, valid))
		}
		s.entries[key], spelling[key] = table[written], written
	}
	return s
}

func (s Section) pathOf(key string) string { return strings.Trim(s.Path+"."+key, ".") }

// Table opens the table under a key. It is empty if the key is absent.
func (s Section) Table(key string, valid []string) Section {
	return s.document.open(s.pathOf(key), s.entries[key], valid)
}

// Tables opens [key], or each [[key]].
func (s Section) Tables(key string, valid []string) []Section {
	var tables []Value
	switch typed := s.entries[key].(type) {
	case nil:
	case []map[string]Value:
		for _, table := range typed {
			tables = append(tables, table)
		}
	case []Value:
		tables = typed
	default:
		tables = append(tables, typed)
	}
	sections := make([]Section, len(tables))
	for k, table := range tables {
		sections[k] = s.document.open(NthPath(s.pathOf(key), k, len(tables)), table, valid)
	}
	return sections
}

// NthPath returns the path of the k-th of some tables of one name, counted from 0.
func NthPath(path string, k, tables int) string {
	if tables == 1 {
		return path
	}
	return fmt.Sprintf("%s[%d]", path, k+1)
}

// Fail notes a fault in a key, unless the document has one already.
func (s Section) Fail(key, format string, args ...any) {
	s.document.Fail(&sheet.Error{Key: s.pathOf(key), Problem: fmt.Sprintf(format, args...)})
}

// Has reports whether a key is given.
func (s Section) Has(key string) bool { return s.entries[key] != nil }

// HasList reports whether a key is given as a list.
func (s Section) HasList(key string) bool {
	_, isList := s.entries[key].([]Value)
	return isList
}

// One returns a key's value, or the fallback if the key is absent.
func One[T any](s Section, key string, convert func(Value) (T, error), fallback T) T {
	if !s.Has(key) {
		return fallback
	}
	value, err := convert(s.entries[key])
	if err != nil {
		s.Fail(key, "%v", err)
	}
	return value
}

// Many returns a key's list. A single value is a list of one.
func Many[T any](s Section, key string, convert func(Value) (T, error)) []T {
	return One(s, key, func(value Value) ([]T, error) {
		if _, isList := value.([]Value); !isList {
			value = []Value{value}
		}
		return ListOf(convert)(value)
	}, nil)
}

// WrittenKeys returns the keys of a table at the top of the file, in the file's order and letter case.
func (s Section) WrittenKeys() (keys []string) {
	for _, path := range s.document.keys {
		if len(path) > 1 && plainKey(path[0]) == s.Path && !slices.Contains(keys, strings.TrimSpace(path[1])) {
			keys = append(keys, strings.TrimSpace(path[1]))
		}
	}
	return keys
}
