package tempering

import (
	"cmp"
	"math"
	"slices"

	"github.com/chernoff/chernoff/bench/protocol/internal/rare"
	"github.com/chernoff/chernoff/theory/estimator"
	"github.com/chernoff/chernoff/theory/portable"
)

const (
	// widestVariance is the largest relative variance of one repeat at which a standard
	// error from a few is trusted. Beyond it, rare large values carry the mean.
	widestVariance = 1.0
	// largestShare is the most that one trial of the mixture may add, as a share of the error.
	// With larger weights the mean is too skewed for its standard error.
	largestShare = 1. / 8
	// mostMixed bounds the memory of the mixture's weights, and how many trials it has.
	mostMixed = 1 << 25
	// noCut leaves tempering only the trials that are too long for the mixture.
	noCut = math.MaxFloat64
)

// part is tempering's term for one wrong decision: its chance above the cut. Each has
// its own repeats, so that the work can go where the variance is.
type part struct {
	*ladder
	size        size
	workPerTape int64
	pilot       repeat
	repeats     []repeat
	// logLargest is the largest chance seen, with no cut. The pilot counts too.
	logLargest float64
}

// repeat is what is kept of an [ascent], so that the cut can still move: for each last tape,
// its share of the chance and its log weight in the mixture.
type repeat struct {
	logChance          float64
	shares, logWeights []float64
}

func (e *estimation) newRepeat(a ascent) repeat {
	r, weigher, sum := repeat{logChance: a.logChance}, e.mixture.newWeigher(e.problem.Model.Hypotheses()), 0.0
	for _, weight := range a.weights {
		sum += weight
	}
	for k, weight := range a.weights {
		r.shares, r.logWeights = append(r.shares, weight/sum), append(r.logWeights, weigher.logWeight(a.tapes[k]))
	}
	return r
}

// share returns that of the tapes with a log weight above low, and at most high.
func (r *repeat) share(low, high float64) (share float64) {
	for k, logWeight := range r.logWeights {
		if logWeight > low && logWeight <= high {
			share += r.shares[k]
		}
	}
	return share
}

func (r *repeat) logBetween(low, high float64) float64 {
	return r.logChance + portable.Log(r.share(low, high))
}

func (p *part) work() int64 { return p.workPerTape * int64(p.size.tapes()) }

// between returns the part's values for a range of log weights. They come from the repeats,
// or from the pilot until there are any.
func (p *part) between(low, high float64) (values rare.Repeats) {
	for _, r := range p.repeats {
		values.AddLog(r.logBetween(low, high))
	}
	if len(p.repeats) == 0 {
		values.AddLog(p.pilot.logBetween(low, high))
	}
	return values
}

func (p *part) above(logCut float64) rare.Repeats { return p.between(logCut, math.Inf(1)) }

// relativeError comes from the spread of the repeats. They are skewed, so those that happen to
// be low also lie close together, and the spread is taken to be at least that which the ladder
// predicts. The share above the cut adds a binomial term to that.
func (p *part) relativeError(above *rare.Repeats) float64 {
	all := p.above(math.Inf(-1))
	odds := portable.Exp(all.LogMean()-above.LogMean()) - 1
	const margin = 2 // since the chains' states are more alike than the pilot could measure
	predicted := margin * (p.variance + float64(wantedCorrelation*odds)) / float64(p.size.tapes()*len(p.repeats))
	return max(above.RelativeError(), math.Sqrt(predicted))
}

// A pilot can be far too low, so a part is judged as if it were this many times its largest
// value so far. The margin falls as repeats bear the pilot out.
const pilotMargin, oneRepeatMargin, leastMargin = 200, 40, 8

// negligible reports whether a part needs no more repeats: because its wrong decision is far
// rarer than the error, or because nearly all its tapes are below the cut.
func (e *estimation) negligible(p *part, logCut, logError float64) bool {
	margins := []float64{pilotMargin, oneRepeatMargin, leastMargin}
	largest := margins[min(len(p.repeats), 2)] * portable.Exp(p.logLargest-logError)
	if largest < e.target {
		return true
	}
	// The tapes of one rung are worth about 50 independent ones, so they can miss such a share.
	const unseenShare = 1. / 50
	share := unseenShare + p.pilot.share(logCut, math.Inf(1))
	for _, r := range p.repeats {
		share += r.share(logCut, math.Inf(1))
	}
	share /= float64(1 + len(p.repeats))
	return share*min(largest, 1) < e.target/4
}

// tally is the estimate so far.
type tally struct {
	rare.Result
	// The variances of the mixture's term and of each part, relative to the square of the whole.
	ofMixture float64
	ofParts   []float64
}

