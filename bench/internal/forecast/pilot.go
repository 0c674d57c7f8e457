package forecast

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"
)

// Job is a piece of a run: a cell's trials, an error estimate, or a search for thresholds.
type Job struct {
	// Jobs of one Kind take about the same multiple of their Nominal nanoseconds.
	Kind    string
	Nominal float64
	// Brief says that Time does only a small part of the job, however large that is.
	Brief bool
	// Time does the job until the context ends, and returns the nanoseconds that all of it would take.
	Time func(context.Context) (float64, error)
}

// Pilot times a sample of the jobs, and returns the nanoseconds of each job.
//
// Its budget grows as the root of the run's nominal time: it is half a second for a run of one second, and at most
// four. The kinds share that equally, and each leaves what it does not need to those whose jobs are longer.
func Pilot(ctx context.Context, jobs []Job) ([]float64, error) {
	var kinds [][]int
	numbers, total := map[string]int{}, 0.0
	for k, job := range jobs {
		if _, seen := numbers[job.Kind]; !seen {
			numbers[job.Kind], kinds = len(kinds), append(kinds, nil)
		}
		kinds[numbers[job.Kind]], total = append(kinds[numbers[job.Kind]], k), total+job.Nominal
	}
	need := func(kind []int) float64 {
		if jobs[kind[0]].Brief {
			return 0
		}
		return jobs[kind[len(kind)-1]].Nominal
	}
	for _, kind := range kinds {
		slices.SortStableFunc(kind, func(a, b int) int { return cmp.Compare(jobs[a].Nominal, jobs[b].Nominal) })
	}
	slices.SortStableFunc(kinds, func(a, b []int) int { return cmp.Compare(need(a), need(b)) })

	times, end := make([]float64, len(jobs)), Clock()+min(max(math.Sqrt(total*1e9)/2, 0.2e9), 4e9)
	for done, kind := range kinds {
		const leastShare = 20e6
		share := max((end-Clock())/float64(len(kinds)-done), leastShare)
		if err := timeKind(ctx, jobs, kind, Clock()+share, times); err != nil {
			return nil, err
		}
	}
	return times, ctx.Err()
}

// timeKind sets the times of one kind's jobs, which are listed from the shortest. It picks jobs in proportion to
// their nominal times, among those that can be expected to end in time, and scales the rest by their mean ratio.
func timeKind(ctx context.Context, jobs []Job, kind []int, end float64, times []float64) error {
	const mostPicks, grace = 12, 300e6
	last := end
	if jobs[kind[0]].Brief { // one that is cut off has measured nothing
		last += grace
	}
	ctx, cancel := until(ctx, last)
	defer cancel()
	ratio, untimed := 1.0, slices.Clone(kind)
	for picks := 0.0; picks < mostPicks && len(untimed) > 0 && (picks == 0 || Clock() < end); picks++ {
		var ends []float64 // of the jobs that fit, laid end to end
		length, left := 0.0, end-Clock()
		for _, k := range untimed {
			if jobs[k].Brief || ratio*jobs[k].Nominal < left {
				length += jobs[k].Nominal
				ends = append(ends, length)
			}
		}
		if len(ends) == 0 && picks > 0 {
			break
		}
		_, place := math.Modf(0.5 + picks*math.Phi) // each falls in the widest gap so far
		at, _ := slices.BinarySearch(ends, place*length)
		k := untimed[at]
		nanoseconds, err := jobs[k].Time(ctx)
		if err != nil {
			return err
		}
		times[k], untimed = nanoseconds, slices.Delete(untimed, at, at+1)
		ratio += (nanoseconds/jobs[k].Nominal - ratio) / (picks + 1)
	}
	for _, k := range untimed {
		times[k] = ratio * jobs[k].Nominal
	}
	return nil
}

// until returns a context that ends when [Clock] reaches the end. In case the work sleeps, it also ends after
// far more real time than even a busy machine needs.
func until(ctx context.Context, end float64) (context.Context, context.CancelFunc) {
	ctx, cancel := context.WithTimeout(ctx, time.Second+30*time.Duration(end-Clock()))
	go func() {
		defer cancel()
		for left := end - Clock(); left > 0 && ctx.Err() == nil; left = end - Clock() {
			time.Sleep(max(time.Duration(left/2), time.Millisecond))
		}
	}()
	return ctx, cancel
}
