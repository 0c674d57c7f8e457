package ranking

import (
	"iter"
	"math"

	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/theory"
	"github.com/chernoff/chernoff/theory/sensor"
)

// Where the evidence moves in whole steps, a test does not change until its threshold
// passes the next value that the evidence can take. Its error and time then jump
// together, and no cost gives the points between. The jumps' ends still lie near the
// straight line between two costs, so the time that really meets a target lies within
// one jump of that line, and between the times of the two costs.

const (
	// fewSizes is the most sizes of a probe's evidence at which a curve is taken to jump.
	// One of the paper's sensors has more, and its curve keeps within 2% of the line.
	fewSizes = 8
	// sizeResolution is how far apart, relatively, two sizes must be to count as two.
	sizeResolution = 0.1
	// An observation must be common to fill in the values of the evidence, but even one that
	// is only possible can make a jump.
	commonMass, possibleMass = 0.1, 0.01
	// located is the distance in |log c| within which two costs have found a jump.
	located = 0.1
)

// evidenceJump returns the most by which whole steps of evidence can make the log of the
// error jump. It is 0 for sensors whose evidence is continuous, or takes many sizes.
func evidenceJump(c *study.Cell) float64 {
	model, err := c.Experiment.Model(&c.Axes)
	if err != nil { // the cell was simulated, so it has a model
		return 0
	}
	sizes := map[float64]bool{}
	var sum, largest float64
	for l := range model.Sensors() {
		own := 0.0
		for size, mass := range evidenceSizes(model, l) {
			if mass >= commonMass {
				sizes[math.Round(math.Log(size)/sizeResolution)] = true
			}
			if len(sizes) > fewSizes {
				return 0
			}
			own = max(own, size)
		}
		sum, largest = sum+own, max(largest, own)
	}
	if len(sizes) == 0 { // continuous sensors, or discrete ones with very many values
		return 0
	}
	// A threshold on the sum of all evidence passes one sensor's step, from −size to +size,
	// at a time. Where each sensor has its own threshold, all may pass at once.
	if c.Scheme().Stops == theory.OnTotal {
		return min(sum, 2*largest)
	}
	return sum
}

// evidenceSizes yields |log p(y)/q(y)| and p(y) for each observation y of a discrete sensor,
// under each action and pair of hypotheses that it helps to tell apart.
func evidenceSizes(model *sensor.Model, l int) iter.Seq2[float64, float64] {
	return func(yield func(size, mass float64) bool) {
		for k := range model.Hypotheses() * model.Actions() {
			hypothesis, action := k/model.Actions(), k%model.Actions()
			law, discrete := model.Law(l, hypothesis, action).(sensor.Discrete)
			if !discrete {
				return
			}
			first, masses := law.Masses()
			for offset, mass := range masses {
				if mass < possibleMass {
					continue
				}
				y := float64(first + offset)
				for rival := range model.Hypotheses() {
					size := math.Abs(law.LogLikelihood(y) - model.Law(l, rival, action).LogLikelihood(y))
					if size > 1e-9 && !yield(size, mass) {
						return
					}
				}
			}
		}
	}
}

// hasPlateau reports whether two costs gave the very same trials. That shows a protocol
// which rounds its own evidence, as one that sends single bits does.
func hasPlateau(curve []OperatingPoint) bool {
	for k := 1; k < len(curve); k++ {
		before, after := &curve[k-1], &curve[k]
		apart := after.LogInvCost()-before.LogInvCost() > located
		// At the largest costs any test may stop at its first chance, so equal times show nothing.
		slowerThanFirst := before.Steps.Value > curve[0].Steps.Value
		if apart && slowerThanFirst && before.Steps.SE > 0 && before.Steps == after.Steps {
			return true
		}
	}
	return false
}

// A jump is how far a segment of a curve may move at once, as a share of the segment.
type jump struct {
	share float64
	cause string
}

// fixedTimes reports whether the time at both ends is a whole number that never varies.
func (s *segment) fixedTimes() bool { return s.above.Steps.SE == 0 && s.below.Steps.SE == 0 }

// largestJump has a share of 0 where the segment is smooth.
func (s *segment) largestJump(curve []OperatingPoint) jump {
	rise := s.rise(steps)
	if !(rise > 0) {
		return jump{}
	}
	largest := jump{evidenceJump(s.above.Cells[0]) / s.fall(), "its evidence moves in whole steps"}
	if s.fixedTimes() && 1/rise > largest.share {
		largest = jump{1 / rise, "it takes a whole number of steps"}
	}
	if largest.share == 0 && hasPlateau(curve) {
		largest = jump{1, "two of its costs give the same trials"}
	}
	return largest
}

// acrossJump reads a segment one jump beyond the target, or at its end if that comes
// first, so that the cost meets the target. The time may be less by as much as two jumps,
// and by any bend.
func (s *segment) acrossJump(logTarget float64, j jump, bend reach) crossing {
	onLine, rise := s.shareAt(logTarget), s.rise(steps)
	least, safe := max(onLine-j.share-bend.lessBy, 0), min(onLine+j.share+bend.moreBy, 1)
	if s.fixedTimes() { // only whole numbers of steps are attained
		least, safe = math.Ceil(least*rise-1e-9)/rise, math.Floor(safe*rise+1e-9)/rise
	}
	found := s.below.LogInvCost()-s.above.LogInvCost() <= located
	if found {
		least, safe = 1, 1
	}
	at := s.at(safe)
	if safe == 1 || s.fixedTimes() { // the errors' noise does not move a time that is attained
		at = s.exactlyAt(safe)
	}
	shares := reach{lessBy: safe - least}
	sure := between(s.above.Error.LogUpper, s.below.Error.LogUpper, safe) <= logTarget
	if !sure {
		shares.moreBy = min(j.share, 1)
	}
	s.widen(&at, shares)
	at.mayJump, at.shape.Note = true, noteJump(s, j, sure)
	if shares.lessBy > 0 && !s.fixedTimes() {
		middle := between(s.above.LogInvCost(), s.below.LogInvCost(), (least+safe)/2)
		at.shape.Note += "; to narrow it, " + s.below.remedy(logTarget, study.CostSetting(math.Exp(-middle), middle))
	}
	return at
}
