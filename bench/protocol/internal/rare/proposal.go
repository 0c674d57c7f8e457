package rare

import (
	"cmp"
	"math"
	"slices"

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

// A proposal draws outcomes by inversion, in order of their advance. It is an
// even mixture of tilts, from the truth itself to somewhat beyond the direction.
type proposal struct {
	choices []choice
	guide   [1 << guideBits]int32 // the first choice that a word's top bits allow
}

const guideBits = 8

// A choice is an outcome as a proposal draws it.
type choice struct {
	first, last uint64 // the words that draw it
	// weight is the truth's chance over the proposal's, and height the factor on
	// a particle's height. For an interval, weight is instead the logarithm of what
	// multiplies the density.
	weight, height float64
	*symbol
}

func newProposal(outcomes []outcome, r *route) *proposal {
	d, steepest := &r.direction, 1.25*r.haste
	slices.SortStableFunc(outcomes, func(a, b outcome) int { return cmp.Compare(d.advance(a.gains), d.advance(b.gains)) })
	// The further apart the two ends are, the more tilts it takes to fill the gap.
	_, overlap := tilt(outcomes, d, 0.5)
	tilts := int(min(2+float64(math.Sqrt(max(-16*overlap, 0))*r.haste), 64)) + 1
	mixture := make([]float64, len(outcomes))
	for k := range tilts {
		chances, _ := tilt(outcomes, d, steepest*float64(k)/float64(tilts-1))
		for at, chance := range chances {
			mixture[at] += chance / float64(tilts)
		}
	}
	p := new(proposal)
	const scale, spare = 1 << 52, 12 // chances are whole multiples of 1/scale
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
		c := choice{used << spare, (used+shares[at])<<spare - 1, exp(o.logAction + o.logChance - logShare), r.heightOf(d.advance(o.gains)), o.symbol}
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
	return c.low + float64(c.width*(float64(int64((word-c.first)>>1))/float64(int64((c.last-c.first)>>1))))
}

// A route is the way to one wrong decision, for one pool: its direction, and the
// proposals of its sensors.
type route struct {
	direction
	againstTruth direction // as if the truth were the only rival
	// haste, at least 1, steepens the direction for steering the particles.
	haste     float64
	leading   [][]outcome // of each of its sensors, while the decision leads
	problem   *Problem
	alphabets [][]*alphabet // [sensor][action]
	// proposals is indexed by sensor, then by leader or by M + action. Each is
	// made when it is first needed.
	proposals map[int][]*proposal
}

func newRoute(problem *Problem, alphabets [][]*alphabet, sensors []int, decision int) *route {
	r := &route{problem: problem, alphabets: alphabets, proposals: map[int][]*proposal{}}
	for _, l := range sensors {
		r.leading = append(r.leading, outcomesOf(alphabets[l], problem.Mix[l][decision]))
		r.proposals[l] = make([]*proposal, problem.Model.Hypotheses()+problem.Model.Actions())
	}
	thresholds := problem.Thresholds[sensors[0]][decision]
	r.againstTruth = directionAgainst(problem.Truth, decision, thresholds)
	r.direction = findDirection(r.leading, thresholds, r.againstTruth, problem.Truth)
	return r
}

func (r *route) makeProposal(sensor, index int) *proposal {
	var mix []float64
	if action := index - r.problem.Model.Hypotheses(); action < 0 {
		mix = r.problem.Mix[sensor][index]
	} else {
		mix = append(make([]float64, action), 1)
	}
	r.proposals[sensor][index] = newProposal(outcomesOf(r.alphabets[sensor], mix), r)
	return r.proposals[sensor][index]
}
