package results

import (
	"cmp"
	"io"
	"math"
	"slices"

	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results/internal/columnar"
	"github.com/chernoff/chernoff/theory/estimator"
)

// Error estimates are kept in errors/, in parts that are named and checked like
// those of trials/. A part has one row for each estimate, for readers outside
// chernoff. Its index in the footer has the same numbers, and is what is read here.

const estimatesPerPart = 4096

// CellEstimate is an estimate with the cell that it is of.
type CellEstimate struct {
	Cell     *Cell
	Estimate *ErrorEstimate
}

// indexedEstimate is an entry of a part's index. JSON has no NaN, so the numbers of
// an abandoned estimate are 0, and an undecided chance that is not finite counts as not measured.
type indexedEstimate struct {
	Cell     string         `json:"cell"`
	Study    string         `json:"study"`
	Status   EstimateStatus `json:"status"`
	LogError float64        `json:"log_error"`
	SE       float64        `json:"se_log_error"`
	Target   float64        `json:"relative_error"`
	Probes   int64          `json:"probes"`
	Note     string         `json:"note,omitempty"`
	Version  int            `json:"estimator_version"`
	// Method is empty in the parts of release 0.2.0, which had only particles.
	Method estimator.Method `json:"method,omitempty"`
	// Reason is 0 up to release 0.3.0, which stored only the note.
	Reason       estimator.Reason `json:"reason,omitempty"`
	LogUndecided float64          `json:"log_undecided,omitempty"`
	UndecidedSE  float64          `json:"se_log_undecided,omitempty"`
}

func (c CellEstimate) indexed() indexedEstimate {
	e := *c.Estimate
	if !e.Usable() {
		e.LogError, e.SE = 0, 0
	}
	if sum := e.LogUndecided + e.UndecidedSE; math.IsNaN(sum) || math.IsInf(sum, 0) {
		e.LogUndecided, e.UndecidedSE = 0, 0
	}
	return indexedEstimate{
		Cell: c.Cell.ID, Study: c.Cell.study, Status: e.Status, LogError: e.LogError, SE: e.SE,
		Target: e.Target, Probes: e.Probes, Note: e.Note, Version: e.Version, Method: e.Method,
		Reason: e.Reason, LogUndecided: e.LogUndecided, UndecidedSE: e.UndecidedSE,
	}
}

func (i *indexedEstimate) estimate() *ErrorEstimate {
	e := &ErrorEstimate{
		Status: i.Status, LogError: i.LogError, SE: i.SE, Target: i.Target, Probes: i.Probes,
		Note: i.Note, Version: i.Version, Method: cmp.Or(i.Method, estimator.Particles),
		LogUndecided: i.LogUndecided, UndecidedSE: i.UndecidedSE,
	}
	if !e.Usable() {
		e.LogError, e.SE, e.Reason = math.NaN(), math.NaN(), cmp.Or(i.Reason, estimator.ReasonIn(i.Note))
	}
	return e
}

// admitEstimates gives the cells the estimates of a part, or says why the part is left out whole.
func admitEstimates(p *part, byID map[string]*Cell) (refusal string) {
	for _, entry := range p.Index.Estimates {
		if cell := byID[entry.Cell]; cell == nil || cell.study != entry.Study {
			return unlistedCell
		}
	}
	for _, entry := range p.Index.Estimates {
		byID[entry.Cell].addAttempt(entry.estimate())
	}
	return ""
}

// SaveEstimates writes error estimates as one part, or as several if they are
// many. It does not change [Run.Cells].
func (w *Writer) SaveEstimates(estimates []CellEstimate) error {
	slices.SortFunc(estimates, func(a, b CellEstimate) int {
		return cmp.Or(a.Cell.Compare(&b.Cell.Axes), cmp.Compare(a.Estimate.Target, b.Estimate.Target))
	})
	for group := range slices.Chunk(estimates, estimatesPerPart) {
		index := partIndex{Study: w.study}
		for _, estimate := range group {
			index.Estimates = append(index.Estimates, estimate.indexed())
			index.carry(estimate.Cell)
		}
		if err := writePart(w, w.estimates, index, w.estimateColumns(), estimateRowsOf(group)); err != nil {
			return err
		}
	}
	return nil
}

