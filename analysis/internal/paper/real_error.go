package paper

import (
	"fmt"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/analysis/internal/figure"
	"github.com/chernoff/chernoff/analysis/internal/study"
)

// The real errors at which the tests are compared: a usual one, and one that CCT
// does not beat at its fastest setting.
const usualError, smallError = 1e-6, 1e-30

const timeErrorFigure, timeMessagesFigure = "time-error", "time-messages"

func (p *Paper) realErrorFigures() []*figure.Figure {
	cs := p.cells("real-error")
	figures, _ := figure.Comparison(cs, usualError)
	for _, f := range figures {
		f.Caption += fmt.Sprintf(" The sensors are the paper's, over %d instances, and cct and relay run on its tree.", instancesOf(cs))
	}
	return figures
}

// ranking is the one-line result at a real error.
func (p *Paper) ranking(target float64) string {
	return p.cells("real-error").Problems()[0].Headline(study.Level{Error: target})
}

func (p *Paper) realErrorClaims() []Claim {
	var claims []Claim
	for _, target := range []float64{usualError, smallError} {
		claims = append(claims, Claim{Statement: "Five tests at a real error of " + short(target), Evidence: p.ranking(target), Figure: timeErrorFigure})
	}
	for _, ours := range []string{"relay", "pairwise"} {
		evidence := make([]string, 2)
		for k, target := range []float64{usualError, smallError} {
			evidence[k] = fmt.Sprintf("At %s %s.", short(target), p.againstDCT(ours, target))
		}
		claims = append(claims, Claim{Statement: "Our " + ours + " against DCT, at equal error", Evidence: strings.Join(evidence, " "), Figure: timeMessagesFigure})
	}
	return claims
}

// againstDCT sets one of our tests against DCT, on time and on messages.
func (p *Paper) againstDCT(ours string, target float64) string {
	standings := p.cells("real-error").Where(withProtocol(ours, "dct")).Problems()[0].AtError(target)
	if slices.ContainsFunc(standings, func(s *study.Standing) bool { return !s.Ranked() || s.AtMost }) {
		return "the grid does not bring both to that error"
	}
	own, dct, ratio := standings[1], standings[0], standings[1].Ratio
	if own.Axes.Protocol != ours { // the ratio is to the faster one, so turn it over
		own, dct, ratio = dct, own, ratio.Scale(1/(ratio.Value*ratio.Value))
	}
	return fmt.Sprintf("%s takes %s times as long as DCT, and sends %s messages per sensor against DCT's %s",
		ours, interval(ratio, 3), interval(own.ChannelUses, 3), interval(dct.ChannelUses, 3))
}
