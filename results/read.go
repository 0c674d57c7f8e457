package results

import (
	"cmp"
	"context"
	"math"
	"runtime"
	"slices"
	"sync"

	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results/internal/columnar"
)

var everyTrial = Range{1, math.MaxInt64}

// Selection is the stored trials of a cell that lie in a range.
type Selection struct {
	Cell   *Cell
	Trials Range
}

// Where returns a view of the run that has only some of its cells, to read,
// count or export.
func (r *Run) Where(keep func(*experiments.Cell) bool) *Run {
	view := *r
	view.Cells = slices.DeleteFunc(slices.Clone(r.Cells), func(c *Cell) bool { return !keep(c.Cell) })
	return &view
}

// ReadAll is [Run.Read] for every trial of the run, in the fixed order.
func (r *Run) ReadAll(ctx context.Context, visit func(*Cell, *Batch) error) error {
	return r.Read(ctx, r.everything(), visit)
}

func (r *Run) everything() []Selection {
	selections := make([]Selection, len(r.Cells))
	for k, cell := range r.Cells {
		selections[k] = Selection{cell, everyTrial}
	}
	return selections
}

// Read passes the selected trials to visit, in order, and in bounded memory.
// The visitor may keep a batch.
func (r *Run) Read(ctx context.Context, selections []Selection, visit func(*Cell, *Batch) error) error {
	whole := &reader{run: r, records: true, wantsLLR: func(*Cell, int) bool { return true }}
	return whole.read(ctx, selections, func(cell *Cell, columns *Columns) error {
		return visit(cell, columns.batch(cell))
	})
}

const (
	// horizonParts is how many parts' worth of trials ahead a decoding serves.
	horizonParts = 4
	// mostDecoders bounds the memory of a reading, at about 8 MB for each.
	mostDecoders = 8
)

// reader decodes parts on all cores, ahead of a visitor that sees them in order.
type reader struct {
	run *Run
	// records says that every field of a [Trial] is needed.
	records  bool
	wantsLLR func(cell *Cell, hypothesis int) bool
}

// piece is consecutive trials of a cell, within one part.
type piece struct {
	cell *Cell
	span
	by      *decoding
	columns *Columns
}

// decoding is one reading of a part. Workers and shards interleave cells among
// parts, so it serves all of the part's pieces that are due within the horizon.
type decoding struct {
	pieces []*piece
	// start counts the trials that are due before its first piece.
	start int64

	done   chan struct{}
	err    error
	shared *Columns // what the pieces point into, unless they are copies
}

var columnsPool = sync.Pool{New: func() any { return new(Columns) }}

func (r *reader) plan(selections []Selection) (pieces []*piece, decodings []*decoding) {
	horizon := int64(horizonParts * PartRows(r.run.Hypotheses()))
	due := int64(0) // the trials of the pieces so far
	latest := map[*part]*decoding{}
	for _, selection := range selections {
		cell := selection.Cell
		for _, s := range cell.spans[cell.firstSpanAfter(selection.Trials.From):] {
			wanted := s.intersect(selection.Trials)
			if wanted.Len() == 0 {
				break
			}
			d := latest[s.part]
			if d == nil || due-d.start > horizon {
				d = &decoding{start: due, done: make(chan struct{})}
				latest[s.part], decodings = d, append(decodings, d)
			}
			p := &piece{cell: cell, span: span{wanted, s.part, s.row + int(wanted.From-s.From), s.entry}, by: d}
			pieces, d.pieces = append(pieces, p), append(d.pieces, p)
			due += wanted.Len()
		}
	}
	return pieces, decodings
}

func (r *reader) read(ctx context.Context, selections []Selection, visit func(*Cell, *Columns) error) error {
	pieces, decodings := r.plan(selections)
	var running sync.WaitGroup
	defer running.Wait()
	ahead, started, reached := min(runtime.GOMAXPROCS(0), mostDecoders), 0, 0
	for _, p := range pieces {
		d := p.by
		if p == d.pieces[0] {
			reached++
			for ; started < min(reached+ahead, len(decodings)); started++ {
				next := decodings[started]
				running.Go(func() {
					defer close(next.done)
					next.err = r.decode(next)
				})
			}
		}
		<-d.done
		if d.err != nil || ctx.Err() != nil {
			return cmp.Or(ctx.Err(), d.err)
		}
		if err := visit(p.cell, p.columns); err != nil {
			return err
		}
		p.columns = nil
		if p == d.pieces[len(d.pieces)-1] && d.shared != nil {
			columnsPool.Put(d.shared)
			d.shared = nil
		}
	}
	return nil
}

func (r *reader) decode(d *decoding) error {
	llrs, rows := make([]bool, r.run.Hypotheses()), int64(0)
	for _, p := range d.pieces {
		for j := range p.hypotheses() {
			llrs[j] = llrs[j] || r.wantsLLR(p.cell, j)
		}
		rows += p.Len()
	}
	all := columnsPool.Get().(*Columns)
	err := r.run.trials.Read(d.pieces[0].part, func(raw []byte) error {
		return columnar.Decode(raw, func(file *columnar.Decoder) { all.decode(file, r.records, llrs) })
	})
	if err != nil {
		return err
	}
	// A few rows must not hold a whole part in memory.
	clone := 2*rows < int64(cap(all.Steps))
	for _, p := range d.pieces {
		p.columns = all.rows(p.row, p.row+int(p.Len()), p.hypotheses(), clone)
		p.columns.First = p.From
		if r.records {
			p.columns.disagreed = p.entry.disagreed(p.Range)
		}
	}
	if clone {
		columnsPool.Put(all)
	} else {
		d.shared = all
	}
	return nil
}

