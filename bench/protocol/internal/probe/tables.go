package probe

import (
	"math"
	"math/bits"
	"slices"
	"sync"

	"github.com/chernoff/chernoff/theory/sensor"
)

// width is the widest kernel's number of lanes. Arrays are padded to it.
const width = 8

// Tables is what probing needs to know of a model, under one truth. Everything
// is rounded once, here, so that the loop over trials is integer arithmetic.
//
// A score is a log-likelihood ratio against hypothesis 0, in fixed point. Below
// its last digit come a spare bit, the hypothesis's rank in the sensor's order
// for ties, and the hypothesis itself. So no two scores of a sensor are equal,
// and the largest one names the leader.
type Tables struct {
	model               *sensor.Model
	actual              *sensor.Actual // nil if the model is true
	truth, rows         int            // rows counts the recorded ones of the truth
	sensors, hypotheses int
	indexBits, tagBits  uint
	continuous          bool // or recorded: the observations are not tabulated
	orders              orders
	everyone            []bool // true for each sensor

	// An outcome is an action with its observation; for a continuous family it
	// is the action alone. Each sensor has 2^slotBits slots for outcomes.
	slotBits uint
	outcomes []outcome   // [sensor][slot]
	listed   [][]outcome // [sensor]: those of its slots that are in use
	firsts   [][]int     // [sensor][action]: its first slot; and then the end of the last
	alias    []int64     // [sensor][leader][slot]
	gain     []int64     // [sensor][slot][hypothesis − 1], in digits
	laws     []float64   // [sensor][slot], in place of gain for a continuous family
	family   uint8
	unit     []float64 // [sensor]: nats in the last digit of a score

	choices    func() []choice // for the portable kernel, listed when first needed
	largestSum float64         // of largestStep, over the sensors
}

type outcome struct {
	action      int
	observation float64
	chance      float64 // given the action
	below       float64 // the chance of the action's earlier outcomes
}

// NewTables tabulates a model for trials of at most maxSteps steps.
// The observations come from actual, unless that is nil.
func NewTables(
	model *sensor.Model, actual *sensor.Actual, strategy *sensor.Strategy, truth int, maxSteps int64,
) *Tables {
	t := &Tables{model: model, actual: actual, truth: truth, sensors: model.Sensors(), hypotheses: model.Hypotheses()}
	t.indexBits = uint(bits.Len(uint(t.hypotheses - 1)))
	t.tagBits = 2*t.indexBits + 1
	_, discrete := model.Law(0, 0, 0).(sensor.Discrete)
	if actual != nil {
		t.rows = actual.Rows(truth)
	}
	t.continuous, t.orders = !discrete || t.rows > 0, newOrders(t.hypotheses, t.indexBits)

	for l := range t.sensors {
		t.listOutcomes(l)
		t.slotBits = max(t.slotBits, uint(bits.Len(uint(len(t.listed[l])-1))))
	}
	t.outcomes = make([]outcome, t.sensors<<t.slotBits)
	for l, listed := range t.listed {
		t.listed[l] = append(t.outcomes[l<<t.slotBits:][:0], listed...)
	}
	t.alias = words[int64](t.sensors * t.hypotheses << t.slotBits)
	t.gain = words[int64](t.sensors * (t.hypotheses - 1) << t.slotBits)
	t.unit = make([]float64, t.sensors)
	// Scores stay below 2⁶² even if every step adds the most that one can.
	// Limits up to 2²⁷ steps share one scale, and so give the same trials.
	digits := 62 - int(t.tagBits) - max(bits.Len64(uint64(maxSteps)), 27)
	for l := range t.sensors {
		largest := t.largestStep(l)
		t.largestSum += largest
		_, exponent := math.Frexp(largest)
		t.unit[l] = math.Ldexp(1, exponent-digits)
		t.fill(l, strategy.Mix[l])
	}
	t.listLaws()
	t.choices = sync.OnceValue(t.listChoices)
	t.everyone = slices.Repeat([]bool{true}, t.sensors)
	return t
}

func (t *Tables) trueLaw(l, action int) sensor.Distribution {
	if t.actual != nil {
		return t.actual.Law(l, t.truth, action)
	}
	return t.model.Law(l, t.truth, action)
}

