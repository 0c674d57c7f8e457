package results

import (
	"bytes"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/chernoff/chernoff/experiments"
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
	selections := make([]Selection, len(r.Cells))
	for k, cell := range r.Cells {
		selections[k] = Selection{cell, everyTrial}
	}
	return r.Read(ctx, selections, visit)
}

// Read passes the selected trials to visit, in order, and in bounded memory.
// The visitor may keep a batch.
func (r *Run) Read(ctx context.Context, selections []Selection, visit func(*Cell, *Batch) error) error {
	w := window{run: r}
	for _, selection := range selections {
		cell := selection.Cell
		for _, s := range cell.spans[cell.firstSpanAfter(selection.Trials.From):] {
			wanted := s.intersect(selection.Trials)
			if wanted.Len() == 0 {
				break
			}
			w.pieces = append(w.pieces, piece{cell: cell, span: span{wanted, s.part, s.row + int(wanted.From-s.From)}})
			if w.rows += wanted.Len(); w.rows >= int64(4*PartRows(r.Hypotheses())) {
				if err := w.drain(ctx, visit); err != nil {
					return err
				}
			}
		}
	}
	return w.drain(ctx, visit)
}

// window is the next few parts' worth of trials. Workers and shards interleave
// cells among parts, so each part is decoded once for the whole window, not
// once for each of its spans.
type window struct {
	run    *Run
	pieces []piece
	rows   int64

	raw     bytes.Buffer
	decoded Batch
	holds   *part
}

type piece struct {
	cell *Cell
	span
	batch Batch
}

func (w *window) drain(ctx context.Context, visit func(*Cell, *Batch) error) error {
	byPart := map[*part][]*piece{}
	for k := range w.pieces {
		byPart[w.pieces[k].part] = append(byPart[w.pieces[k].part], &w.pieces[k])
	}
	for k := range w.pieces {
		p := &w.pieces[k]
		if p.batch.Trials == nil {
			if err := w.decode(ctx, p.part); err != nil {
				return err
			}
			for _, other := range byPart[p.part] {
				rows := w.decoded.Slice(other.row, other.row+int(other.Len()))
				other.batch = rows.clone()
				other.batch.Cell, other.batch.First = other.cell.Cell, other.From
				other.batch.narrow(other.cell.Experiment.ModelOf(&other.cell.Axes).Hypotheses)
			}
		}
		batch := p.batch
		p.batch = Batch{}
		if err := visit(p.cell, &batch); err != nil {
			return err
		}
	}
	w.pieces, w.rows = w.pieces[:0], 0
	return nil
}

func (w *window) decode(ctx context.Context, p *part) error {
	if err := ctx.Err(); err != nil || w.holds == p {
		return err
	}
	path := w.run.partPath(p.name)
	err := readPart(path, p.name, &w.raw)
	if err == nil {
		err = decodeRows(w.raw.Bytes(), w.run.Hypotheses(), &w.decoded)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	w.holds = p
	return nil
}
