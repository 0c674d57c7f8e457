package builtin

import (
	"context"
	"math"
	"slices"

	"github.com/chernoff/chernoff/bench/protocol/internal/engine"
	"github.com/chernoff/chernoff/theory/portable"
)

// stillIn is the round in which a node leaves initialization, until it does.
const stillIn = math.MaxInt64

// consensus is CCT's initialization (the paper's Algorithm 1): the nodes
// average their capabilities until a counter tells each that all are close.
//
// A round is one exchange of estimates. It lasts one step, or several if a
// packet holds less than a vector.
type consensus struct {
	*wiring
	config *engine.Config
	slots  []int32
	estimates
	next []float64 // the deviations being computed

	// r counts the rounds for which a node has been close to its neighbours,
	// and z spreads the least r through the graph.
	r, z, nextZ, heardZ []int32
	up                  []bool // by edge, in this round

	agreement
}

// agreement is what initialization leaves behind.
type agreement struct {
	leftAt           []int64   // by node: the round in which it left
	total            []float64 // [node][hypothesis]: its Î
	upOnLeaving      []bool    // by edge: whether it worked when its later end left
	earliest, latest int64     // the least and greatest of leftAt
}

// doomed reports whether some node left with an estimate of 0.
func (a *agreement) doomed() bool { return a.latest != stillIn && slices.Contains(a.total, 0) }

func newConsensus(c *engine.Config, w *wiring) *consensus {
	nodes, hypotheses, lossy := w.nodes(), c.Model.Hypotheses(), c.Channel.Erasure > 0
	s := &consensus{
		wiring: w, config: c, slots: w.inboxSlots(lossy), next: make([]float64, nodes*hypotheses),
		estimates: estimates{
			hypotheses: hypotheses, quantised: c.Channel.Bits > 0,
			deviation: make([]float64, nodes*hypotheses), base: make([]float64, hypotheses),
		},
		r: make([]int32, nodes), z: make([]int32, nodes), nextZ: make([]int32, nodes),
		up: slices.Repeat([]bool{true}, len(w.edges)),
		agreement: agreement{
			leftAt: make([]int64, nodes), total: make([]float64, nodes*hypotheses),
			upOnLeaving: make([]bool, len(w.edges)),
		},
	}
	if lossy {
		s.heard, s.heardZ = make([]float64, len(w.from)*hypotheses), make([]int32, len(w.from))
	}
	return s
}

// run plays rounds until every node has left, or the steps run out.
func (s *consensus) run(ctx context.Context, links *engine.Links) error {
	s.reset(s.config)
	for _, counters := range [][]int32{s.r, s.z, s.heardZ} {
		clear(counters)
	}
	for node := range s.leftAt {
		s.leftAt[node] = stillIn
	}
	rounds := s.config.MaxSteps / int64(s.config.Channel.Packets(s.hypotheses))
	checkEvery := int64(max(engine.WorkBetweenChecks/(len(s.from)+1), 1))
	for round, inside := int64(1), s.nodes(); inside > 0 && round <= rounds; round++ {
		if round%checkEvery == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if s.heard != nil {
			s.broadcast(links)
		}
		inside -= s.round(round, inside < s.nodes())
	}
	s.earliest, s.latest = slices.Min(s.leftAt), slices.Max(s.leftAt)
	return nil
}

// broadcast draws the links, and delivers (estimate, z) over those that are up.
func (s *consensus) broadcast(links *engine.Links) {
	for edge := range s.up {
		s.up[edge] = links.Up(edge)
	}
	m := s.hypotheses
	for k, from := range s.from {
		if s.up[s.edge[k]] {
			copy(s.heard[k*m:(k+1)*m], s.deviation[int(from)*m:])
			s.heardZ[k] = s.z[from]
		}
	}
}

// round updates every node that is still in, and returns how many left.
func (s *consensus) round(round int64, someLeft bool) (left int) {
	m := s.hypotheses
	for node, leftAt := range s.leftAt {
		if leftAt != stillIn || someLeft && s.hearsOneThatLeft(node, round) {
			copy(s.next[node*m:(node+1)*m], s.deviation[node*m:])
		} else if s.update(node); int(s.nextZ[node]) <= s.nodes()+1 {
			continue
		}
		if leftAt == stillIn {
			s.leftAt[node] = round
			left++
		}
	}
	s.deviation, s.next, s.z, s.nextZ = s.next, s.deviation, s.nextZ, s.z
	if left > 0 {
		s.recordLeavers(round)
	}
	s.settle()
	return left
}

func (s *consensus) hearsOneThatLeft(node int, round int64) bool {
	for k := s.first[node]; k < s.first[node+1]; k++ {
		if s.up[s.edge[k]] && s.leftAt[s.from[k]] < round {
			return true
		}
	}
	return false
}

