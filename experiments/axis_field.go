package experiments

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/chernoff/chernoff/experiments/internal/suggest"
	"github.com/chernoff/chernoff/experiments/internal/tomlfile"
)

// field is what the package does with an axis, whatever the type of its values.
type field interface {
	value(*Axes) (value Value, sign int)
	clear(a *Axes, zeroIsValue bool)
	compare(a, b *Axes) int
	appendExact(text []byte, a *Axes) []byte
	// asList is nil unless a block can list the axis.
	asList() list
}

// list is what the package does with an axis's values in a block.
type list interface {
	read(s tomlfile.Section, key string, b *Block)
	sortAndCheck(e *Experiment, name string, b *Block) (problem string)
	fill(*Experiment, *Block)
	count(*Block) int
	// reals is nil unless the values are real numbers.
	reals(*Block) []float64
	drop(*Block)
	cross([]Cell, *Block) []Cell
}

type scalar interface{ string | int | float64 }

// values is the field of an axis whose values are of type T.
type values[T scalar] struct {
	one  func(*Axes) *T
	list func(*Block) *[]T
	// valid says what is wrong with a value, if anything.
	valid    func(e *Experiment, name string, value T) string
	defaults func(*Experiment, *Block) []T
	// setter, if given, sets a value together with what follows from it.
	setter func(T) func(*Axes)
	// only, if given, says which cells take the values.
	only       func(*Axes) bool
	descending bool
	// zeroMeans, if given, is the value that the field spells as 0.
	zeroMeans T
}

func (f *values[T]) value(a *Axes) (value Value, sign int) {
	switch typed := any(f.one(a)).(type) {
	case *string:
		value = TextValue(*typed)
	case *int:
		value = IntValue(*typed)
	case *float64:
		value = RealValue(*typed)
	}
	return value, cmp.Compare(*f.one(a), *new(T))
}

func (f *values[T]) clear(a *Axes, zeroIsValue bool) {
	if *f.one(a) = *new(T); !zeroIsValue {
		return
	}
	switch typed := any(f.one(a)).(type) {
	case *int:
		*typed = cleared
	case *float64:
		*typed = cleared
	}
}

func (f *values[T]) compare(a, b *Axes) int {
	if f.descending {
		a, b = b, a
	}
	return cmp.Compare(cmp.Or(*f.one(a), f.zeroMeans), cmp.Or(*f.one(b), f.zeroMeans))
}

func (f *values[T]) appendExact(text []byte, a *Axes) []byte {
	value, _ := f.value(a)
	if value.Kind == Real {
		return strconv.AppendFloat(text, value.Real, 'x', -1, 64)
	}
	return value.Append(text)
}

func (f *values[T]) asList() list {
	if f.list == nil {
		return nil
	}
	return f
}

func (f *values[T]) read(s tomlfile.Section, key string, b *Block) {
	switch list := any(f.list(b)).(type) {
	case *[]string:
		*list = tomlfile.Many(s, key, tomlfile.Name)
	case *[]int:
		*list = tomlfile.Many(s, key, tomlfile.Whole[int])
	case *[]float64:
		*list = tomlfile.Many(s, key, tomlfile.Real)
	}
}

func (f *values[T]) sortAndCheck(e *Experiment, name string, b *Block) string {
	list := f.list(b)
	*list = sortedSet(*list)
	for _, value := range *list {
		if problem := f.valid(e, name, value); problem != "" {
			return problem
		}
	}
	return ""
}

func (f *values[T]) fill(e *Experiment, b *Block) {
	if f.count(b) == 0 && f.defaults != nil {
		*f.list(b) = f.defaults(e, b)
	}
}

func (f *values[T]) count(b *Block) int { return len(*f.list(b)) }

func (f *values[T]) reals(b *Block) []float64 {
	reals, _ := any(*f.list(b)).([]float64)
	return reals
}

func (f *values[T]) drop(b *Block) { *f.list(b) = nil }

// cross gives each cell every value of the axis. An empty axis changes nothing.
func (f *values[T]) cross(cells []Cell, b *Block) []Cell {
	if f.count(b) == 0 {
		return cells
	}
	setters := make([]func(*Axes), f.count(b))
	for k, value := range *f.list(b) {
		if setters[k] = func(a *Axes) { *f.one(a) = value }; f.setter != nil {
			setters[k] = f.setter(value)
		}
	}
	crossed := make([]Cell, 0, len(cells)*len(setters))
	for k := range cells {
		if f.only != nil && !f.only(&cells[k].Axes) {
			crossed = append(crossed, cells[k])
			continue
		}
		for _, set := range setters {
			crossed = append(crossed, cells[k])
			set(&crossed[len(crossed)-1].Axes)
		}
	}
	return crossed
}

func sortedSet[T scalar](values []T) []T { return slices.Compact(slices.Sorted(slices.Values(values))) }

func always[T scalar](value T) func(*Experiment, *Block) []T {
	return func(*Experiment, *Block) []T { return []T{value} }
}

func oneOf(choices ...string) func(*Experiment, string, string) string {
	return oneFrom(func(*Experiment) []string { return choices })
}

func oneFrom(choices func(*Experiment) []string) func(*Experiment, string, string) string {
	return func(e *Experiment, name, value string) string {
		if slices.Contains(choices(e), value) {
			return ""
		}
		return suggest.Unknown(name, value, choices(e))
	}
}

func wholeFrom(low int, high func(*Experiment) int) func(*Experiment, string, int) string {
	return func(e *Experiment, _ string, value int) string { return outOfRange(value, low, high(e)) }
}

func realWhere(holds func(float64) bool, fix string) func(*Experiment, string, float64) string {
	return func(_ *Experiment, _ string, value float64) string {
		if holds(value) {
			return ""
		}
		return fmt.Sprintf("%v is out of range; %s", value, fix)
	}
}
