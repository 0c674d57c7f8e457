package search

import (
	"errors"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/chernoff/chernoff/results"
	"github.com/chernoff/chernoff/theory/estimator"
)

// madeUp is a test with known errors. Its estimates have the noise that they claim.
type madeUp struct {
	logError func(at Point, truth int) float64
	// rounded gives the thresholds that the trials go by, if not all matter.
	rounded        func(Point) Point
	rough, precise int
}

func (m *madeUp) problem(targets Problem, seed uint64) Problem {
	random := rand.New(rand.NewPCG(seed, 1))
	targets.Hypotheses, targets.RelativeError = 2, 0.2
	targets.Estimate = func(at Point, truth int, relativeError float64, rough bool) (Estimate, error) {
		se := 0.6 * relativeError
		if rough {
			m.rough, se = m.rough+1, 0.25
		} else {
			m.precise++
		}
		if math.IsInf(m.logError(at, truth), -1) {
			return Estimate{}, estimator.NoWrongDecision
		}
		return Estimate{m.logError(at, truth) + se*random.NormFloat64(), se}, nil
	}
	targets.Play = func(at Point, truth, count int) ([]Trial, error) {
		if m.rounded != nil {
			at = m.rounded(at)
		}
		trials := make([]Trial, count)
		for k := range trials { // the time is the threshold, on average
			_, offset := math.Modf(float64(k) * math.Phi)
			trials[k] = Trial{Steps: int64(at[truth] + offset), Decision: truth, Evidence: float64(k)}
		}
		return trials, nil
	}
	return targets
}

func (m *madeUp) find(t *testing.T, targets Problem, seed uint64) (*results.Thresholds, Point) {
	t.Helper()
	found, err := Find(m.problem(targets, seed))
	if err != nil {
		t.Fatal(err)
	}
	return found, Point{found.LogInvCost, found.LogInvCost * found.Asymmetry}
}

// own is the threshold that sets a truth's error.
func own(at Point, truth int) float64 { return at[1-truth] }

func bisect(falling func(float64) float64) float64 {
	low, high := math.Ln2, 400.0
	for range 60 {
		if middle := (low + high) / 2; falling(middle) > 0 {
			low = middle
		} else {
			high = middle
		}
	}
	return low
}

const seeds = 200

var oneTarget, twoTargets = Problem{Error: 1e-6}, Problem{FalseAlarm: 1e-6, Miss: 1e-2}

func TestIntervalsCoverTheThresholdsOfSmoothErrors(t *testing.T) {
	for name, c := range map[string]struct {
		curve func(x float64) float64
		work  float64 // precise estimates of a truth, with five rough ones counted as one
	}{
		"slope 1":        {func(x float64) float64 { return -x - 1.2 }, 2},
		"exact start":    {func(x float64) float64 { return -x }, 2},
		"far below":      {func(x float64) float64 { return -1.3*x - 2 }, 2.5},
		"a quarter":      {func(x float64) float64 { return -x/4 - 1 }, 3},
		"a quarter near": {func(x float64) float64 { return -x/4 - 10.2 + 9*math.Exp(-x) }, 3},
		"steep":          {func(x float64) float64 { return -4 * x }, 3},
		"concave":        {func(x float64) float64 { return -x * x / 6 }, 3.5},
		"convex":         {func(x float64) float64 { return -2.5 * math.Sqrt(x) }, 3},
		"wavy":           {func(x float64) float64 { return -x - 1.5 + 0.3*math.Sin(3*x) }, 3},
		"low floor":      {func(x float64) float64 { return math.Log(math.Exp(-1.5*x-1) + 3e-7) }, 4},
	} {
		for _, targets := range []Problem{oneTarget, twoTargets} {
			m := &madeUp{logError: func(at Point, truth int) float64 { return c.curve(own(at, truth)) }}
			covered, near, intervals := 0, 0, 0
			for seed := range uint64(seeds) {
				found, at := m.find(t, targets, seed)
				if found.Outcome != results.Found {
					t.Fatalf("%s, seed %d: got %+v", name, seed, found)
				}
				for j, g := range targets.goals() {
					exact := bisect(func(x float64) float64 { return c.curve(x) - g.logTarget })
					if intervals++; math.Abs(at[j]-exact) <= 1.96*found.SE[j]+1e-9 {
						covered++
					}
					if math.Abs(c.curve(at[j])-c.curve(exact)) < 0.45 {
						near++
					}
				}
			}
			work := (float64(m.precise) + float64(m.rough)/5) / 2 / seeds
			if covered < intervals*90/100 || near < intervals*97/100 || work > c.work {
				t.Errorf("%s: of %d intervals %d cover and %d errors are close, for the work of %.2f estimates; "+
					"want 90%%, 97%% and %v", name, intervals, covered, near, work, c.work)
			}
		}
	}
}

