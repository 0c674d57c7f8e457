package particles

import (
	"github.com/chernoff/chernoff/bench/protocol/internal/rare"
	"github.com/chernoff/chernoff/theory/portable"
	"github.com/chernoff/chernoff/theory/random"
)

// totalSampler follows one set of scores that all sensors add to. Its pool is
// resampled after each sensor's probe, so a step of many sensors is no harder
// than as many steps of one.
type totalSampler struct {
	*pool
	now, next generation
	step      int
	alive     bool
	reached   float64 // the weight that decided wrongly in this step
}

func newTotalSampler(t *tilting, size int) *totalSampler {
	p := newPool(t, newResampler(size))
	return &totalSampler{pool: p, now: newGeneration(size, p.hypotheses), next: newGeneration(size, p.hypotheses)}
}

func (s *totalSampler) reset(key random.Key) {
	s.begin(s.now, key.Stream())
	for k := range s.now.particles {
		p := &s.now.particles[k]
		s.record(p, 0, int16(p.leader))
	}
	s.step, s.alive = 0, true
}

func (s *totalSampler) takeStep() {
	s.step, s.reached = s.step+1, 0
	rule, thresholds, m := s.problem.Total, s.problem.Thresholds[0], s.hypotheses
	for l, start := range s.problem.Start {
		if s.alive && start <= s.step {
			s.alive = s.probe(s.now, s.next, l, s.step, rule.Lag[l])
			s.now, s.next = s.next, s.now
		}
	}
	if !s.alive {
		clear(s.now.particles)
		return
	}
	for k := range s.now.particles {
		p, scores := &s.now.particles[k], s.now.scores[k*m:][:m]
		leader, cleared := judge(scores, p.leader, thresholds[p.leader])
		if leader != p.leader {
			p.leader, p.class = leader, s.classOf(leader)
			s.record(p, s.step, int16(leader))
			if rule.TestsNewLeader {
				_, cleared = judge(scores, leader, thresholds[leader])
			}
		}
		if cleared {
			if int(leader) == s.decision {
				s.reached += p.weight
			}
			p.weight = 0
		}
	}
}

func (s *totalSampler) logCandidates() float64 { return portable.Log(s.reached) }

func (s *totalSampler) logRemainder() float64 { return portable.Log(s.remainder(s.now)) }

func (s *totalSampler) decided(logUnit, _ float64) float64 {
	return rare.Exp(s.logCandidates() - logUnit)
}
