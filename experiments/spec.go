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
	Model     Model      `json:"model"`
	Edges     [][2]int   `json:"edges,omitempty"` // of the custom topology
	Precision *Precision `json:"precision,omitempty"`
	Grid      []Block    `json:"grid"`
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
}

// Values of the axes that have no table of their own elsewhere.
const (
	PolicyChernoff     = "chernoff"
	PolicyUniform      = "uniform"
	FusionLatched      = "latched"
	FusionSimultaneous = "simultaneous"
	TopologyCustom     = "custom"
	WeightsMetropolis  = "metropolis"
	WeightsConstant    = "constant"
	WeightsFastest     = "fastest"
)
