package results

import (
	"fmt"

	"github.com/chernoff/chernoff/experiments"
)

// column is one column of the records. It is the single description from which
// Parquet, Arrow and CSV are written. One of the three functions is set.
type column struct {
	name     string
	kind     experiments.Kind
	nullable bool // if the column is not fixed, it is null in truncated trials
	// fixed gives a value that a whole cell shares.
	fixed func(*experiments.Cell) experiments.Value
	// integers appends a batch's values: numbers, 0 and 1, or indices into labels.
	integers func([]int64, *Batch) []int64
	labels   []string
	// reals appends a batch's values.
	reals func([]float64, *Batch) []float64
	// hypothesis, from 1, makes the column null for a model that has fewer.
	hypothesis int
}

const (
	trialColumn     = "trial"
	decisionColumn  = "decision"
	testStepsColumn = "test_steps"
	outcomeColumn   = "outcome"
)

func llrColumn(hypothesis int) string { return fmt.Sprintf("llr_%d", hypothesis+1) }

func (r *Run) columns() []column {
	return append(recordColumns(r.Hypotheses()), axisColumns(r.Experiment.TrailingAxes())...)
}

func axisColumns(axes []experiments.Axis) (columns []column) {
	for _, axis := range axes {
		columns = append(columns, column{
			name: axis.Name, kind: axis.Value(&experiments.Axes{}).Kind, nullable: axis.Nullable(),
			fixed: func(c *experiments.Cell) experiments.Value { return axis.Value(&c.Axes) },
		})
	}
	return columns
}

// cellColumns are those that every table starts with.
func cellColumns() []column {
	id := column{name: "cell", fixed: func(c *experiments.Cell) experiments.Value { return experiments.TextValue(c.ID) }}
	return append([]column{id}, axisColumns(experiments.AllAxes())...)
}

func recordColumns(hypotheses int) []column {
	columns := append(cellColumns(),
		column{name: trialColumn, kind: experiments.Integer, integers: each(func(b *Batch, k int) int64 { return b.First + int64(k) })},
		column{name: decisionColumn, kind: experiments.Integer, nullable: true, integers: each(func(b *Batch, k int) int64 { return int64(b.Trials[k].Decision) })},
		flag("correct", func(b *Batch, k int) bool { return int(b.Trials[k].Decision) == b.Cell.Truth }),
		flag("truncated", func(b *Batch, k int) bool { return b.Trials[k].Outcome != Decided }),
		column{name: outcomeColumn, labels: outcomeNames, integers: each(func(b *Batch, k int) int64 { return int64(b.Trials[k].Outcome) })},
		counter("steps", func(t *Trial) *int64 { return &t.Steps }),
		counter("init_steps", func(t *Trial) *int64 { return &t.InitSteps }),
		counter(testStepsColumn, func(t *Trial) *int64 { return &t.TestSteps }),
		counter("halt_steps", func(t *Trial) *int64 { return &t.HaltSteps }),
		counter("observations", func(t *Trial) *int64 { return &t.Observations }),
		counter("messages", func(t *Trial) *int64 { return &t.Messages }),
		counter("numbers_sent", func(t *Trial) *int64 { return &t.Numbers }))
	for j := range hypotheses {
		columns = append(columns, column{name: llrColumn(j), kind: experiments.Real, nullable: true, hypothesis: j + 1, reals: func(values []float64, b *Batch) []float64 {
			width := b.hypotheses()
			if j >= width {
				return append(values, make([]float64, len(b.Trials))...)
			}
			for at := j; at < len(b.LLRs); at += width {
				values = append(values, b.LLRs[at])
			}
			return values
		}})
	}
	return columns
}

func each(value func(*Batch, int) int64) func([]int64, *Batch) []int64 {
	return func(values []int64, b *Batch) []int64 {
		for k := range b.Trials {
			values = append(values, value(b, k))
		}
		return values
	}
}

func flag(name string, holds func(*Batch, int) bool) column {
	return column{name: name, kind: experiments.Boolean, integers: func(values []int64, b *Batch) []int64 {
		for k := range b.Trials {
			var value int64
			if holds(b, k) {
				value = 1
			}
			values = append(values, value)
		}
		return values
	}}
}

func counter(name string, field func(*Trial) *int64) column {
	return column{name: name, kind: experiments.Integer, integers: func(values []int64, b *Batch) []int64 {
		for k := range b.Trials {
			values = append(values, *field(&b.Trials[k]))
		}
		return values
	}}
}

// values returns a column of one batch in the general form, which is slow.
func (c *column) values(values []experiments.Value, b *Batch) []experiments.Value {
	switch {
	case c.fixed != nil:
		value := c.fixed(b.Cell)
		for range b.Trials {
			values = append(values, value)
		}
		return values
	case c.reals != nil:
		for k, x := range c.reals(make([]float64, 0, len(b.Trials)), b) {
			values = append(values, experiments.RealValue(x).If(b.Trials[k].Outcome == Decided && c.hypothesis <= b.hypotheses()))
		}
		return values
	}
	for k, n := range c.integers(make([]int64, 0, len(b.Trials)), b) {
		value := experiments.Value{Kind: c.kind, Int: n}
		if c.labels != nil {
			value = experiments.TextValue(c.labels[n])
		}
		values = append(values, value.If(!c.nullable || b.Trials[k].Outcome == Decided))
	}
	return values
}
