package rare

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/chernoff/chernoff/theory/portable"
	"github.com/chernoff/chernoff/theory/random"
	"github.com/chernoff/chernoff/theory/sensor"
)

// A sampler follows the paths to one wrong decision, step by step.
type sampler interface {
	reset(random.Key)
	takeStep()
	// logCandidates is the log of an upper estimate of the chance that the decision
	// comes in this step, and logProspect that the way to it starts now or later.
	logCandidates() float64
	logProspect() float64
	// decided is unbiased for the chance that the first decision is this one, and
	// comes in this step, over exp(logUnit). It may take that many draws for each unit.
	decided(logUnit, draws float64) float64
}

// A goal is one wrong decision.
type goal struct {
	routes []*route // one for each pool
	rarity float64
	// The steps that matter, which may be none, and the goal's share of all
	// candidates. Before the first survey they are a guess from below.
	horizon int
	share   float64
}

type estimator struct {
	ctx     context.Context
	problem *Problem
	target  float64
	key     random.Key
	keys    int64 // how many have been used

	goals []*goal // the likeliest first
	// logUnit is the survey's log chance of all candidates.
	logUnit       float64
	probes, limit int64
}

func (e *estimator) nextKey() random.Key {
	e.keys++
	return e.key.Child(e.keys)
}

func (e *estimator) findGoals() error {
	p, model := e.problem, e.problem.Model
	alphabets, all := make([][]*alphabet, model.Sensors()), make([]int, model.Sensors())
	laws := make([]sensor.Distribution, model.Hypotheses())
	const mostEntries = 8 << 20
	entries := 0
	for l := range alphabets {
		all[l] = l
		for action := range model.Actions() {
			for j := range laws {
				laws[j] = model.Law(l, j, action)
			}
			a, err := newAlphabet(laws, p.Truth)
			if err = cmp.Or(err, e.ctx.Err()); err != nil {
				return err
			}
			alphabets[l] = append(alphabets[l], a)
			if entries += a.tableEntries(p, l, action); entries > mostEntries {
				return GaveUp("the model is too large for the estimator's tables")
			}
		}
	}
	pools := [][]int{all}
	if p.Agreement != nil {
		pools = slices.Collect(slices.Chunk(all, 1))
	}
	for decision := range model.Hypotheses() {
		if decision == p.Truth {
			continue
		}
		g := new(goal)
		for _, sensors := range pools {
			if err := e.ctx.Err(); err != nil {
				return err
			}
			r := newRoute(p, alphabets, sensors, decision)
			g.routes, g.rarity = append(g.routes, r), g.rarity+r.rarity
		}
		g.horizon = hasten(g.routes) + e.span() - 1
		e.goals = append(e.goals, g)
	}
	slices.SortStableFunc(e.goals, func(a, b *goal) int { return cmp.Compare(a.rarity, b.rarity) })
	for _, g := range e.goals[1:] {
		g.horizon = 0
	}
	e.goals[0].horizon, e.goals[0].share = int(min(int64(e.goals[0].horizon), p.LastStep)), 1
	return nil
}

// rarest is the largest rarity of one pool. Weights stay well within a float64.
const rarest = 400

// survey follows each goal until what may still come is negligible, and sets the
// horizons. They leave out about target/250 of the candidates.
func (e *estimator) survey(size int) error {
	logNegligible := portable.Log(e.target / 500 / float64(len(e.goals)))
	e.logUnit = math.Inf(-1)
	candidates := make([][]float64, len(e.goals))
	for k, g := range e.goals {
		if -g.rarity < e.logUnit+logNegligible {
			continue
		}
		if slices.ContainsFunc(g.routes, func(r *route) bool { return r.rarity > rarest }) {
			return GaveUp("the error is too small to estimate (below about 1e-170)")
		}
		s := e.newSampler(g, size)
		s.reset(e.nextKey())
		// A window closes span − 1 steps after it opens, so the prospects are read late.
		prospects := make([]float64, e.span()-1)
		for step := 0; int64(step) < e.problem.LastStep; step++ {
			if err := e.step(s, size); err != nil {
				return err
			}
			candidates[k], prospects = append(candidates[k], s.logCandidates()), append(prospects, s.logProspect())
			if e.logUnit = logAdd(e.logUnit, candidates[k][step]); prospects[step] <= e.logUnit+logNegligible {
				break
			}
			if e.probes > e.limit/16 {
				return e.tooLong()
			}
		}
	}
	if math.IsInf(e.logUnit, -1) {
		return GaveUp("no path reached a wrong decision within max_steps")
	}
	for k, g := range e.goals {
		g.horizon, g.share = 0, 0
		for step, logChance := range slices.Backward(candidates[k]) {
			if g.share += exp(logChance - e.logUnit); g.horizon == 0 && g.share > exp(logNegligible) {
				g.horizon = step + 1
			}
		}
	}
	return nil
}

func (e *estimator) span() int {
	if e.problem.Agreement == nil {
		return 1
	}
	_, span := e.problem.Agreement.holdRange()
	return span
}

func (e *estimator) newSampler(g *goal, size int) sampler {
	if e.problem.Agreement != nil {
		return newAgreementSampler(g.routes, size)
	}
	return newTotalSampler(g.routes[0], size)
}

func (e *estimator) step(s sampler, size int) error {
	s.takeStep()
	e.probes += int64(size * len(e.problem.Start))
	return e.ctx.Err()
}

// goalSampler is a sampler with its share of the work.
type goalSampler struct {
	sampler
	horizon, size int
	draws         float64
}

// poolSize gives a goal that matters less a smaller pool.
func (g *goal) poolSize(size int) int {
	return max(int(float64(size)*min(math.Sqrt(g.share)*1.25, 1)), smallestPool/4)
}

func (e *estimator) samplers(size int) []goalSampler {
	var samplers []goalSampler
	for _, g := range e.goals {
		if own := g.poolSize(size); g.horizon > 0 {
			// So many draws cost a small part of what the pools do.
			draws := float64(min(size, 512)) * max(float64(g.horizon)/50, 0.25)
			samplers = append(samplers, goalSampler{e.newSampler(g, own), g.horizon, own, draws})
		}
	}
	return samplers
}

// cost returns the probes of one repeat.
func (e *estimator) cost(size int) (probes int64) {
	for _, g := range e.goals {
		probes += int64(g.horizon) * int64(g.poolSize(size)) * int64(len(e.problem.Start))
	}
	return probes
}

// affords reports whether some repeats fit within the cap, and their pools in memory.
func (e *estimator) affords(size int, repeats int64) bool {
	const mostNumbers = 1 << 25
	numbers := size * (e.problem.Model.Hypotheses() + 4) // of one generation
	if rule := e.problem.Agreement; rule != nil {
		numbers = (numbers + e.span()) * rule.generations() * len(e.problem.Start)
	}
	return size <= largestPool && numbers <= mostNumbers && float64(e.cost(size))*float64(repeats) <= float64(e.limit-e.probes)
}
