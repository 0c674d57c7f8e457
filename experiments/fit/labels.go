package fit

import (
	"cmp"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/chernoff/chernoff/experiments/internal/datafile"
	"github.com/chernoff/chernoff/experiments/internal/datatable"
	"github.com/chernoff/chernoff/experiments/sheet"
)

const (
	leastRows = 2  // for a standard deviation
	fewRows   = 30 // below which a fit is rough
)

// label is a hypothesis, and how its rows are used.
type label struct {
	name   string
	rows   int
	fitted int // the first so many; the rest are held out
	empty  int // of those, the rows with no reading at all
	whole  int // the held-out rows that lack no value
}

// keepLabels sorts the labels, divides the rows of each, and leaves out one with too few.
func (s *Study) keepLabels() error {
	numeric := !slices.ContainsFunc(s.labels, func(l *label) bool { return !sheet.IsNumber(l.name) })
	slices.SortFunc(s.labels, func(a, b *label) int {
		if !numeric {
			return strings.Compare(a.name, b.name)
		}
		x, _ := strconv.ParseFloat(a.name, 64)
		y, _ := strconv.ParseFloat(b.name, 64)
		return cmp.Or(cmp.Compare(x, y), strings.Compare(a.name, b.name))
	})
	var kept []*label
	var all, rare, rough datafile.Labels
	for _, l := range s.labels {
		if twin := all.Places(datafile.Labels{l.name})[0]; twin >= 0 {
			s.warn("the labels %q and %q are taken for two hypotheses; spell them alike if they are one",
				all[twin], l.name)
		}
		all, l.fitted = append(all, l.name), l.rows
		if s.options.Holdout > 0 {
			l.fitted -= max(1, int(math.Round(s.options.Holdout*float64(l.rows))))
		}
		if l.fitted < leastRows {
			rare = append(rare, l.name)
			continue
		}
		if kept = append(kept, l); l.fitted < fewRows {
			rough = append(rough, l.name)
		}
	}
	if rare != nil {
		s.warn("left out the label %v, with fewer than %d rows to fit; %s", rare, leastRows, s.labelAdvice())
	}
	switch s.labels = kept; {
	case len(all) < 2:
		return s.errorf(0, "a test needs two labels, and the rows have %d (%v); %s", len(all), all, s.howRead())
	case len(kept) < 2:
		return s.errorf(0, "too few rows: a test needs two labels with at least %d rows to fit, "+
			"and of %v only %d has; add rows, or hold fewer out; %s", leastRows, all, len(kept), s.howRead())
	case rough != nil:
		s.warn("fewer than %d rows were fitted for the label %v, so the parameters are rough", fewRows, rough)
	}
	return nil
}

// reading is one row of a kept label.
type reading struct {
	*datatable.Row
	hypothesis int
	held       bool
	values     []float64 // NaN where missing; the slice is reused
}

// eachReading visits the rows of the kept labels, with the values of some columns.
func (s *Study) eachReading(columns []*column, visit func(reading)) error {
	places, seen := map[string]int{}, make([]int, len(s.labels))
	for i, l := range s.labels {
		places[l.name], l.empty = i, 0
	}
	values := make([]float64, len(columns))
	err := s.eachRow(func(row *datatable.Row) error {
		i, kept := places[row.Label]
		if !kept {
			row.Skip("a label with too few rows")
			return nil
		}
		for k, c := range columns {
			values[k], _ = s.valueAt(row, c.at)
		}
		seen[i]++
		held := seen[i] > s.labels[i].fitted
		if !held && !slices.ContainsFunc(values, func(y float64) bool { return !math.IsNaN(y) }) {
			s.labels[i].empty++
			row.Skip("no reading in any column")
		}
		visit(reading{row, i, held, values})
		return nil
	})
	if err != nil {
		return err
	}
	if !slices.EqualFunc(seen, s.labels, func(rows int, l *label) bool { return rows == l.rows }) {
		return s.errorf(0, "the file changed while it was read; fit a copy of it")
	}
	return s.account.Ambiguity
}
