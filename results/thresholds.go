package results

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results/internal/columnar"
	"github.com/chernoff/chernoff/theory/estimator"
)

// The thresholds that were found for a target are kept in thresholds/, in parts like those of trials/. Every part
// of trials or estimates also repeats those that it was played at. So the loss of one part never orphans another,
// and records that were played at different thresholds can never join in one cell.

// SearchOutcome says how the search for a target's thresholds ended.
type SearchOutcome string

// The ways in which a search ends. After all but the first, the cells are played at the last thresholds tried.
const (
	// Found says that the thresholds meet the target.
	Found SearchOutcome = "found"
	// Floor says that an error stops falling above its target.
	Floor SearchOutcome = "floor"
	// NoEstimate says that an error could not be estimated.
	NoEstimate SearchOutcome = "no_estimate"
	// Unsettled says that the search reached its limit on the thresholds or on its steps.
	Unsettled SearchOutcome = "unsettled"
)

// Thresholds is what the search for a target found. All of a target's truths share it.
// Its pairs concern x, which sets the miss or the mean error, and then kx, which sets the false alarm.
type Thresholds struct {
	LogInvCost float64       `json:"log_inv_cost"`
	Asymmetry  float64       `json:"asymmetry"`
	Outcome    SearchOutcome `json:"outcome"`
	// Slack says that a threshold stays at its least, log 2, where its error is already below the target.
	Slack [2]bool `json:"slack,omitzero"`
	// Single says that the protocol ignores the asymmetry, so that one threshold had to meet both targets.
	Single bool `json:"single,omitempty"`
	// Stepped says that the error falls in steps, and this is the first that meets the target.
	Stepped bool `json:"stepped,omitempty"`
	// LogFloor is the natural logarithm of the error at a [Floor]. FloorOf names that error: "error",
	// "false alarm" or "miss".
	LogFloor float64 `json:"log_floor,omitempty"`
	FloorOf  string  `json:"floor_of,omitempty"`
	// Reason says why there is [NoEstimate].
	Reason estimator.Reason `json:"reason,omitempty"`

	// SE has the standard errors of the thresholds. Where the neighbouring step may be the right one, it is
	// such that a 95% interval reaches that step.
	SE [2]float64 `json:"se"`
	// TimeShifts has, for each truth, the relative changes in its mean time that one standard error of each
	// threshold makes. The two are independent.
	TimeShifts [][2]float64 `json:"time_shifts"`

	// RelativeError is that of the estimates that guided the search, and Probes the work that they took.
	RelativeError float64 `json:"relative_error"`
	Probes        int64   `json:"probes"`
	// Version is that of the search, and EstimatorVersion that of its estimates.
	Version          int `json:"version"`
	EstimatorVersion int `json:"estimator_version"`
}

// playsLike reports whether both give the same trials.
func (t *Thresholds) playsLike(other *Thresholds) bool {
	return t.LogInvCost == other.LogInvCost && t.Asymmetry == other.Asymmetry
}

// LacksThresholds reports whether the cell has a target whose thresholds are still to be found.
func (c *Cell) LacksThresholds() bool { return c.Thresholds == nil && c.HasTarget() }

// ThresholdTotals returns the numbers of targets whose searches are done, and are still missing.
func (r *Run) ThresholdTotals() (done, missing int64) {
	for k, cell := range r.Cells {
		switch {
		case !cell.HasTarget() || k > 0 && cell.Siblings(&r.Cells[k-1].Axes):
		case cell.LacksThresholds():
			missing++
		default:
			done++
		}
	}
	return done, missing
}

// ThresholdsNote says why the cell's target was not met, or in what way it is exceeded. It is empty for the
// usual outcome, and for a cell with no target.
func (c *Cell) ThresholdsNote() string {
	t := c.Thresholds
	switch {
	case c.LacksThresholds():
		return "its thresholds are not found yet; `chernoff run` finds them"
	case t == nil:
		return ""
	case t.Outcome == Floor:
		return fmt.Sprintf("its %s stops falling at about %.2g, above the target, so no threshold meets that; "+
			"ask for a larger target", t.FloorOf, math.Exp(t.LogFloor))
	case t.Outcome == NoEstimate:
		return "no thresholds were found, since " + strings.ReplaceAll(t.Reason.Error(), "larger cost", "larger target")
	case t.Outcome == Unsettled:
		return "no thresholds were found, since the error falls too slowly or too unevenly; " +
			"ask for a larger target, or look at the error with a grid of log_inv_cost"
	}
	var notes []string
	if t.Single {
		notes = append(notes, "it has only one threshold, which meets both targets")
	}
	errors := [2]string{"miss", "false alarm"}
	if c.TargetError > 0 || t.Single {
		errors[0] = "error"
	}
	for j, slack := range t.Slack {
		if slack {
			notes = append(notes, "its "+errors[j]+" is below the target even at the least threshold, log 2")
		}
	}
	if t.Stepped {
		notes = append(notes, "its error falls in steps, and this is the first that meets the target")
	}
	return strings.Join(notes, "; ")
}

// indexedThresholds is an entry of a part's index. Its cell is the target's first truth.
type indexedThresholds struct {
	Cell  string `json:"cell"`
	Study string `json:"study"`
	*Thresholds
}

// groupTruths gives each cell of a target the list of all its truths, and axes of its own to fill in.
func groupTruths(cells []*Cell) {
	for k, cell := range cells {
		if cell.HasTarget() {
			first := k - (cell.Truth - 1)
			cell.truths = cells[first : first+cell.Experiment.ModelOf(&cell.Axes).Hypotheses]
			cell.Cell = new(*cell.Cell)
		}
	}
}

