package experiments

import (
	"fmt"
	"maps"
	"slices"

	"github.com/chernoff/chernoff/experiments/internal/tomlfile"
	"github.com/chernoff/chernoff/theory"
)

// ParameterAxis returns the axis of the protocols' parameters that have the given
// name. It is null in a cell whose protocol declares none. [Experiment.AxisNamed]
// also checks that a study has it.
func ParameterAxis(name string) Axis {
	return Axis{
		Name: name, Label: name, Symbol: name, Parameter: true, Along: 8, Lines: 12,
		Value: func(a *Axes) Value {
			value, ok := a.Parameters.Value(name)
			return RealValue(value).If(ok)
		},
		Clear:    func(a *Axes) { a.Parameters = a.Parameters.Without(name) },
		list:     parameterList(name),
		trailing: true,
	}
}

// ParameterNames returns the parameters of a compiled study's protocols, in the
// order of their columns.
func (s *Spec) ParameterNames() []string { return s.Declared.ParameterNames() }

// HasParameter reports whether one of a compiled study's protocols has a parameter of this name. The name then
// means the parameter, even if an axis or a column has it too.
func (s *Spec) HasParameter(name string) bool { return slices.Contains(s.ParameterNames(), name) }

func (e *Experiment) parameterAxes() (axes []Axis) {
	for _, name := range e.studyParameters() {
		axes = append(axes, ParameterAxis(name))
	}
	return axes
}

// gridAxesWith returns the axes that a block can list where these protocols are
// known. A baseline's parameter stays a key even in a program that replaced it.
func gridAxesWith(known *theory.Declarations) []Axis {
	axes := slices.Clone(gridAxes)
	for _, name := range sortedSet(append(known.ParameterNames(), theory.Baselines().ParameterNames()...)) {
		axis := ParameterAxis(name)
		axis.concerns = func(s theory.Scheme) bool {
			_, declared := known.Parameter(s.Name, name)
			return declared
		}
		axes = append(axes, axis)
	}
	return axes
}

// parameterList is a block's values of the parameter that it names. Protocols
// that share the name each have their own range and default.
type parameterList string

func (p parameterList) of(b *Block) []float64 { return b.Parameters[string(p)] }

// set copies the map first, since copies of a block share it.
func (p parameterList) set(b *Block, values []float64) {
	lists := map[string][]float64{}
	maps.Copy(lists, b.Parameters)
	if lists[string(p)] = values; len(values) == 0 {
		delete(lists, string(p))
	}
	if b.Parameters = lists; len(lists) == 0 {
		b.Parameters = nil
	}
}

func (p parameterList) read(s tomlfile.Section, key string, b *Block) {
	p.set(b, tomlfile.Many(s, key, tomlfile.Real))
}

func (p parameterList) sortAndCheck(e *Experiment, name string, b *Block) string {
	p.set(b, sortedSet(p.of(b)))
	for _, protocol := range b.Protocol {
		parameter, declared := e.known.Parameter(protocol, name)
		for _, value := range p.of(b) {
			if err := parameter.Check(value); declared && err != nil {
				return fmt.Sprintf("for %s, %v", protocol, err)
			}
		}
	}
	return ""
}

// fill waits until the block has been narrowed to one protocol.
func (p parameterList) fill(e *Experiment, b *Block) {
	parameter, declared := e.known.Parameter(b.Protocol[0], string(p))
	if declared && len(b.Protocol) == 1 && p.count(b) == 0 {
		p.set(b, []float64{parameter.Default})
	}
}

func (p parameterList) count(b *Block) int { return len(p.of(b)) }

func (p parameterList) reals(b *Block) []float64 { return p.of(b) }

func (p parameterList) drop(b *Block) { p.set(b, nil) }

func (p parameterList) cross(cells []Cell, b *Block) []Cell {
	if p.count(b) == 0 {
		return cells
	}
	crossed := make([]Cell, 0, len(cells)*p.count(b))
	for _, value := range p.of(b) {
		extended := map[theory.ParameterValues]theory.ParameterValues{} // most cells share their values
		for _, cell := range cells {
			if _, done := extended[cell.Parameters]; !done {
				extended[cell.Parameters] = cell.Parameters.With(string(p), value)
			}
			cell.Parameters = extended[cell.Parameters]
			crossed = append(crossed, cell)
		}
	}
	return crossed
}
