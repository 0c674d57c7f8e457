package experiments

import "slices"

// A run folder holds the cells of several experiments: its present one, and those that it has grown from or been
// merged with. This file has what a folder needs to treat them as one study.

// CompileTogether is [Compile] for the specs of one study, each of which has been compiled before. Every experiment
// gets the axes and columns of all, and shows a model in the place and spelling of the first spec that has it.
// No cell's id depends on the other specs.
func CompileTogether(specs []Spec) ([]*Experiment, error) {
	all := make([]*Experiment, len(specs))
	for k, spec := range specs {
		var err error
		if all[k], err = compile(spec, specs); err != nil {
			return nil, err
		}
	}
	return all, nil
}

// study returns the specs that share their tables with this one, itself among them.
func (e *Experiment) study() []Spec {
	if e.together == nil {
		return []Spec{e.Spec}
	}
	return e.together
}

// studyUses reports whether any block of the study meets a condition.
func (e *Experiment) studyUses(holds func(*Block) bool) bool {
	return slices.ContainsFunc(e.study(), func(s Spec) bool { return s.anyBlock(holds) })
}

func (e *Experiment) studyParameters() (names []string) {
	for _, spec := range e.study() {
		names = append(names, spec.ParameterNames()...)
	}
	return sortedSet(names)
}

// Without returns the spec without some protocols' cells and declarations. Its grid may be empty.
func (e *Experiment) Without(protocols ...string) Spec {
	rest := Experiment{Spec: e.Spec, known: e.known}
	rest.Spec.Grid = nil
	for _, b := range e.Spec.Grid {
		b.Protocol = slices.DeleteFunc(slices.Clone(b.Protocol), func(p string) bool { return slices.Contains(protocols, p) })
		for _, axis := range e.gridAxes {
			if !e.concerns(&b, axis.concerns) {
				axis.list.drop(&b)
			}
		}
		if len(b.Protocol) > 0 {
			rest.Spec.Grid = append(rest.Spec.Grid, b)
		}
	}
	rest.keepDeclared()
	return rest.Spec
}

// NamelessID returns the id that a cell would have if its model were a lone [model]. Random numbers that are keyed
// by it, like those of the trials, stay the same when a study comes to name its model.
func (e *Experiment) NamelessID(a *Axes) string {
	lone := a.AsWritten()
	if lone.Model = ""; lone.Contrast == e.ModelOf(a).Contrast {
		lone.Contrast = 0
	}
	return lone.id(e.edgesDigest)
}
