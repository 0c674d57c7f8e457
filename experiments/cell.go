package experiments

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"strconv"
	"strings"

	"github.com/chernoff/chernoff/theory"
	"github.com/chernoff/chernoff/theory/portable"
)

// Axes is one value for each axis. An axis that does not concern the protocol
// is zero.
type Axes struct {
	Protocol         string
	Sensors          int
	Cost, LogInvCost float64
	Truth, Instance  int
	Policy, Fusion   string
	Topology         string
	Weights          string
	Beta             float64
	Reals, Bits      int
	Erasure          float64
	// Model is a key of [Spec.Models], or empty; the value of its axis is spelt as in the file. Contrast is 0 unless
	// the study names its models, or sweeps the contrast.
	Model    string
	Contrast float64
	// Parameters has the value of each parameter that the protocol declares.
	Parameters theory.ParameterValues
	// A target stands in place of a cost: TargetError alone, or the other two together. Cost, LogInvCost and
	// Asymmetry are then 0 in an experiment's cells. A run folder's cells have those that were found.
	TargetError, TargetFalseAlarm, TargetMiss float64
	// Asymmetry is k, but 0 stands for 1; see [Axes.K].
	Asymmetry float64
	// SNR is the axis snr_db: the decibels that are added to the signal of the model's table.
	SNR float64
	// hasSNR tells 0 dB from a study or a model without that axis.
	hasSNR bool
	shown  shownModel

	// A baseline or a user's protocol carries its version and traits, since the program may not have it.
	declared bool
	version  string
	traits   theory.Traits
}

// Cell is one setting to simulate.
type Cell struct {
	// ID is a hash of the axes' exact values, and of a custom graph's edges.
	ID string
	Axes
	// DefaultBeta says that Beta came from the graph, not from the file.
	DefaultBeta bool
}

// Scheme returns what theory knows of the protocol.
func (a *Axes) Scheme() theory.Scheme {
	if a.declared {
		return theory.Declaration{Name: a.Protocol, Version: a.version, Traits: a.traits}.Scheme()
	}
	scheme, _ := theory.SchemeNamed(a.Protocol)
	return scheme
}

// Channel returns the links' settings.
func (a *Axes) Channel() theory.Channel {
	return theory.Channel{Reals: a.Reals, Bits: a.Bits, Erasure: a.Erasure}
}

// Siblings reports whether two settings differ in nothing but the truth.
func (a *Axes) Siblings(b *Axes) bool {
	other := *b
	other.Truth = a.Truth
	return *a == other
}

// Compare gives the fixed order of cells. Those that differ only in truth and
// cost are next to each other, and the truth varies fastest.
func (a *Axes) Compare(b *Axes) int {
	if a.shown.rank != b.shown.rank {
		return a.shown.rank - b.shown.rank
	}
	for k := range axesInOrder {
		axis := &axesInOrder[k]
		if axis.Name == "sensors" && a.Parameters != b.Parameters { // they end the protocol's own settings
			return a.Parameters.Compare(b.Parameters)
		}
		if order := axis.field.compare(a, b); order != 0 {
			return order
		}
	}
	return 0
}

// Describe lists the axes that are set, for a message. It gives a target, and not the thresholds found for it.
func (a *Axes) Describe() string {
	var parts []string
	a = new(a.AsWritten())
	for _, axis := range axisTable {
		value := axis.Value(a)
		underflowed, repeated := axis.Name == "cost" && a.Cost == 0, axis.Name == "log_inv_cost" && a.Cost > 0
		if !value.Null && value.Text() != "0" && !underflowed && !repeated && !axis.neutralIn(a) {
			parts = append(parts, axis.Name+"="+value.Text())
		}
	}
	for name, value := range a.Parameters.All() {
		parts = append(parts, name+"="+RealValue(value).Text())
	}
	return strings.Join(parts, " ")
}

// id starts with a letter, so that no spreadsheet takes it for a number.
func (a *Axes) id(edgesDigest string) string {
	if a.Topology != TopologyCustom {
		edgesDigest = ""
	}
	text := make([]byte, 0, 256)
	for k := range leadingAxes {
		text = append(leadingAxes[k].field.appendExact(text, a), '|')
	}
	text = append(text, edgesDigest...)
	for k := range trailingAxes {
		if axis := &trailingAxes[k]; !axis.neutralIn(a) {
			text = axis.field.appendExact(fmt.Appendf(text, "|%s=", axis.Name), a)
		}
	}
	for name, value := range a.Parameters.All() {
		text = strconv.AppendFloat(fmt.Appendf(text, "|%s=", name), value, 'x', -1, 64)
	}
	digest := sha256.Sum256(text)
	return "c" + hex.EncodeToString(digest[:8])
}

// costOf returns exp(−x). If x is the logarithm of a short decimal, it returns
// that decimal, so that both ways of writing a cost name the same cell.
func costOf(x float64) float64 {
	cost := portable.Exp(-x)
	short, _ := strconv.ParseFloat(strconv.FormatFloat(cost, 'g', 10, 64), 64)
	if -portable.RoundedLog(short) == x {
		return short
	}
	return cost
}
