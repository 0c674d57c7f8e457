package sensor

import (
	"math"
	"strings"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/chernoff/chernoff/theory/random"
)

// members holds two members of each family. A new family needs an entry.
var members = map[string][2][]float64{
	"bernoulli":   {{0.2}, {0.7}},
	"gaussian":    {{1, 2}, {-0.5, 1.3}},
	"exponential": {{2}, {0.7}},
	"poisson":     {{400}, {430}},
	"categorical": {{0.2, 0, 0.8}, {0.5, 0, 0.5}},
}

// Every family's divergence must be the mean of its own log-likelihood ratio.
func TestFamiliesAreConsistent(t *testing.T) {
	for _, family := range Families() {
		a, b := family.New(members[family.Name][0]), family.New(members[family.Name][1])
		ratio := func(y float64) float64 { return a.LogLikelihood(y) - b.LogLikelihood(y) }
		mean, slack := 0.0, 1e-9
		switch law := a.(type) {
		case Discrete:
			first, masses := law.Masses()
			for k, mass := range masses {
				if mass > 0 {
					mean += mass * ratio(float64(first+k))
				}
			}
		case Continuous:
			stream, ratios := random.NewKey(1, random.Probes).Stream(), make([]float64, 200_000)
			low, high := law.Range()
			for k := range ratios {
				y := law.Sample(&stream)
				if ratios[k] = ratio(y); y < low || y > high {
					t.Fatalf("%s: %v is out of range", family.Name, y)
				}
			}
			mean, slack = stat.Mean(ratios, nil), 4.5*stat.StdErr(stat.StdDev(ratios, nil), float64(len(ratios)))
		}
		if got := a.Divergence(b); math.Abs(got-mean) > slack || a.Divergence(a) != 0 || a.Validate() != nil {
			t.Errorf("%s: divergence %v, but the mean ratio is %v ± %v", family.Name, got, mean, slack)
		}
	}
}

func TestDivergenceOfNearlyEqualLaws(t *testing.T) {
	const gap = 0x1p-30
	if got := (Bernoulli{0.5}).Divergence(Bernoulli{0.5 + gap}); math.Abs(got/(2*gap*gap)-1) > 1e-6 {
		t.Errorf("got %v, want %v", got, 2*gap*gap)
	}
}

func oneAction(sensors ...[]float64) (*Model, error) {
	table := make([][][]Distribution, len(sensors))
	for l, ps := range sensors {
		for _, p := range ps {
			table[l] = append(table[l], []Distribution{Bernoulli{p}})
		}
	}
	return NewModel(table)
}

func TestErratum1JointCapabilityIsLarger(t *testing.T) {
	model, err := oneAction([]float64{0.1, 0.5, 0.8}, []float64{0.2, 0.5, 0.9})
	if err != nil {
		t.Fatal(err)
	}
	own, _ := model.Chernoff()
	joint, _ := model.Joint()
	if math.Abs(own.Total[1]-math.Log(25./16)) > 1e-12 || math.Abs(joint.Total[1]-math.Log(25./12)) > 1e-12 {
		t.Errorf("I = %v, I* = %v", own.Total[1], joint.Total[1])
	}
}

func TestModelsOutsideThePaperAreRefused(t *testing.T) {
	for want, second := range map[string][]float64{
		"sensor 2 cannot tell hypotheses 1 and 3 apart": {0.3, 0.5, 0.3},
		"sensor 2, hypothesis 3, action 1: an observ":   {0.3, 0.5, 1},
		"p = NaN is not a probability":                  {0.3, math.NaN(), 0.6},
		"sensor 2 has 2 hypotheses":                     {0.3, 0.5},
	} {
		if _, err := oneAction([]float64{0.1, 0.5, 0.8}, second); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
