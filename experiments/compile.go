package experiments

import (
	"cmp"
	"crypto/sha256"
	"fmt"
	"slices"

	"github.com/chernoff/chernoff/experiments/internal/graphfile"
	"github.com/chernoff/chernoff/experiments/internal/limits"
	"github.com/chernoff/chernoff/theory"
	"github.com/chernoff/chernoff/theory/network"
	"github.com/chernoff/chernoff/theory/sensor"
)

// Defaults of an experiment file.
const (
	defaultTrials          = 1000
	defaultMaxSteps        = 100_000_000
	defaultErrorPrecision  = 0.05
	defaultTargetPrecision = 0.2
	defaultFamily          = "bernoulli"
	defaultHypotheses      = 3
	defaultPrecisionTrials = 1_000_000
)

// Experiment is a validated [Spec] with its cells. It is safe for concurrent
// use; do not change its fields.
type Experiment struct {
	// Spec has its defaults filled in.
	Spec Spec
	// Cells are in the fixed order of [Axes.Compare].
	Cells []Cell
	// Warnings are about input that was not used, or may not mean what was intended.
	Warnings []string
	// Notes say how a file was read where that is not plain: a graph's format, columns, nodes and edges.
	Notes []string

	together    []Spec         // see [CompileTogether]
	doubts      []*Error       // the warnings about keys, which a file can give their lines
	custom      *network.Graph // nil without edges
	edgesDigest string
	mostSensors map[string]int // by model
	shown       map[string]shownModel
	// known is the baselines, and the users' protocols and policies, that the grid may name.
	known      *theory.Declarations
	gridAxes   []Axis // with the known protocols' parameters
	trailing   bool   // the study uses a trailing axis
	tables     memo[modelKey, builtTable]
	dissenters memo[modelKey, []Dissenter]
	models     memo[modelKey, *sensor.Model]
	strategies memo[modelKey, *sensor.Strategy]
	graphs     memo[graphKey, *network.Graph]
	weights    memo[graphKey, *network.Weights]
}

// Compile validates a spec and expands its grid. Every fault is an [*Error].
func Compile(spec Spec) (*Experiment, error) { return compile(spec, nil) }

func compile(spec Spec, together []Spec) (*Experiment, error) {
	e := &Experiment{
		Spec: spec, together: together, mostSensors: map[string]int{},
		graphs: newMemo[graphKey, *network.Graph](16), weights: newMemo[graphKey, *network.Weights](128),
	}
	for _, step := range []func() error{
		e.resolveRun, e.resolveErrors, e.resolveModels, e.resolveErrorCost,
		e.resolveNetwork, e.resolveGrid, e.buildTables, e.expand,
	} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	for _, doubt := range e.doubts {
		e.Warnings = append(e.Warnings, doubt.Error())
	}
	return e, nil
}

func outOfRange[T int | int64](value, low, high T) string {
	if value < low || value > high {
		return fmt.Sprintf("%d is out of range; give a whole number from %d to the limit of %d", value, low, high)
	}
	return ""
}

func within[T int | int64](key string, low, high, value T) error {
	if problem := outOfRange(value, low, high); problem != "" {
		return keyError(key, "%s", problem)
	}
	return nil
}

func (e *Experiment) resolveRun() error {
	spec := &e.Spec
	spec.Trials = cmp.Or(spec.Trials, defaultTrials)
	spec.Instances = cmp.Or(spec.Instances, 1)
	spec.MaxSteps = cmp.Or(spec.MaxSteps, defaultMaxSteps)
	err := cmp.Or(
		within("seed", 0, 1<<63-1, spec.Seed), within("trials", 1, limits.Trials, spec.Trials),
		within("instances", 1, limits.Cells, spec.Instances), within("max_steps", 1, limits.MaxSteps, spec.MaxSteps))
	if err != nil || spec.Precision == nil {
		return err
	}
	maxTrials := cmp.Or(spec.Precision.MaxTrials, max(spec.Trials, defaultPrecisionTrials))
	spec.Precision = &Precision{spec.Precision.RelativeError, maxTrials}
	if wanted := spec.Precision.RelativeError; !(wanted > 0 && wanted < 1) {
		return keyError("precision.relative_error", "give a number between 0 and 1, such as 0.01 for 1%%")
	}
	return within("precision.max_trials", spec.Trials, limits.Trials, spec.Precision.MaxTrials)
}

func (e *Experiment) resolveErrors() error {
	if e.Spec.Errors == nil && e.Spec.HasTargets() {
		e.Spec.Errors = &Errors{defaultTargetPrecision}
	}
	if e.Spec.Errors == nil {
		return nil
	}
	e.Spec.Errors = &Errors{cmp.Or(e.Spec.Errors.RelativeError, defaultErrorPrecision)}
	if wanted := e.Spec.Errors.RelativeError; !(wanted > 0 && wanted < 1) {
		return keyError("errors.relative_error", "give a number between 0 and 1, such as 0.05 for 5%%")
	}
	return nil
}

func (e *Experiment) resolveErrorCost() error {
	costs, hypotheses := e.Spec.ErrorCost, e.Spec.MostHypotheses()
	if len(costs) == 0 {
		costs = []float64{1}
	}
	if len(costs) == 1 {
		costs = slices.Repeat(costs, hypotheses)
	}
	invalid := func(cost float64) bool { return !(cost >= 0 && cost <= 1e100) }
	if len(costs) != hypotheses || slices.ContainsFunc(costs, invalid) {
		return keyError("error_cost", "give one number from 0 to 1e100, or one for each of the %d hypotheses", hypotheses)
	}
	for _, name := range e.Spec.modelNames() {
		if own := e.Spec.ModelNamed(name).Hypotheses; own != hypotheses && slices.Min(costs) != slices.Max(costs) {
			return keyError("error_cost", "is a list for %d hypotheses, but the model %q has %d; give one number",
				hypotheses, name, own)
		}
	}
	e.Spec.ErrorCost = costs
	return nil
}

func (e *Experiment) resolveNetwork() error {
	if len(e.Spec.Edges) == 0 {
		return nil
	}
	graph, err := graphfile.Graph(e.Spec.Edges)
	if err != nil {
		return keyError("network.edges", "%v", err)
	}
	e.custom, e.Spec.Edges = graph, nil
	for _, edge := range graph.Edges() {
		e.Spec.Edges = append(e.Spec.Edges, [2]int{edge[0] + 1, edge[1] + 1})
	}
	e.edgesDigest = fmt.Sprintf("%x", sha256.Sum256(fmt.Append(nil, e.Spec.Edges)))
	return nil
}
