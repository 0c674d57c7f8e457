package results

import (
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/chernoff/chernoff/results/internal/columnar"
	"github.com/chernoff/chernoff/results/internal/store"
)

// A part is an immutable Parquet file of trials, error estimates or thresholds. Its footer has an index, which says
// which study it is of and what it holds, so a folder is opened without decoding any rows.
type part = store.Part[partIndex]

const partKey = "chernoff.part"

// unlistedCell is a reason for refusing a part of estimates or of thresholds.
const unlistedCell = "holds a cell that the manifest does not list, or lists with another model"

// partIndex is the footer's entry.
type partIndex struct {
	Study string     `json:"study"`
	Spans []partSpan `json:"spans"` // in the order of the rows
	// Estimates takes the place of Spans in a part of errors/.
	Estimates []indexedEstimate `json:"estimates,omitempty"`
	// Thresholds has those of the targets that the part concerns. In thresholds/ they are the rows.
	Thresholds []indexedThresholds `json:"thresholds,omitempty"`
	// Spellings has the names of its models that are not written as their keys are.
	Spellings []string `json:"spellings,omitempty"`
	// Replaces names the part that this one was rewritten from. That is not data, if it is still there.
	Replaces string `json:"replaces,omitempty"`

	// outdated says that the part is still to be rewritten. The index is then as it will be.
	outdated bool
}

// home names what a part holds, and the store that it belongs in. Both are empty if it holds nothing.
func (i *partIndex) home() (contents, dir string) {
	switch {
	case len(i.Spans) > 0:
		return "trials", trialsDir
	case len(i.Estimates) > 0:
		return "error estimates", errorsDir
	case len(i.Thresholds) > 0:
		return "thresholds", thresholdsDir
	}
	return "", ""
}

// readIndex returns the index of a part of the run's study.
func (r *Run) readIndex(raw []byte) (partIndex, error) {
	index, columns, err := decodeIndex(raw)
	if err != nil {
		return index, fmt.Errorf("cannot be read: %w", err)
	}
	if !r.partStudies[index.Study] {
		return index, errors.New("belongs to another study: " +
			"its seed, model, max_steps or sampler is not the manifest's")
	}
	r.bringUpToDate(&index, columns)
	return index, nil
}

func decodeIndex(raw []byte) (index partIndex, columns []string, err error) {
	text, columns, rows, err := columnar.ReadFooter(raw, partKey)
	if err != nil {
		return index, nil, err
	}
	if err := json.Unmarshal([]byte(text), &index); err != nil {
		return index, nil, err
	}
	listed := int64(len(index.Estimates))
	for k, span := range index.Spans {
		if span.First < 1 || span.Trials < 1 {
			return index, nil, errors.New("an empty span in the index")
		}
		index.Spans[k].row = int(listed)
		listed += span.Trials
	}
	if listed == 0 {
		listed = int64(len(index.Thresholds))
	}
	if listed != rows || slices.ContainsFunc(index.Thresholds, func(t indexedThresholds) bool { return t.Thresholds == nil }) {
		return index, nil, errors.New("the index does not match the rows")
	}
	return index, columns, nil
}

// writePart adds a part with one row group to a store of the writer's folder.
func writePart[B columnar.Batch](
	w *Writer, into *store.Store[partIndex], index partIndex, columns []columnar.Column[B], batches []B,
) error {
	if w.claim == nil {
		return folderError(w.Dir, "is read-only; `chernoff merge %s --out NEW` makes a copy to go on with", w.Dir)
	}
	index.Spellings = w.spellingsIn(&index)
	text, err := json.Marshal(index)
	if err != nil {
		return err
	}
	return into.Write(w.claim, func(to io.Writer) error {
		file := columnar.NewParquet(to, columns, columnar.Metadata{Key: partKey, Value: string(text)}, columnar.Zstd)
		return errors.Join(file.WriteGroup(batches), file.Close())
	})
}

// Problem is a part that cannot be used.
type Problem struct {
	// Part is the file's name in trials/, errors/ or thresholds/, or else in instances/.
	Part    string
	Missing bool
	Reason  string
	// Unfetched says that the file only stands for the data, as a Git LFS pointer
	// does. The cure is to fetch it, not to compute it again.
	Unfetched bool

	dir string // trials if empty
}

func (p Problem) String() string { return cmp.Or(p.dir, trialsDir) + "/" + p.Part + " " + p.Reason }

// requireFetched refuses a folder whose data is elsewhere, which a repair would
// compute all over again.
func (r *Run) requireFetched() error {
	for _, problem := range r.Problems {
		if problem.Unfetched {
			return folderError(r.Dir, "%v; or delete such files, to compute their trials again", problem)
		}
	}
	return nil
}

// partSpan is consecutive trials of a cell, as the index of a part lists them.
type partSpan struct {
	Cell   string `json:"cell"`
	First  int64  `json:"first"`
	Trials int64  `json:"trials"`
	// Study is given where the cell's is not the whole part's: it has a named
	// model, or a user's protocol or policy.
	Study string `json:"study,omitempty"`
	disagreements

	row int // of its first trial
}

func (s partSpan) trials() Range { return Range{s.First, s.First + s.Trials} }

// isOf reports whether a span of the index was computed for the cell's study.
func (i *partIndex) isOf(s partSpan, cell *Cell) bool { return cmp.Or(s.Study, i.Study) == cell.study }

// savePart writes batches as one part of trials/.
func (w *Writer) savePart(batches []Batch) error {
	index := partIndex{Study: w.study}
	var last *partSpan
	for _, batch := range batches {
		compared := batch.Disagreed != nil
		if last == nil || last.Cell != batch.Cell.ID || last.trials().To != batch.First || last.Compared != compared {
			index.Spans = append(index.Spans, partSpan{Cell: batch.Cell.ID, First: batch.First})
			last = &index.Spans[len(index.Spans)-1]
			cell := w.byID[batch.Cell.ID]
			index.carry(cell)
			if cell != nil && cell.study != w.study {
				last.Study = cell.study
			}
		}
		last.Compared = compared
		last.record(last.Trials, batch.Disagreed)
		last.Trials += int64(len(batch.Trials))
	}
	return writePart(w, w.trials, index, w.trialColumns(), trialRowsOf(batches))
}

// admitTrials gives the cells their spans of a part, or says why the part is left out whole.
func admitTrials(p *part, byID map[string]*Cell) (refusal string) {
	if refusal := trialConflict(&p.Index, byID); refusal != "" {
		return refusal
	}
	for k, s := range p.Index.Spans {
		byID[s.Cell].add(span{s.trials(), p, s.row, &p.Index.Spans[k]})
	}
	return ""
}

func trialConflict(index *partIndex, byID map[string]*Cell) string {
	if slices.ContainsFunc(index.Spans, func(s partSpan) bool { return byID[s.Cell] == nil }) {
		return "holds a cell that the manifest does not list; to keep its trials, have it in trials/ " +
			"and run the experiment file that made it, with --out set to this folder"
	}
	for _, s := range index.Spans {
		cell := byID[s.Cell]
		if !index.isOf(s, cell) {
			return "belongs to another study: " +
				"its model, or the version of its protocol or policy, is not the manifest's"
		}
		if next := cell.firstSpanAfter(s.First); next < len(cell.spans) && cell.spans[next].From < s.trials().To {
			return "repeats trials of " + cell.spans[next].part.Name
		}
	}
	return ""
}
