package tempering

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/chernoff/chernoff/bench/protocol/internal/rare"
	"github.com/chernoff/chernoff/theory/estimator"
	"github.com/chernoff/chernoff/theory/random"
	"github.com/chernoff/chernoff/theory/sensor"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func testKey() random.Key { return random.NewKey(1, random.Errors) }

// families has a pair of hypotheses from each.
var families = [][2]sensor.Distribution{
	{sensor.Bernoulli{P: 0.2}, sensor.Bernoulli{P: 0.8}},
	{sensor.Categorical{P: []float64{0.7, 0.29, 0.01}}, sensor.Categorical{P: []float64{0.2, 0.3, 0.5}}},
	{sensor.Gaussian{SD: 1}, sensor.Gaussian{Mean: 1, SD: 1.5}},
	{sensor.Exponential{Mean: 1}, sensor.Exponential{Mean: 3}},
	{sensor.Poisson{Rate: 0.7}, sensor.Poisson{Rate: 2}},
	{sensor.Poisson{Rate: 1000}, sensor.Poisson{Rate: 1040}},
}

// problemOf has alike sensors with one action, and the first hypothesis as its truth.
func problemOf(sensors int, pair [2]sensor.Distribution, trial func(*Reader) int) *Problem {
	model := must(sensor.NewModel(slices.Repeat([][][]sensor.Distribution{{{pair[0]}, {pair[1]}}}, sensors)))
	return &Problem{
		Model: model, Mix: slices.Repeat([][][]float64{{{1}, {1}}}, sensors), Progress: func(int64) {},
		Connect: func(r *Reader) Play {
			return func(context.Context) (int, error) { return trial(r), nil }
		},
	}
}

// sprt adds up the evidence of all sensors.
func sprt(threshold float64) func(*Reader) int {
	return func(r *Reader) int {
		r.Order()
		for sum := 0.0; !r.Refused(); {
			for l := range r.sensors {
				_, _, logLikelihoods := r.Observe(l, 0, 0)
				sum += logLikelihoods[1] - logLikelihoods[0]
			}
			if sum >= threshold {
				return 1
			} else if sum <= -threshold {
				return 0
			}
		}
		return -1
	}
}

// ruin has three Bernoulli sensors. Their sum moves by multiples of log 4, and has ten to go either way.
func ruin() (p *Problem, logExact float64) {
	moves, wrong := map[int]float64{-3: 0.512, -1: 0.384, 1: 0.096, 3: 0.008}, map[int]float64{10: 1, 11: 1, 12: 1}
	for range 1000 {
		for at := -9; at <= 9; at++ {
			wrong[at] = moves[-3]*wrong[at-3] + moves[-1]*wrong[at-1] + moves[1]*wrong[at+1] + moves[3]*wrong[at+3]
		}
	}
	return problemOf(3, families[0], sprt(13)), math.Log(wrong[0])
}

func TestALadderAloneIsUnbiased(t *testing.T) {
	p, logRuin := ruin()
	s := newSampler(t.Context(), p)
	s.reset(testKey(), math.MaxInt64)
	l, _, err := s.pilot(must(newLawMaker(p)), 1, math.Inf(-1))
	if err != nil {
		t.Fatal(err)
	}
	var repeats rare.Repeats
	for range 40 {
		repeats.AddLog(must(s.climb(l, size{6, 12})).logChance)
	}
	if got, se := repeats.LogMean(), repeats.RelativeError(); !(math.Abs(got-logRuin) < 4*se && se < 0.05) {
		t.Errorf("40 repeats give %.3f ± %.3f, want %.3f", got, se, logRuin)
	}
}

func TestRoughAndFullEstimatesAgreeWithGamblersRuin(t *testing.T) {
	var probes []int64
	p, logRuin := ruin()
	for _, rough := range []bool{true, false} {
		got := must(Estimate(t.Context(), p, rare.Aim{RelativeError: 0.2, Rough: rough}, testKey()))
		if probes = append(probes, got.Probes); !(math.Abs(got.LogError-logRuin) < 4*got.SE && got.SE < 0.2) {
			t.Errorf("rough: %v gives %+v, want %.3f", rough, got, logRuin)
		}
	}
	if probes[0] >= probes[1] {
		t.Errorf("a rough estimate takes %d probes and a full one %d, want fewer", probes[0], probes[1])
	}
}

