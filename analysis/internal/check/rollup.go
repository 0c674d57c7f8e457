package check

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// VerdictRow counts one bound's verdicts, in the order of [Verdicts].
type VerdictRow struct {
	Label  string
	Counts []int
	// logSlacks are those of the findings that reached a verdict.
	logSlacks []float64
}

// RollUp counts the verdicts of each bound, in the order of the theorems.
func RollUp(findings []*Finding) []VerdictRow {
	var rows []VerdictRow
	index := map[string]int{}
	for _, f := range findings {
		at, known := index[f.Label()]
		if !known {
			at, index[f.Label()] = len(rows), len(rows)
			rows = append(rows, VerdictRow{Label: f.Label(), Counts: make([]int, len(Verdicts()))})
		}
		rows[at].Counts[slices.Index(Verdicts(), f.Verdict)]++
		if f.Verdict != Inconclusive && !math.IsNaN(f.LogSlack) && !math.IsInf(f.LogSlack, 0) {
			rows[at].logSlacks = append(rows[at].logSlacks, f.LogSlack)
		}
	}
	slices.SortStableFunc(rows, func(a, b VerdictRow) int { return compareLabels(a.Label, b.Label) })
	return rows
}

// compareLabels orders bounds by their theorems. Padding the number puts thm2
// before thm10.
func compareLabels(a, b string) int {
	key := func(label string) string {
		stem := stemOf(label)
		if number, isTheorem := strings.CutPrefix(stem, "thm"); isTheorem {
			return fmt.Sprintf("%3s", number)
		}
		return stem
	}
	return strings.Compare(key(a), key(b))
}

// stemOf returns the theorem or protocol that a bound is part of.
func stemOf(name string) string { return name[:max(strings.LastIndex(name, "."), 0)] }

// Count returns how often the bound got a verdict.
func (r VerdictRow) Count(verdict Verdict) int { return r.Counts[slices.Index(Verdicts(), verdict)] }

// Slack gives the range of the factor by which the estimates keep to the bound.
// Below 1 they are on its wrong side.
func (r VerdictRow) Slack() string {
	if len(r.logSlacks) == 0 {
		return ""
	}
	return FactorRange(slices.Min(r.logSlacks), slices.Max(r.logSlacks))
}

// FactorRange writes the range between two factors, given by their logarithms.
func FactorRange(logLeast, logMost float64) string {
	write := func(log float64) string {
		if factor := math.Exp(log); factor >= 999.5 && factor < 1e6 {
			unit := math.Pow10(int(math.Log10(factor)) - 2)
			return fmt.Sprintf("%.0f", math.Round(factor/unit)*unit)
		}
		return exponential(log)
	}
	if least, most := write(logLeast), write(logMost); least != most {
		return least + " to " + most
	}
	return write(logLeast)
}
