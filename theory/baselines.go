package theory

import (
	"errors"
	"math"

	"github.com/chernoff/chernoff/theory/portable"
	"github.com/chernoff/chernoff/theory/sensor"
)

// BaselineVersion is the version of the protocols in [Baselines]. It tells them
// from a user's protocols of the same names.
const BaselineVersion = "built-in 1"

// Baselines returns the protocols fixed and triggered. They are written and
// declared as a user's protocol is, so a run folder says whose trials it holds.
// A program that declares one of these names itself replaces the baseline.
func Baselines() *Declarations {
	return &Declarations{
		Protocols: []Declaration{
			{
				Name: "fixed", Version: BaselineVersion, Traits: Traits{Pooled: true, OwnActions: true},
				Error: ErrorGuarantee{Factor: 1, CostPower: 1},
			},
			{Name: "triggered", Version: BaselineVersion, Traits: Traits{Pooled: true, Erasures: true}},
		},
		Parameters: map[string][]Parameter{"triggered": {{Name: "delta", Default: 2, Min: 0, Max: 1e9}}},
	}
}

// stoppingRule is known only for a baseline. It is no field of a [Declaration], since a
// user's word for it could not be checked.
func (d *Declaration) stoppingRule() StoppingRule {
	if d.Version != BaselineVersion {
		return 0
	}
	return baselineRules[d.Name]
}

var baselineRules = map[string]StoppingRule{"fixed": OnCount, "triggered": OnReports}

// FixedSampleSize returns the number n of probes, with uniformly random actions, that
// each sensor makes in the baseline fixed, with no asymmetry. With B the [FixedExponent],
// n = ⌈x/B⌉ keeps each wrong decision below c. It is +Inf where B is lost in rounding.
func FixedSampleSize(model *sensor.Model, logInvCost float64) (float64, error) {
	exponent, err := FixedExponent(model)
	if err != nil {
		return 0, err
	}
	return FixedSampleSizeAt(exponent, logInvCost, 1), nil
}

// FixedSampleSizeAt returns n = ⌈x(1 + √k)²/(4B)⌉, for the asymmetry k. The centre then adds
// (k − 1)x to the first hypothesis's total. Between two Gaussians with one deviation, that
// is the Neyman–Pearson test whose errors have the exponents kx and x.
func FixedSampleSizeAt(exponent, logInvCost, asymmetry float64) float64 {
	root := float64((1 + math.Sqrt(asymmetry)) / 2)
	return max(math.Ceil(logInvCost*root*root/exponent), 1)
}

// FixedExponent returns the rate B at which the errors of the baseline fixed fall.
//
// With ρ the [sensor.Bhattacharyya] coefficient, one probe by every sensor puts
// hypotheses i and j at the distance B(i,j) = −Σₗ log(the mean over u of
// ρ(p(ℓ,i,u), p(ℓ,j,u))). After n of them, j is at least as likely as the truth i
// with probability at most exp(−n·B(i,j)). B is the least over all pairs.
func FixedExponent(model *sensor.Model) (float64, error) {
	least := math.Inf(1)
	for i := range model.Hypotheses() {
		for j := range i {
			distance := 0.0
			for l := range model.Sensors() {
				sum := 0.0
				for u := range model.Actions() {
					sum += sensor.Bhattacharyya(model.Law(l, i, u), model.Law(l, j, u))
				}
				distance -= portable.Log(sum / float64(model.Actions()))
			}
			least = min(least, distance)
		}
	}
	if math.IsNaN(least) {
		return 0, errors.New("fixed needs the Bhattacharyya coefficient, which is unknown for this family of sensors")
	}
	return max(least, 0), nil
}
