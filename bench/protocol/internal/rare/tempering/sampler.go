package tempering

import (
	"context"
	"errors"
	"math"
	"slices"

	"github.com/chernoff/chernoff/theory/estimator"
	"github.com/chernoff/chernoff/theory/portable"
	"github.com/chernoff/chernoff/theory/random"
)

const (
	// mostKept bounds the entries of one sample, at 24 bytes each.
	mostKept = 1 << 23
	// reportEvery is the work between two reports of progress.
	reportEvery = 1 << 18
)

var errNotRepeatable = errors.New("the same random numbers gave two different trials, so the protocol or policy " +
	"has randomness or memory of its own; take all random numbers from Self.Stream or Turn.Stream, " +
	"let Reset forget everything, copy a Message's Numbers if you keep them, and do not range over a map")

// sampler plays trials for one goroutine, within a limit on its work.
type sampler struct {
	ctx     context.Context
	problem *Problem
	reader  *Reader
	editor  *editor
	play    Play
	// current and spare are the tapes that a chain records on, in turn. blank has no entries.
	current, spare *tape
	blank          [][]entry

	work, limit, reported int64
	// The moves tried and accepted, of those that the number of edits concerns.
	tried, accepted int
}

func newSampler(ctx context.Context, p *Problem) *sampler {
	reader := &Reader{layout: p.layout(), scratch: make([]float64, p.Model.Hypotheses()+1)}
	reader.choices = make([][]choice, len(p.Mix))
	for l, mixes := range p.Mix {
		for _, mix := range mixes {
			reader.choices[l] = append(reader.choices[l], choiceOf(mix))
		}
	}
	rows := func() [][]entry { return make([][]entry, reader.rowCount()) }
	return &sampler{
		ctx: ctx, problem: p, reader: reader, editor: newEditor(reader.layout, &reader.random.Stream),
		play: p.Connect(reader), current: &tape{rows: rows()}, spare: &tape{rows: rows()}, blank: rows(),
	}
}

// reset makes what follows independent of what the sampler has done.
func (s *sampler) reset(key random.Key, limit int64) {
	s.reader.random, s.reader.component = source{Stream: key.Stream()}, nil
	s.work, s.limit, s.reported = 0, limit, 0
}

// run plays some rows into the spare tape.
func (s *sampler) run(rows [][]entry, floor float64) (err error) {
	s.reader.begin(rows, s.spare, floor)
	if s.spare.decision, err = s.play(s.ctx); err != nil {
		return err
	}
	s.work += int64(max(s.spare.length, s.spare.steps))
	if s.work >= s.reported+reportEvery {
		s.report()
	}
	if s.work > s.limit || s.spare.overlong() && s.reader.component == nil {
		return estimator.TooLong
	}
	return s.ctx.Err()
}

func (s *sampler) report() {
	s.problem.Progress(s.work - s.reported)
	s.reported = s.work
}

// independent plays fresh trials from the given laws, and calls use for each.
func (s *sampler) independent(laws [][]law, trials int, use func(*tape) error) error {
	s.reader.laws = laws
	for range trials {
		if err := s.run(s.blank, noFloor); err != nil {
			return err
		}
		if err := use(s.spare); err != nil {
			return err
		}
	}
	return nil
}

// mixed is some trials of the mixture. It has the log weights of those that decided
// wrongly, and of those that did not decide.
type mixed struct {
	trials           int
	wrong, undecided []float64
	// decided has a bit for each hypothesis that some trial decided for.
	decided uint64
}

func (m *mixed) add(more *mixed) {
	m.trials, m.decided = m.trials+more.trials, m.decided|more.decided
	m.wrong, m.undecided = append(m.wrong, more.wrong...), append(m.undecided, more.undecided...)
}

// mix plays trials from a mixture.
func (s *sampler) mix(m *mixture, trials int) (*mixed, error) {
	played, c, weigher := &mixed{trials: trials}, m.newComponent(), m.newWeigher(s.problem.Model.Hypotheses())
	s.reader.component, s.reader.laws = c, c.laws
	for range trials {
		c.redraw(&s.reader.random)
		if err := s.run(s.blank, noFloor); err != nil {
			return nil, err
		}
		switch t := s.spare; {
		case t.decision == s.problem.Truth:
		case t.decision >= 0:
			played.decided |= 1 << t.decision
			if !c.negligible() {
				played.wrong = append(played.wrong, weigher.logWeight(t))
			}
		case !c.negligible():
			played.undecided = append(played.undecided, weigher.logWeight(t))
		}
	}
	return played, nil
}

