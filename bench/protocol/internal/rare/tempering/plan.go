package tempering

import (
	"errors"
	"math"

	"github.com/chernoff/chernoff/bench/protocol/internal/rare"
	"github.com/chernoff/chernoff/theory/estimator"
	"github.com/chernoff/chernoff/theory/portable"
)

const (
	// leastMixed is the fewest trials of the mixture for each hypothesis. It does not fall with
	// the precision asked for, since it sets how rare a way to err may be and still be found.
	leastMixed, roughMixed = 5000, 1000
	// With T the pilots' estimate, the cut is at usualCut·T, and a trial of the mixture is
	// given up once its weight is below T/floorBelow.
	usualCut, floorBelow = 100, 1000
	// A trial of the mixture may take horizonFactor times the steps of the longest plain trial.
	horizonFactor = 50
)

// plan runs the pilots, makes the mixture, plays its least trials, and sets the cut.
func (e *estimation) plan() (*lawMaker, *plainTrials, error) {
	maker, err := newLawMaker(e.problem)
	if err != nil {
		return nil, nil, err
	}
	usual, err := e.playPlainly(maker)
	if err != nil {
		return nil, nil, err
	}
	// The truth is part of the mixture, so no weight is large beside so common an error.
	const commonErrors = 5
	var pilots []ascent
	logChance := portable.Log(float64(usual.errors) / float64(max(usual.trials, 1)))
	if usual.errors < commonErrors {
		if pilots, logChance, err = e.runPilots(maker); err != nil {
			return nil, nil, err
		}
	}

	// Half of the tilts go evenly to the wrong decisions, and half by their chances.
	hypotheses := e.problem.Model.Hypotheses()
	shares, even := make([]float64, hypotheses), 1.0
	for k, p := range e.parts {
		shares[p.wrong], even = float64(portable.Exp(pilots[k].logChance-logChance)/2), 0.5
	}
	for j := range shares {
		if j != e.problem.Truth {
			shares[j] += even / float64(hypotheses-1)
		}
	}
	if e.mixture, err = newMixture(e.problem, maker, usual, shares); err != nil {
		return nil, nil, err
	}
	e.mixture.horizon, e.mixture.logFloor = usual.horizon(pilots), max(logChance-portable.Log(floorBelow), e.logNegligible)
	for k, p := range e.parts {
		p.pilot = e.newRepeat(pilots[k])
		p.logLargest = p.pilot.logChance
	}
	e.logCut = logChance + portable.Log(usualCut)
	trials := leastMixed * hypotheses
	if e.rough {
		trials = roughMixed * hypotheses
	}
	return maker, usual, e.mix(trials)
}

// plainTrials is what some trials under the truth have shown.
type plainTrials struct {
	laws                      [][]law
	trials, errors, undecided int
	// longest is the most steps of one that decided. The rest are means over those.
	longest                      int
	probes, linkDraws, nodeDraws float64
}

func (e *estimation) playPlainly(maker *lawMaker) (*plainTrials, error) {
	const (
		trials   = 200
		mostWork = 4_000_000 // where the sensors differ from the model, a trial may never end
		// The first trials are played twice. The chains do that too, but the mixture does not,
		// and its result could not be verified if the protocol broke the rules on randomness.
		replayed = 32
	)
	laws, err := maker.laws(e.problem.Truth, 1)
	if err != nil {
		return nil, err
	}
	usual := &plainTrials{laws: laws}
	_, err = e.each(1, mostWork, func(_ int, s *sampler) error {
		err := s.independent(laws, trials, func(t *tape) error {
			usual.add(t, e.problem)
			if usual.trials > replayed {
				return nil
			}
			return s.start(t.clone())
		})
		if s.spare.overlong() {
			usual.add(s.spare, e.problem)
		}
		return err
	})
	if errors.Is(err, estimator.TooLong) {
		err = nil
	}
	return usual, err
}

func (u *plainTrials) add(t *tape, p *Problem) {
	u.trials++
	if t.decision < 0 {
		u.undecided++
		return
	}
	if t.decision != p.Truth {
		u.errors++
	}
	u.longest = max(u.longest, t.steps)
	average := func(mean *float64, rows [][]entry) {
		entries := 0
		for _, row := range rows {
			entries += len(row)
		}
		*mean += (float64(entries) - *mean) / float64(u.trials-u.undecided)
	}
	y := p.layout()
	average(&u.probes, t.rows[:y.sensors])
	average(&u.nodeDraws, t.rows[y.nodeRow(-1):y.linkRow(0)])
	average(&u.linkDraws, t.rows[y.linkRow(0):])
}

// horizon is the most steps of a trial of the mixture. Where many trials never end, it is
// so low that they take only a few times the work of the others.
func (u *plainTrials) horizon(pilots []ascent) int {
	const leastFactor = 4
	horizon := horizonFactor * u.longest
	if u.undecided > 0 {
		horizon = min(horizon, leastFactor*u.longest*u.trials/u.undecided)
	}
	for _, a := range pilots {
		for _, t := range a.tapes {
			horizon = max(horizon, 2*t.steps)
		}
	}
	return max(horizon, 1)
}

// runPilots makes a part for each wrong decision that may matter. It returns their
// pilots, and the sum of those estimates.
func (e *estimation) runPilots(maker *lawMaker) (pilots []ascent, logChance float64, err error) {
	logChance = math.Inf(-1)
	for _, wrong := range maker.closestFirst(e.problem) {
		var l *ladder
		var a ascent
		logIrrelevant := max(logChance+portable.Log(e.target/(10*pilotMargin)), e.logNegligible)
		// A repeat costs about half as much as the pilot, so a longer pilot is of no use.
		limit := min(2*e.limit/int64(e.leastRepeats+2), e.limit-e.work)
		work, err := e.each(1, limit, func(_ int, s *sampler) (err error) {
			l, a, err = s.pilot(maker, wrong, logIrrelevant)
			return err
		})
		switch neverDecided := len(a.tapes) == 0; {
		case neverDecided && (err == nil || errors.Is(err, estimator.TooLong) && maker.rulesOut):
			e.unseen |= 1 << wrong
		case err != nil:
			return nil, 0, err
		case l != nil:
			p := &part{ladder: l, workPerTape: 1 + work/int64(pilotSize.tapes())}
			p.size = e.sizeFor(p)
			e.parts, pilots = append(e.parts, p), append(pilots, a)
			logChance = rare.LogAdd(logChance, a.logChance)
		}
	}
	return pilots, logChance, nil
}

// sizeFor returns the size at which the least repeats mostly reach the target.
func (e *estimation) sizeFor(p *part) size {
	const (
		// Repeats are sized for a relative variance between these. Above it, they grow too skewed for
		// a standard error from a few. Below it, more repeats need less memory than larger ones.
		leastVariance, usualVariance = 0.025, 0.16
		// A chain of leastStates is six autocorrelation times long. Shorter ones skew the repeats.
		leastStates             = 6 * wantedCorrelation
		leastChains, mostChains = 4, 16
	)
	variance := min(max(float64(e.leastRepeats)*e.target*e.target/2, leastVariance), usualVariance)
	// Small repeats of the usual variance are better than large ones that the cap forbids.
	affordable := float64(e.limit / (p.workPerTape * int64(e.leastRepeats*e.problem.Model.Hypotheses())))
	tapes := max(min(p.variance/variance, affordable), p.variance/usualVariance)
	chains := min(max(math.Ceil(tapes/leastStates), leastChains), mostChains)
	return size{int(chains), int(max(math.Ceil(tapes/chains), leastStates))}
}
