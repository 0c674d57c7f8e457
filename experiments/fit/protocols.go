package fit

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/experiments/internal/datafile"
	"github.com/chernoff/chernoff/experiments/sheet"
	"github.com/chernoff/chernoff/theory"
	"github.com/chernoff/chernoff/theory/predict"
)

const (
	topology = "tree"
	// headroom is how many times its predicted mean a trial may probe. A weak
	// sensor gives DCT's time a long tail.
	headroom = 60
	// mostErrorWork bounds L·M·(M − 1) times the steps of probing, with which the
	// time that the section `errors` takes grows. Up to here it is seconds, but minutes for belief.
	mostErrorWork = 20_000
	// mostAveraging is the most sensors for which the time of consensus is predicted. That
	// needs the eigenvalues of the weights, whose cost grows as L³.
	mostAveraging = 256
)

var (
	// The costs reach from errors that can be counted to below the 1e-6 at which protocols are compared.
	costs      = []float64{0.5, 0.1, 1e-2, 1e-4, 1e-6, 1e-8}
	roundSteps = []float64{1e3, 2e3, 5e3, 1e4, 2e4, 5e4, 1e5, 2e5, 5e5, 1e6, 1e7, 1e8}
)

func onGraph(protocol string) bool {
	scheme, _ := theory.SchemeNamed(protocol)
	return scheme.OnGraph
}

func averages(protocol string) bool {
	scheme, _ := theory.SchemeNamed(protocol)
	return scheme.OnGraph && !scheme.Unweighted
}

// candidates returns the protocols for so many sensors: first those that pool their evidence, and then those in
// which all must agree. Of each kind, those that average come last.
func candidates(sensors int) (protocols []string) {
	for _, pooled := range []bool{true, false} {
		var direct, averaging []string
		for _, scheme := range theory.Schemes() {
			switch {
			case scheme.Pooled != pooled || scheme.Alone != (sensors == 1):
			case averages(scheme.Name):
				averaging = append(averaging, scheme.Name)
			default:
				direct = append(direct, scheme.Name)
			}
		}
		protocols = slices.Concat(protocols, direct, averaging)
	}
	return protocols
}

// chooseProtocols keeps each protocol that accepts the fitted sensors, and sets max_steps.
func (s *Study) chooseProtocols() error {
	needed := 0.0
	var refused []string
	var firstRefusal error
	var dissenters datafile.Index
	for _, protocol := range candidates(len(s.sensors)) {
		found, err := s.try(protocol)
		if err != nil {
			refused, firstRefusal = append(refused, protocol), cmp.Or(firstRefusal, err)
			continue
		}
		s.protocols = append(s.protocols, protocol)
		needed, s.probing = max(needed, found.steps), max(s.probing, found.probing)
		if !averages(protocol) {
			s.directProbing = max(s.directProbing, found.probing)
		}
		if found.dissenters != nil {
			s.stalling = append(s.stalling, protocol)
		}
		for _, d := range found.dissenters {
			dissenters.Add(s.sensors[d.Sensor-1])
		}
	}
	if refusal, ok := errors.AsType[*sheet.Error](firstRefusal); ok {
		firstRefusal = errors.New(refusal.Problem) // without a key of a file that the user never wrote
	}
	if s.protocols == nil {
		return s.errorf(0, "the fitted sensors (%v) make no valid model: %v", s.sensors, firstRefusal)
	}
	if refused != nil {
		s.warn("left out %s, for which the fitted sensors will not do: %v", strings.Join(refused, ", "), firstRefusal)
	}
	if s.stalling != nil {
		s.warn("only the fitted model gets %s: every sensor must agree there, "+
			"and the held-out rows of sensor %v can favour a wrong label",
			strings.Join(s.stalling, ", "), dissenters.Numbered())
	}
	at, _ := slices.BinarySearch(roundSteps, needed)
	if s.maxSteps = int64(roundSteps[min(at, len(roundSteps)-1)]); s.probing-float64(len(s.sensors)) > 1e5/headroom {
		s.warn("the sensors barely tell some labels apart, so trials are long; look at `chernoff plan` before you run")
	}
	return nil
}

// timeOf predicts the time of a protocol, or for a large network that averages gives a generous estimate.
//
// The Laplacian of a binary tree has its second eigenvalue above 1/(2L), and Metropolis's
// weights there are at least 1/4. So neighbours that start at most I apart are within c/L²
// after 8L·log(I·L²/c) rounds. Probing is taken to last as long as in the slowest protocol
// that does not average, and L + 2 steps more in which the nodes halt.
func (s *Study) timeOf(setting predict.Setting) predict.Time {
	sensors := float64(len(s.sensors))
	if sensors <= mostAveraging || !averages(setting.Protocol) {
		time, _ := setting.Time()
		return time
	}
	logRatio := setting.LogInvCost + math.Log(max(slices.Max(setting.Strategy.Total), 1)*sensors*sensors)
	return predict.Time{Setup: 8 * sensors * logRatio, Probing: s.directProbing + sensors + 2}
}

func (s *Study) errorsAreQuick() bool {
	return float64(len(s.sensors)*len(s.labels)*(len(s.labels)-1))*s.probing <= mostErrorWork
}

// outlook is what a protocol needs and meets, under any truth at the least cost.
type outlook struct {
	steps      float64 // enough for nearly every trial of the fitted model
	probing    float64 // in the mean
	dissenters []experiments.Dissenter
}

func (s *Study) try(protocol string) (found outlook, err error) {
	model := experiments.Model{Family: s.family.Name, Table: s.table}
	if s.heldOut != nil {
		model.Actual = &experiments.Actual{Rows: s.heldOut}
	}
	block := experiments.Block{Protocol: []string{protocol}, Cost: []float64{slices.Min(costs)}}
	if onGraph(protocol) {
		block.Topology = []string{topology}
	}
	e, err := experiments.Compile(experiments.Spec{Model: model, Grid: []experiments.Block{block}})
	if err != nil {
		return found, err
	}
	for _, cell := range e.Cells {
		setting, settingErr := e.Predictable(&cell.Axes)
		dissenters, dissentErr := e.Dissenters(&cell.Axes)
		if err := cmp.Or(settingErr, dissentErr); err != nil {
			return found, err
		}
		found.dissenters = append(found.dissenters, dissenters...)
		time := s.timeOf(setting)
		if steps := time.Steps() + float64((headroom-1)*time.Probing); steps > found.steps && !math.IsInf(steps, 1) {
			found.steps, found.probing = steps, time.Probing
		}
	}
	return found, nil
}
