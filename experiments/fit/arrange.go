package fit

import (
	"slices"
	"strings"

	"github.com/chernoff/chernoff/experiments/internal/datafile"
	"github.com/chernoff/chernoff/experiments/internal/datatable"
	"github.com/chernoff/chernoff/experiments/internal/limits"
)

// mostActionSets bounds the search for the largest table.
const mostActionSets = 256

// place is a column's sensor and action.
type place struct{ sensor, action string }

// placeOf parts a column's name where the text of --split first stands.
func (s *Study) placeOf(c *column) (p place, ok bool) {
	if s.options.Split == "" {
		return place{sensorName(c.name), "1"}, true
	}
	sensor, action, _ := strings.Cut(c.name, s.options.Split)
	p = place{sensorName(datafile.Label(strings.TrimSpace(sensor))), datafile.Label(strings.TrimSpace(action))}
	return p, datatable.IsName(p.sensor) && datatable.IsName(p.action)
}

// arrange keeps the most columns that give every sensor the same actions, and
// puts them in the order of the table.
func (s *Study) arrange() error {
	var seen datafile.Index
	columns, offers := map[place]*column{}, map[string][]string{}
	for _, c := range s.columns {
		if p, ok := s.placeOf(c); ok && columns[p] == nil {
			seen.Add(p.sensor)
			columns[p], offers[p.sensor] = c, append(offers[p.sensor], p.action)
		}
	}
	if len(columns) == 0 {
		return s.errorf(0, "--split: no numeric column is named as a sensor, %q and an action; the columns are %v",
			s.options.Split, s.source.Names)
	}
	s.sensors, s.actions = largestTable(seen.Seen(), offers)
	if len(s.sensors) > limits.Sensors || len(s.actions) > limits.Actions {
		return s.errorf(0, "the columns give %d sensors and %d actions, beyond the limit of %d and %d; "+
			"choose some with --columns",
			len(s.sensors), len(s.actions), limits.Sensors, limits.Actions)
	}
	var arranged []*column
	isArranged := map[*column]bool{}
	for _, sensor := range s.sensors {
		for _, action := range s.actions {
			c := columns[place{sensor, action}]
			arranged, isArranged[c] = append(arranged, c), true
		}
	}
	err := s.keep(func(c *column) string {
		if _, ok := s.placeOf(c); !ok {
			return "not named as a sensor and an action"
		} else if !isArranged[c] {
			return "the table would be ragged, since every sensor needs the same actions"
		}
		return ""
	})
	s.columns = arranged
	return err
}

// largestTable tries the actions of each sensor, and those that some have in
// common. Of two tables of one size it takes that with more sensors.
func largestTable(all datafile.Labels, offers map[string][]string) (sensors, actions datafile.Labels) {
	var sets [][]string
	add := func(set []string) {
		known := slices.ContainsFunc(sets, func(other []string) bool { return slices.Equal(set, other) })
		if len(set) > 0 && len(sets) < mostActionSets && !known {
			sets = append(sets, set)
		}
	}
	for _, sensor := range all {
		add(offers[sensor])
	}
	for k := 0; k < len(sets); k++ {
		for _, other := range sets[:k] {
			add(common(other, sets[k]))
		}
	}
	for _, set := range sets {
		lacksSome := func(sensor string) bool { return len(common(set, offers[sensor])) < len(set) }
		having := slices.DeleteFunc(slices.Clone(all), lacksSome)
		size, best := len(having)*len(set), len(sensors)*len(actions)
		if size > best || size == best && len(having) > len(sensors) {
			sensors, actions = having, set
		}
	}
	return numbered(sensors), numbered(actions)
}

func common(a, b []string) []string {
	return slices.DeleteFunc(slices.Clone(a), func(action string) bool { return !slices.Contains(b, action) })
}

// numbered returns labels in the order in which the written table will be read.
func numbered(labels datafile.Labels) datafile.Labels {
	var index datafile.Index
	for _, label := range labels {
		index.Add(label)
	}
	return index.Numbered()
}
