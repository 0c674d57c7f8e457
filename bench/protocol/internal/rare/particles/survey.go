package particles

import (
	"math"
	"slices"

	"github.com/chernoff/chernoff/bench/protocol/internal/rare"
	"github.com/chernoff/chernoff/theory/estimator"
	"github.com/chernoff/chernoff/theory/portable"
)

const (
	// surveys is how often a decision that may matter is followed. Three are enough to
	// show whether they disagree.
	surveys = 3
	// widestGap is the most by which the logarithms of surveys differ, a factor of 55,
	// before they are taken to disagree.
	widestGap = 4
	// The steps after the end of a survey, and those after a horizon, may each hold the
	// relative error over this, as a share of the error. That is lost in the noise.
	negligibleBelowTarget = 500
	// A decision whose surveys disagree may hold the relative error over this.
	doubtfulBelowTarget = 10
)

// survey follows each wrong decision until what may still come is negligible, and sets
// the horizons. They leave out at most about target/250 of the candidates.
//
// It reports whether it has settled which decisions matter. Pools that are too small
// for a decision mostly find far too little, and would leave it out unnoticed. What
// shows this is that they also disagree with each other.
func (e *estimation) survey(size int) (settled bool, err error) {
	logNegligible := portable.Log(e.target / negligibleBelowTarget / float64(len(e.decisions)))
	candidates := make([][]float64, len(e.decisions)) // log chances, by decision and step
	// logLeast sums each decision's least finding, so that one lucky survey cannot make
	// the rest look negligible. logDoubtful is the most that disagreeing surveys may hide.
	logLeast, logDoubtful := math.Inf(-1), math.Inf(-1)
	e.logUnit = math.Inf(-1)
	for k, d := range e.decisions {
		count, sampler := surveys, e.newSampler(d, size)
		if d.logBound < logLeast+logNegligible {
			count = 1
		}
		least, most := math.Inf(1), math.Inf(-1)
		for range count {
			found, total, err := e.follow(sampler, size, logLeast, logNegligible)
			if err != nil {
				return false, err
			}
			least, most = min(least, total), max(most, total)
			candidates[k] = addLogChances(candidates[k], found, -portable.Log(float64(count)))
		}
		logLeast = rare.LogAdd(logLeast, least)
		for _, logChance := range candidates[k] {
			e.logUnit = rare.LogAdd(e.logUnit, logChance)
		}
		// If a logarithm is normal with deviation σ, the mean lies σ²/2 above its centre.
		if gap := most - least; gap > widestGap {
			logDoubtful = max(logDoubtful, min(most+float64(gap*gap), d.logBound))
		}
	}
	if math.IsInf(e.logUnit, -1) {
		return false, estimator.NoWrongDecision
	}
	negligibleShare := rare.Exp(logLeast + logNegligible - e.logUnit)
	for k, d := range e.decisions {
		d.horizon, d.share = 0, 0
		for step, logChance := range slices.Backward(candidates[k]) {
			d.share += rare.Exp(logChance - e.logUnit)
			if d.horizon == 0 && d.share > negligibleShare {
				d.horizon = step + 1
			}
		}
	}
	return logDoubtful < logLeast+portable.Log(e.target/doubtfulBelowTarget), nil
}

// follow returns the log chances of a decision's candidates, by step and in all. It stops
// when the remainder is negligible beside their total, or beside logOthers.
func (e *estimation) follow(
	s sampler, size int, logOthers, logNegligible float64,
) (byStep []float64, total float64, err error) {
	// Dozens of repeats must follow, so a survey that takes a sixteenth of the cap is
	// hopeless. All tuning together may take half.
	limit := min(e.probes+e.limit/16, e.limit/2)
	s.reset(e.nextKey())
	// A window closes span − 1 steps after it opens, so the remainders are read that late.
	remainders := make([]float64, e.problem.span()-1)
	total = math.Inf(-1)
	for step := 0; int64(step) < e.problem.LastStep; step++ {
		if e.probes >= limit {
			return nil, 0, estimator.TooLong
		}
		if err := e.step(s, size); err != nil {
			return nil, 0, err
		}
		e.probes += e.probesPerStep(size)
		byStep, remainders = append(byStep, s.logCandidates()), append(remainders, s.logRemainder())
		total = rare.LogAdd(total, byStep[step])
		if remainders[step] <= max(total, logOthers)+logNegligible {
			break
		}
	}
	return byStep, total, nil
}

// addLogChances adds the terms, each times exp(logFactor), to the sums.
func addLogChances(sums, terms []float64, logFactor float64) []float64 {
	for k, term := range terms {
		if k == len(sums) {
			sums = append(sums, math.Inf(-1))
		}
		sums[k] = rare.LogAdd(sums[k], term+logFactor)
	}
	return sums
}
