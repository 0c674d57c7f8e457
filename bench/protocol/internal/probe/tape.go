package probe

import (
	"math"
	"slices"

	"github.com/chernoff/chernoff/theory/random"
	"github.com/chernoff/chernoff/theory/sensor"
)

// Tape supplies the sensors' randomness in place of their streams, so that a
// trial can be edited and played again. The estimate by tempering does that.
type Tape interface {
	// Order returns the random word that sets the next sensor's order for ties.
	Order() uint64
	// PolicyStream returns the random numbers of a policy for a sensor's next probe.
	PolicyStream(sensor int) random.Stream
	// Observe makes that probe. With [sensor.FromMix] it draws the action for the
	// leader. It returns the log-likelihood of the observation under each hypothesis.
	Observe(sensor, leader, action int) (taken int, observation float64, logLikelihoods []float64)
}

// NewTapeTables is [NewTables] for a bank that will play a tape, which brings its own
// observations. Poisson sensors, whose tables are large, list only their least and largest
// counts, as two recorded rows. Those give the scores the same digits.
func NewTapeTables(
	model *sensor.Model, actual *sensor.Actual, strategy *sensor.Strategy, truth int, maxSteps int64,
) (*Tables, error) {
	if _, counts := model.Law(0, 0, 0).(sensor.Poisson); !counts {
		return NewTables(model, actual, strategy, truth, maxSteps), nil
	}
	var least, largest []float64
	whole := Tables{model: model, actual: actual, truth: truth}
	for l := range model.Sensors() {
		for action := range model.Actions() {
			first, masses := whole.trueLaw(l, action).(sensor.Discrete).Masses()
			least, largest = append(least, float64(first)), append(largest, float64(first+len(masses)-1))
		}
	}
	extremes, err := sensor.NewRecorded(model, slices.Repeat([][]float64{append(least, largest...)}, model.Hypotheses()))
	if err != nil {
		return nil, err
	}
	return NewTables(model, extremes, strategy, truth, maxSteps), nil
}

// Play makes every later trial read the tape.
func (b *Bank) Play(tape Tape) { b.tape, b.detailed = tape, true }

// probeTape is [Bank.probeOne] with the tape's randomness.
func (b *Bank) probeTape(l, action int) (taken int, observation float64) {
	if action == sensor.FromMix && b.policy != nil {
		b.stream = b.tape.PolicyStream(l)
		action = b.choose(l)
	}
	taken, observation, logLikelihoods := b.tape.Observe(l, int(b.leader[l]), action)
	perUnit, tagBits, scores, stride := 1/b.tables.unit[l], b.tables.tagBits&63, b.score[l:], b.stride
	first := math.RoundToEven(logLikelihoods[0] * perUnit)
	for j := 1; j < len(logLikelihoods); j++ {
		scores[j*stride] += int64(math.RoundToEven(logLikelihoods[j]*perUnit)-first) << tagBits
	}
	return taken, observation
}