// setThresholds gives all truths of the cell's target their thresholds, or with nil takes them away.
func (c *Cell) setThresholds(t *Thresholds) {
	for _, cell := range c.truths {
		cell.Thresholds, cell.Axes = t, cell.AsWritten()
		if t != nil {
			cell.Axes = cell.At(t.LogInvCost, t.Asymmetry)
		}
	}
}

// carry adds to an index the thresholds of a cell that its part holds. Cells must come in order.
func (i *partIndex) carry(cell *Cell) {
	if cell == nil || cell.Thresholds == nil {
		return
	}
	if id, n := cell.truths[0].ID, len(i.Thresholds); n == 0 || i.Thresholds[n-1].Cell != id {
		i.Thresholds = append(i.Thresholds, indexedThresholds{id, cell.study, cell.Thresholds})
	}
}

// contradicts reports whether a part was played at other thresholds than those which some cells have.
func (i *partIndex) contradicts(byID map[string]*Cell) bool {
	return slices.ContainsFunc(i.Thresholds, func(entry indexedThresholds) bool {
		cell := byID[entry.Cell]
		return cell != nil && cell.Thresholds != nil && !cell.Thresholds.playsLike(entry.Thresholds)
	})
}

// take admits a part to the store, and gives the cells the thresholds that it carries.
func (s partStore) take(p *part, byID map[string]*Cell) (refusal string) {
	if contents, dir := p.Index.home(); dir != "" && dir != s.Name {
		return "holds " + contents + ", which belong in " + dir + "/"
	}
	if p.Index.contradicts(byID) {
		return "has other thresholds for a target than the rest of the folder"
	}
	if refusal := s.admit(p, byID); refusal != "" {
		return refusal
	}
	for _, entry := range p.Index.Thresholds {
		if cell := byID[entry.Cell]; cell != nil && cell.Thresholds == nil {
			cell.setThresholds(entry.Thresholds)
		}
	}
	return ""
}

// admitThresholds says why a part of thresholds/ is left out, if it is.
func admitThresholds(p *part, byID map[string]*Cell) (refusal string) {
	for _, entry := range p.Index.Thresholds {
		if cell := byID[entry.Cell]; cell == nil || cell.study != entry.Study {
			return unlistedCell
		}
	}
	return ""
}

// SaveThresholds writes the thresholds of some targets, each given by any one of its cells. It does not change
// [Run.Cells].
func (w *Writer) SaveThresholds(found map[*Cell]*Thresholds) error {
	var rows []thresholdsRow
	for cell, t := range found {
		first := *cell.truths[0]
		first.Cell, first.Thresholds = &experiments.Cell{ID: first.ID, Axes: first.At(t.LogInvCost, t.Asymmetry)}, t
		rows = append(rows, thresholdsRow{&first})
	}
	slices.SortFunc(rows, func(a, b thresholdsRow) int { return a.Compare(&b.Axes) })
	for group := range slices.Chunk(rows, estimatesPerPart) {
		index := partIndex{Study: w.study}
		for _, row := range group {
			index.carry(row.Cell)
		}
		if err := writePart(w, w.thresholds, index, thresholdsColumns(), group); err != nil {
			return err
		}
	}
	return nil
}

// copyThresholds takes the thresholds of another folder that this one lacks.
func (w *Writer) copyThresholds(source *Run) error {
	lacking := map[*Cell]*Thresholds{}
	for _, theirs := range source.all {
		if ours := w.byID[theirs.ID]; ours != nil && ours.Thresholds == nil && theirs.Thresholds != nil {
			lacking[ours] = theirs.Thresholds
			ours.setThresholds(theirs.Thresholds)
		}
	}
	return w.SaveThresholds(lacking)
}

// requireSameThresholds refuses folders that have played one target at different thresholds.
func requireSameThresholds(folders []*Run) error {
	holders := map[string]*Run{}
	for _, folder := range folders {
		for _, cell := range folder.all {
			switch other := holders[cell.ID]; {
			case cell.Thresholds == nil:
			case other == nil:
				holders[cell.ID] = folder
			case !other.byID[cell.ID].Thresholds.playsLike(cell.Thresholds):
				return folderError(folder.Dir, "has other thresholds for cell %s (%s) than %s, found with another "+
					"errors.relative_error or release, so their trials cannot be joined; leave one folder out, "+
					"or search again in one with `chernoff run --redo %s`", cell.ID, cell.Describe(), other.Dir, cell.Protocol)
			}
		}
	}
	return nil
}

// thresholdsRow is a target's first cell on its way into a file: a batch of one row.
type thresholdsRow struct{ *Cell }

func (thresholdsRow) Len() int                  { return 1 }
func (r thresholdsRow) cell() *experiments.Cell { return r.Cell.Cell }

// thresholdsColumns are the same in every study. The column cell joins them to the other tables.
func thresholdsColumns() []columnar.Column[thresholdsRow] {
	type value = experiments.Value
	own := func(name string, of func(*Thresholds) value) columnar.Column[thresholdsRow] {
		return columnar.Column[thresholdsRow]{
			Name: name, Kind: of(new(Thresholds)).Kind, Constant: func(row thresholdsRow) value { return of(row.Thresholds) },
		}
	}
	return append(cellColumns[thresholdsRow](),
		own("asymmetry", func(t *Thresholds) value { return experiments.RealValue(t.Asymmetry) }),
		own("outcome", func(t *Thresholds) value { return experiments.TextValue(string(t.Outcome)) }),
		own("se_threshold", func(t *Thresholds) value { return experiments.RealValue(t.SE[0]) }),
		own("se_threshold_null", func(t *Thresholds) value { return experiments.RealValue(t.SE[1]) }),
		own("relative_error", func(t *Thresholds) value { return experiments.RealValue(t.RelativeError) }),
		own("probes", func(t *Thresholds) value { return experiments.IntValue(t.Probes) }))
}
