package experiments

import (
	"cmp"
	"encoding/binary"
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/chernoff/chernoff/experiments/internal/limits"
	"github.com/chernoff/chernoff/theory/sensor"
)

// Actual is what nature draws from, where that is not what the sensors assume.
// It has either a table or rows.
type Actual struct {
	// Table has the family and shape of [Model.Table].
	Table [][][][]float64 `json:"table,omitempty"`
	// Rows are recorded measurements, indexed [hypothesis][(row·L + sensor)·U + action].
	Rows Rows `json:"rows,omitempty"`
}

// Rows are the measurements of each hypothesis. In JSON those of one hypothesis
// are a base64 string of little-endian doubles, since they may be millions.
type Rows [][]float64

// MarshalJSON implements [json.Marshaler].
func (r Rows) MarshalJSON() ([]byte, error) {
	packed := make([][]byte, len(r))
	for i, values := range r {
		packed[i], _ = binary.Append(nil, binary.LittleEndian, values) // floats always encode
	}
	return json.Marshal(packed)
}

// UnmarshalJSON implements [json.Unmarshaler].
func (r *Rows) UnmarshalJSON(text []byte) error {
	var packed [][]byte
	if err := json.Unmarshal(text, &packed); err != nil {
		return err
	}
	*r = make(Rows, len(packed))
	for i, raw := range packed {
		(*r)[i] = make([]float64, len(raw)/8)
		if _, err := binary.Decode(raw, binary.LittleEndian, (*r)[i]); err != nil {
			return err
		}
	}
	return nil
}

func (m *Model) resolveActual(key string, family sensor.Family) error {
	if m.Actual == nil {
		return nil
	}
	key += ".actual"
	numbers := 0
	for _, values := range m.Actual.Rows {
		numbers += len(values)
	}
	switch {
	case len(m.Table) == 0:
		return keyError(key, "needs the assumed sensors as a table too, not drawn at random; add one to the model")
	case len(m.Actual.Table) > 0 == (len(m.Actual.Rows) > 0):
		return keyError(key, "give one of %s, file and measurements", family.Parameters[0].Name)
	case numbers > limits.Measurements:
		return keyError(key+".measurements", "has %d numbers, beyond the limit of %d; keep fewer rows",
			numbers, limits.Measurements)
	case numbers > 0 || len(m.Actual.Table) == 0:
		return nil
	}
	actual := Model{Table: m.Actual.Table}
	if err := actual.resolveTable(key, family); err != nil {
		return err
	}
	if shape, assumed := actual.shape(family), m.shape(family); shape != assumed {
		return keyError(key, "has %s, but the assumed table has %s; give both the same shape", shape, assumed)
	}
	return nil
}

func (m *Model) shape(family sensor.Family) string {
	shape := fmt.Sprintf("%d sensors × %d hypotheses × %d actions", len(m.Table), m.Hypotheses, m.Actions)
	if family.PerSymbol {
		shape += fmt.Sprintf(" × %d symbols", len(m.Table[0][0][0]))
	}
	return shape
}

// Actual returns what a cell's sensors really observe, or nil if that is what
// they assume.
func (e *Experiment) Actual(a *Axes) (*sensor.Actual, error) {
	if e.ModelOf(a).Actual == nil {
		return nil, nil
	}
	table, err := e.table(a)
	return table.actual, err
}

// Dissenter is a sensor whose actual data favour a rival of the truth at least
// as much as the truth. Both count from 1.
type Dissenter struct {
	Sensor, Rival int
	// OnceLeading says that they do so only under the actions that the sensor takes
	// while the rival leads. Then just the trials that stray there are held up.
	OnceLeading bool
}

// Dissenters returns the sensors that may keep a cell's trials from ever
// stopping, in a protocol that needs all to agree.
func (e *Experiment) Dissenters(a *Axes) ([]Dissenter, error) {
	actual, err := e.Actual(a)
	scheme := a.Scheme()
	if actual == nil || scheme.Pooled || a.Sensors == 1 {
		return nil, err
	}
	key := e.modelKey(a)
	key.policy, key.truth = a.Policy, a.Truth // a joint scheme has no policy
	return e.dissenters.get(key, func() (dissenters []Dissenter, err error) {
		model, modelErr := e.Model(a)
		strategy, strategyErr := e.Strategy(a)
		if err := cmp.Or(modelErr, strategyErr); err != nil {
			return nil, err
		}
		for l := range a.Sensors {
			if dissenter, found := dissentIn(actual.Drifts(model, strategy, l, a.Truth-1), a.Truth-1); found {
				dissenter.Sensor = l + 1
				dissenters = append(dissenters, dissenter)
			}
		}
		return dissenters, nil
	})
}

// dissentIn finds a rival that the data favour while the truth leads, or else one
// that they favour over all others while it leads itself.
func dissentIn(drifts [][]float64, truth int) (_ Dissenter, found bool) {
	own := drifts[truth]
	if own[truth] = math.Inf(1); slices.Min(own) <= 0 {
		return Dissenter{Rival: slices.Index(own, slices.Min(own)) + 1}, true
	}
	for leader, drift := range drifts {
		if leader != truth && drift[leader] == slices.Min(drift) {
			return Dissenter{Rival: leader + 1, OnceLeading: true}, true
		}
	}
	return Dissenter{}, false
}
