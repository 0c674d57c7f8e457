package experiments

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strconv"

	"github.com/chernoff/chernoff/experiments/internal/limits"
	"github.com/chernoff/chernoff/experiments/internal/sensorfile"
	"github.com/chernoff/chernoff/theory/portable"
	"github.com/chernoff/chernoff/theory/sensor"
)

// entryError is a fault in a table, which the decoder may trace to a line.
type entryError struct {
	*sensor.TableError
	model   string // the table's key
	located error
}

func (e *entryError) Error() string { return e.located.Error() }
func (e *entryError) Unwrap() error { return e.located }

// locateEntry gives a fault in the sensors its key. The table is at tableKey.
func locateEntry(err error, tableKey, key string) error {
	if entry, ok := errors.AsType[*sensor.TableError](err); ok {
		return &entryError{entry, tableKey, keyError(key, "%v", entry)}
	}
	if err != nil {
		return keyError(key, "%v", err)
	}
	return nil
}

// builtTable is all the sensors of a model's table, at one contrast and signal-to-noise ratio.
type builtTable struct {
	assumed *sensor.Model
	actual  *sensor.Actual
}

// buildTables checks the models' values, now that nothing is beyond a limit.
func (e *Experiment) buildTables() error {
	largest := 1
	for _, name := range e.Spec.modelNames() {
		model := e.Spec.ModelNamed(name)
		entries := max(e.mostSensors[name], len(model.Table)) * model.Hypotheses * model.Actions
		if model.family().PerSymbol {
			entries *= len(model.Table[0][0][0])
		}
		if largest = max(largest, entries); entries > limits.TableEntries {
			return keyError(keyOfModel(name), "%s", limits.TableTooLarge(entries))
		}
	}
	kept := min(max(limits.TableEntries/8/largest, 4), 256)
	e.models, e.strategies = newMemo[modelKey, *sensor.Model](kept), newMemo[modelKey, *sensor.Strategy](kept)
	e.tables, e.dissenters = newMemo[modelKey, builtTable](kept), newMemo[modelKey, []Dissenter](256)
	for _, name := range e.Spec.modelNames() {
		if len(e.Spec.ModelNamed(name).Table) > 0 {
			if _, err := e.table(&Axes{Model: name}); err != nil {
				return err
			}
		}
	}
	return nil
}

func (e *Experiment) table(a *Axes) (builtTable, error) {
	signal := modelKey{model: a.Model, contrast: cmp.Or(a.Contrast, 1), snr: a.SNR}
	return e.tables.get(signal, func() (built builtTable, err error) {
		model, key := e.ModelOf(a), keyOfModel(a.Model)
		laws, err := e.laws(a, key, model.Table)
		if err != nil {
			return built, err
		}
		if built.assumed, err = sensor.NewPooledModel(laws); err != nil || model.Actual == nil {
			return built, locateEntry(err, key, model.keyOfValues(key))
		}
		key += ".actual"
		if model.Actual.Rows != nil {
			built.actual, err = sensor.NewRecorded(built.assumed, model.Actual.Rows)
			return built, locateEntry(err, key, key+".measurements")
		}
		if laws, err = e.laws(a, key, model.Actual.Table); err != nil {
			return built, err
		}
		built.actual, err = sensor.NewActual(built.assumed, laws)
		return built, locateEntry(err, key, model.keyOfValues(key))
	})
}

func (e *Experiment) laws(a *Axes, key string, table [][][][]float64) ([][][]sensor.Distribution, error) {
	model := e.ModelOf(a)
	family := model.family()
	table = model.Amplified(model.Contrasted(table, a.Contrast), a.SNR)
	laws := sensorfile.MapCube(table, func(l, i, u int) sensor.Distribution { return family.New(table[l][i][u]) })
	if tooManyOutcomes(laws, min(limits.Outcomes/(max(e.mostSensors[a.Model], len(table))*model.Hypotheses), 1<<20)) {
		return nil, keyError(model.keyOfValues(key),
			"the sensors have more than the limit of %d likely outcomes; use fewer sensors or smaller rates, "+
				"or the gaussian family", limits.Outcomes)
	}
	return laws, nil
}

// Contrasted returns the model's own or actual table at a contrast k. Each p,
// mean or rate θ becomes θ̄ + k(θ − θ̄), where θ̄ is its mean over the hypotheses.
func (m *Model) Contrasted(table [][][][]float64, k float64) [][][][]float64 {
	if k == 1 || k == 0 {
		return table
	}
	perSymbol := m.family().PerSymbol
	return sensorfile.MapCube(table, func(l, i, u int) []float64 {
		values := slices.Clone(table[l][i][u])
		for at := 0; at == 0 || perSymbol && at < len(values); at++ {
			mean := 0.0
			for _, row := range table[l] {
				mean += row[u][at]
			}
			mean /= float64(len(table[l]))
			values[at] = mean + float64(k*(values[at]-mean))
		}
		return values
	})
}

// Amplified returns the model's own or actual table with the signal stronger by some decibels. Hypothesis 1 is
// the noise, and stays as it is. Each power θ becomes θ₁ + G(θ − θ₁) with G = 10^(dB/10), and an amplitude has √G.
func (m *Model) Amplified(table [][][][]float64, decibels float64) [][][][]float64 {
	amplify := m.family().Amplify
	if decibels == 0 || amplify == nil {
		return table
	}
	// Rounding makes the gain of 10 dB exactly 10.
	gain, _ := strconv.ParseFloat(strconv.FormatFloat(portable.Exp(decibels/10*math.Ln10), 'g', 13, 64), 64)
	return sensorfile.MapCube(table, func(l, i, u int) []float64 { return amplify(table[l][i][u], table[l][0][u], gain) })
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
