package tomlfile

import (
	"fmt"
	"math"
	"strings"
)

// Value is what the TOML library decodes into: a string, an int64, a float64,
// a list, a table, or something that no key takes. It is read only through the
// functions here, which give it a precise type.
type Value = any

// ListOf converts a list of at least one value.
func ListOf[T any](convert func(Value) (T, error)) func(Value) ([]T, error) {
	return func(value Value) ([]T, error) {
		items, ok := value.([]Value)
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

// Text converts text, without spaces around it.
func Text(value Value) (string, error) {
	text, ok := value.(string)
	if !ok {
		return "", fmt.Errorf("found %s; give text in quotes", describe(value))
	}
	return strings.TrimSpace(text), nil
}

// Name converts text to lower case.
func Name(value Value) (string, error) {
	text, err := Text(value)
	return strings.ToLower(text), err
}

// Real converts a finite number.
func Real(value Value) (float64, error) {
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

// Whole accepts 1e6 as well as 1_000_000.
func Whole[T int | int64](value Value) (T, error) {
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

// Count refuses 0, which a Spec would take for "use the default".
func Count[T int | int64](value Value) (T, error) {
	whole, err := Whole[T](value)
	if err == nil && whole < 1 {
		err = fmt.Errorf("found %d; give a whole number of at least 1", whole)
	}
	return whole, err
}

func describe(value Value) string {
	switch typed := value.(type) {
	case string:
		return fmt.Sprintf("the text %.40q", typed)
	case []Value:
		return fmt.Sprintf("a list of %d", len(typed))
	case map[string]Value, []map[string]Value:
		return "a table"
	}
	return fmt.Sprint(value)
}