// copyEstimates takes the estimates of another folder that are new or better, and its
// failed attempts, so that they are not made again.
func (w *Writer) copyEstimates(source *Run) error {
	var lacking []CellEstimate
	for _, theirs := range source.all {
		for _, e := range theirs.attempts.all {
			ours := w.byID[theirs.ID]
			if ours == nil || ours.hasAttempt(e) {
				continue
			}
			if !e.Usable() || e == theirs.Estimate && e.replaces(ours.Estimate) {
				ours.addAttempt(e)
				lacking = append(lacking, CellEstimate{ours, e})
			}
		}
	}
	return w.SaveEstimates(lacking)
}

// ExportEstimates writes the error estimate of every cell that has one, in the
// fixed order of cells.
func (r *Run) ExportEstimates(to io.Writer, format ExportFormat, options ExportOptions) error {
	var estimates []CellEstimate
	for _, cell := range r.Cells {
		if cell.Estimate != nil {
			estimates = append(estimates, CellEstimate{cell, cell.Estimate})
		}
	}
	if len(estimates) == 0 {
		return folderError(r.Dir, "has no error estimates; add an [errors] section to the experiment, and run it again")
	}
	// Only the export has these columns, so that the parts of earlier releases need not be rewritten.
	method := estimateColumn("method", false, func(e *ErrorEstimate) experiments.Value {
		return experiments.TextValue(string(e.Method))
	})
	columns := append(r.estimateColumns(), method)
	measured := slices.ContainsFunc(estimates, func(c CellEstimate) bool { return c.Estimate.MeasuresUndecided() })
	if measured && !slices.Contains(namesOf(columns), "log_undecided") { // a parameter keeps its name
		columns = append(columns,
			estimateColumn("log_undecided", true, func(e *ErrorEstimate) experiments.Value {
				return experiments.RealValue(e.LogUndecided).If(e.MeasuresUndecided())
			}),
			estimateColumn("se_log_undecided", true, func(e *ErrorEstimate) experiments.Value {
				return experiments.RealValue(e.UndecidedSE).If(e.MeasuresUndecided())
			}))
	}
	writer, err := newExport(r, to, format, options, columns)
	if err != nil {
		return err
	}
	for group := range slices.Chunk(estimates, estimatesPerPart) {
		if err := writer.WriteGroup(estimateRowsOf(group)); err != nil {
			return err
		}
	}
	return writer.Close()
}

// estimateRow is an estimate on its way into a file: a batch of one row, in which every column is constant.
type estimateRow CellEstimate

func (estimateRow) Len() int                  { return 1 }
func (r estimateRow) cell() *experiments.Cell { return r.Cell.Cell }

func estimateRowsOf(estimates []CellEstimate) []estimateRow {
	rows := make([]estimateRow, len(estimates))
	for k, estimate := range estimates {
		rows[k] = estimateRow(estimate)
	}
	return rows
}

// estimateColumns describes a table with one row for each estimate.
func (r *Run) estimateColumns() []columnar.Column[estimateRow] {
	type value = experiments.Value
	own := estimateColumn
	return slices.Concat(cellColumns[estimateRow](), []columnar.Column[estimateRow]{
		own("log_error", true, func(e *ErrorEstimate) value { return experiments.RealValue(e.LogError) }),
		own("se_log_error", true, func(e *ErrorEstimate) value { return experiments.RealValue(e.SE) }),
		own("status", false, func(e *ErrorEstimate) value { return experiments.TextValue(string(e.Status)) }),
		own("relative_error", false, func(e *ErrorEstimate) value { return experiments.RealValue(e.Target) }),
		own("probes", false, func(e *ErrorEstimate) value { return experiments.IntValue(e.Probes) }),
		own("estimator_version", false, func(e *ErrorEstimate) value { return experiments.IntValue(e.Version) }),
		own("note", true, func(e *ErrorEstimate) value { return experiments.TextValue(e.Note) }),
	}, axisColumns[estimateRow](r.Experiment.TrailingAxes()))
}

func estimateColumn(
	name string, nullable bool, of func(*ErrorEstimate) experiments.Value,
) columnar.Column[estimateRow] {
	return columnar.Column[estimateRow]{
		Name: name, Kind: of(new(ErrorEstimate)).Kind, Nullable: nullable,
		Constant: func(row estimateRow) experiments.Value { return of(row.Estimate) },
	}
}
