package fit

import (
	"math"
	"slices"

	"github.com/chernoff/chernoff/experiments/internal/datafile"
)

// A correlation is reported if it is this strong, and so many standard errors
// from 0 that chance gives it once in two million tries.
const (
	strongCorrelation = 0.3
	standardErrors    = 5
	mostCompared      = 128 // columns, since the pairs grow as their square
)

// products sums the terms of a correlation about known means.
type products struct{ n, xy, xx, yy float64 }

func (p *products) add(x, y float64) {
	if xy := float64(x * y); !math.IsNaN(xy) {
		p.n, p.xy, p.xx, p.yy = p.n+1, p.xy+xy, p.xx+float64(x*x), p.yy+float64(y*y)
	}
}

// strong returns the correlation, or 0 if it is weak or could be chance. Fisher's
// atanh(r) has the standard error 1/√(n − 3).
func (p products) strong() float64 {
	r := p.xy / math.Sqrt(p.xx) / math.Sqrt(p.yy)
	size := min(math.Abs(r), 0.999)
	if size >= strongCorrelation && math.Atanh(size)*math.Sqrt(p.n-3) >= standardErrors {
		return r
	}
	return 0
}

// dependence is what is summed under one hypothesis.
type dependence struct {
	previous []float64  // the last row's distances from the means
	inTime   []products // by column
	between  []products // by pair
}

// inspectRows warns where the fitted rows are not independent, as the model
// has them, and counts the held-out rows.
func (s *Study) inspectRows() error {
	var pairs [][2]int // of columns of different sensors
	for a := range min(len(s.columns), mostCompared) {
		for b := range a - a%len(s.actions) {
			pairs = append(pairs, [2]int{b, a})
		}
	}
	if len(s.columns) > mostCompared {
		s.warn("dependence between sensors was looked for only in the first %d columns", mostCompared)
	}
	sums := make([]dependence, len(s.labels))
	for i := range sums {
		sums[i] = dependence{
			previous: slices.Repeat([]float64{math.NaN()}, len(s.columns)),
			inTime:   make([]products, len(s.columns)),
			between:  make([]products, len(pairs)),
		}
	}
	err := s.eachReading(s.columns, func(r reading) {
		if r.held {
			if !slices.ContainsFunc(r.values, math.IsNaN) {
				s.labels[r.hypothesis].whole++
			}
			return
		}
		own := sums[r.hypothesis]
		for k, c := range s.columns {
			distance := r.values[k] - c.moments[r.hypothesis].mean()
			if c.moments[r.hypothesis].constant() {
				distance = 0 // not what rounding leaves
			}
			own.inTime[k].add(own.previous[k], distance)
			own.previous[k] = distance
		}
		for k, pair := range pairs {
			own.between[k].add(own.previous[pair[0]], own.previous[pair[1]])
		}
	})
	if err != nil {
		return err
	}
	const consequence = "the guarantees assume independence, so the true error may be far above the bound"
	name := func(k int) string { return datafile.Quote(s.columns[k].name) }
	if worst := strongest(sums, func(d dependence) []products { return d.inTime }); worst.affected > 0 {
		s.warn("the rows are dependent in time: consecutive rows of a label are correlated in %d of %s, "+
			"most in column %s under the label %s (%.2f); %s",
			worst.affected, datafile.Count(len(s.columns), "column"), name(worst.at),
			datafile.Quote(s.labels[worst.hypothesis].name), worst.r, consequence)
	}
	if worst := strongest(sums, func(d dependence) []products { return d.between }); worst.affected > 0 {
		s.warn("the readings are dependent between sensors: within a label, %d of %s of columns are correlated, "+
			"most %s and %s under the label %s (%.2f); %s",
			worst.affected, datafile.Count(len(pairs), "pair"), name(pairs[worst.at][0]), name(pairs[worst.at][1]),
			datafile.Quote(s.labels[worst.hypothesis].name), worst.r, consequence)
	}
	return nil
}

// finding is the strongest correlation of some kind, and how many are strong under some hypothesis.
type finding struct {
	r                        float64
	at, hypothesis, affected int
}

func strongest(sums []dependence, kind func(dependence) []products) (worst finding) {
	for at := range kind(sums[0]) {
		if slices.ContainsFunc(sums, func(d dependence) bool { return kind(d)[at].strong() != 0 }) {
			worst.affected++
		}
		for i, d := range sums {
			if r := kind(d)[at].strong(); math.Abs(r) > math.Abs(worst.r) {
				worst.r, worst.at, worst.hypothesis = r, at, i
			}
		}
	}
	return worst
}
