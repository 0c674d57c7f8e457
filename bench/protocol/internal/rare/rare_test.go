package rare

import (
	"errors"
	"fmt"
	"math"
	"sync"
	"testing"

	"gonum.org/v1/gonum/stat"

	"github.com/chernoff/chernoff/theory/estimator"
)

func TestRepeatsTakeLogarithmsOfAnySize(t *testing.T) {
	values := []float64{0, 2, 3, 2.5, 4, 1, 3.5, 3, 2, 2.5, 3, 3}
	mean, variance := stat.MeanVariance(values, nil)
	wantSE := math.Sqrt(variance/12*11/9) / mean
	for _, shift := range []float64{0, -5000} {
		var repeats Repeats
		for _, value := range values {
			repeats.AddLog(math.Log(value) + shift)
		}
		got, err := repeats.Result()
		if want := math.Log(mean) + shift; err != nil || math.Abs(got.LogError-want) > 1e-9 || math.Abs(got.SE-wantSE) > 1e-9 {
			t.Errorf("values times exp(%v) give %+v and %v, want %v ± %v", shift, got, err, want, wantSE)
		}
	}
}

func TestUnevenRepeatsGiveNoResult(t *testing.T) {
	for _, values := range [][]float64{{0, 0, 0, 0, 0, 0, 0, 0}, {1, 1, 1, 1, 1, 1, 1, 900}} {
		var repeats Repeats
		for _, value := range values {
			repeats.AddLog(math.Log(value))
		}
		if got, err := repeats.Result(); !errors.Is(err, estimator.TooUneven) {
			t.Errorf("%v give %+v and %v, want %v", values, got, err, estimator.TooUneven)
		}
	}
}

func TestEachBorrowsIdleWorkersAndReturnsThem(t *testing.T) {
	idle := make(chan struct{}, 2)
	idle <- struct{}{}
	idle <- struct{}{}
	var together sync.WaitGroup // the first three jobs end only if they run at once
	together.Add(3)
	err := Each(WithIdleWorkers(t.Context(), idle), 9, func(k int) error {
		if k < 3 {
			together.Done()
			together.Wait()
			return nil
		}
		return fmt.Errorf("job %d", k)
	})
	if err == nil || err.Error() != "job 3" || len(idle) != 2 {
		t.Errorf("got the error %v and %d idle workers, want that of job 3 and 2", err, len(idle))
	}
}

func TestExp(t *testing.T) {
	for x := -700.0; x <= 700; x += 0.0173 {
		if got := Exp(x); math.Abs(got/math.Exp(x)-1) > 1e-10 {
			t.Fatalf("exp(%v) = %v, want %v", x, got, math.Exp(x))
		}
	}
}
