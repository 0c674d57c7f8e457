package tempering

import (
	"math"

	"github.com/chernoff/chernoff/theory/portable"
)

// ladder is the way from β = 0 to β = 1 for one wrong decision, as a pilot found it.
type ladder struct {
	wrong int
	// rungs start at β = 0. The last step, to β = 1, needs no rung of its own.
	rungs []rung
	// variance is the relative variance of an estimate, times the tapes on each rung.
	variance float64
	// stuck says that on some rung the chains did not forget their ancestors.
	stuck bool
}

// size is the number of Markov chains on each rung, and of the states that each keeps.
// Waste-free SMC wants few and long chains, since short ones stay near their ancestors
// and skew the repeats.
type size struct{ chains, states int }

func (z size) tapes() int { return z.chains * z.states }

// ascent is one climb of a ladder. Its estimate of the wrong decision's chance is unbiased.
// The last rung's tapes, with their weights, are a sample of the trials that make that decision.
type ascent struct {
	logChance float64
	tapes     []*tape
	weights   []float64
}

// rung is one tempered law, and how to sample from it.
type rung struct {
	laws [][]law
	// step leads to the next β.
	step float64
	moves
	// spacing is the number of moves between the states that a chain keeps.
	spacing int
}

func (s *sampler) climb(l *ladder, z size) (a ascent, err error) {
	var ancestors []*tape
	for k := range l.rungs {
		var drawn *sample
		if r := &l.rungs[k]; k == 0 {
			drawn, err = s.first(r.laws, l.wrong, z.tapes())
		} else {
			drawn, err = s.grow(ancestors, r, z.states)
		}
		if err != nil {
			return ascent{}, err
		}
		ancestors = s.ascend(&a, drawn, l.rungs[k].step, z)
		if ancestors == nil {
			break
		}
	}
	return a, nil
}

// ascend takes a step in β, and returns the ancestors of the next rung's chains. There are
// none if no tape made the wrong decision, and the estimate is then 0.
func (s *sampler) ascend(a *ascent, drawn *sample, step float64, z size) []*tape {
	weights, logSum := drawn.weigh(step)
	*a = ascent{a.logChance + logSum - portable.Log(float64(z.tapes())), drawn.tapes, weights}
	if weights == nil {
		return nil
	}
	return drawn.resample(weights, z.chains, &s.reader.random.Stream)
}

// The pilot's choices.
const (
	// It has so many chains, which keep so many states each.
	pilotChains, pilotStates = 8, 24
	// A step in β is as long as leaves an effective sample of half the tapes, the usual
	// rule. But it is at most longestStep, since even weights may only mean that the
	// sample has missed a tail, which the chains at the next β can still find.
	longestStep = 0.25
	// shortestStep ends the search where no step leaves half.
	shortestStep = 0x1p-14
	// wantedAcceptance is near the best rate for a random walk in many dimensions.
	wantedAcceptance = 0.3
	// mostEdits keeps a move local on a rung where nearly all are accepted.
	mostEdits = 64
	// wantedCorrelation is the autocorrelation time of the kept states, in states. Keeping
	// more would cost memory and add little.
	wantedCorrelation = 2.0
	// A chain must be several autocorrelation times long for that time to be measured.
	measurableCorrelation = pilotStates / 4.0
	// At widestSpacing a chain makes thousands of moves. If that is too few, it is stuck.
	widestSpacing = 512
	// roughSpacing is enough for the order of magnitude of a chance. That is all that is
	// needed of one above e^logCommon, which the mixture can measure by itself.
	roughSpacing, logCommon = 12, -7
)

var pilotSize = size{pilotChains, pilotStates}

// pilot builds a ladder while it climbs it. It returns no ladder if no trial makes the wrong
// decision, or once the chance has fallen below logIrrelevant: Z(β) bounds the true chance of
// the trials whose evidence favours that decision, and the mixture finds the others.
func (s *sampler) pilot(maker *lawMaker, wrong int, logIrrelevant float64) (l *ladder, a ascent, err error) {
	l = &ladder{wrong: wrong}
	r := rung{moves: moves{edits: 16}, spacing: 4}
	var ancestors []*tape
	for beta := 0.0; beta < 1; beta += r.step {
		if r.laws, err = maker.laws(wrong, beta); err != nil {
			return nil, a, err
		}
		var drawn *sample
		correlation := 1.0
		switch {
		case beta == 0:
			drawn, err = s.first(r.laws, wrong, pilotSize.tapes())
		case beta > 0.5 && a.logChance > logCommon:
			drawn, correlation, err = s.tune(ancestors, &r, roughSpacing)
		default:
			drawn, correlation, err = s.tune(ancestors, &r, widestSpacing)
		}
		if err != nil {
			return nil, a, err
		}
		r.step = drawn.nextStep(1 - beta)
		ancestors = s.ascend(&a, drawn, r.step, pilotSize)
		if ancestors == nil || a.logChance < logIrrelevant {
			return nil, a, nil
		}
		l.variance += float64((float64(pilotSize.tapes())/effectiveSize(a.weights) - 1) * min(correlation, wantedCorrelation))
		l.stuck = l.stuck || r.spacing == widestSpacing && correlation > measurableCorrelation
		l.rungs = append(l.rungs, r)
	}
	return l, a, nil
}

