package forecast

import (
	"context"
	"errors"
	"math"
	"testing"
)

// These jobs take no time, and only say what they would take.
func TestPilotScalesEachKindByItsOwnSample(t *testing.T) {
	ratios, timed := map[string]float64{"fast": 0.1, "slow": 40}, 0
	var jobs []Job
	for k := range 1000 {
		for kind, ratio := range ratios {
			nominal := float64(1 + k*k%997)
			jobs = append(jobs, Job{Kind: kind, Nominal: nominal, Time: func(context.Context) (float64, error) {
				timed++
				return ratio * nominal, nil
			}})
		}
	}
	times, err := Pilot(t.Context(), jobs)
	if err != nil || timed > 30 {
		t.Fatalf("timed %d of %d jobs, with the error %v", timed, len(jobs), err)
	}
	for k, job := range jobs {
		if want := ratios[job.Kind] * job.Nominal; math.Abs(times[k]/want-1) > 1e-9 {
			t.Fatalf("job %d takes %v, want %v", k, times[k], want)
		}
	}
}

func TestPilotCutsOffTheShortestJobIfNoneFits(t *testing.T) {
	tried := 0.0
	job := func(nominal float64) Job {
		return Job{Nominal: nominal, Time: func(ctx context.Context) (float64, error) {
			for tried += nominal; ctx.Err() == nil; {
				Clock()
			}
			return 2 * nominal, nil
		}}
	}
	times := make([]float64, 2)
	err := timeKind(t.Context(), []Job{job(1e12), job(3e12)}, []int{0, 1}, Clock()+1e6, times)
	if err != nil || tried != 1e12 || times[1] != 6e12 {
		t.Errorf("tried %v, and gave %v and the error %v", tried, times, err)
	}
}

func TestPilotPassesOnAFault(t *testing.T) {
	fault := errors.New("a fault")
	_, err := Pilot(t.Context(), []Job{{Nominal: 1, Time: func(context.Context) (float64, error) { return 0, fault }}})
	if !errors.Is(err, fault) {
		t.Errorf("the error is %v", err)
	}
}

func TestWorkThatOutlastsItsGuessIsNeverNearlyDone(t *testing.T) {
	for probes, want := range map[float64]float64{0: 0, 50: 0.5, 100: 2. / 3, 1e9: 2. / 3} {
		if got := (EstimateWork{Probes: 100}).ShareDone(probes); math.Abs(got-want) > 1e-12 {
			t.Errorf("%v probes of 100 are %v of the work, want %v", probes, got, want)
		}
	}
}