func TestEachErrorMayDependOnTheOtherThreshold(t *testing.T) {
	m := &madeUp{logError: func(at Point, truth int) float64 {
		return -own(at, truth) - 2 + 0.5*math.Log(at[truth])
	}}
	squares := 0.0
	for seed := range uint64(seeds) {
		_, at := m.find(t, twoTargets, seed)
		squares += square(m.logError(at, 0)-math.Log(1e-6)) + square(m.logError(at, 1)-math.Log(1e-2))
	}
	if off := math.Sqrt(squares / 2 / seeds); off > 0.2 {
		t.Errorf("the log errors are off by %.3f; want no more than the relative error of 0.2", off)
	}
}

func TestTimeShiftsAreThoseOfOneStandardError(t *testing.T) {
	m := &madeUp{logError: func(at Point, truth int) float64 { return -own(at, truth) - 1 }}
	found, at := m.find(t, twoTargets, 1)
	for truth, shifts := range found.TimeShifts {
		if want := found.SE[truth] / at[truth]; math.Abs(shifts[truth]/want-1) > 0.05 || shifts[1-truth] != 0 {
			t.Errorf("truth %d: got %v; want %v for its own threshold, and 0", truth, shifts, want)
		}
	}
}

func onLattice(width float64) func(Point) Point {
	return func(at Point) Point { return Point{math.Ceil(at[0]/width) * width, math.Ceil(at[1]/width) * width} }
}

func TestALatticeGetsTheMiddleOfTheFirstStepThatMeetsTheTarget(t *testing.T) {
	for _, width := range []float64{0.85, 2.2, 5, 9} {
		m := &madeUp{rounded: onLattice(width)}
		m.logError = func(at Point, truth int) float64 { return -own(m.rounded(at), truth) }
		for _, targets := range []Problem{{Error: math.Exp(-3.5 * width)}, {FalseAlarm: math.Exp(-5.5 * width), Miss: math.Exp(-1.5 * width)}} {
			for seed := range uint64(20) {
				found, at := m.find(t, targets, seed)
				for j, g := range targets.goals() {
					if found.Outcome != results.Found || !found.Stepped || math.Abs(at[j]+g.logTarget) > width/10 {
						t.Fatalf("width %v, seed %d: got %+v; want threshold %d at %v", width, seed, found, j, -g.logTarget)
					}
				}
			}
		}
	}
}

func TestAStepAtTheTargetIsInDoubt(t *testing.T) {
	m := &madeUp{rounded: onLattice(2)}
	m.logError = func(at Point, truth int) float64 { return -own(m.rounded(at), truth) }
	covered := 0
	for seed := range uint64(100) {
		if found, at := m.find(t, Problem{Error: math.Exp(-11.99)}, seed); math.Abs(at[0]-11) < 1.96*found.SE[0]+0.2 {
			covered++
		}
	}
	if covered < 90 {
		t.Errorf("%d of 100 intervals reach the right step; want 90", covered)
	}
}

func TestAStrongSignalIsNoLattice(t *testing.T) {
	m := &madeUp{
		logError: func(at Point, truth int) float64 { return -square(own(at, truth)+50)/200 - 2.5 },
		rounded:  func(at Point) Point { return Point{max(at[0], 25), max(at[1], 25)} }, // all stop at once below that
	}
	for seed := range uint64(50) {
		found, at := m.find(t, Problem{Error: 1e-10}, seed)
		if off := m.logError(at, 0) - math.Log(1e-10); found.Stepped || math.Abs(off) > 0.6 {
			t.Fatalf("seed %d: got %+v, whose log error is off by %.2f", seed, found, off)
		}
	}
}

