package bench

import (
	"context"
	"slices"
	"sync"

	"github.com/chernoff/chernoff/bench/protocol"
	"github.com/chernoff/chernoff/results"
)

// schedule hands out trials. Each worker has a group of cells to itself for as
// long as there are enough, so that none waits for another's set-up. Then they
// share the groups that are left, down to single trials.
type schedule struct {
	total, workers int64
	forecast       Forecast
	work           float64 // expected nanoseconds in all

	mutex   sync.Mutex
	given   float64 // of the work
	fresh   []*group
	started []*group
}

// group is the missing trials of cells that differ only in the truth, and so
// share one set-up.
type group struct {
	jobs []job
	once sync.Once
	test *protocol.Test
	err  error
}

// job is some trials of one cell, and the expected nanoseconds of each.
type job struct {
	results.Selection
	cost float64
}

func newSchedule(ctx context.Context, missing []results.Selection) (*schedule, error) {
	s := new(schedule)
	for k := 0; k < len(missing); {
		cell, end, trials := missing[k].Cell, k, int64(0)
		for ; end < len(missing) && missing[end].Cell == cell; end++ {
			trials += missing[end].Trials.Len()
		}
		guess, err := s.forecast.add(ctx, cell.Experiment, cell.Cell, trials)
		if err != nil {
			return nil, err
		}
		if k == 0 || !cell.Siblings(&missing[k-1].Cell.Axes) {
			s.fresh = append(s.fresh, new(group))
		}
		g := s.fresh[len(s.fresh)-1]
		for ; k < end; k++ {
			g.jobs = append(g.jobs, job{missing[k], guess.TrialNS})
		}
		s.total, s.work = s.total+trials, s.work+guess.TrialNS*float64(trials)
	}
	return s, nil
}

// next returns the worker's next job, of at most the given expected time and
// number of trials, and its group. The group is nil when nothing is left.
func (s *schedule) next(current *group, nanoseconds float64, most int64) (*group, job) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if current == nil || len(current.jobs) == 0 {
		s.started = slices.DeleteFunc(s.started, func(g *group) bool { return len(g.jobs) == 0 })
		switch {
		case len(s.fresh) > 0:
			s.started, s.fresh[0], s.fresh = append(s.started, s.fresh[0]), nil, s.fresh[1:]
		case len(s.started) > 0: // take turns among them
			s.started = append(s.started[1:], s.started[0])
		default:
			return nil, job{}
		}
		current = s.started[len(s.started)-1]
	}
	rest := &current.jobs[0]
	taken := *rest
	taken.Trials.To = min(taken.Trials.To, taken.Trials.From+min(max(int64(nanoseconds/rest.cost), 1), most))
	if rest.Trials.From = taken.Trials.To; rest.Trials.Len() == 0 {
		current.jobs = current.jobs[1:]
	}
	s.given += float64(taken.Trials.Len()) * taken.cost
	return current, taken
}

// extend lengthens a job towards a number of trials, with those that follow it. It takes no
// more than one worker's share of the work that is left, so that all finish together.
func (s *schedule) extend(g *group, j *job, trials int64) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if len(g.jobs) == 0 || g.jobs[0].Cell != j.Cell || g.jobs[0].Trials.From != j.Trials.To {
		return
	}
	rest := &g.jobs[0].Trials
	share := max(s.work-s.given, 0) / j.cost / float64(s.workers)
	more := min(max(trials-j.Trials.Len(), 0), int64(min(share+1, float64(rest.Len()))))
	j.Trials.To, s.given = j.Trials.To+more, s.given+float64(more)*j.cost
	if rest.From = j.Trials.To; rest.Len() == 0 {
		g.jobs = g.jobs[1:]
	}
}

func (g *group) prepare(ctx context.Context, cell *results.Cell) (*protocol.Test, error) {
	g.once.Do(func() { g.test, g.err = prepare(ctx, cell) })
	return g.test, g.err
}
