package check

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
)

var (
	// ownFigures are the columns of `summarize` that rest on a cell's own records
	// alone. The risk does not: it has ω, and may have the other truths' trials.
	ownFigures = slices.Concat(driftFigures, otherOwnFigures)
	// driftFigures are all that a test of drift in the means needs.
	driftFigures    = []string{"mean_steps", "se_steps", "mean_channel_uses", "se_channel_uses"}
	otherOwnFigures = []string{
		"errors", "truncated",
		"mean_init_steps", "se_init_steps", "mean_test_steps", "se_test_steps", "mean_halt_steps", "se_halt_steps",
		"mean_observations", "se_observations", "mean_numbers_per_sensor", "se_numbers_per_sensor",
		"error_rate", "error_rate_low", "error_rate_high", "moment2", "se_moment2", "moment3", "se_moment3",
		"q05_steps", "median_steps", "q95_steps", "q99_steps", "longest_steps", "steps_low", "steps_high",
	}
	// weightedFigures rest on the records of the other truths.
	weightedFigures = []string{
		"log_weighted_error_rate", "weighted_error_rate", "effective_sample_size", "se_weighted_error_rate",
	}
	// errorFigures are the best error, which is held to the baseline where the section `errors` supplies it.
	errorFigures = []string{"log_error", "se_log_error"}
	savedFigures = slices.Concat(driftFigures, errorFigures, otherOwnFigures, weightedFigures)
)

// summaryRow is a cell's row of an earlier `summarize`.
type summaryRow struct {
	trials, errors float64
	// study is empty unless the row is of a finished cell, and names its study.
	study   string
	numbers []savedNumber // in the order of savedFigures
	// source and estimator are its log_error_source and estimator. Release 0.2.0 wrote no estimator.
	source, estimator string
	// table is the other rows of the same file, by cell.
	table map[string]*summaryRow
}

func (r *summaryRow) number(name string) savedNumber {
	return r.numbers[slices.Index(savedFigures, name)]
}

func (b *Baseline) parseSummaries(t *savedTable) {
	rows := map[string]*summaryRow{}
	for id, saved := range t.cells() {
		if rows[id] != nil {
			saved.refuse("cell %.40q is given twice; remove one row", id)
		}
		rows[id] = parseSummaryRow(saved)
		rows[id].table = rows
		b.summaries.add(id, saved, rows[id])
	}
}

func parseSummaryRow(saved savedRow) *summaryRow {
	r := &summaryRow{trials: saved.number("trials").value, errors: saved.number("errors").value}
	r.study = saved.text("study")
	r.source, r.estimator = strings.ToLower(saved.text("log_error_source")), saved.text("estimator")
	whole := r.errors == math.Trunc(r.errors) && r.trials == math.Trunc(r.trials)
	if !whole || r.errors < 0 || r.errors > r.trials || r.trials >= 1e15 {
		saved.refuse("errors must be a whole number from 0 to trials; write the baseline again")
	}
	figures := savedFigures[:len(driftFigures)+len(errorFigures)]
	if r.study != "" {
		figures = savedFigures
	}
	for _, name := range figures {
		number := saved.number(name)
		r.numbers = append(r.numbers, number)
		if slices.Contains(driftFigures, name) && (number.value < 0 || math.IsInf(number.value, 0)) {
			saved.refuse("%s is negative or infinite; write the baseline again", name)
		}
	}
	if r.study != "" && saved.number("missing_trials").value > 0 { // it may hold any of the trials
		r.study = ""
	}
	return r
}

// summaryNow is a cell's row of today's `summarize`.
type summaryNow struct {
	summary *study.Summary
	columns map[string]func(*study.Summary) experiments.Value
}

func summaryColumns() map[string]func(*study.Summary) experiments.Value {
	byName := map[string]func(*study.Summary) experiments.Value{}
	for _, column := range study.SummaryColumns[study.ErrorSource]() {
		byName[column.Name] = column.Value
	}
	return byName
}

func (s summaryNow) number(name string) float64 {
	switch value := s.columns[name](s.summary); {
	case value.Null:
		return math.NaN()
	case value.Kind == experiments.Integer:
		return float64(value.Int)
	default:
		return value.Real
	}
}

// sameTrials reports whether a row is of the very trials that a cell holds: the
// first so many of the same study.
func (r *summaryRow) sameTrials(c *study.Cell, studyID string) bool {
	return r != nil && r.study != "" && strings.EqualFold(r.study, studyID) && r.trials == float64(c.Stored) &&
		len(c.Missing(results.Range{From: 1, To: c.Stored + 1})) == 0
}

func (list *checklist) addSummaryRow(c *study.Cell, now summaryNow, old *summaryRow) {
	switch {
	case old.trials == 0 || c.Stored == 0:
		list.addUncompared(*c.Cell.Cell, finishRun, "the cell has no trials in the run, or none in the baseline")
	case !old.sameTrials(c, now.summary.Study):
		list.addDrifts(c, old)
	default:
		list.addExact(c, "baseline.records", ownFigures, now, old)
		differs := func(other *study.Cell) bool {
			return other != c && !old.table[other.ID].sameTrials(other, now.summary.Study)
		}
		bothReweight := c.Weighted != nil && !math.IsNaN(old.number(weightedFigures[0]).value)
		if bothReweight && !slices.ContainsFunc(c.AllTruths, differs) {
			figures := weightedFigures
			if !c.TrustsWeights() { // an earlier release may have given a standard error all the same
				figures = figures[:len(figures)-1]
			}
			list.addExact(c, "baseline.reweighted", figures, now, old)
		}
	}
	list.addBaselineError(c, now, old)
}

// addExact compares figures that must agree to rounding. The finding shows the
// first that does not, or else the first of all. It takes no share of the
// false-alarm rate.
func (list *checklist) addExact(c *study.Cell, name string, figures []string, now summaryNow, old *summaryRow) {
	f := list.addFinding(*c.Cell.Cell, name, "", old.number(figures[0]).value)
	f.Estimate = now.number(figures[0])
	var remarks []string
	compared := 0
	for _, figure := range figures {
		before, value := old.number(figure), now.number(figure)
		if math.IsNaN(before.value) {
			continue
		}
		if compared++; !before.agrees(value) {
			if remarks = append(remarks, difference{figure, value, before.value}.String()); len(remarks) == 1 {
				f.Estimate, f.Bound = value, before.value
			}
		}
	}
	f.Verdict = Pass
	f.Reason = fmt.Sprintf("the trials are the baseline's, and all %d figures agree to rounding", compared)
	if len(remarks) > 0 {
		f.Verdict, f.Reason = Fail, "the same trials now give other figures: "+listSome(remarks)
	}
}