func TestAFloorIsReportedSoon(t *testing.T) {
	for _, floor := range []float64{1e-2, 1e-4, 3e-6} {
		for _, targets := range []Problem{oneTarget, {FalseAlarm: 1e-6, Miss: 0.1}} {
			m := &madeUp{logError: func(at Point, truth int) float64 { return math.Log(math.Exp(-own(at, truth)) + floor) }}
			for seed := range uint64(50) {
				found, _ := m.find(t, targets, seed)
				if found.Outcome != results.Floor || math.Abs(found.LogFloor-math.Log(floor)) > 0.6 {
					t.Fatalf("floor %v, seed %d: got %+v", floor, seed, found)
				}
			}
			if work := (float64(m.precise) + float64(m.rough)/5) / 2 / 50; work > 4.5 {
				t.Errorf("floor %v: took the work of %.1f estimates", floor, work)
			}
		}
	}
}

func TestASlackTargetKeepsTheLeastThreshold(t *testing.T) {
	for name, miss := range map[string]func(float64) float64{
		"small": func(x float64) float64 { return -x - 6 }, "none": func(float64) float64 { return math.Inf(-1) },
	} {
		m := &madeUp{logError: func(at Point, truth int) float64 { return [2]float64{-at[1] - 4, miss(at[0])}[truth] }}
		for seed := range uint64(50) {
			found, at := m.find(t, twoTargets, seed)
			if found.Slack != [2]bool{true, false} || at[0] != math.Ln2 || found.SE[0] != 0 || math.Abs(at[1]-9.82) > 0.6 {
				t.Fatalf("%s, seed %d: got %+v", name, seed, found)
			}
		}
	}
}

func TestOneThresholdMeetsBothTargets(t *testing.T) {
	m := &madeUp{
		logError: func(at Point, _ int) float64 { return -at[0] - 1 },
		rounded:  func(at Point) Point { return Point{at[0], at[0]} },
	}
	if found, at := m.find(t, twoTargets, 1); !found.Single || found.Asymmetry != 1 || math.Abs(at[0]-12.82) > 0.5 {
		t.Errorf("got %+v; want one threshold of 12.8", found)
	}
}

func TestAnErrorThatFallsTooSlowlyIsGivenUp(t *testing.T) {
	m := &madeUp{logError: func(at Point, truth int) float64 { return -2 * math.Log(1+own(at, truth)) }}
	if found, _ := m.find(t, Problem{Error: 1e-9}, 1); found.Outcome != results.Unsettled || m.precise > 0 {
		t.Errorf("got %+v after %d precise estimates", found, m.precise)
	}
}

func TestFailuresEndTheSearch(t *testing.T) {
	for _, exponent := range []float64{0, 0.5} {
		m := &madeUp{logError: func(at Point, truth int) float64 { return -own(at, truth) - 1 }}
		for calls := range 4 {
			for _, failure := range []error{estimator.TooLong, errors.New("interrupted")} {
				problem, left := m.problem(twoTargets, 1), calls
				estimate := problem.Estimate
				problem.SampleExponent = exponent
				problem.Estimate = func(at Point, truth int, relativeError float64, rough bool) (Estimate, error) {
					if left--; left < 0 {
						return Estimate{math.NaN(), math.NaN()}, failure
					}
					return estimate(at, truth, relativeError, rough)
				}
				found, err := Find(problem)
				gaveUp := err == nil && found.Outcome == results.NoEstimate && errors.Is(failure, found.Reason) &&
					found.LogInvCost > 0 && found.Asymmetry > 0 && found.SE[0] >= 0
				if left != -1 || !gaveUp && !errors.Is(err, failure) {
					t.Errorf("%v after %d estimates: got %+v and %v, after %d more", failure, calls, found, err, -1-left)
				}
			}
		}
	}
}

// fixedSample is a test with a fixed sample. tail gives the chance that n probes' evidence for the wrong
// hypothesis exceeds a level.
func fixedSample(exponent float64, tail func(n, level float64) float64) (m *madeUp, size func(Point) float64) {
	size = func(at Point) float64 { return math.Ceil(square(math.Sqrt(at[0])+math.Sqrt(at[1])) / 4 / exponent) }
	return &madeUp{
		logError: func(at Point, truth int) float64 {
			return math.Log(tail(size(at), own(at, truth)-at[truth]))
		},
		rounded: func(at Point) Point { return Point{size(at), size(at)} },
	}, size
}

