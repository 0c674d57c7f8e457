// Package results is the run folder as a reader sees it: a manifest, and the
// trials and error estimates of its cells.
//
// [Open] reads a folder, and [Run.ReadAll] streams its trials in a fixed order.
// [Begin] takes a folder for writing. docs/records.md describes the format.
//
// Below it, internal/store keeps the files safe, with checksums, receipts, locks
// and repair, and internal/columnar encodes Parquet, Arrow and CSV.
package results

import "github.com/chernoff/chernoff/experiments"

// Outcome is how a trial ended.
type Outcome uint8

// The ways in which a trial ends. All but the first are truncations.
const (
	Decided Outcome = iota
	MaxSteps
	ZeroEstimate
)

var outcomeNames = []string{"decided", "max_steps", "zero_estimate"}

func (o Outcome) String() string { return outcomeNames[o] }

// Trial is one record, apart from its cell, number and log-likelihood ratios.
type Trial struct {
	Outcome Outcome
	// Decision counts from 1. It is 0 for a truncated trial.
	Decision int32
	// Steps is N, and the sum of the three phases.
	Steps, InitSteps, TestSteps, HaltSteps int64
	Observations, Messages, Numbers        int64
}

// Batch is consecutive trials of one cell.
type Batch struct {
	Cell *experiments.Cell
	// First is the number of Trials[0]. Trials count from 1.
	First  int64
	Trials []Trial
	// LLRs holds one number per hypothesis for each trial in turn.
	LLRs []float64
	// Disagreed says, for each trial, whether two of its nodes decided differently. It is
	// nil where that was not measured: for built-in protocols, and by releases up to 0.3.0.
	Disagreed []bool
}

// LLR returns the log-likelihood ratios of Trials[k]'s decision against each
// hypothesis. They are 0 for a truncated trial.
func (b *Batch) LLR(k int) []float64 {
	hypotheses := b.hypotheses()
	return b.LLRs[k*hypotheses : (k+1)*hypotheses]
}

func (b *Batch) hypotheses() int { return len(b.LLRs) / max(len(b.Trials), 1) }

// Slice returns Trials[from:to] as a batch that shares b's memory.
func (b *Batch) Slice(from, to int) Batch {
	hypotheses := b.hypotheses()
	some := Batch{b.Cell, b.First + int64(from), b.Trials[from:to], b.LLRs[from*hypotheses : to*hypotheses], nil}
	if b.Disagreed != nil {
		some.Disagreed = b.Disagreed[from:to]
	}
	return some
}

// Range is the trials numbered From to To − 1.
type Range struct{ From, To int64 }

// Len returns the number of trials in the range.
func (r Range) Len() int64 { return max(r.To-r.From, 0) }

func (r Range) intersect(o Range) Range { return Range{max(r.From, o.From), min(r.To, o.To)} }

// PartRows returns the number of trials in a full part. It is 65,536 for up to three
// hypotheses, and smaller for more, so that a part takes about the same memory.
func PartRows(hypotheses int) int { return 1 << 20 / (max(hypotheses, 3) + 13) }

// regrouper cuts a stream of batches into groups of a fixed number of rows.
type regrouper struct {
	size  int
	emit  func([]Batch) error
	group []Batch
	rows  int
}

// add keeps a reference to the batch's memory until its group is emitted.
func (g *regrouper) add(batch *Batch) error {
	for from := 0; from < len(batch.Trials); {
		to := min(len(batch.Trials), from+g.size-g.rows)
		g.group = append(g.group, batch.Slice(from, to))
		g.rows += to - from
		from = to
		if g.rows == g.size {
			if err := g.flush(); err != nil {
				return err
			}
		}
	}
	return nil
}

func (g *regrouper) flush() error {
	group := g.group
	g.group, g.rows = nil, 0
	if len(group) == 0 {
		return nil
	}
	return g.emit(group)
}
