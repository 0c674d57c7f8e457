package particles

import (
	"cmp"
	"slices"

	"github.com/chernoff/chernoff/bench/protocol/internal/rare"
	"github.com/chernoff/chernoff/theory/portable"
)

// An outcome is an action with a symbol.
type outcome struct {
	*symbol
	logAction float64
}

// outcomesOf lists what a sensor can meet with a mix of actions.
func outcomesOf(alphabets []*alphabet, mix []float64) []outcome {
	var outcomes []outcome
	for action, share := range mix {
		if share <= 0 {
			continue
		}
		logAction := portable.Log(share)
		for k := range alphabets[action].symbols {
			outcomes = append(outcomes, outcome{&alphabets[action].symbols[k], logAction})
		}
	}
	return outcomes
}

// A proposal draws outcomes by inversion, in order of their increments. It is an even
// mixture of tilts, from the truth itself to somewhat beyond each direction. Since the
// truth is among them, no likelihood ratio exceeds about the number of tilts.
type proposal struct {
	choices []choice
	guide   [1 << guideBits]int32 // the first choice that a word's top bits allow
}

// guideBits makes the guide about as long as the alphabet of a continuous sensor.
const guideBits = 8

// A choice is an outcome as a proposal draws it.
type choice struct {
	first, last uint64 // the words that draw it
	// weight is the truth's chance over the proposal's, and potential the factor on
	// a particle's potential. For an interval, weight is instead the logarithm of what
	// multiplies the density.
	weight, potential float64
	*symbol
}

func newProposal(outcomes []outcome, directions []direction) *proposal {
	d := &directions[0]
	slices.SortStableFunc(outcomes, func(a, b outcome) int {
		return cmp.Compare(d.increment(a.gains), d.increment(b.gains))
	})
	mixture := make([]float64, len(outcomes))
	for _, along := range directions {
		multiples := multiplesAlong(outcomes, &along)
		for _, multiple := range multiples {
			chances, _ := tilt(outcomes, &along, multiple)
			for at, chance := range chances {
				mixture[at] += chance / float64(len(multiples)*len(directions))
			}
		}
	}
	return tabulate(outcomes, mixture, d)
}

// multiplesAlong returns multiples of a direction, from 0 to 1¼, whose tilts overlap their
// neighbours. It halves the gap with the largest Bhattacharyya distance, while that is large.
func multiplesAlong(outcomes []outcome, d *direction) []float64 {
	const (
		// At this distance the overlap Σ√(pq) of two laws is still 0.78.
		farApart = 0.25
		// Only hypotheses dozens of deviations apart need as many.
		mostMultiples = 48
	)
	distance := func(low, high float64) float64 {
		_, first := tilt(outcomes, d, low)
		_, middle := tilt(outcomes, d, (low+high)/2)
		_, last := tilt(outcomes, d, high)
		return float64((first+last)/2) - middle
	}
	multiples := []float64{0, 0.625, 1.25}
	distances := []float64{distance(multiples[0], multiples[1]), distance(multiples[1], multiples[2])}
	for len(multiples) < mostMultiples && slices.Max(distances) > farApart {
		k := slices.Index(distances, slices.Max(distances))
		multiples = slices.Insert(multiples, k+1, (multiples[k]+multiples[k+1])/2)
		low, middle, high := multiples[k], multiples[k+1], multiples[k+2]
		distances = slices.Replace(distances, k, k+1, distance(low, middle), distance(middle, high))
	}
	return multiples
}

// tabulate makes a proposal with the given chances.
func tabulate(outcomes []outcome, mixture []float64, d *direction) *proposal {
	p := new(proposal)
	// Chances are rounded to whole numbers over scale, so that a weight is exactly that
	// of the law that is drawn. The other bits of a word are spare.
	const scale, spare = 1 << 52, 12
	used, largest := uint64(0), slices.Index(mixture, slices.Max(mixture))
	shares := make([]uint64, len(mixture))
	for at, chance := range mixture {
		shares[at] = uint64(chance * scale)
		used += shares[at]
	}
	shares[largest] += scale - used
	used = 0
	for at, o := range outcomes {
		if shares[at] == 0 {
			continue
		}
		logShare := portable.Log(float64(shares[at]) / scale)
		c := choice{
			first: used << spare, last: (used+shares[at])<<spare - 1, symbol: o.symbol,
			weight: rare.Exp(o.logAction + o.logChance - logShare), potential: potentialOf(d.increment(o.gains)),
		}
		if o.width > 0 {
			c.weight = o.logAction + portable.Log(o.width) - logShare
		}
		p.choices, used = append(p.choices, c), used+shares[at]
	}
	at := int32(0)
	for top := range p.guide {
		for p.choices[at].last < uint64(top)<<(64-guideBits) {
			at++
		}
		p.guide[top] = at
	}
	return p
}

func (p *proposal) draw(word uint64) *choice {
	at := p.guide[word>>(64-guideBits)]
	for p.choices[at].last < word {
		at++
	}
	return &p.choices[at]
}

// place returns the point of an interval that the word stands for.
func (c *choice) place(word uint64) float64 {
	// Halved, the words fit an int64, which converts faster than a uint64.
	offset, length := int64((word-c.first)>>1), int64((c.last-c.first)>>1)
	return c.low + float64(c.width*(float64(offset)/float64(length)))
}
