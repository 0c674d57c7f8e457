package paper

import (
	"fmt"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/analysis/internal/check"
)

// theorems lists each theorem that `check` can judge. Where a printed form is
// refuted, the last field says what is left standing.
var theorems = []struct {
	number                    int
	statement, figure, stands string
}{
	{2, "no test is faster than |log c|/I", "optimal", "It holds as printed where I* = I, and with I* for I everywhere (erratum 1)."},
	{3, "DCT's error, time, risk and moments", "dct-limit", "The printed moments have a stray factor c (erratum 2)."},
	{4, "DCT is asymptotically optimal, with four channel uses", "optimal", "DCT is optimal only where I* = I (erratum 1)."},
	{6, "CCT's error, time, risk and moments", "compare-cct-tree", "The printed risk holds where |log max I| ≥ 1 (erratum 3)."},
	{7, "CCT is optimal up to a constant", "compare-cct-tree", "It is, but the printed constant can be too small (errata 1 and 3)."},
	{8, "DCT with quantised messages", "dct-bits", "The printed moments have a stray factor c (erratum 2)."},
	{9, "CCT with quantised messages", "cct-bits", ""},
	{10, "DCT with erasures", "dct-erasure", "The printed moments have a stray factor c (erratum 2)."},
	{12, "CCT with erasures", "cct-erasure", ""},
}

func (p *Paper) theoremClaims() []Claim {
	claims := []Claim{p.consensusClaim()}
	for _, theorem := range theorems {
		claim := Claim{Statement: fmt.Sprintf("Theorem %d: %s.", theorem.number, theorem.statement), Status: Reproduced, Figure: theorem.figure}
		parts := map[check.Verdict][]string{}
		for _, row := range check.RollUp(p.findings) {
			if part, ours := strings.CutPrefix(row.Label, fmt.Sprintf("thm%d.", theorem.number)); ours {
				parts[row.Overall()] = append(parts[row.Overall()], part)
			}
		}
		for _, group := range []struct {
			check.Verdict
			words string
		}{{check.Fail, "Fail"}, {check.Refuted, "Refuted"}, {check.Pass, "Pass"}, {check.Inconclusive, "Not settled"}, {check.NotApplicable, "Cannot be tested"}} {
			if len(parts[group.Verdict]) > 0 {
				claim.Evidence += fmt.Sprintf("%s: %s. ", group.words, strings.Join(parts[group.Verdict], ", "))
			}
		}
		switch {
		case len(parts[check.Fail]) > 0 || len(parts[check.Pass]) == 0:
			claim.Status = NotReproduced
		case len(parts[check.Refuted]) > 0:
			claim.Status, claim.Evidence = InRange, theorem.stands+" "+claim.Evidence
		}
		claim.Evidence = strings.TrimSpace(claim.Evidence)
		claims = append(claims, claim)
	}
	return claims
}

// consensusClaim tests the direction of Theorem 1 that CCT relies on.
func (p *Paper) consensusClaim() Claim {
	cs := slices.Concat(p.cells("cct-ring"), p.cells("cct-tree"), p.cells("weights"))
	largest := 0.0
	for _, c := range cs {
		largest = max(largest, c.Bound("spectral_radius", "").Value)
	}
	claim := Claim{"Theorem 1: consensus converges if the spectral radius is below 1.", Reproduced, fmt.Sprintf(
		"The largest spectral radius among the ring's and the tree's weights is %.4f, and %d of their %d trials failed to finish. The converse is not simulated.",
		largest, cs.Truncated(), cs.Trials()), "cct-weights"}
	if largest >= 1 || cs.Truncated() > 0 {
		claim.Status = NotReproduced
	}
	return claim
}