// update applies the rules to one node, from the previous round's values.
func (s *consensus) update(node int) {
	inbox, inboxZ := s.deviation, s.z
	if s.heard != nil {
		inbox, inboxZ = s.heard, s.heardZ
	}
	begin, end := s.first[node], s.first[node+1]
	slots, edges, weights := s.slots[begin:end], s.edge[begin:end], s.weight[begin:end]

	z := min(s.r[node], s.z[node])
	for _, slot := range slots {
		z = min(z, inboxZ[slot])
	}
	m, near := s.hypotheses, true
	for i, own := range s.deviation[node*m : (node+1)*m] {
		pull, size := 0.0, 0.0
		for k, slot := range slots {
			gap := inbox[int(slot)*m+i] - own
			near = near && math.Abs(gap) <= s.tolerance
			if s.up[edges[k]] {
				term := float64(weights[k] * gap)
				pull, size = pull+term, size+math.Abs(term)
			}
		}
		if s.quantised {
			pull = floorOfSum(pull, size)
		}
		s.next[node*m+i] = own + pull
	}
	s.nextZ[node], s.r[node] = z+1, min(s.r[node]+1, math.MaxInt32-1)
	if !near {
		s.r[node] = 0
	}
}

func (s *consensus) recordLeavers(round int64) {
	for node, leftAt := range s.leftAt {
		if leftAt != round {
			continue
		}
		for i := range s.hypotheses {
			s.total[node*s.hypotheses+i] = float64(s.nodes()) * s.value(node, i)
		}
		for _, edge := range s.edge[s.first[node]:s.first[node+1]] {
			s.upOnLeaving[edge] = s.up[edge]
		}
	}
}

// estimates holds every node's estimate of I/L as base + unit·deviation.
//
// Plain floats never get within c/L² of each other for a small c. So as the
// deviations shrink, their common part moves into the base, and real ones are
// scaled up by a power of two. Quantised ones stay whole numbers of levels.
type estimates struct {
	hypotheses int
	quantised  bool
	deviation  []float64 // [node][hypothesis]
	heard      []float64 // [link][hypothesis] on lossy links; else nil
	base       []float64 // in levels if quantised

	spacing      float64 // Δ if quantised; else 1
	doublings    int     // the unit is spacing/2^doublings
	logTolerance float64 // log(c/L²/spacing)
	tolerance    float64 // c/L², in units
	// The widest gap between deviations, now and after they were last centred.
	spread, centredSpread float64
}

// reset starts the estimates at the capabilities, or at their levels.
func (e *estimates) reset(c *engine.Config) {
	e.spacing, e.doublings = 1, 0
	clear(e.base)
	for node, capability := range c.Strategy.Capability {
		copy(e.deviation[node*e.hypotheses:], capability)
	}
	if e.quantised {
		q := newQuantiser(c)
		e.spacing = q.spacing
		for k, value := range e.deviation {
			e.deviation[k] = q.level(value)
		}
	}
	for k := range e.heard {
		e.heard[k] = math.Inf(1) // a neighbour never heard is far away
	}
	e.logTolerance = -c.LogInvCost - portable.Log(float64(c.Model.Sensors()*c.Model.Sensors())*e.spacing)
	e.spread = e.measureSpread()
	e.centre()
}

func (e *estimates) measureSpread() float64 {
	spread := 0.0
	for i, origin := range e.deviation[:e.hypotheses] {
		for k := i; k < len(e.deviation); k += e.hypotheses {
			if gap := math.Abs(e.deviation[k] - origin); gap > spread {
				spread = gap
			}
		}
	}
	return spread
}

// settle keeps the deviations in range after a step of consensus.
func (e *estimates) settle() {
	before := e.spread
	if e.spread = e.measureSpread(); e.spread < before*0x1p-40 {
		// Only exact averaging, as on a complete graph, shrinks them so fast.
		// What is left is rounding.
		for k := range e.deviation {
			e.deviation[k] = e.deviation[k%e.hypotheses]
		}
		e.spread = 0
	}
	if e.spread < e.centredSpread*0x1p-12 {
		e.centre()
	}
}

// centre moves the first node's deviation into the base.
func (e *estimates) centre() {
	doublings := 0
	if !e.quantised && e.spread > 0 {
		_, exponent := math.Frexp(e.spread)
		doublings = -exponent
	}
	scale := math.Ldexp(1, doublings)
	for i := range e.base {
		origin := e.deviation[i]
		e.base[i] += math.Ldexp(origin, -e.doublings)
		for _, values := range [][]float64{e.deviation, e.heard} {
			for k := i; k < len(values); k += e.hypotheses {
				values[k] = (values[k] - origin) * scale
			}
		}
	}
	e.doublings += doublings
	e.spread *= scale
	e.centredSpread, e.tolerance = e.spread, portable.Exp(e.logTolerance+float64(float64(e.doublings)*math.Ln2))
}

// value returns a node's estimate of I(i)/L.
func (e *estimates) value(node, i int) float64 {
	return (e.base[i] + math.Ldexp(e.deviation[node*e.hypotheses+i], -e.doublings)) * e.spacing
}