func (e *estimation) tally() tally {
	logMixed, mixedError := meanOf(e.mixed.wrong[:e.belowCut()], e.mixed.trials)
	t, values := tally{Result: rare.Result{LogError: logMixed}}, make([]rare.Repeats, len(e.parts))
	for k, p := range e.parts {
		values[k] = p.above(e.logCut)
		t.LogError = rare.LogAdd(t.LogError, values[k].LogMean())
	}
	variance := func(logChance, relativeError float64) float64 {
		if math.IsInf(logChance, -1) {
			return 0
		}
		deviation := portable.Exp(logChance-t.LogError) * relativeError
		return float64(deviation * deviation)
	}
	t.ofMixture = variance(logMixed, mixedError)
	sum := t.ofMixture
	for k, p := range e.parts {
		relativeError := 1.0 // a part with too few repeats is as uncertain as it is large
		if e.rough {
			relativeError = math.Sqrt(2 * p.variance / float64(pilotSize.tapes()))
		} else if len(p.repeats) >= e.leastRepeats {
			relativeError = p.relativeError(&values[k])
		}
		t.ofParts = append(t.ofParts, variance(values[k].LogMean(), relativeError))
		sum += t.ofParts[k]
	}
	t.SE = math.Sqrt(sum)
	return t
}

// belowCut counts the mixture's wrong trials that are, which come first.
func (e *estimation) belowCut() int {
	count, _ := slices.BinarySearch(e.mixed.wrong, math.Nextafter(e.logCut, math.Inf(1)))
	return count
}

// meanOf returns the log mean of some trials' weights, and its relative standard error. It
// takes the logarithms of those that are not 0. The largest weight counts twice in the variance,
// since a sample mostly has too few of the large ones.
func meanOf(logWeights []float64, trials int) (logMean, relativeError float64) {
	if len(logWeights) == 0 {
		return math.Inf(-1), 1
	}
	logUnit, sum, squares := slices.Max(logWeights), 0.0, 0.0
	for _, logWeight := range logWeights {
		weight := rare.Exp(logWeight - logUnit)
		sum, squares = sum+weight, squares+float64(weight*weight)
	}
	n := float64(trials)
	return logUnit + portable.Log(sum/n), math.Sqrt((squares+1)/(sum*sum) - 1/n)
}

// refine adds work until the estimate can be trusted, and then until it reaches the target
// or the cap. Each addition is large, so that there are few looks at which to stop by luck.
func (e *estimation) refine() (rare.Result, error) {
	for {
		t := e.tally()
		if e.liftCut(t.LogError) || e.raiseCutIfMissed(t.LogError) {
			continue
		}
		if t.LogError < e.logNegligible {
			return rare.Result{}, estimator.TooSmall
		}
		// The parts may have half the variance that the target allows, and the mixture has the rest.
		allowed := float64(e.target * e.target)
		ofParts := float64(t.SE*t.SE) - t.ofMixture
		mixable := e.mixedWork <= e.limit-e.work && e.mixed.trials < mostMixed
		var err error
		switch untrusted, doubtful := e.untrustedPart(t.LogError), e.mixtureDoubtful(t.LogError); {
		case untrusted != nil:
			err = e.establish(untrusted, t.LogError)
		case doubtful && !mixable:
			err = estimator.TooUneven
		case doubtful || mixable && t.ofMixture > allowed-min(ofParts, float64(allowed/2)):
			err = e.mix(e.mixed.trials)
		case t.SE <= e.target || e.rough:
			return t.Result, nil
		default:
			p, count := e.mostUncertain(t)
			if count == 0 {
				return t.Result, nil
			}
			err = e.repeat(p, count)
		}
		if err != nil {
			return rare.Result{}, err
		}
	}
}

// raiseCutIfMissed compares the two methods just above the cut. It leaves out the mixture's two
// largest weights, which may be flukes. If the rest weigh much more than tempering's tapes
// of such weights, tempering has missed a way to err, and the mixture must take it.
func (e *estimation) raiseCutIfMissed(logError float64) bool {
	above := e.mixed.wrong[e.belowCut():]
	if len(above) < 3 {
		return false
	}
	above = above[:len(above)-2]
	logThird := above[len(above)-1]
	logExpected := logError + portable.Log(e.target/4)
	for _, p := range e.parts {
		values, margin := p.between(e.logCut, logThird+math.Ln2), 1.3
		if e.awaitsRepeats(p, logError) { // they will tell better
			margin = 20
		} else if len(p.repeats) == 0 {
			margin = 2
		}
		logExpected = rare.LogAdd(logExpected, values.LogMean()+portable.Log(margin))
	}
	logFound, _ := meanOf(above, e.mixed.trials)
	if logFound <= logExpected {
		return false
	}
	e.logCut = logThird + 2*math.Ln2
	return true
}

// liftCut gives the mixture every trial that it can make, if tempering has next to no tapes
// with weights that the mixture could not measure for the work of the repeats still to come. A
// larger weight can then only be a way that tempering missed, and must not be lost.
func (e *estimation) liftCut(logError float64) bool {
	if e.logCut == noCut {
		return false
	}
	repeatWork := int64(0)
	for _, p := range e.parts {
		if e.awaitsRepeats(p, logError) {
			repeatWork += int64(e.leastRepeats) * p.work()
		}
	}
	trials := float64(e.mixed.trials) * (1 + float64(min(repeatWork, (e.limit-e.work)/4))/float64(e.mixedWork))
	logReach := max(e.logCut, logError+portable.Log(trials*min(largestShare, 2*e.target*e.target)))
	if slices.ContainsFunc(e.parts, func(p *part) bool { return !e.negligible(p, logReach, logError) }) {
		return false
	}
	e.logCut = noCut
	return true
}

