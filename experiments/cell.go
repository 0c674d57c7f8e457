package experiments

import (
	"cmp"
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
	if order := cmp.Or(
		cmp.Compare(a.Protocol, b.Protocol), cmp.Compare(a.Policy, b.Policy), cmp.Compare(a.Fusion, b.Fusion),
		cmp.Compare(a.Topology, b.Topology), cmp.Compare(a.Weights, b.Weights)); order != 0 {
		return order
	}
	return cmp.Or(
		cmp.Compare(a.Reals, b.Reals), cmp.Compare(a.Bits, b.Bits), cmp.Compare(a.Erasure, b.Erasure),
		cmp.Compare(a.Sensors, b.Sensors), cmp.Compare(a.Instance, b.Instance), cmp.Compare(a.Beta, b.Beta),
		cmp.Compare(a.LogInvCost, b.LogInvCost), cmp.Compare(b.Cost, a.Cost), cmp.Compare(a.Truth, b.Truth))
}

// Describe lists the axes that are set, for a message.
func (a *Axes) Describe() string {
	var parts []string
	for _, axis := range axisTable {
		value := axis.Value(a)
		underflowed, repeated := axis.Name == "cost" && a.Cost == 0, axis.Name == "log_inv_cost" && a.Cost > 0
		if !value.Null && value.Text() != "0" && !underflowed && !repeated {
			parts = append(parts, axis.Name+"="+value.Text())
		}
	}
	return strings.Join(parts, " ")
}

// id starts with a letter, so that no spreadsheet takes it for a number.
func (a *Axes) id(edgesDigest string) string {
	if a.Topology != TopologyCustom {
		edgesDigest = ""
	}
	digest := sha256.Sum256(fmt.Appendf(nil, "%s|%d|%x|%x|%d|%d|%s|%s|%s|%s|%x|%d|%d|%x|%s",
		a.Protocol, a.Sensors, a.Cost, a.LogInvCost, a.Truth, a.Instance, a.Policy, a.Fusion,
		a.Topology, a.Weights, a.Beta, a.Reals, a.Bits, a.Erasure, edgesDigest))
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
