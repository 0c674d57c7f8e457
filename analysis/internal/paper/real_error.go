package paper

import (
	"fmt"
	"strings"

	"github.com/chernoff/chernoff/analysis/internal/figure"
	"github.com/chernoff/chernoff/analysis/internal/layout"
	"github.com/chernoff/chernoff/analysis/internal/ranking"
)

// The real errors at which the tests are compared: a usual one, and one that CCT
// does not beat at its fastest setting.
const usualError, smallError = 1e-6, 1e-30

const timeErrorFigure, timeMessagesFigure = "time-error", "time-messages"

// slowInstances warns of the mean time of pairwise. docs/accuracy.md has the measurement.
const slowInstances = "Pairwise is far slower on rare instances, so its mean time and that mean's interval " +
	"are often too low."

func (p *Paper) realErrorFigures() []*figure.Figure {
	cs := p.cells("real-error")
	figures := figure.Comparison(cs, usualError)
	for _, f := range figures {
		f.Caption += fmt.Sprintf(" The sensors are the paper's, over %d instances, and cct and relay run on its tree.", instancesOf(cs))
		f.Caption += " " + slowInstances
	}
	return figures
}

// ranking is the table of the tests at a real error.
func (p *Paper) ranking(target float64) layout.Table {
	return layout.NewTable(ranking.Rankings(ranking.Problems(p.cells("real-error")), []ranking.Level{{Error: target}}, nil)[0])
}

func (p *Paper) realErrorClaims() []Claim {
	claims := []Claim{p.setUpClaim()}
	for _, ours := range []string{"relay", "pairwise"} {
		var evidence []string
		for _, target := range []float64{usualError, smallError} {
			time, messages := p.againstDCT(ours, target)
			evidence = append(evidence, time, messages)
		}
		claims = append(claims, Claim{
			Statement: "Our " + ours + " against DCT, at equal error",
			Evidence:  strings.Join(evidence, " "), Figure: timeMessagesFigure,
		})
	}
	return claims
}

// standings returns two tests at a real error. They are nil unless both are ranked.
func (p *Paper) standings(first, second string, target float64) (a, b *ranking.Standing) {
	both := ranking.Problems(p.cells("real-error").Where(withProtocol(first, second)))[0].AtError(target)
	switch {
	case !both[0].Ranked() || !both[1].Ranked():
		return nil, nil
	case both[0].Axes.Protocol == first:
		return both[0], both[1]
	}
	return both[1], both[0]
}

// againstDCT sets one of our tests against DCT. The first sentence is on time, and the second on messages.
func (p *Paper) againstDCT(ours string, target float64) (time, messages string) {
	own, dct := p.standings(ours, "dct", target)
	if own == nil || own.AtMost || dct.AtMost {
		return fmt.Sprintf("The grid does not bring both %s and DCT to %s.", ours, short(target)), ""
	}
	ratio, _ := own.RatioTo(dct)
	return fmt.Sprintf("At %s, %s takes %s times as long as DCT.", short(target), ours, withLimits(ratio, 3)),
		fmt.Sprintf("It sends %s messages per sensor, and DCT %s.",
			withLimits(own.ChannelUsesInterval(), 3), withLimits(dct.ChannelUsesInterval(), 3))
}

// setUpClaim says how much of CCT's time is its initialization.
func (p *Paper) setUpClaim() Claim {
	claim := Claim{Statement: "CCT's set-up, at a real error of " + short(smallError), Figure: timeErrorFigure}
	cct, central := p.standings("cct", "central", smallError)
	if cct == nil || cct.AtMost || central.AtMost {
		claim.Evidence = "Not measured, since the grid does not bring both to that error."
		return claim
	}
	whole, _ := cct.RatioTo(central)
	claim.Evidence = fmt.Sprintf("CCT takes %s times as long as the centralised test. Of its %s steps, %s are its "+
		"initialization, or %.0f%%. Without that it takes %s times as long.",
		withLimits(whole, 3), interval(cct.Steps, 3), interval(cct.InitSteps, 3), 100*cct.InitSteps.Value/cct.Steps.Value,
		withLimits(cct.RatioAfterSetUp(central), 3))
	return claim
}
