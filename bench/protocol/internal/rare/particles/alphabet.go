package particles

import (
	"math"
	"slices"

	"github.com/chernoff/chernoff/bench/protocol/internal/rare"
	"github.com/chernoff/chernoff/theory/estimator"
	"github.com/chernoff/chernoff/theory/portable"
	"github.com/chernoff/chernoff/theory/random"
	"github.com/chernoff/chernoff/theory/sensor"
)

// An alphabet is what one sensor can observe with one action. It covers what is
// usual under any hypothesis, however rare that is under the truth.
type alphabet struct {
	truth   sensor.Distribution
	symbols []symbol
	curves  []curve // by hypothesis; nil for a discrete family
}

// A symbol is one value of a discrete family, or a short interval of a
// continuous one. An interval's chance and gains are those of its middle, and
// serve only to shape proposals.
type symbol struct {
	logChance float64   // under the truth
	gains     []float64 // what it adds to each score
	// An interval has a width, and the alphabet that gives its densities.
	low, width float64
	alphabet   *alphabet
}

// curve is a log density, offset + slope·y + curvature·(y − centre)².
type curve struct{ offset, slope, curvature, centre float64 }

func (c *curve) at(y float64) float64 {
	gap := y - c.centre
	return c.offset + float64(c.slope*y) + float64(c.curvature*gap*gap)
}

// curveOf returns false for a family that it does not know.
func curveOf(law sensor.Distribution) (curve, bool) {
	switch law := law.(type) {
	case sensor.Gaussian:
		offset := -portable.Log(law.SD * math.Sqrt(2*math.Pi))
		return curve{offset: offset, curvature: -0.5 / (law.SD * law.SD), centre: law.Mean}, true
	case sensor.Exponential:
		return curve{offset: -portable.Log(law.Mean), slope: -1 / law.Mean}, true
	}
	return curve{}, false
}

// newAlphabet takes one law for each hypothesis.
func newAlphabet(laws []sensor.Distribution, truth int) (*alphabet, error) {
	a := &alphabet{truth: laws[truth]}
	if _, discrete := a.truth.(sensor.Discrete); discrete {
		return a, a.listValues(laws, truth)
	}
	for _, law := range laws {
		c, known := curveOf(law)
		if !known {
			return nil, estimator.UnknownFamily
		}
		a.curves = append(a.curves, c)
	}
	a.listIntervals(laws, truth)
	return a, nil
}

// tableEntries bounds what the alphabet adds to the tables: its gains, and a choice
// for each symbol in every proposal that uses the action, towards each decision.
func (a *alphabet) tableEntries(p *Problem, l, action int) int {
	const overhead = 24 // a proposal's guide, in choices
	uses := 0
	for _, mix := range p.Mix[l] {
		if mix[action] > 0 || p.Policy != nil {
			uses++
		}
	}
	hypotheses := len(p.Mix[l])
	gains := len(a.symbols) / 4 // a gain takes about a quarter of the room of a choice
	return hypotheses * (gains + uses*(len(a.symbols)+overhead))
}

// digit is the unit to which discrete log-likelihoods are rounded. Sums of them
// are exact, so scores that tie in exact arithmetic still do.
const digit = 0x1p-34

// tieBreak is the gap between neighbours in an order for ties. All of an order's
// gaps together stay below a quarter of a digit.
const tieBreak = digit / 1024

// LeastThreshold is the smallest threshold that a tie does not clear.
const LeastThreshold = digit / 2

func (a *alphabet) listValues(laws []sensor.Distribution, truth int) error {
	const mostValues = 1 << 15 // so Poisson rates may lie about 30,000 apart
	first, logChances := logMasses(laws, truth)
	if len(logChances) > mostValues {
		return estimator.TooLarge
	}
	for k, logChance := range logChances {
		if math.IsInf(logChance, -1) { // then no hypothesis allows it
			continue
		}
		gains := make([]float64, len(laws))
		for j, law := range laws {
			gains[j] = float64(math.Round(law.LogLikelihood(float64(first+k))/digit) * digit)
		}
		own := gains[truth]
		for j := range gains {
			gains[j] -= own
		}
		a.symbols = append(a.symbols, symbol{logChance: logChance, gains: gains})
	}
	return nil
}

