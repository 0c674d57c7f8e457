package stats

import (
	"math"
	"slices"
)

// tailSize is how many of the largest weights the tail index is estimated from.
const tailSize = 32

// negligible is how far below the largest log weight another is lost to rounding.
const negligible = 38

// Weights accumulates importance weights by their logarithms, which can be far
// outside the range of a float64.
type Weights struct {
	scale        float64 // the log of the largest weight; the sums are relative to it
	sum, squares float64
	largest      []float64 // logs, in increasing order
}

// Add counts one weight that is not zero.
func (w *Weights) Add(logWeight float64) {
	if w.sum == 0 {
		w.scale = logWeight
	} else if logWeight > w.scale {
		shrink := math.Exp(w.scale - logWeight)
		w.scale, w.sum, w.squares = logWeight, w.sum*shrink, w.squares*shrink*shrink
	}
	if logWeight > w.scale-negligible { // the rest cannot change the sums
		relative := math.Exp(logWeight - w.scale)
		w.sum, w.squares = w.sum+relative, w.squares+relative*relative
	}
	if len(w.largest) > tailSize {
		if logWeight <= w.largest[0] {
			return
		}
		w.largest = slices.Delete(w.largest, 0, 1)
	}
	at, _ := slices.BinarySearch(w.largest, logWeight)
	w.largest = slices.Insert(w.largest, at, logWeight)
}

// AddWhere counts the weight exp(−llr) of each trial that made a given decision.
// Nearly all of them only add to the sums, which is done here without a call.
func (w *Weights) AddWhere(llrs []float64, decisions []int64, decision int64) {
	for k := 0; k < len(llrs); k++ {
		if len(w.largest) > tailSize {
			sum, squares, scale, least := w.sum, w.squares, w.scale, w.largest[0]
			for ; k < len(llrs) && (decisions[k] != decision || -llrs[k] <= least); k++ {
				if decisions[k] == decision {
					relative := decay(min(llrs[k]+scale, negligible))
					sum, squares = sum+relative, squares+relative*relative
				}
			}
			w.sum, w.squares = sum, squares
		}
		if k < len(llrs) && decisions[k] == decision {
			w.Add(-llrs[k])
		}
	}
}

const decaySteps = 64

var decayTable = func() (table [negligible*decaySteps + 1]float64) {
	for k := range table {
		table[k] = math.Exp(-float64(k) / decaySteps)
	}
	return table
}()

// decay returns exp(−x) for x from 0 to negligible, to rounding: a table's entry,
// times Taylor's series for the rest.
func decay(x float64) float64 {
	k := int(x * decaySteps)
	r := float64(k)/decaySteps - x
	return decayTable[k] * (1 + r*(1+r*(1./2+r*(1./6+r*(1./24+r*(1./120+r*(1./720)))))))
}

// Weighted is a probability estimated by reweighting.
type Weighted struct {
	// Log is the log of the estimate: −Inf if every weight was zero.
	Log        float64
	RelativeSE float64
	// ESS is the effective sample size, (Σw)²/Σw².
	ESS float64
	// TailIndex is Hill's estimate of k, where P(w > t) falls like t^(−1/k). From
	// k = ½ the variance is infinite.
	TailIndex float64
}

// Reliable reports whether the standard error can be believed.
func (w *Weighted) Reliable() bool { return w.ESS >= 100 && w.TailIndex < 0.5 }

// Times returns the estimate times exp(logFactor).
func (w *Weighted) Times(logFactor float64) Estimate {
	value := math.Exp(w.Log + logFactor)
	return Estimate{value, value * w.RelativeSE, max(w.ESS-1, 1)}
}

// SumOfMeans adds up the mean weights of independent samples of the given sizes.
func SumOfMeans(samples []*Weights, sizes []float64) Weighted {
	scale, largest := math.Inf(-1), []float64(nil)
	for k, w := range samples {
		for _, logWeight := range w.largest {
			largest = append(largest, logWeight-math.Log(sizes[k]))
		}
	}
	if len(largest) == 0 {
		return Weighted{Log: scale, RelativeSE: math.NaN(), TailIndex: math.Inf(1)}
	}
	slices.Sort(largest)
	scale = largest[len(largest)-1]
	var sum, squares, variance float64
	for k, w := range samples {
		if w.sum > 0 {
			n, factor := sizes[k], math.Exp(w.scale-math.Log(sizes[k])-scale)
			sum, squares = sum+factor*w.sum, squares+factor*factor*w.squares
			variance += factor * factor * max(w.squares-w.sum*w.sum/n, 0) * n / (n - 1)
		}
	}
	estimate := Weighted{scale + math.Log(sum), math.Sqrt(variance) / sum, sum * sum / squares, math.Inf(1)}
	if from := len(largest) - tailSize - 1; from >= 0 {
		estimate.TailIndex = 0
		for _, logWeight := range largest[from+1:] {
			estimate.TailIndex += (logWeight - largest[from]) / tailSize
		}
	}
	return estimate
}

// Average returns a weighted mean of several estimates, without a standard error. Its
// tail index is theirs, weighted by what each contributes.
func Average(parts []*Weighted, weights []float64) Weighted {
	scale := math.Inf(-1)
	for _, part := range parts {
		scale = max(scale, part.Log)
	}
	var sum, squares, tail, total float64
	for k, part := range parts {
		total += weights[k]
		if share := weights[k] * math.Exp(part.Log-scale); share > 0 {
			sum, squares, tail = sum+share, squares+share*share/part.ESS, tail+share*part.TailIndex
		}
	}
	if sum == 0 {
		return *parts[0]
	}
	return Weighted{scale + math.Log(sum/total), math.NaN(), sum * sum / squares, tail / sum}
}
