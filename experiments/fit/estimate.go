package fit

import (
	"fmt"
	"math"
	"slices"

	"github.com/chernoff/chernoff/experiments/internal/datafile"
	"github.com/chernoff/chernoff/experiments/internal/limits"
)

// largestValue is the most that any family can observe.
const largestValue = 1e100

// estimator fits one family.
type estimator struct {
	family string
	domain string
	allows func(y float64) bool
	// parameters is nil for a family that is fitted by bins.
	parameters func(c *column, hypothesis int) []float64
}

// Every discrete family adds one to each count, so that no probability or rate is 0.
var estimators = []estimator{
	{"gaussian", "numbers up to 1e100", func(float64) bool { return true }, func(c *column, i int) []float64 {
		return []float64{c.moments[i].mean(), c.spread(i)}
	}},
	{"exponential", "numbers from 0", func(y float64) bool { return y >= 0 }, func(c *column, i int) []float64 {
		return []float64{c.moments[i].mean()}
	}},
	{"poisson", "whole numbers from 0 to 1e6", isCount, func(c *column, i int) []float64 {
		return []float64{(c.moments[i].sum() + 1) / c.moments[i].n}
	}},
	{"bernoulli", "0 and 1", func(y float64) bool { return y == 0 || y == 1 }, func(c *column, i int) []float64 {
		return []float64{(c.moments[i].sum() + 1) / (c.moments[i].n + 2)}
	}},
	{"categorical", "numbers up to 1e100", func(float64) bool { return true }, nil},
}

func isCount(y float64) bool { return y >= 0 && y <= 1e6 && y == math.Trunc(y) }

// Families returns the names of the families that can be fitted.
func Families() (names []string) {
	for _, e := range estimators {
		names = append(names, e.family)
	}
	return names
}

// moments sums the distances from the first value, which keeps the digits of a
// small spread about a large mean. Unlike Welford's update it keeps a sum of counts
// exact. Its last digits are in the tables that fit writes, and so in a study's identity.
type moments struct{ n, first, distances, squares float64 }

func (m *moments) add(y float64) {
	if m.n++; m.n == 1 {
		m.first = y
	}
	d := y - m.first
	m.distances, m.squares = m.distances+d, m.squares+float64(d*d)
}

func (m moments) sum() float64   { return float64(m.n*m.first) + m.distances }
func (m moments) mean() float64  { return m.sum() / m.n }
func (m moments) constant() bool { return m.squares == 0 }

// scatter returns Σ(y − ȳ)².
func (m moments) scatter() float64 { return max(0, m.squares-m.distances*m.distances/m.n) }

func (m moments) sd() float64 { return math.Sqrt(m.scatter() / (m.n - 1)) }

// spread returns the standard deviation under a hypothesis. Where that is 0, which
// no Gaussian can have, it is the one pooled over all hypotheses.
func (c *column) spread(hypothesis int) float64 {
	if own := c.moments[hypothesis]; !own.constant() {
		return own.sd()
	}
	var scatter, freedom float64
	for _, m := range c.moments {
		scatter, freedom = scatter+m.scatter(), freedom+m.n-1
	}
	return math.Sqrt(scatter / freedom)
}

func (s *Study) measure() error {
	if entries := len(s.columns) * len(s.labels) * max(s.options.Bins, 1); entries > limits.TableEntries {
		return s.errorf(0, "%s", limits.TableTooLarge(entries))
	}
	for _, c := range s.columns {
		c.moments = make([]moments, len(s.labels))
	}
	return s.eachReading(s.columns, func(r reading) {
		for k, y := range r.values {
			if !r.held && !math.IsNaN(y) {
				s.columns[k].moments[r.hypothesis].add(y)
			}
		}
	})
}

func (s *Study) keepInformativeColumns() error {
	return s.keep(func(c *column) string {
		if i := slices.IndexFunc(c.moments, func(m moments) bool { return m.n < leastRows }); i >= 0 {
			return fmt.Sprintf("fewer than %d values to fit under the label %s",
				leastRows, datafile.Quote(s.labels[i].name))
		}
		varies := slices.ContainsFunc(c.moments, func(m moments) bool { return !m.constant() })
		zero := slices.IndexFunc(c.moments, func(m moments) bool { return m.mean() == 0 })
		switch {
		case !varies && !slices.ContainsFunc(c.moments, func(m moments) bool { return m.first != c.moments[0].first }):
			return "constant in the fitted rows"
		case !varies && s.family.Name == "gaussian":
			return "constant under each label, so there is no noise to fit"
		case zero >= 0 && s.family.Name == "exponential":
			return fmt.Sprintf("always 0 under the label %s, and an exponential mean must be above 0",
				datafile.Quote(s.labels[zero].name))
		}
		return ""
	})
}

// estimate fills the table, which is indexed [sensor][hypothesis][action].
func (s *Study) estimate() error {
	parameters := s.estimator.parameters
	if parameters == nil {
		shares, err := s.bin()
		if err != nil {
			return err
		}
		parameters = func(c *column, i int) []float64 { return shares[c][i] }
	}
	for columns := range slices.Chunk(s.columns, len(s.actions)) {
		laws := make([][][]float64, len(s.labels))
		for i := range laws {
			for _, c := range columns {
				laws[i] = append(laws[i], parameters(c, i))
			}
		}
		s.table = append(s.table, laws)
	}
	for i, l := range s.labels {
		var flat datafile.Labels
		for _, c := range s.columns {
			if s.family.Name == "gaussian" && c.moments[i].constant() {
				flat = append(flat, c.name)
			}
		}
		if flat != nil {
			s.warn("under the label %s, column %v is constant, so its sd there is the one pooled over all labels; "+
				"--family categorical needs no such guess",
				datafile.Quote(l.name), flat)
		}
		for j, other := range s.labels[:i] {
			tellsApart := func(laws [][][]float64) bool { return !slices.EqualFunc(laws[i], laws[j], slices.Equal) }
			if !slices.ContainsFunc(s.table, tellsApart) {
				return s.errorf(0, "no sensor can tell the labels %s and %s apart, "+
					"since they get the same parameters; join them, or try another --family or more --bins; %s",
					datafile.Quote(other.name), datafile.Quote(l.name), s.labelAdvice())
			}
		}
	}
	return nil
}
