package experiments

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
)

// tomlValue is what the TOML library decodes into: a string, an int64, a
// float64, a list, a table, or something that no key takes. It leaves this
// package's decoding files only as a precise type.
type tomlValue = any

// section is a TOML table whose keys are read one by one. It keeps the first
// error, so that callers need check only once.
type section struct {
	path    string
	entries map[string]tomlValue
	err     *error
}

// openSection checks a table's keys, which match in any letter case.
func openSection(path string, value tomlValue, valid []string, err *error) section {
	s := section{path, map[string]tomlValue{}, err}
	table, ok := value.(map[string]tomlValue)
	if !ok && value != nil {
		s.fail("", "must be a table; start it with a line [%s]", path)
	}
	spelling := map[string]string{}
	for _, written := range slices.Sorted(maps.Keys(table)) {
		key := strings.ToLower(strings.TrimSpace(written))
		if other, twice := spelling[key]; twice {
			s.fail(key, "given twice, as %q and %q; keep one", other, written)
		}
		if !slices.Contains(valid, key) {
			s.fail(key, "%s", misplaced(key, valid))
		}
		s.entries[key], spelling[key] = table[written], written
	}
	return s
}

func misplaced(key string, valid []string) string {
	for _, home := range []struct {
		place string
		keys  []string
	}{{"at the top of the file, above the first [table]", topKeys}, {"in [grid]", gridKeys}, {"in [model]", modelKeys()},
		{"in [network]", networkKeys}, {"in [precision]", precisionKeys}} {
		if slices.Contains(home.keys, key) {
			return fmt.Sprintf("the key %q belongs %s; move it there", key, home.place)
		}
	}
	return unknown("key", key, valid)
}

func (s section) fail(key, format string, args ...any) {
	if *s.err == nil {
		*s.err = keyError(strings.Trim(s.path+"."+key, "."), format, args...)
	}
}

func (s section) has(key string) bool { return s.entries[key] != nil }

// one returns a key's value, or the fallback if the key is absent.
func one[T any](s section, key string, convert func(tomlValue) (T, error), fallback T) T {
	if !s.has(key) {
		return fallback
	}
	value, err := convert(s.entries[key])
	if err != nil {
		s.fail(key, "%v", err)
	}
	return value
}

// many returns a key's list. A single value is a list of one.
func many[T any](s section, key string, convert func(tomlValue) (T, error)) []T {
	return one(s, key, func(value tomlValue) ([]T, error) {
		if _, isList := value.([]tomlValue); !isList {
			value = []tomlValue{value}
		}
		return listOf(convert)(value)
	}, nil)
}

func listOf[T any](convert func(tomlValue) (T, error)) func(tomlValue) ([]T, error) {
	return func(value tomlValue) ([]T, error) {
		items, ok := value.([]tomlValue)
		if !ok || len(items) == 0 {
			return nil, fmt.Errorf("found %s where a list of at least one value belongs", describe(value))
		}
		list := make([]T, len(items))
		for k, item := range items {
			var err error
			if list[k], err = convert(item); err != nil {
				return nil, err
			}
		}
		return list, nil
	}
}

func asText(value tomlValue) (string, error) {
	text, ok := value.(string)
	if !ok {
		return "", fmt.Errorf("found %s; give text in quotes", describe(value))
	}
	return strings.TrimSpace(text), nil
}

func asName(value tomlValue) (string, error) {
	text, err := asText(value)
	return strings.ToLower(text), err
}

func asReal(value tomlValue) (float64, error) {
	switch number := value.(type) {
	case int64:
		return float64(number), nil
	case float64:
		if !math.IsNaN(number) && !math.IsInf(number, 0) {
			return number + 0, nil // the sum turns −0 into 0
		}
	}
	return 0, fmt.Errorf("found %s; give a finite number, without quotes", describe(value))
}

// asWhole accepts 1e6 as well as 1_000_000.
func asWhole[T int | int64](value tomlValue) (T, error) {
	if whole, ok := value.(int64); ok {
		return T(whole), nil
	}
	number, ok := value.(float64)
	if !ok || number != math.Trunc(number) {
		return 0, fmt.Errorf("found %s; give a whole number, without quotes", describe(value))
	}
	if math.Abs(number) > 1<<53 {
		return 0, fmt.Errorf("%v is beyond the limit; give a smaller number", number)
	}
	return T(number), nil
}

// asCount refuses 0, which a Spec would take for "use the default".
func asCount[T int | int64](value tomlValue) (T, error) {
	whole, err := asWhole[T](value)
	if err == nil && whole < 1 {
		err = fmt.Errorf("found %d; give a whole number of at least 1", whole)
	}
	return whole, err
}

func describe(value tomlValue) string {
	switch typed := value.(type) {
	case string:
		return fmt.Sprintf("the text %.40q", typed)
	case []tomlValue:
		return fmt.Sprintf("a list of %d", len(typed))
	case map[string]tomlValue, []map[string]tomlValue:
		return "a table"
	}
	return fmt.Sprint(value)
}
