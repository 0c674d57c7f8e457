package tempering

import (
	"cmp"
	"math"
	"slices"

	"github.com/chernoff/chernoff/theory/estimator"
	"github.com/chernoff/chernoff/theory/portable"
	"github.com/chernoff/chernoff/theory/sensor"
)

// mostLawBytes bounds the memory of all laws of one estimate. Its tapes may take as much again.
const mostLawBytes = 200 << 20

// likelihood gives the log-likelihoods of what one sensor observes with one action: under
// each hypothesis, and then under the true law.
type likelihood struct {
	truth sensor.Distribution
	// A family with finitely many outcomes has a row of the table for each, from the first.
	// In the other families a log-likelihood is a polynomial.
	table       [][]float64
	first       int
	polynomials []polynomial
	outliers    outlierLaw
}

// polynomial is constant + slope·d − curvature·d², where d = y − centre.
type polynomial struct{ centre, constant, slope, curvature float64 }

// at may use the scratch space for its result.
func (k *likelihood) at(y float64, scratch []float64) []float64 {
	if k.table != nil {
		return k.table[int(y)-k.first]
	}
	scratch = scratch[:len(k.polynomials)]
	for j := range k.polynomials {
		p := &k.polynomials[j]
		d := y - p.centre
		scratch[j] = p.constant + float64(d*(p.slope-float64(p.curvature*d)))
	}
	return scratch
}

// add lists the log-likelihoods under one more distribution.
func (k *likelihood) add(distribution sensor.Distribution) error {
	switch d := distribution.(type) {
	case sensor.Gaussian:
		peak := d.LogLikelihood(d.Mean)
		k.polynomials = append(k.polynomials, polynomial{centre: d.Mean, constant: peak, curvature: 0.5 / (d.SD * d.SD)})
	case sensor.Exponential:
		k.polynomials = append(k.polynomials, polynomial{constant: d.LogLikelihood(0), slope: -1 / d.Mean})
	case sensor.Poisson:
		k.polynomials = append(k.polynomials, polynomial{constant: -d.Rate, slope: portable.Log(d.Rate)})
	case sensor.Bernoulli, sensor.Categorical:
		first, masses := d.(sensor.Discrete).Masses()
		if k.table == nil {
			k.first, k.table = first, make([][]float64, len(masses))
		}
		for row := range k.table {
			k.table[row] = append(k.table[row], d.LogLikelihood(float64(first+row)))
		}
	default:
		return estimator.UnknownFamily
	}
	return nil
}

// law is the distribution proportional to p^β·q^(1−β) for one sensor and action,
// where p is the true law and q that of the wrong decision.
type law struct {
	*likelihood
	draw  func(*source) float64
	wrong int
	beta  float64
	// logNormaliser is ψ = log ∫ p^β·q^(1−β). It is at most 0, by Hölder's inequality.
	logNormaliser float64
	// logAllowed is 0 unless the truth rules out some outcome, as a stuck sensor does. Nearly
	// every tape from q would then have no weight, so q is taken given that the truth allows
	// the outcome, which has this log chance. Any such q gives the same Z(1).
	logAllowed float64
}

// logRatio returns λ = log p − log q, from an observation's log-likelihoods.
func (w *law) logRatio(logLikelihoods []float64) float64 {
	return logLikelihoods[len(logLikelihoods)-1] - logLikelihoods[w.wrong] + w.logAllowed
}

// lawMaker makes the laws of one problem, within [mostLawBytes].
type lawMaker struct {
	model       *sensor.Model
	likelihoods [][]likelihood // [sensor][action]
	// bytesOfSet is about the memory of one law for every sensor and action.
	bytesOfSet, bytes int
	// rulesOut says that the truth rules out an outcome that the model allows.
	rulesOut bool
}

func newLawMaker(p *Problem) (*lawMaker, error) {
	const bytesOfLaw, bytesOfOutcome = 128, 16
	m := &lawMaker{model: p.Model, likelihoods: make([][]likelihood, p.Model.Sensors())}
	for l := range m.likelihoods {
		m.likelihoods[l] = make([]likelihood, p.Model.Actions())
		for action := range m.likelihoods[l] {
			k := &m.likelihoods[l][action]
			k.truth = p.Model.Law(l, p.Truth, action)
			if p.Actual != nil {
				k.truth = p.Actual.Law(l, p.Truth, action)
			}
			for j := range p.Model.Hypotheses() {
				if err := k.add(p.Model.Law(l, j, action)); err != nil {
					return nil, err
				}
			}
			if err := k.add(k.truth); err != nil {
				return nil, err
			}
			k.outliers = outliersOf(k.truth)
			m.bytesOfSet += bytesOfLaw + bytesOfOutcome*len(k.table)
		}
	}
	return m, nil
}

// laws returns the laws at β, indexed [sensor][action].
func (m *lawMaker) laws(wrong int, beta float64) ([][]law, error) {
	m.bytes += m.bytesOfSet
	if m.bytes > mostLawBytes {
		return nil, estimator.TooLarge
	}
	laws := make([][]law, len(m.likelihoods))
	for l := range laws {
		laws[l] = make([]law, len(m.likelihoods[l]))
		for action := range laws[l] {
			k := &m.likelihoods[l][action]
			q, logAllowed := givenAllowed(m.model.Law(l, wrong, action), k.truth)
			tempered, logNormaliser := sensor.Tempered(k.truth, q, beta)
			laws[l][action] = law{k, drawerOf(tempered), wrong, beta, logNormaliser, logAllowed}
			m.rulesOut = m.rulesOut || logAllowed < 0
		}
	}
	return laws, nil
}

// givenAllowed returns q given that p allows the outcome, and the log chance of that under q.
func givenAllowed(q, p sensor.Distribution) (sensor.Distribution, float64) {
	switch p := p.(type) {
	case sensor.Bernoulli:
		if p.P == 0 || p.P == 1 {
			return p, q.LogLikelihood(p.P)
		}
	case sensor.Categorical:
		masses, allowed := slices.Clone(q.(sensor.Categorical).P), 0.0
		for k := range masses {
			if p.P[k] == 0 {
				masses[k] = 0
			}
			allowed += masses[k]
		}
		if !slices.Equal(masses, q.(sensor.Categorical).P) {
			for k := range masses {
				masses[k] /= allowed
			}
			return sensor.Categorical{P: masses}, math.Min(portable.Log(allowed), 0)
		}
	}
	return q, 0
}

// closestFirst sorts the wrong hypotheses by the truth's divergence from them, under
// their own actions. The closest is mostly the likeliest wrong decision.
func (m *lawMaker) closestFirst(p *Problem) (wrong []int) {
	divergence := make([]float64, p.Model.Hypotheses())
	for j := range divergence {
		for l, mix := range p.Mix {
			for action, chance := range mix[j] {
				divergence[j] += float64(chance * m.likelihoods[l][action].truth.Divergence(p.Model.Law(l, j, action)))
			}
		}
		if j != p.Truth {
			wrong = append(wrong, j)
		}
	}
	slices.SortStableFunc(wrong, func(a, b int) int { return cmp.Compare(divergence[a], divergence[b]) })
	return wrong
}
