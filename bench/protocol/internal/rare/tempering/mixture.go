package tempering

import (
	"math"

	"github.com/chernoff/chernoff/theory/portable"
)

// mixture is a broad law of whole trials, in which many ways to err are common.
//
// A trial draws one law for its observations, and independently one for its links and one
// for its nodes' own random numbers. Its weight w is the chance of its tape under the truth,
// over that under the whole mixture, whichever laws it drew.
//
//	Share  Observations
//	0.4    Every sensor draws from a tempered law, at β = 0, ¼, ½ or ¾. That reaches deadlines.
//	0.2    The same for one or two sensors, while the others follow the truth.
//	0.1    The truth.
//	0.15   The truth, with one or two outliers. That reaches alarms.
//	0.075  The truth, with a run of outliers at one sensor.
//	0.075  The truth, with a shock: an outlier at about three sensors in the same probe.
//
//	Share  Links                                    Share  A node's first number in a step
//	0.5    As they are                              0.75   As it is
//	0.25   Down nine times in ten                   0.25   Once or twice very near 0 or 1
//	0.25   The same, but in bursts on one link
type mixture struct {
	layout
	truth [][]law
	// tilts has the tempered laws of every wrong decision. chanceOfSome is that of a sensor
	// to follow one, where only some do.
	tilts        []tilt
	tiltChoice   choice
	chanceOfSome float64
	// The laws with extreme draws. The first of each list has none.
	ofSensors, ofLinks, ofNodes []regime
	// The chance of a shock in each probe, and that of a sensor to feel it.
	shockChance, shockReach float64

	erasure float64
	// horizon is the most steps of a trial, and logFloor the weight below which it is given up.
	horizon  int
	logFloor float64
}

const (
	shareOfAllTilted, shareOfSomeTilted, shareOfShocks = 0.4, 0.2, 0.075
	// badLink is the chance that a link is down in an extreme draw.
	badLink = 0.9
	// usualExtremes is the mean number of extreme draws, or tilted sensors, in a trial.
	usualExtremes = 1.5
)

var tiltBetas = [...]float64{0, 0.25, 0.5, 0.75}

// tilt is one tempered law, with its share of all of them.
type tilt struct {
	laws  [][]law
	share float64
}

// regime is a hidden Markov chain along one row of a tape, which says whether each draw is
// usual or extreme. After a usual draw, and at the start, the next is extreme with the chance
// enter. After an extreme one it is so with the chance stay.
type regime struct{ share, enter, stay float64 }

// newMixture takes the share of the tilts that each wrong decision should have.
func newMixture(p *Problem, maker *lawMaker, usual *plainTrials, shares []float64) (*mixture, error) {
	chance := func(events, among float64) float64 { return min(0.5, events/among) }
	sensors := float64(p.Model.Sensors())
	outlier, extremeNumber := chance(usualExtremes, usual.probes), chance(usualExtremes, usual.nodeDraws)
	m := &mixture{
		layout: p.layout(), truth: usual.laws, erasure: p.Erasure, chanceOfSome: chance(usualExtremes, sensors),
		ofSensors:   []regime{{share: 0.1}, {0.15, outlier, outlier}, {0.075, chance(1, usual.probes), 0.75}},
		ofLinks:     []regime{{share: 0.5}, {0.25, 1, 1}, {0.25, chance(1, usual.linkDraws), 0.9}},
		ofNodes:     []regime{{share: 0.75}, {0.25, extremeNumber, extremeNumber}},
		shockChance: chance(sensors, usual.probes), shockReach: min(0.9, 3/sensors),
	}
	var tiltShares []float64
	for wrong, share := range shares {
		for k := 0; share > 0 && k < len(tiltBetas); k++ {
			laws, err := maker.laws(wrong, tiltBetas[k])
			if err != nil {
				return nil, err
			}
			share := share / float64(len(tiltBetas))
			m.tilts, tiltShares = append(m.tilts, tilt{laws, share}), append(tiltShares, share)
		}
	}
	m.tiltChoice = choiceOf(tiltShares)
	return m, nil
}

