package forecast

import (
	"fmt"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/experiments"
)

const (
	warningsPerKind     = 3
	mostDissentWarnings = 10
	sensorsPerWarning   = 5
)

// Warnings collects the cells whose trials are expected to be truncated.
type Warnings struct {
	slow, doomed tally
	dissenting   dissent
}

// Check looks at one more cell. A doomed cell is one whose set-up cannot succeed.
func (w *Warnings) Check(experiment *experiments.Experiment, cell *experiments.Cell, guess *Workload, doomed bool) error {
	if limit := experiment.Spec.MaxSteps; doomed {
		w.doomed.add(cell,
			"quantises an estimate of I to 0, so every trial will be truncated as zero_estimate; use more bits")
	} else if guess.foreseen && guess.Steps >= 0.9*float64(limit) {
		w.slow.add(cell, "is expected to take about %.2g steps a trial and so to reach max_steps = %d; "+
			"raise max_steps, or use a larger cost", guess.Steps, limit)
	}
	return w.dissenting.check(experiment, cell)
}

// List returns the first few warnings of each kind, and the number of the rest.
func (w *Warnings) List() []string {
	var warnings []string
	for _, kind := range []tally{w.dissenting.tally, w.slow, w.doomed} {
		warnings = append(warnings, kind.first...)
		if more := kind.count - len(kind.first); more > 0 {
			warnings = append(warnings, fmt.Sprintf("the same holds for %d more cells", more))
		}
	}
	return warnings
}

// tally keeps the first few warnings of a kind, and counts the rest.
type tally struct {
	first []string
	count int
}

func (t *tally) add(cell *experiments.Cell, format string, args ...any) {
	if t.count++; t.count <= warningsPerKind {
		t.keep(cell, fmt.Sprintf(format, args...))
	}
}

func (t *tally) keep(cell *experiments.Cell, warning string) {
	t.first = append(t.first, fmt.Sprintf("cell %s (%s) %s", cell.ID, cell.Describe(), warning))
}

// dissent warns of the sensors whose actual data may keep trials from stopping.
// Each is named once, with the first cell that it concerns.
type dissent struct {
	tally
	named map[sensorOfModel]bool
}

type sensorOfModel struct {
	model  string
	sensor int
}

func (d *dissent) check(experiment *experiments.Experiment, cell *experiments.Cell) error {
	dissenters, err := experiment.Dissenters(&cell.Axes)
	if len(dissenters) == 0 {
		return err
	}
	if d.count++; d.named == nil {
		d.named = map[sensorOfModel]bool{}
	}
	var reasons []string
	for _, dissenter := range dissenters {
		if key := (sensorOfModel{cell.Model, dissenter.Sensor}); !d.named[key] {
			d.named[key] = true
			reason := labelled(&experiment.Spec, cell.Model, "sensor", dissenter.Sensor) + "'s actual data favour " +
				labelled(&experiment.Spec, cell.Model, "hypothesis", dissenter.Rival)
			if dissenter.OnceLeading {
				reason += " once that leads"
			}
			reasons = append(reasons, reason)
		}
	}
	if more := len(reasons) - sensorsPerWarning; more > 0 {
		reasons = append(reasons[:sensorsPerWarning], fmt.Sprintf("%d more sensors' data favour a rival", more))
	}
	if len(reasons) > 0 && len(d.first) < mostDissentWarnings {
		d.keep(cell, fmt.Sprintf("may never stop before max_steps = %d, since %s; "+
			"central and relay go by the network's total", experiment.Spec.MaxSteps, strings.Join(reasons, " and ")))
	}
	return err
}

// labelled returns a thing's kind and number, and what the user's file calls it.
func labelled(spec *experiments.Spec, model, kind string, number int) string {
	at := slices.IndexFunc(spec.Names, func(names experiments.Names) bool {
		return names.Model == model && names.Kind == kind
	})
	if at < 0 || number > len(spec.Names[at].Labels) {
		return fmt.Sprintf("%s %d", kind, number)
	}
	return fmt.Sprintf("%s %d (%q)", kind, number, spec.Names[at].Labels[number-1])
}
