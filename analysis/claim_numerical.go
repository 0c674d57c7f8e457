package analysis

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/analysis/internal/stats"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/theory"
)

// The paper's words, as we test them.
const (
	closeFactor   = 2    // "close to": within this factor
	fourTolerance = 0.05 // "four channel uses": within this share of 4
	manyUses      = 6    // "substantially larger than four"
)

func printedRisk(cells) measure { return boundMeasure(theory.Risk, false) }

func overBound(cs cells) Estimate {
	return stats.Ratio(cs.perInstance(cs.risk(true)), cs.perInstance(printedRisk(cs)))
}

// atEnds gives a statistic for the fewest and for the most sensors.
func atEnds(cs cells, y statistic) string {
	sizes := cs.lines("sensors")
	first, last := sizes[0], sizes[len(sizes)-1]
	return fmt.Sprintf("%s for %s and %s for %s", interval(y(first.cells), 3), first.label, interval(y(last.cells), 3), last.label)
}

func fallsWithCost(subject, figure string, cs cells) Claim {
	// A cost counts if the risk there is below that at the next larger cost, for every L.
	falls := func(at cells) bool {
		upTo := cs.where(func(c *cell) bool { return c.LogInvCost <= at[0].LogInvCost })
		return !slices.ContainsFunc(upTo.lines("sensors"), func(l line) bool {
			signs := trend(l.cells, overX, func(cs cells) measure { return cs.risk(false) })
			return signs[len(signs)-1] != -1
		})
	}
	beyondFirst := cs.where(func(c *cell) bool { return c.LogInvCost > cs[0].LogInvCost })
	return holding(beyondFirst, falls).claim(subject+" risk falls as c falls.", figure, "Each cost is set against the next larger one, for every L.")
}

func movesWithSensors(statement, figure string, sign int, cs cells) Claim {
	return holding(cs, func(at cells) bool { return always(sign, trend(at, overSensors, simulatedRisk)) }).claim(statement, figure,
		"At c = 0.01, risk/c is %s. At %s it is %s.", atEnds(cs.where(withCost(1e-2)), riskPerCost), costLabel(cs.smallestCost()[0]), atEnds(cs.smallestCost(), riskPerCost))
}

func followsTheory(statement, figure string, cs cells) Claim {
	return holding(cs, func(at cells) bool {
		return slices.Equal(trend(at, overSensors, simulatedRisk), trend(at, overSensors, printedRisk))
	}).claim(statement, figure, "That is where both move the same way at each step in L. At c = 0.01 the simulated risk over the bound is %s.",
		atEnds(cs.where(withCost(1e-2)), overBound))
}

func (p *Paper) dctClaims() []Claim {
	dct := p.cells("dct")
	latched := p.cells("fusion").where(func(c *cell) bool { return c.Fusion == experiments.FusionLatched })
	four := holding(latched, func(at cells) bool {
		low, high := at.mean(meanChannelUses).Interval(confidence)
		return low >= 4*(1-fourTolerance) && high <= 4*(1+fourTolerance)
	})
	most := slices.MaxFunc(dct, func(a, b *cell) int { return cmp.Compare(a.channelUses.Max, b.channelUses.Max) })
	rare := Claim{"Now and then a trial needs far more than four channel uses.", NotReproduced, fmt.Sprintf(
		"The most in %d trials was %.3g per sensor, with L = %d and %s; we count %d as far more.",
		dct.trials(), most.channelUses.Max, most.Sensors, costLabel(most), manyUses), "dct-channel-uses"}
	if most.channelUses.Max >= manyUses {
		rare.Status = Reproduced
	}
	return []Claim{
		fallsWithCost("DCT's", "fig1-dct-simulated", dct),
		movesWithSensors("DCT's risk falls as L grows.", "compare-dct", -1, dct),
		followsTheory("DCT's trends agree with Theorem 3.", "compare-dct", dct),
		four.claim("DCT needs four channel uses per sensor on average.", "dct-channel-uses",
			"That is to within %g%%, with the latched rule. At %s it needs %s, and the simultaneous rule %s.", 100*fourTolerance,
			costLabel(latched.smallestCost()[0]), interval(latched.smallestCost().mean(meanChannelUses), 4),
			interval(p.cells("fusion").smallestCost().where(func(c *cell) bool { return c.Fusion != experiments.FusionLatched }).mean(meanChannelUses), 3)),
		rare,
	}
}

// initLead is how much longer initialization takes than the rest.
func initLead(cs cells) Estimate {
	return stats.Difference(cs.perInstance(meanInitSteps), cs.perInstance(func(c *cell) Estimate { return c.afterInit.Mean() }))
}

func radiusClaim(statement, figure, rule string, cs cells, holds func(radius, sensors float64) bool) Claim {
	claim := Claim{Statement: statement, Status: Reproduced, Figure: figure}
	var means []string
	for _, l := range cs.lines("sensors") {
		radius := func(c *cell) Estimate { return stats.Exact(c.bound("radius", "").Value) }
		if slices.ContainsFunc(l.cells, func(c *cell) bool { return !holds(radius(c).Value, float64(c.Sensors)) }) {
			claim.Status = NotReproduced
		}
		means = append(means, fmt.Sprintf("%.3g for %s", l.mean(radius).Value, l.label))
	}
	claim.Evidence = fmt.Sprintf("Tested as %s, in every instance. The mean radius of our graphs is %s.", rule, strings.Join(means, ", "))
	return claim
}

