package bench

import (
	"cmp"
	"context"
	"crypto/sha256"
	"fmt"
	"reflect"
	"slices"

	"github.com/chernoff/chernoff/bench/internal/search"
	"github.com/chernoff/chernoff/bench/protocol"
	"github.com/chernoff/chernoff/results"
	"github.com/chernoff/chernoff/theory"
)

// searchTask finds the thresholds of a target. Its cell is that of the first truth.
type searchTask = task[*results.Thresholds]

// estimatesPerSearch is the usual work of a search, in estimates of every truth's error.
const estimatesPerSearch = 2

func newSearchTask(cell *results.Cell, relativeError float64) (*searchTask, error) {
	t, err := newTask(cell, relativeError, "finding the thresholds",
		func(ctx context.Context, e *estimating, config protocol.Config) (*results.Thresholds, error) {
			return searchFor(ctx, e, config, cell, relativeError)
		})
	if err == nil {
		t.expected.Probes *= estimatesPerSearch * float64(cell.Experiment.ModelOf(&cell.Axes).Hypotheses)
	}
	return t, err
}

// searchFor finds thresholds on the assumed model, as a designer would have to.
func searchFor(
	ctx context.Context, e *estimating, config protocol.Config, cell *results.Cell, relativeError float64,
) (found *results.Thresholds, err error) {
	configAt := func(at search.Point) protocol.Config {
		own := config
		own.Actual, own.LogInvCost, own.Asymmetry = nil, at[0], at[1]/at[0]
		return own
	}
	// The name leaves out the model, so that models which assume the same sensors get the same thresholds.
	key := keyOf(config.Seed, fmt.Sprintf("search %s %d %d %x %x %x",
		cell.Protocol, cell.Sensors, cell.Instance, cell.TargetError, cell.TargetFalseAlarm, cell.TargetMiss))
	// An error far below the targets can take minutes to measure, and it is enough to know that it is.
	const farBelow = 1e-4
	e.negligible = farBelow * cmp.Or(cell.TargetError, min(cell.TargetFalseAlarm, cell.TargetMiss))
	var estimates, probes int64
	problem := search.Problem{
		Error: cell.TargetError, FalseAlarm: cell.TargetFalseAlarm, Miss: cell.TargetMiss,
		Hypotheses: config.Model.Hypotheses(), RelativeError: relativeError,
		Estimate: func(at search.Point, truth int, relativeError float64, rough bool) (search.Estimate, error) {
			estimates++
			found, err := e.estimate(ctx, configAt(at), truth, relativeError, rough, key.Child(estimates))
			probes += found.Probes
			if err == nil && found.Reason != 0 {
				err = found.Reason
			}
			return search.Estimate{Log: found.LogError, SE: found.SE}, err
		},
		Play: func(at search.Point, truth, trials int) ([]search.Trial, error) {
			return playSample(ctx, configAt(at), truth, trials)
		},
	}
	if cell.Scheme().Stops == theory.OnCount {
		if problem.SampleExponent, err = theory.FixedExponent(config.Model); err != nil {
			return nil, err
		}
	}
	found, err = search.Find(problem)
	if err != nil {
		return nil, err
	}
	found.Probes, found.EstimatorVersion = probes, protocol.EstimatorVersion
	return found, nil
}

// playSample plays the first few trials for a search.
func playSample(ctx context.Context, config protocol.Config, truth, count int) ([]search.Trial, error) {
	const longest = 1 << 20 // steps, in case some never end; no error can be estimated where most take longer
	config.MaxSteps = min(config.MaxSteps, longest)
	test, err := protocol.Prepare(ctx, config)
	if err != nil {
		return nil, err
	}
	trials := make([]search.Trial, count)
	return trials, test.Simulator(truth).RunMany(ctx, 1, int64(count)+1, func(number int64, r *protocol.Result) {
		trials[number-1] = search.Trial{Steps: r.Steps, Decision: r.Decision}
		if r.Outcome == protocol.Decided {
			trials[number-1].Evidence = r.LLR[0] - r.LLR[1]
		}
	})
}

// searchID is the same for targets that differ only in the name of their model and in its actual data. One
// search serves them all.
type searchID struct{ cell, assumed string }

func searchOf(cell *results.Cell) searchID {
	assumed := *cell.Experiment.ModelOf(&cell.Axes)
	assumed.Actual = nil
	digest := sha256.Sum256(fmt.Append(nil, assumed))
	return searchID{cell.Experiment.NamelessID(&cell.Axes), string(digest[:])}
}