// If the weights are the true ratios of densities, their mean over trials that always err is 1.
// A law that is drawn in one way and weighed in another breaks that.
func TestTheMixturesWeightsHaveMeanOne(t *testing.T) {
	for k, pair := range families {
		p := problemOf(3, pair, func(r *Reader) int {
			for range 4 {
				for l := range r.sensors {
					r.Observe(l, 0, 0)
					r.Link(l)
					r.NodeStream(l - 1)
				}
			}
			return 1
		})
		p.Links, p.Erasure = 3, 0.1
		if k < 2 { // a stuck sensor, and one that lacks a symbol
			sound := [][]sensor.Distribution{{pair[0]}, {pair[1]}}
			odd := []sensor.Distribution{sensor.Bernoulli{P: 1}, sensor.Categorical{P: []float64{0.5, 0, 0.5}}}[k : k+1]
			p.Actual = must(sensor.NewActual(p.Model, [][][]sensor.Distribution{sound, sound, {odd, odd}}))
		}
		maker := must(newLawMaker(p))
		usual := &plainTrials{laws: must(maker.laws(0, 1)), probes: 12, linkDraws: 12, nodeDraws: 12}
		m, s := must(newMixture(p, maker, usual, []float64{0, 1})), newSampler(t.Context(), p)
		m.horizon, m.logFloor = 1, math.Inf(-1)
		s.reset(testKey(), math.MaxInt64)
		played := must(s.mix(m, 20_000))
		if logMean, se := meanOf(played.wrong, played.trials); !(math.Abs(logMean) < 4*se && se < 0.02) {
			t.Errorf("%v: the mean weight is %.3f ± %.3f, want 1", pair[0], math.Exp(logMean), se)
		}
	}
}

// Under the outliers' law, an event's indicator over the ratio has the event's true chance as its mean.
func TestOutliersReachTheTailsWithTheRightRatio(t *testing.T) {
	for _, test := range []struct {
		truth     sensor.Distribution
		low, high float64
		want      float64
	}{
		{sensor.Gaussian{Mean: 1, SD: 2}, 13, 99, distuv.UnitNormal.Survival(6)},
		{sensor.Exponential{Mean: 2}, 40, 999, math.Exp(-20)},
		{sensor.Exponential{Mean: 2}, 0, 2e-9, 1e-9},
		{sensor.Poisson{Rate: 2}, 15, 15, distuv.Poisson{Lambda: 2}.Prob(15)},
		{sensor.Poisson{Rate: 20}, 0, 1, 21 * math.Exp(-20)},
		{sensor.Bernoulli{P: 1e-9}, 1, 1, 1e-9},
	} {
		outliers, s, values := outliersOf(test.truth), &source{Stream: testKey().Stream()}, make([]float64, 40_000)
		for k := range values {
			if y := outliers.draw(s); y >= test.low && y <= test.high {
				values[k] = 1 / (outliers.ratio(y) * test.want)
			}
		}
		mean, sd := stat.MeanStdDev(values, nil)
		if se := sd / 200; !(math.Abs(mean-1) < 4*se && se < 0.1) {
			t.Errorf("%+v: the outliers give %.3f ± %.3f of the exact chance", test, mean, se)
		}
	}
}

func TestPoissonCountsHaveTheirLaw(t *testing.T) {
	const draws = 100_000
	for _, rate := range []float64{0.01, 3, 9.9, 10, 47.5, 1e6} {
		t.Run(fmt.Sprint(rate), func(t *testing.T) {
			draw, s, counts := poissonDrawer(rate), &source{Stream: testKey().Stream()}, make([]float64, draws)
			for k := range counts {
				counts[k] = draw(s)
			}
			slices.Sort(counts)
			for z := -3.0; z <= 3; z += 0.5 {
				limit := max(math.Floor(rate+z*math.Sqrt(rate)), 0)
				below, _ := slices.BinarySearch(counts, limit+0.5)
				want := distuv.Poisson{Lambda: rate}.CDF(limit)
				if got := float64(below) / draws; math.Abs(got-want) > 4*math.Sqrt(want*(1-want)/draws) {
					t.Errorf("the chance of at most %v is %v, want %v", limit, got, want)
				}
			}
		})
	}
}

func TestANodesStreamStartsWithItsWord(t *testing.T) {
	for _, word := range []uint64{0, 1, 1 << 40, math.MaxUint64} {
		if stream := streamOf(word); stream.Uint64() != word {
			t.Errorf("the stream of %#x starts with another word", word)
		}
	}
}

func TestLawsAreLimitedInMemory(t *testing.T) {
	maker := must(newLawMaker(problemOf(400, [2]sensor.Distribution{sensor.Poisson{Rate: 999_000}, sensor.Poisson{Rate: 1e6}}, nil)))
	if allocated := testing.AllocsPerRun(1, func() { must(maker.laws(1, 0.5)) }); allocated > 400*10 || maker.bytes > 1<<20 {
		t.Errorf("the laws of 400 Poisson sensors take %v allocations and %d bytes, want no tables", allocated, maker.bytes)
	}
	maker.bytes = mostLawBytes
	if _, err := maker.laws(1, 0.5); !errors.Is(err, estimator.TooLarge) {
		t.Errorf("laws beyond the limit give %v, want that the model is too large", err)
	}
}
