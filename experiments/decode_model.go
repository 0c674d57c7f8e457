package experiments

import (
	"cmp"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/experiments/internal/sensorfile"
	"github.com/chernoff/chernoff/experiments/internal/tomlfile"
	"github.com/chernoff/chernoff/theory/sensor"
)

func familyNames() []string {
	return names(sensor.Families(), func(f sensor.Family) string { return f.Name })
}

func allParameterNames() []string {
	var all []string
	for _, family := range sensor.Families() {
		all = append(all, sensorfile.ParameterNames(family)...)
	}
	slices.Sort(all)
	return slices.Compact(all)
}

func modelKeys() []string {
	return append([]string{"family", "hypotheses", "actions", "contrast", "file", "actual"}, allParameterNames()...)
}

func actualKeys() []string { return append([]string{"file", "measurements"}, allParameterNames()...) }

func (d *decoder) models(s tomlfile.Section) (models map[string]*Model, written []string) {
	models, written = map[string]*Model{}, s.WrittenKeys()
	for _, name := range written {
		key := strings.ToLower(name)
		models[key] = new(d.model(key, s.Table(key, modelKeys())))
	}
	if len(models) == 0 {
		s.Fail("", "has no model; start each with a line such as [models.first]")
	}
	return models, written
}

func (d *decoder) model(name string, s tomlfile.Section) Model {
	model := Model{
		Family:     tomlfile.One(s, "family", tomlfile.Name, defaultFamily),
		Hypotheses: tomlfile.One(s, "hypotheses", tomlfile.Count[int], 0),
		Actions:    tomlfile.One(s, "actions", tomlfile.Count[int], 0),
		Contrast:   tomlfile.One(s, "contrast", tomlfile.Real, 0),
	}
	if s.Has("contrast") && model.Contrast == 0 {
		s.Fail("contrast", "at 0 no sensor can tell the hypotheses apart; give a number above 0 and at most 1")
	}
	family, ok := sensor.FamilyNamed(model.Family)
	if !ok {
		return model // Compile names the choices
	}
	table := d.sensors(s, family)
	for _, earlier := range slices.Backward(d.assumed) {
		table.Follow(earlier.Table)
	}
	model.Table, d.assumed = table.Values, append(d.assumed, namedTable{table, name})
	if s.Has("actual") {
		model.Actual = d.actual(s.Table("actual", actualKeys()), table, family)
	}
	return model
}

// actual reads what nature draws from, in the order of the assumed table.
func (d *decoder) actual(s tomlfile.Section, assumed *sensorfile.Table, family sensor.Family) *Actual {
	table := d.sensors(s, family)
	if d.Err() != nil || assumed.Values == nil {
		return &Actual{} // Compile asks for the assumed table
	}
	d.Fail(table.MatchAssumed(assumed))
	actual := &Actual{Table: table.Values}
	if !s.Has("measurements") {
		return actual
	}
	if file := d.dataFile(s, "measurements"); file != nil {
		rows, err := sensorfile.ReadMeasurements(file, assumed, family)
		d.Fail(err)
		actual.Rows = rows
	}
	return actual
}

// sensors returns the table that a section gives inline or in a file. It is
// empty if there is none.
func (d *decoder) sensors(s tomlfile.Section, family sensor.Family) *sensorfile.Table {
	given := slices.DeleteFunc(allParameterNames(), func(name string) bool { return !s.Has(name) })
	for _, name := range given {
		if !slices.Contains(sensorfile.ParameterNames(family), name) {
			s.Fail(name, "the %s family takes %s; set family, or rename the key",
				family.Name, strings.Join(sensorfile.ParameterNames(family), " and "))
		}
		if s.Has("file") {
			s.Fail(name, "give the sensors either in a file or inline, not both")
		}
	}
	table := new(sensorfile.Table)
	if s.Has("file") {
		table = cmp.Or(d.sensorFile(s, family), table)
	} else if len(given) > 0 {
		table = sensorfile.Numbered(sensorfile.Inline(s, family), family)
	}
	d.tables[s.Path] = table
	return table
}

// sensorFile returns nil after any error.
func (d *decoder) sensorFile(s tomlfile.Section, family sensor.Family) *sensorfile.Table {
	file := d.dataFile(s, "file")
	if file == nil {
		return nil
	}
	table, err := sensorfile.Read(file, family)
	d.Fail(err)
	return table
}