// mixtureDoubtful reports whether the mixture has too few trials for the weights that it is
// to measure, or has one or two so large that they may be a way to err.
func (e *estimation) mixtureDoubtful(logError float64) bool {
	// By Markov's inequality, the mean with no cut is seldom so many times the error.
	const suspicious = 4
	logUncut, _ := meanOf(e.mixed.wrong, e.mixed.trials)
	if logUncut > logError+portable.Log(suspicious) {
		return true
	}
	logLargest := logError + portable.Log(largestShare*float64(e.mixed.trials))
	if below := e.belowCut(); below > 0 && e.mixed.wrong[below-1] > logLargest {
		return true
	}
	// Tempering's tapes show what the mixture should find with larger weights.
	logUnreached := math.Inf(-1)
	for _, p := range e.parts {
		logUnreached = rare.LogAdd(logUnreached, p.pilot.logBetween(logLargest, e.logCut))
	}
	return logUnreached > logError+portable.Log(e.target/4)
}

// awaitsRepeats reports whether a part matters, and cannot be trusted yet.
func (e *estimation) awaitsRepeats(p *part, logError float64) bool {
	values := p.above(e.logCut)
	trusted := len(p.repeats) >= e.leastRepeats && values.RelativeVariance() <= widestVariance
	// Repeats may differ much where only a few tapes are above the cut, and so little is at stake.
	slight := len(p.repeats) >= e.leastRepeats && values.LogMean() < logError+portable.Log(e.target)
	return !e.rough && !trusted && !slight && !e.negligible(p, e.logCut, logError)
}

// untrustedPart returns the largest part that awaits repeats, or nil.
func (e *estimation) untrustedPart(logError float64) (largest *part) {
	for _, p := range e.parts {
		if e.awaitsRepeats(p, logError) && (largest == nil || p.logLargest > largest.logLargest) {
			largest = p
		}
	}
	return largest
}

// establish gives a part its least repeats. Those that differ too much are discarded,
// and made again with larger samples.
func (e *estimation) establish(p *part, logError float64) error {
	shortage := estimator.TooLong
	if len(p.repeats) >= e.leastRepeats {
		p.size, p.repeats, shortage = size{p.size.chains, 3 * p.size.states}, nil, estimator.TooUneven
	}
	count := e.leastRepeats - len(p.repeats)
	if leastMargin*portable.Exp(p.logLargest-logError) < e.target || p.pilot.share(e.logCut, math.Inf(1)) < e.target/4 {
		count = 1 // it may yet prove negligible
	}
	switch {
	case p.stuck:
		return estimator.ChainsStuck
	case e.affordable(p) < count:
		return shortage
	}
	return e.repeat(p, count)
}

// mostUncertain returns the part whose variance falls most for its work, and how many repeats
// to add. Many parts that are each negligible can still add up to too much uncertainty.
func (e *estimation) mostUncertain(t tally) (best *part, count int) {
	bestGain := 0.0
	for k, p := range e.parts {
		gain := t.ofParts[k] / float64(int64(max(len(p.repeats), e.leastRepeats))*p.work())
		if gain > bestGain && !p.stuck {
			best, bestGain = p, gain
		}
	}
	if best == nil {
		return nil, 0
	}
	return best, min(max(len(best.repeats)/2, e.leastRepeats-len(best.repeats)), e.affordable(best))
}

// affordable returns how many more repeats of a part the cap allows.
func (e *estimation) affordable(p *part) int { return int(max(e.limit-e.work, 0) / p.work()) }

// repeat adds independent repeats to a part.
func (e *estimation) repeat(p *part, count int) error {
	repeats := make([]repeat, count)
	work, err := e.each(count, e.shareOfLimit(count), func(k int, s *sampler) error {
		a, err := s.climb(p.ladder, p.size)
		repeats[k] = e.newRepeat(a)
		return err
	})
	if err != nil {
		return err
	}
	largest := slices.MaxFunc(repeats, func(a, b repeat) int { return cmp.Compare(a.logChance, b.logChance) })
	p.repeats, p.logLargest = append(p.repeats, repeats...), max(p.logLargest, largest.logChance)
	p.workPerTape = 1 + work/int64(count*p.size.tapes())
	return nil
}

// mix adds trials to the mixture's, and keeps the weights of the wrong ones in order.
func (e *estimation) mix(trials int) error {
	const batches = 8
	played := make([]*mixed, batches)
	work, err := e.each(batches, e.shareOfLimit(batches), func(k int, s *sampler) (err error) {
		played[k], err = s.mix(e.mixture, trials/batches)
		return err
	})
	if err != nil {
		return err
	}
	for _, batch := range played {
		e.mixed.add(batch)
	}
	slices.Sort(e.mixed.wrong)
	e.mixedWork += work
	return nil
}
