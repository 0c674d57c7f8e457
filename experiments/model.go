package experiments

import (
	"cmp"
	"errors"

	"github.com/chernoff/chernoff/experiments/internal/limits"
	"github.com/chernoff/chernoff/experiments/internal/sensorfile"
	"github.com/chernoff/chernoff/experiments/internal/suggest"
	"github.com/chernoff/chernoff/theory/sensor"
)

// entryError is a fault in the table, which the decoder may trace to a line.
type entryError struct {
	*sensor.TableError
	model   string // its key
	located error
}

func (e *entryError) Error() string { return e.located.Error() }
func (e *entryError) Unwrap() error { return e.located }

// resolveModel checks the model's shape. buildTable checks its values later,
// once nothing is beyond a limit.
func (e *Experiment) resolveModel() error {
	model := &e.Spec.Model
	model.Family = cmp.Or(model.Family, defaultFamily)
	family, ok := sensor.FamilyNamed(model.Family)
	if !ok {
		return keyError("model.family", "%s", suggest.Unknown("family", model.Family, familyNames()))
	}
	if len(model.Table) > 0 {
		return model.resolveTable(family)
	}
	if model.Family != defaultFamily {
		return keyError("model.family", "only %s sensors are drawn at random; give %s as a table, or a file", defaultFamily, family.Parameters[0].Name)
	}
	model.Hypotheses = cmp.Or(model.Hypotheses, defaultHypotheses)
	model.Actions, model.Contrast = cmp.Or(model.Actions, model.Hypotheses), cmp.Or(model.Contrast, 1)
	if !(model.Contrast >= 1e-6 && model.Contrast <= 1) {
		return keyError("model.contrast", "%v is out of range; give a number from 1e-6 to 1", model.Contrast)
	}
	return cmp.Or(within("model.hypotheses", 2, limits.Hypotheses, model.Hypotheses), within("model.actions", 1, limits.Actions, model.Actions))
}

func (m *Model) resolveTable(family sensor.Family) error {
	key := "model." + family.Parameters[0].Name
	if len(m.Table[0]) < 2 || len(m.Table[0][0]) == 0 {
		return keyError(key, "a sensor needs at least two hypotheses and one action; the table is indexed [sensor][hypothesis][action]")
	}
	hypotheses, actions, width := len(m.Table[0]), len(m.Table[0][0]), len(family.Parameters)
	if family.PerSymbol {
		width = len(m.Table[0][0][0])
	}
	for k, size := range []int{len(m.Table), hypotheses, actions, width} {
		if size > limits.Indices[k] {
			return keyError(key, "the table's %s index runs to %d, beyond the limit of %d", limits.IndexNames[k], size, limits.Indices[k])
		}
	}
	switch {
	case m.Contrast != 0:
		return keyError("model.contrast", "concerns only the random model; remove it, or remove the table")
	case cmp.Or(m.Hypotheses, hypotheses) != hypotheses:
		return keyError("model.hypotheses", "is %d, but the table has %d; remove the key", m.Hypotheses, hypotheses)
	case cmp.Or(m.Actions, actions) != actions:
		return keyError("model.actions", "is %d, but the table has %d; remove the key", m.Actions, actions)
	}
	m.Hypotheses, m.Actions = hypotheses, actions
	for l, laws := range m.Table {
		if len(laws) != hypotheses {
			return keyError(key, "the table is ragged: sensor %d has %d hypotheses, but sensor 1 has %d; complete it", l+1, len(laws), hypotheses)
		}
		for i, row := range laws {
			if len(row) != actions {
				return keyError(key, "the table is ragged: sensor %d, hypothesis %d has %d actions, not %d; complete it", l+1, i+1, len(row), actions)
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

func (e *Experiment) buildTable() error {
	model := &e.Spec.Model
	family, _ := sensor.FamilyNamed(model.Family)
	key, sensors := "model."+family.Parameters[0].Name, max(e.mostSensors, len(model.Table))
	entries := sensors * model.Hypotheses * model.Actions
	if family.PerSymbol {
		entries *= len(model.Table[0][0][0])
	}
	if entries > limits.TableEntries {
		return keyError("model", "%s", limits.TableTooLarge(entries))
	}
	kept := min(max(limits.TableEntries/8/entries, 4), 256)
	e.models, e.strategies = newMemo[modelKey, *sensor.Model](kept), newMemo[modelKey, *sensor.Strategy](kept)
	if len(model.Table) == 0 {
		return nil
	}
	laws := sensorfile.MapCube(model.Table, func(l, i, u int) sensor.Distribution { return family.New(model.Table[l][i][u]) })
	if tooManyOutcomes(laws, min(limits.Outcomes/(sensors*model.Hypotheses), 1<<20)) {
		return keyError(key, "the sensors have more than the limit of %d likely outcomes; use fewer sensors or smaller rates, "+
			"or the gaussian family", limits.Outcomes)
	}
	var err error
	e.table, err = sensor.NewModel(laws)
	if entry, ok := errors.AsType[*sensor.TableError](err); ok {
		return &entryError{entry, "model", keyError(key, "%v", entry)}
	}
	return err
}

// tooManyOutcomes reports whether a sensor has more pairs of action and
// outcome than the limit, under some hypothesis.
func tooManyOutcomes(laws [][][]sensor.Distribution, limit int) bool {
	for _, byHypothesis := range laws {
		for _, row := range byHypothesis {
			outcomes := 0
			for _, law := range row {
				if discrete, ok := law.(sensor.Discrete); ok && law.Validate() == nil {
					_, masses := discrete.Masses()
					outcomes += len(masses)
				}
			}
			if outcomes > limit {
				return true
			}
		}
	}
	return false
}
