package results

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"
)

// part is a file in trials/ that has been looked at.
type part struct {
	name        string
	fingerprint uint64
	index       partIndex
	damage      string // why it is not data, if it is not
	// unfetched says that the file only stands for the data.
	unfetched bool
}

var buffers = sync.Pool{New: func() any { return new(bytes.Buffer) }}

// visible lists a sub-folder without its clutter.
func (r *Run) visible(dir string) ([]string, error) {
	entries, err := os.ReadDir(filepath.Join(r.Dir, dir))
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	var names []string
	for _, entry := range entries {
		if name := entry.Name(); !isClutter(name) {
			names = append(names, name)
		}
	}
	return names, nil
}

// refresh checks the parts that are new, and works out what each cell has.
func (r *Run) refresh(ctx context.Context) error {
	// A part is written before its receipt, so this order never sees a receipt alone.
	receipts, err := r.visible(receiptsDir)
	if err != nil {
		return err
	}
	r.Problems = nil
	names, err := r.scan(ctx, trialsDir, receipts, &r.parts)
	if err != nil {
		return err
	}
	r.assign(names)
	if err := r.refreshEstimates(ctx, receipts); err != nil {
		return err
	}
	return r.applyPrecision(ctx)
}

// scan brings the known parts of a sub-folder up to date, notes those that are
// missing, and returns the names of the rest.
func (r *Run) scan(ctx context.Context, dir string, receipts []string, known *map[string]*part) ([]string, error) {
	names, err := r.visible(dir)
	if err != nil {
		return nil, err
	}
	group, groupCtx := errgroup.WithContext(ctx)
	group.SetLimit(min(runtime.GOMAXPROCS(0), 8))
	parts := make(map[string]*part, len(names))
	for _, name := range names {
		if parts[name] = (*known)[name]; parts[name] == nil {
			fresh := &part{name: name}
			parts[name] = fresh
			group.Go(func() error { return cmp.Or(groupCtx.Err(), r.inspect(dir, fresh)) })
		}
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	*known = parts
	for _, receipt := range receipts {
		if name, own := strings.CutPrefix(receipt+".parquet", receiptPrefixes[dir]); own && parts[name] == nil && partPattern.MatchString(name) {
			problem := Problem{Part: name, Missing: true, Reason: "is missing", dir: dir}
			if standIn := standInFor(filepath.Join(r.Dir, dir, name)); standIn != nil {
				problem.Reason, problem.Unfetched = standIn.Error(), true
			}
			r.Problems = append(r.Problems, problem)
		}
	}
	return names, nil
}

func (r *Run) partPath(name string) string { return filepath.Join(r.Dir, trialsDir, name) }

func (r *Run) inspect(dir string, p *part) error {
	buffer := buffers.Get().(*bytes.Buffer)
	defer buffers.Put(buffer)
	err := readPart(filepath.Join(r.Dir, dir, p.name), p.name, buffer)
	if damage, ok := errors.AsType[damageError](err); ok {
		p.damage = string(damage)
		return nil
	}
	if placeholder, ok := errors.AsType[placeholderError](err); ok {
		p.damage, p.unfetched = string(placeholder), true
		return nil
	}
	if errors.Is(err, fs.ErrNotExist) { // another shard has just set it aside
		p.damage = "has disappeared"
		return nil
	}
	if err != nil {
		return err
	}
	p.fingerprint = fingerprintOf(buffer.Bytes())
	if p.index, err = decodeIndex(buffer.Bytes()); err != nil {
		p.damage = "cannot be read: " + err.Error()
	} else if p.index.Study != r.study {
		p.damage = "belongs to another study: its seed, model, max_steps or sampler is not the manifest's"
	}
	return nil
}

// assign gives each cell its spans. A part that repeats a trial is left out whole.
func (r *Run) assign(names []string) {
	byID := make(map[string]*Cell, len(r.all))
	for _, cell := range r.all {
		byID[cell.ID], cell.spans, cell.Stored = cell, nil, 0
	}
	for _, name := range names {
		p := r.parts[name]
		if reason := cmp.Or(p.damage, p.conflict(byID)); reason != "" {
			r.Problems = append(r.Problems, Problem{Part: name, Reason: reason, Unfetched: p.unfetched})
			continue
		}
		row := 0
		for _, s := range p.index.Spans {
			cell := byID[s.Cell]
			cell.spans = slices.Insert(cell.spans, cell.firstSpanAfter(s.First), span{Range{s.First, s.First + s.Trials}, p, row})
			cell.Stored, row = cell.Stored+s.Trials, row+int(s.Trials)
		}
	}
	r.Cells = slices.DeleteFunc(slices.Clone(r.all), func(c *Cell) bool { return c.Wanted == 0 && c.Stored == 0 })
}

func (p *part) isOf(s partSpan, cell *Cell) bool { return cmp.Or(s.Study, p.index.Study) == cell.study }

func (p *part) conflict(byID map[string]*Cell) string {
	if len(p.index.Estimates) > 0 {
		return "holds error estimates, which belong in " + errorsDir + "/"
	}
	for _, s := range p.index.Spans {
		if byID[s.Cell] == nil {
			return "holds a cell that the manifest does not list; to keep its trials, have it in trials/ and run the experiment file that made it, with --out set to this folder"
		}
	}
	for _, s := range p.index.Spans {
		cell := byID[s.Cell]
		if !p.isOf(s, cell) {
			return "belongs to another study: its model, or the version of its protocol or policy, is not the manifest's"
		}
		if next := cell.firstSpanAfter(s.First); next < len(cell.spans) && cell.spans[next].From < s.First+s.Trials {
			return "repeats trials of " + cell.spans[next].part.name
		}
	}
	return ""
}

// applyPrecision raises each cell's Wanted as far as its stored trials decide.
func (r *Run) applyPrecision(ctx context.Context) error {
	rule := r.Experiment.Spec.Precision
	if rule == nil {
		return nil
	}
	var open []Selection
	for _, cell := range r.Cells {
		if cell.Wanted > 0 && !cell.settled {
			open = append(open, Selection{cell, everyTrial})
			cell.Wanted = r.Experiment.Spec.Trials
		}
	}
	var current *Cell
	var seen int64
	var mean, squares float64 // by Welford's method
	return r.Read(ctx, open, func(cell *Cell, batch *Batch) error {
		if cell != current {
			current, seen, mean, squares = cell, 0, 0, 0
		}
		for k := 0; k < len(batch.Trials) && batch.First+int64(k) == seen+1 && seen < cell.Wanted; k++ {
			seen++
			steps := float64(batch.Trials[k].Steps)
			step := steps - mean
			mean += step / float64(seen)
			squares += float64(step * (steps - mean))
			if seen == cell.Wanted {
				cell.Wanted = rule.Next(seen, mean, squares/float64(max(seen-1, 1)))
				cell.settled = cell.Wanted == seen
			}
		}
		return nil
	})
}