func binomialTail(p float64) func(n, level float64) float64 {
	return func(n, level float64) (tail float64) {
		logChance := n * math.Log(1-p)
		for wrong := 0.0; wrong <= n; wrong++ {
			if evidence := (2*wrong - n) * math.Log((1-p)/p); evidence > level {
				tail += math.Exp(logChance)
			} else if evidence == level {
				tail += math.Exp(logChance) / 2
			}
			logChance += math.Log((n - wrong) / (wrong + 1) * p / (1 - p))
		}
		return tail
	}
}

func TestAFixedSampleIsTheLeastThatMeetsTheTargets(t *testing.T) {
	gaussian := func(signal float64) func(n, level float64) float64 {
		return func(n, level float64) float64 { return math.Erfc((n*signal/2+level)/math.Sqrt(2*n*signal)) / 2 }
	}
	for name, c := range map[string]struct {
		exponent float64
		tail     func(n, level float64) float64
		lattice  bool
	}{
		"weak": {0.25 / 8, gaussian(0.25), false}, "usual": {4.25 / 8, gaussian(4.25), false},
		"strong": {40.0 / 8, gaussian(40), false}, "one probe": {300.0 / 8, gaussian(300), false},
		"wrong exponent": {1.0 / 8, gaussian(2), false},
		"coin":           {-math.Log(0.8), binomialTail(0.2), true},
		"weak coin":      {-math.Log(0.96) / 2, binomialTail(0.4), true},
	} {
		for _, targets := range []Problem{oneTarget, twoTargets, {FalseAlarm: 0.05, Miss: 0.3}} {
			goals := targets.goals()
			least := 1.0
			for ; ; least++ {
				// The least shift that meets the false alarm is best for the miss.
				shift := bisect(func(s float64) float64 { return math.Log(c.tail(least, s-200)) - goals[len(goals)-1].logTarget }) - 200 + 1e-6
				if targets.Error > 0 && c.tail(least, 0) <= targets.Error || targets.Error == 0 && c.tail(least, -shift) <= targets.Miss {
					break
				}
			}
			m, size := fixedSample(c.exponent, c.tail)
			covered, worst := 0, 0.0
			for seed := range uint64(100) {
				problem := m.problem(targets, seed)
				problem.SampleExponent = c.exponent
				if play := problem.Play; c.lattice {
					problem.Play = func(at Point, truth, count int) ([]Trial, error) {
						trials, err := play(at, truth, count)
						for k := range trials {
							trials[k].Evidence = float64(k % 20)
						}
						return trials, err
					}
				}
				found, err := Find(problem)
				if err != nil || found.Outcome != results.Found {
					t.Fatalf("%s, seed %d: got %+v and %v", name, seed, found, err)
				}
				at := Point{found.LogInvCost, found.LogInvCost * found.Asymmetry}
				if n := size(at); math.Abs(n-least) <= 1.96*found.TimeShifts[0][0]*n+1e-9 {
					covered++
				}
				for _, g := range goals {
					worst = max(worst, m.logError(at, g.first)-g.logTarget)
				}
			}
			if covered < 88 || worst > 0.5 {
				t.Errorf("%s, %v: %d of 100 intervals cover n = %v, and a log error is up to %.2f too high",
					name, goals, covered, least, worst)
			}
		}
	}
}

func TestAFloorAtTheTargetEndsTheSearchEitherWay(t *testing.T) {
	for _, floor := range []float64{0.8e-6, 1e-6, 1.3e-6} {
		m := &madeUp{logError: func(at Point, truth int) float64 { return math.Log(math.Exp(-own(at, truth)-1) + floor) }}
		outcomes := map[results.SearchOutcome]int{}
		for seed := range uint64(50) {
			found, at := m.find(t, oneTarget, seed)
			if outcomes[found.Outcome]++; found.Outcome == results.Found && m.logError(at, 0) > math.Log(2e-6) {
				t.Errorf("floor %v, seed %d: got %+v, which is far from the target", floor, seed, found)
			}
		}
		if work := (float64(m.precise) + float64(m.rough)/5) / 2 / 50; work > 8 || outcomes[results.Unsettled] > 5 {
			t.Errorf("floor %v: got %v, for the work of %.1f estimates", floor, outcomes, work)
		}
	}
}
