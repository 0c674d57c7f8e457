// Package experiments turns an experiment file into validated cells, and holds
// the experiments that ship with chernoff.
//
// [Load] reads a file or a shipped name into an [Experiment]. Its cells are
// the settings to simulate; it draws each one's sensors and graph, and gives
// its bounds. Sensors, hypotheses, instances and nodes count from 1 here.
package experiments

import (
	"fmt"

	"github.com/chernoff/chernoff/experiments/sheet"
	"github.com/chernoff/chernoff/theory"
)

// Error is a fault in a user's input: it names the file, the key or line, and
// the fix.
type Error = sheet.Error

func keyError(key, format string, args ...any) error {
	return &Error{Key: key, Problem: fmt.Sprintf(format, args...)}
}

// Spec is an experiment as plain data, with its files read in. It is what a
// run's manifest stores. [Compile] fills in the fields that are left zero,
// except Seed.
type Spec struct {
	Name      string     `json:"name"`
	Title     string     `json:"title,omitempty"`
	Seed      int64      `json:"seed"`
	Trials    int64      `json:"trials"`
	Instances int        `json:"instances"`
	MaxSteps  int64      `json:"max_steps"`
	ErrorCost []float64  `json:"error_cost"` // one number, or one per hypothesis
	Model     Model      `json:"model,omitzero"`
	Edges     [][2]int   `json:"edges,omitempty"` // of the custom topology
	Precision *Precision `json:"precision,omitempty"`
	Grid      []Block    `json:"grid"`
	// Models are several by name, in place of Model.
	Models map[string]*Model `json:"models,omitempty"`
	Errors *Errors           `json:"errors,omitempty"`
	// Declared describes the baselines, and the users' own protocols and policies, that the grid names.
	Declared theory.Declarations `json:"declared,omitzero"`
	Names    []Names             `json:"names,omitempty"`
	// ModelNames gives the order and the letter case in which tables show the models. The keys of Models are these
	// names in lower case. If it is empty, the keys are shown, in alphabetical order.
	ModelNames []string `json:"model_names,omitempty"`
}

// Errors asks for an estimate of each cell's error probability, however small.
type Errors struct {
	// RelativeError is the wanted standard error of an estimate, over the estimate.
	RelativeError float64 `json:"relative_error"`
}

// Model describes the sensors: a table, or else the paper's random bands.
type Model struct {
	Family     string  `json:"family"`
	Hypotheses int     `json:"hypotheses"`
	Actions    int     `json:"actions"`
	Contrast   float64 `json:"contrast,omitempty"`
	// Table is indexed [sensor][hypothesis][action]. An entry holds the
	// family's parameters in order, or one probability per symbol.
	Table [][][][]float64 `json:"table,omitempty"`
	// Actual is nil unless the observations come from something else.
	Actual *Actual `json:"actual,omitempty"`
}

// Block is one [[grid]] table. An empty axis takes its default.
type Block struct {
	Protocol   []string  `json:"protocol"`
	Sensors    []int     `json:"sensors,omitempty"`
	Cost       []float64 `json:"cost,omitempty"`
	LogInvCost []float64 `json:"log_inv_cost,omitempty"`
	Truth      []int     `json:"truth,omitempty"`
	Policy     []string  `json:"policy,omitempty"`
	Fusion     []string  `json:"fusion,omitempty"`
	Topology   []string  `json:"topology,omitempty"`
	Weights    []string  `json:"weights,omitempty"`
	Beta       []float64 `json:"beta,omitempty"`
	Reals      []int     `json:"reals,omitempty"`
	Bits       []int     `json:"bits,omitempty"`
	Erasure    []float64 `json:"erasure,omitempty"`
	Model      []string  `json:"model,omitempty"`
	Contrast   []float64 `json:"contrast,omitempty"`
	// Parameters has the values of the protocols' parameters, by name.
	Parameters map[string][]float64 `json:"parameters,omitempty"`
	// A block has costs, or TargetError, or the two other targets. One with targets takes every truth.
	TargetError      []float64 `json:"target_error,omitempty"`
	TargetFalseAlarm []float64 `json:"target_false_alarm,omitempty"`
	TargetMiss       []float64 `json:"target_miss,omitempty"`
	Asymmetry        []float64 `json:"asymmetry,omitempty"`
	SNR              []float64 `json:"snr_db,omitempty"`
}

// Values of the axes that have no table of their own elsewhere.
const (
	PolicyChernoff     = "chernoff"
	PolicyUniform      = "uniform"
	PolicyExplore      = "explore"
	PolicyTopTwo       = "top-two"
	FusionLatched      = "latched"
	FusionSimultaneous = "simultaneous"
	TopologyCustom     = "custom"
	WeightsMetropolis  = "metropolis"
	WeightsConstant    = "constant"
	WeightsFastest     = "fastest"
)