func (p *Paper) ringClaims() []Claim {
	ring := p.cells("cct-ring")
	dominates := holding(ring, func(at cells) bool {
		return !slices.ContainsFunc(at.lines("sensors"), func(l line) bool { return !positive(initLead(l.cells)) })
	})
	return []Claim{
		radiusClaim("The ring's spanning height is linear in L.", "fig3-ring", "a radius within 1.5 of L/4", ring,
			func(radius, sensors float64) bool { return math.Abs(radius-sensors/4) <= 1.5 }),
		fallsWithCost("On the ring, CCT's", "fig4-cct-ring-simulated", ring),
		movesWithSensors("On the ring, CCT's risk rises as L grows.", "compare-cct-ring", 1, ring),
		dominates.claim("On the ring, the consensus dominates the time.", "compare-cct-ring",
			"At c = 0.01 its share of the time is %s.", atEnds(ring.where(withCost(1e-2)), initShare)),
		followsTheory("On the ring, the trends agree with Theorem 6.", "compare-cct-ring", ring),
	}
}

// overVariants tests a claim on our main reading of the tree, and on the others.
func (p *Paper) overVariants(statement, figure string, test func(cells) bool, evidence string) Claim {
	variants := []line{{"Metropolis weights", p.cells("cct-tree")}}
	for _, l := range p.cells("weights").lines("weights") {
		if l.label != experiments.WeightsMetropolis {
			variants = append(variants, line{l.label + " weights", l.cells})
		}
	}
	variants = append(variants, line{"weak sensors", p.cells("weak-sensors")})
	claim := Claim{Statement: statement, Status: NotReproduced, Figure: figure}
	var never []string
	for k, v := range variants {
		r := holding(v.cells, test)
		switch {
		case r.status() == NotReproduced:
			never = append(never, v.label)
			continue
		case k == 0:
			claim.Status = r.status()
		case claim.Status == NotReproduced:
			claim.Status = InRange
		}
		claim.Evidence += fmt.Sprintf("With %s it holds %s. ", v.label, r)
	}
	if len(never) > 0 {
		claim.Evidence += fmt.Sprintf("It holds at no cost tried with %s. ", strings.Join(never, ", nor with "))
	}
	claim.Evidence += evidence
	return claim
}

func (p *Paper) treeClaims() []Claim {
	tree := p.cells("cct-tree")
	var dips []string
	for _, at := range by(p.cells("weak-sensors"), overX.value) {
		least := slices.MinFunc(at.lines("sensors"), func(a, b line) int { return cmp.Compare(riskPerCost(a.cells).Value, riskPerCost(b.cells).Value) })
		dips = append(dips, least.label+" at "+costLabel(at.cells[0]))
	}
	return []Claim{
		radiusClaim("The tree's spanning height grows as log L.", "compare-cct-tree", "a radius of at most log₂ L", tree,
			func(radius, sensors float64) bool { return radius <= math.Log2(sensors) }),
		fallsWithCost("On the tree, CCT's", "fig6-cct-tree-simulated", tree),
		p.overVariants("On the tree, CCT's risk falls until L = 15, and then rises.", "cct-weights",
			func(at cells) bool { return slices.Equal(trend(at, overSensors, simulatedRisk), []int{-1, -1, 1}) },
			fmt.Sprintf("With the paper's sensors and c = 0.01, risk/c is %s.", atEnds(tree.where(withCost(1e-2)), riskPerCost))),
		p.overVariants("A weaker reading of that: the risk first falls with L, and later rises.", "cct-weak-sensors",
			func(at cells) bool {
				signs := trend(at, overSensors, simulatedRisk)
				return signs[0] == -1 && signs[len(signs)-1] == 1
			}, fmt.Sprintf("With weak sensors the mean risk is least for %s.", strings.Join(dips, "; "))),
		p.overVariants("On the tree, the test is the longer phase for small L, and the consensus for L = 20.", "cct-phases",
			func(at cells) bool {
				small := initLead(at.where(withSensors(5)))
				small.Value = -small.Value
				return positive(small) && positive(initLead(at.where(withSensors(20))))
			}, fmt.Sprintf("With the paper's sensors and c = 0.01, the consensus's share is %s.", atEnds(tree.where(withCost(1e-2)), initShare))),
		p.overVariants("On the tree, Theorem 6 is close to the simulation.", "compare-cct-tree",
			func(at cells) bool {
				return !slices.ContainsFunc(at.lines("sensors"), func(l line) bool {
					low, high := overBound(l.cells).Interval(confidence)
					return !(low >= 1.0/closeFactor && high <= closeFactor)
				})
			}, fmt.Sprintf("We take close to mean within a factor of %d for every L. At c = 0.01 the simulated risk over the bound is %s.",
				closeFactor, atEnds(tree.where(withCost(1e-2)), overBound))),
	}
}
