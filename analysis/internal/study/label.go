package study

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode"

	"github.com/chernoff/chernoff/experiments"
)

// Labels has what a reader is shown in place of a name: of an axis, a column, or a value
// of an axis that is text, such as a protocol or a model. It may be nil.
type Labels map[string]string

// Labels returns the labels that the user has given.
func (cs Cells) Labels() Labels {
	if len(cs) == 0 {
		return nil
	}
	return cs[0].Labels
}

// Text writes a value of an axis. Beside a protocol's name, the topology "custom" would
// seem to be said of the protocol.
func (l Labels) Text(axis experiments.Axis, value experiments.Value) string {
	if axis.Name == "topology" && value.Str == experiments.TopologyCustom {
		return cmp.Or(l[value.Str], "own graph")
	}
	return cmp.Or(l[value.Str], value.Text())
}

// Setting writes an axis with its value, as in "tree" or "L = 10". A number is written as given.
func (l Labels) Setting(axis experiments.Axis, value experiments.Value, number string) string {
	if value.Kind == experiments.Text {
		return l.Text(axis, value)
	}
	if axis.Name == "snr_db" && !axis.Parameter && l[axis.Name] == "" {
		number += " dB"
	}
	if size, negative := strings.CutPrefix(number, "-"); negative {
		number = "−" + size
	}
	return cmp.Or(l[axis.Name], axis.Symbol) + " = " + number
}

// SetLabels gives every cell the labels. A name may be in any letter case, and may be one of the columns.
func (s *Totals) SetLabels(given Labels, columns []string) error {
	values, axes := namesIn(s.Run.Experiment, s.Cells)
	known, labels, owners := slices.Concat(values, axes, columns), Labels{}, map[string]string{}
	for _, name := range slices.Sorted(maps.Keys(given)) {
		text, at := strings.TrimSpace(given[name]), slices.Index(known, name)
		if at < 0 {
			at = slices.IndexFunc(known, func(other string) bool { return strings.EqualFold(name, other) })
		}
		switch {
		case at < 0:
			return labelError("%q is no axis, no column of compare, and none of %s", name, strings.Join(values, ", "))
		case text == "" || strings.ContainsFunc(text, unicode.IsControl):
			return labelError("give %s one line of text, as in --label dct=DCT", name)
		}
		labels[known[at]] = text
	}
	for _, name := range values {
		text := cmp.Or(labels[name], name)
		if other, taken := owners[text]; taken {
			return labelError("%s and %s would both be called %q; give each a label of its own", other, name, text)
		}
		owners[text] = name
	}
	for _, c := range s.Cells {
		c.Labels = labels
	}
	return nil
}

func labelError(format string, args ...any) error {
	return &experiments.Error{Problem: "--label: " + fmt.Sprintf(format, args...)}
}

// namesIn returns the values that are text, even of cells that --where left out, and the names of the axes.
func namesIn(experiment *experiments.Experiment, cs Cells) (values, axes []string) {
	seen := map[string]bool{"": true}
	for _, axis := range experiment.Axes() {
		axes = append(axes, axis.Name)
		note := func(a *experiments.Axes) {
			if text := axis.Value(a).Str; !seen[text] {
				values, seen[text] = append(values, text), true
			}
		}
		for k := range experiment.Cells {
			note(&experiment.Cells[k].Axes)
		}
		for _, c := range cs {
			note(&c.Axes)
		}
	}
	return values, axes
}