func (p *piece) hypotheses() int { return p.cell.Experiment.ModelOf(&p.cell.Axes).Hypotheses }

// Columns is consecutive trials of one cell, with a slice for each field.
type Columns struct {
	// First is the number of the first trial.
	First int64
	// Decision is 0 for a truncated trial.
	Decision []int64
	// The test's steps are what the other two phases leave of Steps.
	Steps, InitSteps, HaltSteps     []int64
	Observations, Messages, Numbers []int64
	// LLRs has a column for each hypothesis, which is empty unless it was asked for.
	LLRs [][]float64

	// Only a [Batch] needs these. The outcomes are empty if every trial decided.
	testSteps []int64
	outcomes  []Outcome
	disagreed []bool
}

// ReadColumns is [Run.ReadAll] for adding up: it decodes less, and copies nothing.
// Of the log-likelihood ratios it gives only those that wantsLLR asks for, by
// hypothesis from 0. The visitor must not keep the columns.
func (r *Run) ReadColumns(
	ctx context.Context, wantsLLR func(cell *Cell, hypothesis int) bool, visit func(*Cell, *Columns) error,
) error {
	return (&reader{run: r, wantsLLR: wantsLLR}).read(ctx, r.everything(), visit)
}

// integers returns the columns of whole numbers, by their names in a part.
func (c *Columns) integers() map[string]*[]int64 {
	return map[string]*[]int64{
		decisionColumn: &c.Decision,
		"steps":        &c.Steps, "init_steps": &c.InitSteps, testStepsColumn: &c.testSteps,
		"halt_steps":   &c.HaltSteps,
		"observations": &c.Observations, "messages": &c.Messages, "numbers_sent": &c.Numbers,
	}
}

// decode reads a part into c's memory: the ratios that are asked for, and if records is set also what only a
// [Trial] needs.
func (c *Columns) decode(file *columnar.Decoder, records bool, llrs []bool) {
	for name, column := range c.integers() {
		*column = (*column)[:0]
		if records || name != testStepsColumn {
			*column = file.Integers(name, *column)
		}
	}
	c.LLRs = slices.Grow(c.LLRs[:0], len(llrs))[:len(llrs)]
	for j, wanted := range llrs {
		c.LLRs[j] = c.LLRs[j][:0]
		if wanted {
			c.LLRs[j] = file.Reals(llrColumn(j), c.LLRs[j])
		}
	}
	c.outcomes = c.outcomes[:0]
	if records && slices.Contains(c.Decision, 0) { // otherwise all are Decided
		for _, name := range file.Texts(outcomeColumn) {
			c.outcomes = append(c.outcomes, Outcome(slices.Index(outcomeNames, string(name))))
		}
	}
}

func cut[T any](column []T, from, to int, clone bool) []T {
	switch {
	case len(column) == 0:
		return nil
	case clone:
		return slices.Clone(column[from:to])
	}
	return column[from:to]
}

// rows returns some of the rows, and the first few hypotheses' ratios. They share
// c's memory unless cloned.
func (c *Columns) rows(from, to, hypotheses int, clone bool) *Columns {
	some := &Columns{
		Decision: cut(c.Decision, from, to, clone), outcomes: cut(c.outcomes, from, to, clone),
		Steps: cut(c.Steps, from, to, clone), InitSteps: cut(c.InitSteps, from, to, clone),
		testSteps: cut(c.testSteps, from, to, clone), HaltSteps: cut(c.HaltSteps, from, to, clone),
		Observations: cut(c.Observations, from, to, clone), Messages: cut(c.Messages, from, to, clone),
		Numbers: cut(c.Numbers, from, to, clone),
	}
	for _, llrs := range c.LLRs[:hypotheses] {
		some.LLRs = append(some.LLRs, cut(llrs, from, to, clone))
	}
	return some
}

// batch copies columns that were read in full into records.
func (c *Columns) batch(cell *Cell) *Batch {
	hypotheses := len(c.LLRs)
	b := &Batch{
		Cell: cell.Cell, First: c.First, Disagreed: c.disagreed,
		Trials: make([]Trial, len(c.Steps)), LLRs: make([]float64, len(c.Steps)*hypotheses),
	}
	for k := range b.Trials {
		b.Trials[k] = Trial{
			Decision: int32(c.Decision[k]),
			Steps:    c.Steps[k], InitSteps: c.InitSteps[k], TestSteps: c.testSteps[k], HaltSteps: c.HaltSteps[k],
			Observations: c.Observations[k], Messages: c.Messages[k], Numbers: c.Numbers[k],
		}
	}
	for k, outcome := range c.outcomes {
		b.Trials[k].Outcome = outcome
	}
	for j, llrs := range c.LLRs {
		for k, llr := range llrs {
			b.LLRs[k*hypotheses+j] = llr
		}
	}
	return b
}
