package particles

import (
	"math"
	"slices"

	"github.com/chernoff/chernoff/bench/protocol/internal/rare"
	"github.com/chernoff/chernoff/theory/portable"
	"github.com/chernoff/chernoff/theory/random"
)

// agreementSampler follows sensors that act alone, each with its own pool.
//
// A candidate is the event that a node's window of agreement on the wrong
// decision opens in some step, and did not open a step earlier. The sensors are
// independent, so its chance comes from products over the pools. first.go then
// finds the share of it in which no other decision comes before.
type agreementSampler struct {
	*Agreement
	sensors []*loneSensor
	span    int // the longest hold
	step    int
	stream  random.Stream
	// carry spreads the rounding of the numbers of draws evenly.
	carry float64
	paths []path
	fresh []float64 // scratch
}

// loneSensor is a pool with its last few generations.
type loneSensor struct {
	*pool
	number int
	recent []snapshot // by step, in a ring
}

type snapshot struct {
	generation
	// holding[n] is the weight of the particles with a run of at least n, from 1.
	holding []float64
}

func (l *loneSensor) at(step int) *snapshot { return &l.recent[step%len(l.recent)] }

// holdRange returns the least and the greatest hold.
func (a *Agreement) holdRange() (least, greatest int) {
	least = math.MaxInt
	for _, holds := range a.Hold {
		least, greatest = min(least, slices.Min(holds)), max(greatest, slices.Max(holds))
	}
	return least, greatest
}

// generations returns how many a pool must keep, since holds end in different steps.
func (a *Agreement) generations() int {
	least, greatest := a.holdRange()
	return max(greatest-least+1, 2)
}

func newAgreementSampler(tiltings []*tilting, size int) *agreementSampler {
	rule := tiltings[0].problem.Agreement
	_, span := rule.holdRange()
	generations := rule.generations()
	s := &agreementSampler{
		Agreement: rule, span: span,
		paths: make([]path, len(tiltings)), fresh: make([]float64, len(tiltings)+1),
	}
	scratch := newResampler(size)
	for w, t := range tiltings {
		l := &loneSensor{pool: newPool(t, scratch), number: w, recent: make([]snapshot, generations)}
		for k := range l.recent {
			l.recent[k] = snapshot{newGeneration(size, l.hypotheses), make([]float64, span+2)}
		}
		s.sensors = append(s.sensors, l)
	}
	return s
}

func (s *agreementSampler) reset(key random.Key) {
	s.step, s.stream = 0, key.Stream()
	s.carry = s.stream.Float64()
	for w, l := range s.sensors {
		for k := range l.recent {
			clear(l.recent[k].holding)
		}
		l.begin(l.at(l.problem.Start[w]-1).generation, key.Child(int64(w)).Stream())
	}
}

func (s *agreementSampler) takeStep() {
	s.step++
	for w, l := range s.sensors {
		if s.step >= l.problem.Start[w] {
			s.advance(l)
		}
	}
}

// advance lets one sensor probe, and brings its preferences up to date.
func (s *agreementSampler) advance(l *loneSensor) {
	now := l.at(s.step)
	clear(now.holding)
	if !l.probe(l.at(s.step-1).generation, now.generation, l.number, s.step, 1) {
		clear(now.particles)
		return
	}
	thresholds, m, longest := l.problem.Thresholds[l.number], l.hypotheses, int32(s.span+1)
	// This is or-ed into the preference of a particle that clears no threshold. All bits
	// of none are set, so it forgets the preference, while 0 keeps it.
	forget := int16(none)
	if s.Latched {
		forget = 0
	}
	// Each step of a run moves a particle this far through the classes, in units of 2⁻¹⁶.
	perRun := int32(0)
	if s.span > 1 {
		perRun = int32((classes-preferring)<<16) / (longest + 1)
	}
	for k := range now.particles {
		p := &now.particles[k]
		leader, cleared := judge(now.scores[k*m:][:m], p.leader, thresholds[p.leader])
		preference := p.preference | forget
		if cleared {
			preference = int16(leader)
		}
		if preference != p.preference {
			l.record(p, s.step, preference)
		}
		run := min(p.run+1, longest)
		class := uint8(preferring + run*perRun>>16)
		if int(preference) != l.decision {
			run, class = 0, l.classOf(leader)
		}
		if l.singleRival != nil && run > 0 {
			p.potential = potentialOf(l.staying.importance(now.scores[k*m:]))
		}
		p.leader, p.preference, p.run, p.class = leader, preference, run, class
		now.holding[run] += p.weight
	}
	for run := s.span; run >= 1; run-- {
		now.holding[run] += now.holding[run+1]
	}
}

// opening returns the first step of the windows that close in this one.
func (s *agreementSampler) opening() int { return s.step - s.span + 1 }

// logCandidate returns the log chance of a node's candidate that closes in this
// step. It leaves in fresh[w] the chance, given that all hold, that the run of
// sensor w or of a later one starts exactly at the opening.
func (s *agreementSampler) logCandidate(holds []int) float64 {
	opening, product, exponent := s.opening(), 1.0, 0
	if opening < 1 {
		return math.Inf(-1)
	}
	for w, hold := range slices.Backward(holds) {
		holding := s.sensors[w].at(opening + hold - 1).holding
		if holding[hold] == 0 || opening < s.sensors[w].problem.Start[w] {
			return math.Inf(-1)
		}
		older := holding[hold+1] / holding[hold]
		s.fresh[w] = 1 - older + float64(older*s.fresh[w+1])
		fraction, power := math.Frexp(product * holding[hold]) // the whole product may underflow
		product, exponent = fraction, exponent+power
	}
	return portable.Log(product*s.fresh[0]) + float64(float64(exponent)*math.Ln2)
}

func (s *agreementSampler) logCandidates() float64 {
	total := math.Inf(-1)
	for _, holds := range s.Hold {
		total = rare.LogAdd(total, s.logCandidate(holds))
	}
	return total
}

func (s *agreementSampler) logRemainder() float64 {
	total := 0.0
	for w, l := range s.sensors {
		newest := l.at(max(s.step, l.problem.Start[w]-1)) // a sensor that has not begun is at its start
		total += portable.Log(l.remainder(newest.generation))
	}
	return total
}

func (s *agreementSampler) decided(logUnit, draws float64) float64 {
	total := 0.0
	for _, holds := range s.Hold {
		chance := rare.Exp(s.logCandidate(holds) - logUnit)
		// The expected number of draws, times the worth of each, is the chance.
		worth := max(chance, 1) / draws
		s.carry += chance / worth
		for ; s.carry >= 1; s.carry-- {
			total += float64(worth * s.drawFirst(holds))
		}
	}
	return total
}
