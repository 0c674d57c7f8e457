package check

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
)

// VerdictRow counts one bound's verdicts, in the order of [Verdicts].
type VerdictRow struct {
	Label  string
	Counts []int
	// Why is the reason of the first finding that settles nothing.
	Why string
}

// RollUp counts the verdicts of each bound, in the order of the theorems.
func RollUp(findings []*Finding) []VerdictRow {
	var rows []VerdictRow
	for _, f := range findings {
		at := slices.IndexFunc(rows, func(r VerdictRow) bool { return r.Label == f.Label() })
		if at < 0 {
			at, rows = len(rows), append(rows, VerdictRow{Label: f.Label(), Counts: make([]int, len(Verdicts()))})
		}
		rows[at].Counts[slices.Index(Verdicts(), f.Verdict)]++
		if f.Verdict == Inconclusive || f.Verdict == NotApplicable {
			rows[at].Why = cmp.Or(rows[at].Why, f.Reason)
		}
	}
	// Padding the theorem's number puts thm2 before thm10.
	key := func(r VerdictRow) string {
		stem, _, _ := strings.Cut(r.Label, ".")
		if number, isTheorem := strings.CutPrefix(stem, "thm"); isTheorem {
			return fmt.Sprintf("%3s", number)
		}
		return stem
	}
	slices.SortStableFunc(rows, func(a, b VerdictRow) int { return strings.Compare(key(a), key(b)) })
	return rows
}

// Overall is the gravest conclusive verdict that the bound got anywhere.
func (r VerdictRow) Overall() Verdict {
	for _, verdict := range []Verdict{Fail, Refuted, Pass, Inconclusive} {
		if r.Counts[slices.Index(Verdicts(), verdict)] > 0 {
			return verdict
		}
	}
	return NotApplicable
}
