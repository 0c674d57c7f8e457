package experiments

import (
	"slices"
	"strings"

	"github.com/chernoff/chernoff/experiments/internal/limits"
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

func actualKeys() []string { return append([]string{"file"}, allParameterNames()...) }

func (d *decoder) models(s tomlfile.Section) map[string]*Model {
	models := map[string]*Model{}
	for _, name := range s.Keys() {
		models[name] = new(d.model(s.Table(name, modelKeys())))
	}
	if len(models) == 0 {
		s.Fail("", "has no model; start each with a line such as [models.first]")
	}
	return models
}

func (d *decoder) model(s tomlfile.Section) Model {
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
	model.Table = d.sensors(s, family)
	if s.Has("actual") {
		model.Actual = &Actual{Table: d.sensors(s.Table("actual", actualKeys()), family)}
	}
	return model
}

// sensors returns the table that a section gives inline or in a file, if any.
func (d *decoder) sensors(s tomlfile.Section, family sensor.Family) [][][][]float64 {
	given := slices.DeleteFunc(allParameterNames(), func(name string) bool { return !s.Has(name) })
	for _, name := range given {
		if !slices.Contains(sensorfile.ParameterNames(family), name) {
			s.Fail(name, "the %s family takes %s; set family, or rename the key", family.Name, strings.Join(sensorfile.ParameterNames(family), " and "))
		}
		if s.Has("file") {
			s.Fail(name, "give the sensors either in a file or inline, not both")
		}
	}
	switch {
	case s.Has("file"):
		return d.sensorFile(s, family)
	case len(given) > 0:
		return sensorfile.Inline(s, family)
	}
	return nil
}

func (d *decoder) sensorFile(s tomlfile.Section, family sensor.Family) [][][][]float64 {
	file := d.dataFile(s, "file", limits.TableEntries)
	if file == nil {
		return nil
	}
	table, err := sensorfile.Read(file, family)
	if d.Fail(err); err != nil {
		return nil
	}
	d.sources[s.Path] = tableSource{file.Path, table.Lines}
	return table.Values
}