// tune grows the chains of a rung, with more moves until they mix, and sets the
// rung's moves and spacing from what it saw. It returns the autocorrelation time too.
func (s *sampler) tune(ancestors []*tape, r *rung, widest int) (grown *sample, correlation float64, err error) {
	r.fitTo(ancestors, s.reader.sensors)
	r.spacing = min(r.spacing, widest)
	for {
		s.tried, s.accepted = 0, 0
		if grown, err = s.grow(ancestors, r, pilotStates); err != nil {
			return nil, 0, err
		}
		// With n edits the rate is about a^n, which gives the n for another rate.
		rate := min(max(float64(s.accepted)/float64(s.tried), 0.05), 0.6)
		edits := float64(r.edits) * portable.Log(wantedAcceptance) / portable.Log(rate)
		r.edits = min(max(int(math.Round(edits)), 1), mostEdits)

		correlation = grown.correlation(r.spacing)
		atWidest := r.spacing == widest
		// The measured time is noisy, so the spacing follows it only part of the way.
		change := min(correlation/wantedCorrelation, 2.5)
		if change < 1 {
			change = math.Sqrt(change)
		}
		r.spacing = min(max(int(math.Round(float64(r.spacing)*change)), 2), widest)
		if correlation <= measurableCorrelation || atWidest {
			return grown, correlation, nil
		}
	}
}

// fitTo aims the edits at rows as long as those of some tapes.
func (m *moves) fitTo(tapes []*tape, sensors int) {
	m.typical, m.others = make([]int, len(tapes[0].rows)), nil
	for row := range m.typical {
		total := 0
		for _, t := range tapes {
			total += len(t.rows[row])
		}
		m.typical[row] = (total + len(tapes) - 1) / len(tapes)
		if row >= sensors && total > 0 {
			m.others = append(m.others, row)
		}
	}
}

// correlation is the autocorrelation time of λ. Where sensors stop at their own thresholds, λ hardly
// varies, and only the trials' lengths show a slow chain. So half of their time counts too, while
// the spacing is small. Beyond that, one chain of unusual length would make the rung look stuck.
func (s *sample) correlation(spacing int) float64 {
	const widestForLengths = 32
	correlation := s.correlationOf(func(t *tape) float64 { return t.logRatio })
	if spacing < widestForLengths {
		correlation = max(correlation, s.correlationOf(func(t *tape) float64 { return float64(t.length) })/2)
	}
	return correlation
}

// correlationOf estimates the integrated autocorrelation time of some figure along the
// pilot's chains: the variance of a chain's mean, over that of a mean of independent states.
func (s *sample) correlationOf(figure func(*tape) float64) float64 {
	var means [pilotChains]float64
	overall := 0.0
	for k, t := range s.tapes {
		means[k/pilotStates] += figure(t) / pilotStates
		overall += figure(t) / (pilotChains * pilotStates)
	}
	between, total := 0.0, 0.0
	for k, t := range s.tapes {
		ofChain, ofState := means[k/pilotStates]-overall, figure(t)-overall
		between, total = between+float64(ofChain*ofChain), total+float64(ofState*ofState)
	}
	if total <= float64(1e-18*overall*overall) { // a constant, but for rounding
		return 1
	}
	return pilotStates * between / total
}

// nextStep returns the step in β, which is at most what is left. It is a multiple of
// shortestStep, so that the steps add up to exactly 1.
func (s *sample) nextStep(left float64) float64 {
	share := func(step float64) float64 {
		weights, _ := s.weigh(step)
		return effectiveSize(weights) / float64(len(s.tapes))
	}
	if left <= longestStep && share(left) >= 1./3 { // a very short last step would not repay its rung
		return left
	}
	step := 0.0
	for part := longestStep; part >= shortestStep; part /= 2 {
		if longer := step + part; longer <= min(left, longestStep) && share(longer) >= 0.5 {
			step = longer
		}
	}
	return max(step, shortestStep)
}

// effectiveSize is (Σw)²/Σw².
func effectiveSize(weights []float64) float64 {
	sum, squares := 0.0, 0.0
	for _, weight := range weights {
		sum, squares = sum+weight, squares+float64(weight*weight)
	}
	return sum * sum / squares
}