// findThresholds finds and saves the thresholds that a shard lacks.
func findThresholds(ctx context.Context, writer *results.Writer, shares *split, shard int, options Options) error {
	served := map[searchID][]*results.Cell{}
	tasks, err := unlessCancelled(ctx, func() (tasks []*searchTask, err error) {
		for _, cell := range shares.missingThresholds(writer.Run, shard) {
			id := searchOf(cell)
			served[id] = append(served[id], cell)
			if len(served[id]) > 1 {
				continue
			}
			t, err := newSearchTask(cell, cell.Experiment.Spec.Errors.RelativeError)
			if err != nil {
				return nil, err
			}
			tasks = append(tasks, t)
		}
		return tasks, nil
	})
	if err != nil {
		return err
	}
	done, err := runTasks(ctx, tasks, options, Progress{Thresholds: true}, func(done []*searchTask) error {
		found := map[*results.Cell]*results.Thresholds{}
		for _, t := range done {
			for _, cell := range served[searchOf(t.cell)] {
				found[cell] = t.result
			}
		}
		return writer.SaveThresholds(found)
	})
	if err == nil && len(done) > 0 {
		err = writer.Refresh(ctx)
	}
	for _, warning := range unmetTargets(writer.Run) {
		options.Warn(warning)
	}
	return err
}

// targetsOf returns the first cell of each target that has its thresholds.
func targetsOf(run *results.Run) []*results.Cell {
	return slices.DeleteFunc(slices.Clone(run.Cells), func(c *results.Cell) bool { return c.Thresholds == nil || c.Truth > 1 })
}

// unmetTargets names the first target of each kind that has no thresholds, or less precise ones than are asked for.
func unmetTargets(run *results.Run) (warnings []string) {
	targets := slices.DeleteFunc(targetsOf(run), func(c *results.Cell) bool { return c.Wanted == 0 })
	those := func(holds func(*results.Thresholds) bool) []*results.Cell {
		return slices.DeleteFunc(slices.Clone(targets), func(c *results.Cell) bool { return !holds(c.Thresholds) })
	}
	for _, outcome := range []results.SearchOutcome{results.Floor, results.NoEstimate, results.Unsettled} {
		if unmet := those(func(t *results.Thresholds) bool { return t.Outcome == outcome }); len(unmet) > 0 {
			warnings = append(warnings, fmt.Sprintf(
				"%d of %d targets are not met, such as that of cell %s (%s): %s; `chernoff status --cells` lists them",
				len(unmet), len(targets), unmet[0].ID, unmet[0].Describe(), unmet[0].ThresholdsNote()))
		}
	}
	coarse := those(func(t *results.Thresholds) bool { return t.RelativeError > run.Experiment.Spec.Errors.RelativeError })
	if len(coarse) > 0 {
		warnings = append(warnings, fmt.Sprintf("%d of %d targets keep the thresholds that were found with a "+
			"relative_error of %v, and their trials; to search again more precisely, use --redo, as in --redo %s",
			len(coarse), len(targets), coarse[0].Thresholds.RelativeError, coarse[0].Protocol))
	}
	return warnings
}

// RecomputeThresholds repeats up to the given number of searches, spread evenly over the targets. It returns how
// many it repeated, and describes those that differ. It skips those of a release that searched or estimated
// in another way, and those that ended for want of an estimate.
func (o Options) RecomputeThresholds(
	ctx context.Context, run *results.Run, sample int,
) (computed int, mismatches []string, err error) {
	if err := CanRecompute(run); err != nil {
		return 0, nil, err
	}
	targets := slices.DeleteFunc(targetsOf(run), func(c *results.Cell) bool {
		t := c.Thresholds
		return t.Version != search.Version || t.EstimatorVersion != protocol.EstimatorVersion || t.Outcome == results.NoEstimate
	})
	var tasks []*searchTask
	for _, cell := range spreadOver(targets, min(sample, len(targets))) {
		t, err := newSearchTask(cell, cell.Thresholds.RelativeError)
		if err != nil {
			return 0, nil, err
		}
		t.expected.Probes = float64(max(cell.Thresholds.Probes, 1))
		tasks = append(tasks, t)
	}
	done, err := runTasks(ctx, tasks, o.withDefaults(), Progress{Thresholds: true}, nil)
	for _, again := range done {
		if stored := again.cell.Thresholds; !reflect.DeepEqual(stored, again.result) {
			mismatches = append(mismatches, fmt.Sprintf("the thresholds of cell %s are stored as %+v, but are found again as %+v",
				again.cell.ID, *stored, *again.result))
		}
	}
	return len(done), mismatches, err
}