// component is the laws that one trial of the mixture drew, and their hidden states.
type component struct {
	*mixture
	laws                        [][]law
	ofSensors, ofLinks, ofNodes regime
	extreme                     []bool // by row: whether its last draw was
	hasShocks                   bool
	shocks                      []bool // by probe
	// logBound is at least log w so far. It leaves out all terms of the mixture but this one,
	// which makes it cheap enough to keep in every step.
	logBound float64
	// What a link that is down or up in an extreme draw adds to that.
	logOfDown, logOfUp float64
}

func (m *mixture) newComponent() *component {
	return &component{
		mixture: m, laws: make([][]law, m.sensors), extreme: make([]bool, m.rowCount()),
		logOfDown: portable.Log(m.erasure / badLink), logOfUp: portable.Log((1 - m.erasure) / (1 - badLink)),
	}
}

// redraw chooses the laws of the next trial.
func (c *component) redraw(s *source) {
	m := c.mixture
	clear(c.extreme)
	copy(c.laws, m.truth)
	c.ofSensors, c.hasShocks, c.shocks = m.ofSensors[0], false, c.shocks[:0]
	c.ofLinks, c.ofNodes = pickRegime(m.ofLinks, s.Float64()), pickRegime(m.ofNodes, s.Float64())
	share := product{value: m.ofLinks[1].share * m.ofNodes[0].share}
	t := &m.tilts[m.tiltChoice.pick(s.Uint64())]
	switch u := s.Float64(); {
	case u < shareOfAllTilted:
		copy(c.laws, t.laws)
		share.times(shareOfAllTilted * t.share)
	case u < shareOfAllTilted+shareOfSomeTilted:
		share.times(shareOfSomeTilted * t.share)
		for l := range c.laws {
			chance := 1 - m.chanceOfSome
			if s.Float64() < m.chanceOfSome {
				c.laws[l], chance = t.laws[l], m.chanceOfSome
			}
			share.times(chance)
		}
	default: // outliers are left out of the bound, so its term is the truth's
		u -= shareOfAllTilted + shareOfSomeTilted + shareOfShocks
		if c.hasShocks = u < 0; !c.hasShocks {
			c.ofSensors = pickRegime(m.ofSensors, u)
		}
		share.times(m.ofSensors[0].share)
	}
	c.logBound = -share.log()
}

func pickRegime(regimes []regime, u float64) regime {
	for _, r := range regimes {
		if u < r.share {
			return r
		}
		u -= r.share
	}
	return regimes[0] // for rounding
}

// negligible reports whether the trial may be given up. Under the truth, a trial's weight ever
// falls below the floor with a chance of at most the floor, so that is all that is lost.
func (c *component) negligible() bool { return c.logBound < c.logFloor }

// isExtreme moves the hidden chain of a row on by one draw.
func (c *component) isExtreme(row int, r regime, s *source) bool {
	chance := r.enter
	if c.extreme[row] {
		chance = r.stay
	}
	c.extreme[row] = chance > 0 && s.Float64() < chance
	return c.extreme[row]
}

// isOutlier draws whether a sensor's probe of some number is one.
func (c *component) isOutlier(l, probe int, s *source) bool {
	if !c.hasShocks {
		return c.isExtreme(l, c.ofSensors, s)
	}
	if probe == len(c.shocks) {
		c.shocks = append(c.shocks, s.Float64() < c.shockChance)
	}
	return c.shocks[probe] && s.Float64() < c.shockReach
}

// drawLink replaces the word of a link's draw, if that is extreme.
func (c *component) drawLink(row int, e *entry, s *source) {
	if !c.isExtreme(row, c.ofLinks, s) {
		return
	}
	logRatio := c.logOfUp
	if e.word = math.MaxUint64; s.Float64() < badLink {
		e.word, logRatio = 0, c.logOfDown
	}
	if c.ofLinks.enter == 1 { // bursts are left out of the bound
		c.logBound += logRatio
	}
}

// extremeWord is as likely to be near 0 as near 2⁶⁴.
func extremeWord(s *source) uint64 {
	word := smallWord(s) >> 1
	if s.IntN(2) == 0 {
		return ^word
	}
	return word
}

// extremeWordRatio returns a word's chance under [extremeWord], over its uniform chance.
func extremeWordRatio(word uint64) float64 { return smallWordRatio(min(word, ^word) << 1) }
