package cli

import (
	"fmt"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/experiments"
)

// present describes the values that the cells have of the condition's axis.
func (c *condition) present(cells []*experiments.Cell) string {
	const most = 12
	var values []string
	for _, cell := range cells {
		text := c.axis.Value(&cell.Axes).Text()
		if strings.Contains(text, ",") {
			text = `"` + strings.ReplaceAll(text, `"`, `""`) + `"`
		}
		if text != "" && len(values) <= most && !slices.Contains(values, text) {
			values = append(values, text)
		}
	}
	switch {
	case len(values) == 0:
		return "no cell has a " + c.axis.Name
	case len(values) > most:
		values[most] = "…"
	}
	return "the values of " + c.axis.Name + " are " + strings.Join(values, ", ")
}

// refuseName answers a word in place of a truth's number, with that number if the study has the name.
func refuseName(name string, experiment *experiments.Experiment) error {
	var numbers []string
	for _, names := range experiment.Spec.Names {
		at := slices.IndexFunc(names.Labels, func(label string) bool { return strings.EqualFold(label, name) })
		if names.Kind == "hypothesis" && at >= 0 {
			number := fmt.Sprintf("truth=%d", at+1)
			if names.Model != "" {
				number += " in the model " + names.Model
			}
			numbers = append(numbers, number)
		}
	}
	if numbers == nil {
		return fmt.Errorf("truth takes numbers, and %q is none; repeat --where for a further condition", name)
	}
	return fmt.Errorf("truth takes numbers; %q is %s", name, strings.Join(numbers, ", and "))
}

// checkAxis refuses a name that is neither an axis nor a parameter of some cell's protocol,
// and a name in place of a truth's number.
func (c *condition) checkAxis(experiment *experiments.Experiment, cells []*experiments.Cell) error {
	if c.name != "" {
		return refuseName(c.name, experiment)
	}
	if !c.axis.Parameter {
		return nil
	}
	var parameters []string
	for _, cell := range cells {
		for name := range cell.Parameters.All() {
			if name == c.axis.Name {
				return nil
			} else if !slices.Contains(parameters, name) {
				parameters = append(parameters, name)
			}
		}
	}
	_, err := experiments.AxisNamed(c.axis.Name)
	if parameters != nil {
		err = fmt.Errorf("%w (the protocols of this study add %s)", err, strings.Join(parameters, ", "))
	}
	return err
}

// absent returns the listed values that no cell has, alone or as a part of a name with commas.
func (c *condition) absent(cells []*experiments.Cell) []experiments.Value {
	if strings.ContainsAny(c.operator, "<>") {
		return nil
	}
	isAbsent := func(value experiments.Value) bool {
		one := condition{operator: "=", axis: c.axis, values: []experiments.Value{value}}
		return !slices.ContainsFunc(cells, one.holds)
	}
	var parts []string
	for _, name := range slices.DeleteFunc(slices.Clone(c.joined), isAbsent) {
		parts = append(parts, strings.Split(name.Str, ",")...)
	}
	return slices.DeleteFunc(slices.Clone(c.values), func(value experiments.Value) bool {
		isPart := slices.ContainsFunc(parts, func(part string) bool { return strings.TrimSpace(part) == value.Str })
		return isPart || !isAbsent(value)
	})
}

// checkWhere refuses conditions that leave no cell, and warns of a listed value
// that no cell has, which is often a slip.
func (a *app) checkWhere(experiment *experiments.Experiment, cells []*experiments.Cell) error {
	for k := range a.where {
		c := &a.where[k]
		if experiment.Spec.HasParameter(c.axis.Name) { // this program may lack the protocol that has it
			c.axis = experiments.ParameterAxis(c.axis.Name)
		}
		if err := c.checkAxis(experiment, cells); err != nil {
			return usageError("--where %q: %v", c.text, err)
		}
		if !slices.ContainsFunc(cells, c.holds) {
			return usageError("no cell meets --where %q; %s", c.text, c.present(cells))
		}
		for _, value := range c.absent(cells) {
			a.warn(fmt.Sprintf("no cell has %s %q; %s", c.axis.Name, value.Text(), c.present(cells)))
		}
	}
	if len(a.where) > 0 && !slices.ContainsFunc(cells, a.where.keep) {
		return usageError("no cell meets all the conditions of --where at once; " +
			"to keep either of two values, list them, as in protocol=dct,cct")
	}
	return nil
}
