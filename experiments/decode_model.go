package experiments

import (
	"fmt"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/theory/sensor"
)

func familyNames() []string {
	return names(sensor.Families(), func(f sensor.Family) string { return f.Name })
}

func parameterNames(family sensor.Family) []string {
	return names(family.Parameters, func(p sensor.Parameter) string { return p.Name })
}

func allParameterNames() []string {
	var all []string
	for _, family := range sensor.Families() {
		all = append(all, parameterNames(family)...)
	}
	slices.Sort(all)
	return slices.Compact(all)
}

func modelKeys() []string {
	return append([]string{"family", "hypotheses", "actions", "contrast", "file"}, allParameterNames()...)
}

func (d *decoder) model(s section) Model {
	model := Model{
		Family:     one(s, "family", asName, defaultFamily),
		Hypotheses: one(s, "hypotheses", asCount[int], 0),
		Actions:    one(s, "actions", asCount[int], 0),
		Contrast:   one(s, "contrast", asReal, 0),
	}
	if s.has("contrast") && model.Contrast == 0 {
		s.fail("contrast", "at 0 no sensor can tell the hypotheses apart; give a number above 0 and at most 1")
	}
	family, ok := sensor.FamilyNamed(model.Family)
	if !ok {
		return model // Compile names the choices
	}
	given := slices.DeleteFunc(allParameterNames(), func(name string) bool { return !s.has(name) })
	for _, name := range given {
		if !slices.Contains(parameterNames(family), name) {
			s.fail(name, "the %s family takes %s; set family, or rename the key", family.Name, strings.Join(parameterNames(family), " and "))
		}
		if s.has("file") {
			s.fail(name, "give the sensors either in a file or inline, not both")
		}
	}
	switch {
	case s.has("file"):
		if table := d.table(s, maxTableEntries); table != nil {
			model.Table, d.err = d.readSensors(table, family)
		}
	case len(given) > 0:
		model.Table = inlineTable(s, family)
	}
	return model
}

// inlineTable joins one nested list per parameter into one table. An optional
// parameter may be a single number for all entries.
func inlineTable(s section, family sensor.Family) [][][][]float64 {
	first := family.Parameters[0].Name
	if !s.has(first) {
		s.fail(first, "missing; the %s family needs it", family.Name)
	}
	if family.PerSymbol {
		return one(s, first, indexed("[sensor][hypothesis][action][symbol]", listOf(listOf(listOf(listOf(asReal))))), nil)
	}
	cube := indexed("[sensor][hypothesis][action]", listOf(listOf(listOf(asReal))))
	shape := one(s, first, cube, nil)
	table := mapCube(shape, func(int, int, int) []float64 { return nil })
	for _, parameter := range family.Parameters {
		var values [][][]float64
		if _, isList := s.entries[parameter.Name].([]tomlValue); isList || !parameter.Optional {
			values = one(s, parameter.Name, cube, nil)
		} else {
			constant := one(s, parameter.Name, asReal, parameter.Default)
			values = mapCube(shape, func(int, int, int) float64 { return constant })
		}
		sameLength := func(a, b []float64) bool { return len(a) == len(b) }
		if !slices.EqualFunc(shape, values, func(a, b [][]float64) bool { return slices.EqualFunc(a, b, sameLength) }) {
			s.fail(parameter.Name, "must have the same shape as %s, with one number for each of its entries", first)
			return nil
		}
		table = mapCube(table, func(l, i, u int) []float64 { return append(table[l][i][u], values[l][i][u]) })
	}
	return table
}

func indexed[T any](indices string, convert func(tomlValue) (T, error)) func(tomlValue) (T, error) {
	return func(value tomlValue) (T, error) {
		table, err := convert(value)
		if err != nil {
			err = fmt.Errorf("%w (the table is nested lists, indexed %s)", err, indices)
		}
		return table, err
	}
}

// mapCube returns a table of the same shape, filled by entry.
func mapCube[From, To any](shape [][][]From, entry func(l, i, u int) To) [][][]To {
	cube := make([][][]To, len(shape))
	for l := range cube {
		cube[l] = make([][]To, len(shape[l]))
		for i := range cube[l] {
			cube[l][i] = make([]To, len(shape[l][i]))
			for u := range cube[l][i] {
				cube[l][i][u] = entry(l, i, u)
			}
		}
	}
	return cube
}