// sample is the tapes at one β that make the wrong decision. Those of a chain stand together.
type sample struct {
	tapes []*tape
	kept  int // entries
}

func (s *sample) keep(t *tape) error {
	if s.kept += t.length; s.kept > mostKept {
		return estimator.TooLong
	}
	s.tapes = append(s.tapes, t.clone())
	return nil
}

// first plays trials at β = 0, and keeps those that make the wrong decision.
func (s *sampler) first(laws [][]law, wrong, trials int) (*sample, error) {
	found := new(sample)
	return found, s.independent(laws, trials, func(t *tape) error {
		if t.decision != wrong {
			return nil
		}
		return found.keep(t)
	})
}

// grow runs a chain from each ancestor, and keeps so many of its states.
func (s *sampler) grow(ancestors []*tape, r *rung, states int) (*sample, error) {
	s.reader.laws, s.editor.moves = r.laws, &r.moves
	grown := new(sample)
	for _, ancestor := range ancestors {
		if err := s.start(ancestor); err != nil {
			return nil, err
		}
		for range states {
			for range r.spacing {
				if err := s.move(); err != nil {
					return nil, err
				}
			}
			if err := grown.keep(s.current); err != nil {
				return nil, err
			}
		}
	}
	return grown, nil
}

// start plays an ancestor unedited. That gives its ψ at the present β, and checks
// that a trial is a function of its tape, on which the whole method rests.
func (s *sampler) start(ancestor *tape) error {
	if err := s.run(ancestor.rows, noFloor); err != nil {
		return err
	}
	again := s.spare
	if again.decision != ancestor.decision || again.steps != ancestor.steps ||
		again.length != ancestor.length || s.reader.drawn > 0 {
		return errNotRepeatable
	}
	s.current, s.spare = s.spare, s.current
	return nil
}

// move is one step of Metropolis–Hastings: it accepts a proposal that makes the same
// decision, if log U < Σψ(new) − Σψ(old). Drawing U first lets a hopeless trial end early.
func (s *sampler) move() error {
	floor := s.current.logNormaliser + portable.Log(s.reader.random.Float64())
	proposal, shiftedAll := s.editor.propose(s.current)
	if err := s.run(proposal, floor); err != nil {
		return err
	}
	accept := s.spare.decision == s.current.decision && s.spare.logNormaliser >= floor
	if accept {
		s.current, s.spare = s.spare, s.current
	}
	if !shiftedAll {
		if s.tried++; accept {
			s.accepted++
		}
	}
	return nil
}

// weigh returns each tape's weight exp(step·λ) for a step in β, over the largest, and
// the logarithm of the true weights' sum. That is −Inf if the truth rules out every tape.
func (s *sample) weigh(step float64) (weights []float64, logSum float64) {
	largest := math.Inf(-1)
	for _, t := range s.tapes {
		largest = max(largest, t.logRatio)
	}
	if math.IsInf(largest, -1) {
		return nil, largest
	}
	sum := 0.0
	for _, t := range s.tapes {
		weight := portable.Exp(step * (t.logRatio - largest))
		weights, sum = append(weights, weight), sum+weight
	}
	return weights, float64(step*largest) + portable.Log(sum)
}

// resample draws the ancestors of the next chains by weight, systematically: at
// evenly spaced points of the cumulative weight, from one uniform offset.
func (s *sample) resample(weights []float64, chains int, stream *random.Stream) (ancestors []*tape) {
	cumulative := slices.Clone(weights)
	for k := 1; k < len(cumulative); k++ {
		cumulative[k] += cumulative[k-1]
	}
	offset, total := stream.Float64(), cumulative[len(cumulative)-1]
	for chain := range chains {
		at, _ := slices.BinarySearch(cumulative, (float64(chain)+offset)/float64(chains)*total)
		ancestors = append(ancestors, s.tapes[at])
	}
	return ancestors
}
