package network

import (
	"math"

	"github.com/chernoff/chernoff/theory/portable"
)

// cholesky is the lower factor of a positive definite matrix, row after row.
//
// gonum's factorisation rounds differently on each architecture. The fastest
// weights feed the records, which must not.
type cholesky struct {
	n     int
	lower []float64
}

// factorise overwrites a with its factor, and reports whether there is one.
func factorise(n int, a []float64) (cholesky, bool) {
	for i := range n {
		row := a[i*n : i*n+i+1]
		for j := range i {
			row[j] = (row[j] - dot(row[:j], a[j*n:])) / a[j*n+j]
		}
		pivot := row[i] - dot(row[:i], row)
		if !(pivot > 0) {
			return cholesky{}, false
		}
		row[i] = math.Sqrt(pivot)
	}
	return cholesky{n, a}, true
}

func (c cholesky) logDeterminant() float64 {
	total := 0.0
	for i := range c.n {
		total += portable.Log(c.lower[i*c.n+i])
	}
	return total + total
}

// solve overwrites b with A⁻¹b.
func (c cholesky) solve(b []float64) {
	for i := range c.n {
		b[i] = (b[i] - dot(b[:i], c.lower[i*c.n:])) / c.lower[i*c.n+i]
	}
	for i := c.n - 1; i >= 0; i-- {
		b[i] /= c.lower[i*c.n+i]
		for j, value := range c.lower[i*c.n : i*c.n+i] {
			b[j] -= float64(b[i] * value)
		}
	}
}

func (c cholesky) inverse() []float64 {
	inverse := make([]float64, c.n*c.n)
	for i := range c.n {
		inverse[i*c.n+i] = 1
		c.solve(inverse[i*c.n : (i+1)*c.n])
	}
	return inverse
}

// dot returns Σ a(k)·b(k) over the length of a.
func dot(a, b []float64) float64 {
	b = b[:len(a)]
	total := 0.0
	for k, value := range a {
		total += float64(value * b[k])
	}
	return total
}