// logMasses returns the truth's log chances of first, first + 1, and so on.
func logMasses(laws []sensor.Distribution, truth int) (first int, logChances []float64) {
	poisson, isPoisson := laws[truth].(sensor.Poisson)
	first, masses := laws[truth].(sensor.Discrete).Masses()
	for _, mass := range masses {
		logChances = append(logChances, portable.Log(mass))
	}
	if !isPoisson {
		return first, logChances
	}
	// Its table leaves out the tails. Extend it by P(k) = P(k − 1)·λ/k.
	logRatio := func(k int) float64 { return portable.Log(poisson.Rate / float64(k)) }
	for _, law := range laws {
		otherFirst, others := law.(sensor.Discrete).Masses()
		slices.Reverse(logChances)
		for ; first > otherFirst; first-- {
			logChances = append(logChances, logChances[len(logChances)-1]-logRatio(first))
		}
		slices.Reverse(logChances)
		for next := first + len(logChances); next < otherFirst+len(others); next++ {
			logChances = append(logChances, logChances[len(logChances)-1]+logRatio(next))
		}
	}
	return first, logChances
}

// tail returns points from y towards a limit, between which the density falls by
// about e², until it is far below any chance that is estimated.
func (c *curve) tail(y, limit float64) (points []float64) {
	for range estimator.LargestExponent / 2 {
		next := y - 2/(c.slope+float64(2*c.curvature*(y-c.centre)))
		if !(min(y, limit) < next && next < max(y, limit)) {
			break
		}
		y, points = next, append(points, next)
	}
	return points
}

// listIntervals cuts up the range of each law, the whole span of them, and the
// truth's tails within that span. About 300 intervals in all keep the density nearly flat
// within each. They shape only the proposal, since a weight uses the exact density.
func (a *alphabet) listIntervals(laws []sensor.Distribution, truth int) {
	var edges []float64
	cut := func(low, high float64, pieces int) {
		for k := range pieces + 1 {
			edges = append(edges, low+float64((high-low)*float64(k)/float64(pieces)))
		}
	}
	for _, law := range laws {
		low, high := law.(sensor.Continuous).Range()
		cut(low, high, max(192/len(laws), 24))
	}
	first, last := slices.Min(edges), slices.Max(edges)
	cut(first, last, 96)
	low, high := laws[truth].(sensor.Continuous).Range()
	edges = slices.Concat(edges, a.curves[truth].tail(low, first), a.curves[truth].tail(high, last))
	slices.Sort(edges)
	edges = slices.Compact(edges)
	for k, low := range edges[:len(edges)-1] {
		s := symbol{gains: make([]float64, len(laws)), low: low, width: edges[k+1] - low, alphabet: a}
		s.logChance = a.gainsAt(low+float64(s.width/2), truth, s.gains) + portable.Log(s.width)
		a.symbols = append(a.symbols, s)
	}
}

// gainsAt stores the gains of a continuous observation, and returns its log
// density under the truth.
func (a *alphabet) gainsAt(y float64, truth int, gains []float64) float64 {
	own := a.curves[truth].at(y)
	for j := range gains {
		gains[j] = a.curves[j].at(y) - own
	}
	return own
}

// observe draws from the truth itself, and returns the gains. It may use the scratch.
func (a *alphabet) observe(stream *random.Stream, truth int, scratch []float64) []float64 {
	if a.curves != nil {
		a.gainsAt(a.truth.(sensor.Continuous).Sample(stream), truth, scratch)
		return scratch
	}
	k := 0
	for rest := stream.Float64(); k < len(a.symbols)-1; k++ {
		if rest -= rare.Exp(a.symbols[k].logChance); rest < 0 {
			break
		}
	}
	return a.symbols[k].gains
}
