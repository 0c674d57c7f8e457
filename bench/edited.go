package bench

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
	"github.com/chernoff/chernoff/theory"
)

// A folder knows a user's protocol or policy only by its name and version. If its code is edited and the version
// is not, old and new trials would blend into figures that describe neither. So a few stored trials are played
// again before any are added. It is a sample: an edit that changes none of those trials goes unnoticed.
const (
	// spotTrials are played of each protocol and policy, unless spotWork runs out first.
	spotTrials = 48
	// spotWork bounds their probes and messages, to a few tenths of a second, since every shard repeats the check.
	// The cheapest trial is played in any case.
	spotWork = 5_000_000
)

const editedRemedy = "old and new trials must not mix, so restore the code, " +
	"or discard the old ones with `run --redo %s`; if the code is as it was, then its trials are " +
	"not repeatable: it draws random numbers of its own, or Reset leaves some state behind"

// ownCode is a protocol or a policy that the running program has registered.
type ownCode struct{ kind, name string }

func (c ownCode) String() string { return "the " + c.kind + " " + c.name }

func ownCodeOf(cell *experiments.Cell) (code []ownCode) {
	if _, own := theory.Declared().Protocol(cell.Protocol); own {
		code = append(code, ownCode{"protocol", cell.Protocol})
	}
	if _, own := theory.Declared().Policy(cell.Policy); own {
		code = append(code, ownCode{"policy", cell.Policy})
	}
	return code
}

// CanExtend reports whether this program may add an experiment's trials to a folder. It must pass [CanRun], and
// its own protocols and policies must still give the folder's records, judged by a few trials of each.
func CanExtend(ctx context.Context, experiment *experiments.Experiment, dir string) error {
	return canExtend(ctx, experiment, dir, nil)
}

// canExtend warns of a trial that hangs, as it may after an edit.
func canExtend(ctx context.Context, experiment *experiments.Experiment, dir string, warn func(string)) error {
	if err := CanRun(experiment); err != nil {
		if experiment.Spec.Declared.Conflict(theory.Available()) != "" {
			err = fmt.Errorf("%w, or discard them with `run --redo PROTOCOL`", err)
		}
		return err
	}
	used := map[ownCode]bool{}
	for k := range experiment.Cells {
		for _, code := range ownCodeOf(&experiment.Cells[k]) {
			used[code] = true
		}
	}
	if len(used) == 0 || !results.IsRun(dir) {
		return nil
	}
	run, err := results.Preview(ctx, dir, experiment)
	if err != nil {
		return err
	}
	cells := cellsByOwnCode(run)
	for _, code := range sortedCode(used) {
		change, err := findChange(ctx, run, cells[code], warn)
		if err != nil {
			return err
		}
		if change != "" {
			protocols := map[string]bool{} // several may share a policy
			for _, cell := range cells[code] {
				protocols[cell.Protocol] = true
			}
			remedy := fmt.Sprintf(editedRemedy, strings.Join(slices.Sorted(maps.Keys(protocols)), ","))
			return &experiments.Error{File: dir, Problem: change + "; " + remedy}
		}
	}
	return nil
}

// CanMerge reports whether folders agree on the protocols and policies that this program has registered: of
// each, it must reproduce a few trials in all the folders that have some, or in none. The warnings name those
// that several folders hold and that could not be checked.
func CanMerge(ctx context.Context, folders []*results.Run) (warnings []string, err error) {
	holders := map[ownCode][]*results.Run{}
	cells := map[*results.Run]map[ownCode][]*results.Cell{}
	for _, folder := range folders {
		cells[folder] = cellsByOwnCode(folder)
		for code := range cells[folder] {
			holders[code] = append(holders[code], folder)
		}
	}
	for _, code := range sortedCode(holders) {
		if len(holders[code]) < 2 {
			continue
		}
		var same, changed *results.Run
		var change string
		for _, folder := range holders[code] {
			found, err := findChange(ctx, folder, cells[folder][code], nil)
			switch {
			case err != nil:
				return nil, err
			case found == "":
				same = folder
			default:
				changed, change = folder, found
			}
		}
		if same != nil && changed != nil {
			return nil, &experiments.Error{File: changed.Dir, Problem: change + "; the trials in " + same.Dir +
				" do recompute, so the two folders come from different code; " +
				"leave one out, or run it again with --redo"}
		}
		if same == nil {
			warnings = append(warnings, fmt.Sprintf("%v has changed since these folders were made, "+
				"so nothing shows that they all come from the same code", code))
		}
	}
	return warnings, nil
}

func sortedCode[T any](byCode map[ownCode]T) []ownCode {
	return slices.SortedFunc(maps.Keys(byCode), func(a, b ownCode) int { return cmp.Compare(a.String(), b.String()) })
}

// cellsByOwnCode lists the cells that have trials and that this program can play, with those of earlier experiments.
func cellsByOwnCode(run *results.Run) map[ownCode][]*results.Cell {
	cells := map[ownCode][]*results.Cell{}
	for _, cell := range run.Cells {
		code := ownCodeOf(cell.Cell)
		if cell.Stored == 0 || len(code) == 0 {
			continue
		}
		var alone experiments.Experiment // which declares only what this cell needs
		alone.Spec.Declared.Adopt(&cell.Experiment.Spec.Declared, cell.Protocol, cell.Policy)
		if CanRun(&alone) != nil {
			continue
		}
		for _, c := range code {
			cells[c] = append(cells[c], cell)
		}
	}
	return cells
}

// findChange plays a few stored trials of some cells again, the cheapest first. It describes the first whose
// record differs, if there is one.
func findChange(
	ctx context.Context, run *results.Run, cells []*results.Cell, warn func(string),
) (change string, err error) {
	type record struct {
		cell   *results.Cell
		stored *results.Batch
		work   int64
	}
	var sample []record
	err = run.Read(ctx, sampleOf(cells, spotTrials), func(cell *results.Cell, stored *results.Batch) error {
		trial := &stored.Trials[0]
		sample = append(sample, record{cell, stored, trial.Steps + trial.Observations + trial.Messages})
		return nil
	})
	if err != nil {
		return "", err
	}
	slices.SortStableFunc(sample, func(a, b record) int { return cmp.Compare(a.work, b.work) })
	again := recomputer{warn: warn}
	var work int64
	for k, r := range sample {
		if work += r.work; k > 0 && work > spotWork {
			break
		}
		result, err := again.play(ctx, r.cell, r.stored.First)
		if err != nil {
			return "", err
		}
		if !agrees(r.stored, result) {
			var suspects []string
			for _, code := range ownCodeOf(r.cell.Cell) {
				suspects = append(suspects, code.String())
			}
			return fmt.Sprintf("%s has changed, but not its Version: "+
				"trial %d of cell %s (%s) no longer gives its stored record",
				strings.Join(suspects, " or "), r.stored.First, r.cell.ID, r.cell.Describe()), nil
		}
	}
	return "", nil
}
