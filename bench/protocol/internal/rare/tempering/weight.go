package tempering

import (
	"cmp"
	"math"
	"slices"

	"github.com/chernoff/chernoff/bench/protocol/internal/rare"
	"github.com/chernoff/chernoff/theory/portable"
)

// weigher gives any tape its weight in the mixture. It has the scratch space of one goroutine.
type weigher struct {
	*mixture
	logLikelihoods, ratios, shocks []float64
	// By tilt, its density over the truth's: the logarithm where all sensors follow it, and
	// the product where some do. ofSensor is the logarithm for one sensor.
	ofAll, ofSensor []float64
	ofSome          []product
	ofRegimes       []product
}

func (m *mixture) newWeigher(hypotheses int) *weigher {
	return &weigher{
		mixture: m, logLikelihoods: make([]float64, hypotheses+1),
		ofAll: make([]float64, len(m.tilts)), ofSensor: make([]float64, len(m.tilts)), ofSome: make([]product, len(m.tilts)),
	}
}

// logWeight returns log w. It is +Inf for a trial that is too long for the mixture to make.
func (s *weigher) logWeight(t *tape) float64 {
	if t.decision >= 0 && t.steps > s.horizon {
		return math.Inf(1)
	}
	loss := uint64(s.erasure*0x1p63) << 1
	ofLinks := s.logOfRows(t.rows[s.linkRow(0):], s.ofLinks, func(word uint64) float64 {
		if word < loss {
			return min(badLink/s.erasure, largestRatio)
		}
		return (1 - badLink) / (1 - s.erasure)
	})
	ofNodes := s.logOfRows(t.rows[s.nodeRow(-1):s.linkRow(0)], s.ofNodes, extremeWordRatio)
	return -(s.logOfObservations(t.rows[:s.sensors]) + ofLinks + ofNodes)
}

// logOfRows returns the log density of some rows of words under a mixture of regimes, over
// their true one. It takes that ratio for one extreme draw.
func (s *weigher) logOfRows(rows [][]entry, regimes []regime, ratio func(word uint64) float64) float64 {
	s.beginRegimes(regimes)
	used := false
	for _, row := range rows {
		s.ratios = s.ratios[:0]
		for k := range row {
			s.ratios, used = append(s.ratios, ratio(row[k].word)), true
		}
		s.addRow(regimes)
	}
	if !used {
		return 0
	}
	return logSum(s.ofRegimes)
}

func (s *weigher) beginRegimes(regimes []regime) {
	s.ofRegimes = s.ofRegimes[:0]
	for _, r := range regimes {
		s.ofRegimes = append(s.ofRegimes, product{value: r.share})
	}
}

// addRow takes in the row whose ratios are in s.ratios, by the forward recursion of a hidden
// Markov chain: given the draws so far, the next is extreme with some chance, and so its
// density over the true one is 1 − chance + chance·ratio.
func (s *weigher) addRow(regimes []regime) {
	for k := 1; k < len(regimes); k++ {
		r, total := regimes[k], &s.ofRegimes[k]
		chance := r.enter
		for _, ratio := range s.ratios {
			extreme := float64(chance * ratio)
			density := 1 - chance + extreme
			total.times(density)
			if r.stay != r.enter {
				chance = r.enter + float64((r.stay-r.enter)*(extreme/density))
			}
		}
	}
}

// logOfObservations is [weigher.logOfRows] for the sensors' rows.
func (s *weigher) logOfObservations(rows [][]entry) float64 {
	s.beginRegimes(s.ofSensors)
	s.shocks = s.shocks[:0]
	for k, t := range s.tilts {
		s.ofAll[k], s.ofSome[k] = 0, product{value: shareOfSomeTilted * t.share}
	}
	for l, row := range rows {
		s.addSensor(l, row)
		s.addRow(s.ofSensors)
		for probe, ratio := range s.ratios {
			if probe == len(s.shocks) {
				s.shocks = append(s.shocks, 1)
			}
			s.shocks[probe] = min(s.shocks[probe]*(1-s.shockReach+float64(s.shockReach*ratio)), largestRatio)
		}
	}
	ofShocks := product{value: shareOfShocks}
	for _, ratio := range s.shocks {
		ofShocks.times(1 - s.shockChance + float64(s.shockChance*ratio))
	}
	s.ofRegimes = append(append(s.ofRegimes, ofShocks), s.ofSome...)
	for k, t := range s.tilts {
		s.ofRegimes = append(s.ofRegimes, product{shareOfAllTilted * t.share, s.ofAll[k]})
	}
	return logSum(s.ofRegimes)
}

// addSensor takes a sensor's probes into the tilts, and leaves their outliers' ratios in s.ratios.
func (s *weigher) addSensor(l int, row []entry) {
	clear(s.ofSensor)
	s.ratios = s.ratios[:0]
	for _, e := range row {
		truth := &s.truth[l][e.action]
		logLikelihoods := truth.at(e.observation, s.logLikelihoods)
		for k := range s.tilts {
			w := &s.tilts[k].laws[l][e.action]
			s.ofSensor[k] -= float64((1-w.beta)*w.logRatio(logLikelihoods)) + w.logNormaliser
		}
		s.ratios = append(s.ratios, truth.outliers.ratio(e.observation))
	}
	for k, logRatio := range s.ofSensor {
		s.ofAll[k] += logRatio
		excess := max(logRatio-100, 0) // beyond that the other term is lost in rounding
		s.ofSome[k].logUnit += excess
		s.ofSome[k].times(1 - s.chanceOfSome + float64(s.chanceOfSome*rare.Exp(logRatio-excess)))
	}
}

// product is value·exp(logUnit). It spares a logarithm for each factor.
type product struct{ value, logUnit float64 }

// times takes a factor of at most [largestRatio].
func (p *product) times(factor float64) {
	p.value *= factor
	if p.value > 1e30 || p.value < 1e-30 {
		*p = product{1, p.log()}
	}
}

func (p *product) log() float64 { return p.logUnit + portable.Log(p.value) }

// logSum returns the logarithm of the sum of some products.
func logSum(terms []product) float64 {
	largest := slices.MaxFunc(terms, func(a, b product) int { return cmp.Compare(a.logUnit, b.logUnit) }).logUnit
	sum := 0.0
	for _, term := range terms {
		sum += float64(term.value * rare.Exp(term.logUnit-largest))
	}
	return largest + portable.Log(sum)
}
