package experiments

import (
	"cmp"
	"maps"
	"reflect"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/chernoff/chernoff/experiments/internal/limits"
	"github.com/chernoff/chernoff/experiments/internal/suggest"
	"github.com/chernoff/chernoff/theory/sensor"
)

// ModelOf returns the description of a cell's sensors.
func (e *Experiment) ModelOf(a *Axes) *Model { return e.Spec.ModelNamed(a.Model) }

// ModelNamed returns one of Models, or for no name Model. It is nil if there is none.
func (s *Spec) ModelNamed(name string) *Model {
	if name == "" {
		return &s.Model
	}
	return s.Models[name]
}

// modelNames returns the models' names in order. That of a lone [model] is empty.
func (s *Spec) modelNames() []string {
	if len(s.Models) == 0 {
		return []string{""}
	}
	return slices.Sorted(maps.Keys(s.Models))
}

// shownModel is the place and the name that a model has in tables. A cell's id depends on neither.
type shownModel struct {
	rank int
	name string
}

// showModels orders and spells each model as the first of the specs that has it does. It returns nil if
// every spec shows its keys, as those of releases up to 0.3.0 do.
func showModels(specs []Spec) map[string]shownModel {
	if !slices.ContainsFunc(specs, func(s Spec) bool { return len(s.ModelNames) > 0 }) {
		return nil
	}
	shown := map[string]shownModel{}
	for _, spec := range specs {
		for _, name := range slices.Concat(spec.ModelNames, spec.modelNames()) {
			key := name
			if spec.ModelNamed(key) == nil {
				key = strings.ToLower(name)
			}
			if _, done := shown[key]; !done {
				shown[key] = shownModel{len(shown), name}
			}
		}
	}
	return shown
}

// MostHypotheses returns the largest M of any model.
func (s *Spec) MostHypotheses() int {
	most := s.Model.Hypotheses
	for _, model := range s.Models {
		if model != nil {
			most = max(most, model.Hypotheses)
		}
	}
	return most
}

func keyOfModel(name string) string {
	if name == "" {
		return "model"
	}
	return "models." + name
}

func (m *Model) family() sensor.Family {
	family, _ := sensor.FamilyNamed(m.Family)
	return family
}

func (m *Model) keyOfValues(key string) string { return key + "." + m.family().Parameters[0].Name }

// resolveModels checks the models' shapes. buildTables checks their values later.
func (e *Experiment) resolveModels() error {
	if slices.Equal(e.Spec.ModelNames, e.Spec.modelNames()) {
		e.Spec.ModelNames = nil
	}
	e.shown = showModels(e.study())
	if len(e.Spec.Models) == 0 {
		e.Spec.Models = nil
		return e.Spec.Model.resolve("model")
	}
	if !reflect.ValueOf(e.Spec.Model).IsZero() {
		return keyError("model", "cannot go with named models; give it a name too, as in [models.first]")
	}
	e.Spec.Models = maps.Clone(e.Spec.Models)
	for _, name := range e.Spec.modelNames() {
		length := utf8.RuneCountInString(name)
		if e.Spec.Models[name] == nil || length == 0 || length > 100 || strings.ContainsFunc(name, unicode.IsControl) {
			return keyError("models", "%.40q is no name for a model; give one line of 1 to 100 characters", name)
		}
		e.Spec.Models[name] = new(*e.Spec.Models[name])
		if err := e.Spec.Models[name].resolve(keyOfModel(name)); err != nil {
			return err
		}
	}
	return nil
}

func (m *Model) resolve(key string) error {
	m.Family = cmp.Or(m.Family, defaultFamily)
	family, ok := sensor.FamilyNamed(m.Family)
	if !ok {
		return keyError(key+".family", "%s", suggest.Unknown("family", m.Family, familyNames()))
	}
	resolve := m.resolveTable
	if len(m.Table) == 0 {
		resolve = m.resolveBands
	}
	if err := resolve(key, family); err != nil {
		return err
	}
	return m.resolveActual(key, family)
}

// leastContrast keeps the random sensors' hypotheses apart in a float64.
const leastContrast = 1e-6

func (m *Model) resolveBands(key string, family sensor.Family) error {
	if m.Family != defaultFamily {
		return keyError(key+".family", "only %s sensors are drawn at random; give %s as a table, or a file",
			defaultFamily, family.Parameters[0].Name)
	}
	m.Hypotheses = cmp.Or(m.Hypotheses, defaultHypotheses)
	m.Actions, m.Contrast = cmp.Or(m.Actions, m.Hypotheses), cmp.Or(m.Contrast, 1)
	if !(m.Contrast >= leastContrast && m.Contrast <= 1) {
		return keyError(key+".contrast", "%v is out of range; give a number from 1e-6 to 1", m.Contrast)
	}
	return cmp.Or(within(key+".hypotheses", 2, limits.Hypotheses, m.Hypotheses),
		within(key+".actions", 1, limits.Actions, m.Actions))
}

func (m *Model) resolveTable(tableKey string, family sensor.Family) error {
	key := tableKey + "." + family.Parameters[0].Name
	if len(m.Table[0]) < 2 || len(m.Table[0][0]) == 0 {
		return keyError(key, "a sensor needs at least two hypotheses and one action; "+
			"the table is indexed [sensor][hypothesis][action]")
	}
	hypotheses, actions, width := len(m.Table[0]), len(m.Table[0][0]), len(family.Parameters)
	if family.PerSymbol {
		width = len(m.Table[0][0][0])
	}
	for k, size := range []int{len(m.Table), hypotheses, actions, width} {
		if size > limits.Indices[k] {
			return keyError(key, "the table's %s index runs to %d, beyond the limit of %d",
				limits.IndexNames[k], size, limits.Indices[k])
		}
	}
	switch {
	case m.Contrast != 0:
		return keyError(tableKey+".contrast", "concerns only the random model; for a table, move it to [grid]")
	case cmp.Or(m.Hypotheses, hypotheses) != hypotheses:
		return keyError(tableKey+".hypotheses", "is %d, but the table has %d; remove the key", m.Hypotheses, hypotheses)
	case cmp.Or(m.Actions, actions) != actions:
		return keyError(tableKey+".actions", "is %d, but the table has %d; remove the key", m.Actions, actions)
	}
	m.Hypotheses, m.Actions = hypotheses, actions
	for l, laws := range m.Table {
		if len(laws) != hypotheses {
			return keyError(key, "the table is ragged: sensor %d has %d hypotheses, but sensor 1 has %d; complete it",
				l+1, len(laws), hypotheses)
		}
		for i, row := range laws {
			if len(row) != actions {
				return keyError(key, "the table is ragged: sensor %d, hypothesis %d has %d actions, not %d; complete it",
					l+1, i+1, len(row), actions)
			}
			for u, entry := range row {
				if len(entry) != width {
					return keyError(key, "the table is ragged: sensor %d, hypothesis %d, action %d has %d values, not %d; complete it",
						l+1, i+1, u+1, len(entry), width)
				}
			}
		}
	}
	return nil
}