// slotOf returns the outcome of an action for a random word: by bisection, the last
// whose chance of an earlier one is at most the word's uniform number.
func (t *Tables) slotOf(l, action int, word uint64) int {
	// Numbers that are not negative are ordered as their bits, and comparing those takes no branch.
	uniform := int64(math.Float64bits(float64(int64(word>>11|1)) * 0x1p-53))
	outcomes, firsts := t.listed[l], t.firsts[l][action:]
	slot := firsts[0]
	for count := firsts[1] - slot; count > 1; count -= count / 2 {
		slot += count / 2 &^ int((uniform-int64(math.Float64bits(outcomes[slot+count/2].below)))>>63)
	}
	return slot
}

func (t *Tables) listOutcomes(l int) {
	var outcomes []outcome
	var firsts []int
	for u := range t.model.Actions() {
		firsts = append(firsts, len(outcomes))
		if t.continuous {
			outcomes = append(outcomes, outcome{action: u, chance: 1})
			continue
		}
		first, masses := t.trueLaw(l, u).(sensor.Discrete).Masses()
		below := 0.0
		for k, mass := range masses {
			if mass > 0 {
				outcomes, below = append(outcomes, outcome{u, float64(first + k), mass, below}), below+mass
			}
		}
	}
	t.listed, t.firsts = append(t.listed, outcomes), append(t.firsts, append(firsts, len(outcomes)))
}

// largestStep bounds how far one probe can move two scores apart.
func (t *Tables) largestStep(l int) float64 {
	largest, logs := 0.0, make([]float64, t.hypotheses)
	consider := func(action int, y float64) {
		for j := range logs {
			logs[j] = t.model.Law(l, j, action).LogLikelihood(y)
		}
		largest = max(largest, slices.Max(logs)-slices.Min(logs))
	}
	for _, o := range t.listed[l] {
		if !t.continuous {
			consider(o.action, o.observation)
			continue
		}
		if t.rows > 0 {
			for row := range t.rows {
				consider(o.action, t.actual.Recorded(l, t.truth, o.action, row))
			}
			continue
		}
		const points = 32
		low, high := t.trueLaw(l, o.action).(sensor.Continuous).Range()
		for k := range points + 1 {
			consider(o.action, low+float64((high-low)*float64(k)/points))
		}
	}
	return float64(largest * 1.0625) // room for rounding, and for a peak between the points
}

func (t *Tables) fill(l int, mix [][]float64) {
	slots := 1 << t.slotBits
	chances := make([]float64, slots)
	for leader := range t.hypotheses {
		for k, o := range t.listed[l] {
			chances[k] = mix[leader][o.action] * o.chance
		}
		buildAlias(t.alias[(l*t.hypotheses+leader)*slots:][:slots], chances)
	}
	if t.continuous {
		return
	}
	for k, o := range t.listed[l] {
		t.round(l, o, t.gain[(l*slots+k)*(t.hypotheses-1):][:t.hypotheses-1])
	}
}

// round gives the digits that an outcome adds to the scores from hypothesis 1 on. Each
// log-likelihood is rounded by itself, so that sums which tie in exact arithmetic still do.
func (t *Tables) round(l int, o outcome, gains []int64) {
	digits := func(j int) float64 {
		return math.Round(t.model.Law(l, j, o.action).LogLikelihood(o.observation) / t.unit[l])
	}
	first := digits(0)
	for j := range gains {
		gains[j] = int64(digits(j+1) - first)
	}
}

// Reachable lowers a threshold by a hair, at most 10⁻⁶, so that a margin which
// meets it in exact arithmetic is not turned away by rounding.
func Reachable(threshold float64) float64 {
	if threshold > 16 {
		return threshold - 0x1p-20
	}
	return threshold - float64(threshold*0x1p-24)
}

// fixed converts a threshold. The half digit makes the comparison ignore tags.
func (t *Tables) fixed(threshold, unit float64) int64 {
	digits := min(max(math.Ceil(Reachable(threshold)/unit), 1), math.Ldexp(1, 62-int(t.tagBits)))
	return int64(digits)<<t.tagBits - 1<<(t.tagBits-1)
}
