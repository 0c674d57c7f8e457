package experiments

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/experiments/internal/limits"
	"github.com/chernoff/chernoff/theory"
	"github.com/chernoff/chernoff/theory/sensor"
)

func validModel(e *Experiment, axis, name string) string {
	if len(e.Spec.Models) == 0 {
		return fmt.Sprintf("there is no model named %.60q; describe it in a table [models.NAME], or remove the key", name)
	}
	return oneOf(e.Spec.modelNames()...)(e, axis, name)
}

// modelName returns the name of the block's first model.
func (b *Block) modelName() string {
	if len(b.Model) == 0 {
		return ""
	}
	return b.Model[0]
}

// byModel yields the block of each model, with that model's defaults and truths.
func (e *Experiment) byModel(b Block) iter.Seq[Block] {
	return func(yield func(Block) bool) {
		for k := range max(len(b.Model), 1) {
			own := b
			if len(b.Model) > 1 {
				own.Model = b.Model[k : k+1]
				e.fillDefaults(&own)
			}
			hypotheses := e.Spec.ModelNamed(own.modelName()).Hypotheses
			own.Truth = slices.DeleteFunc(slices.Clone(own.Truth), func(truth int) bool { return truth > hypotheses })
			if len(own.Truth) > 0 && !yield(own) {
				return
			}
		}
	}
}

func (e *Experiment) defaultSensors(b *Block) []int {
	listed := len(e.Spec.ModelNamed(b.modelName()).Table)
	if listed <= 1 && e.custom != nil && slices.Contains(b.Topology, TopologyCustom) {
		listed = e.custom.Nodes()
	}
	switch {
	case len(b.Model) > 1:
	case listed > 0:
		return []int{listed}
	case !e.concerns(b, func(s theory.Scheme) bool { return !s.Alone }):
		return []int{1}
	}
	return nil
}

func (e *Experiment) defaultTruths(b *Block) (truths []int) {
	for i := 1; i <= e.Spec.ModelNamed(b.modelName()).Hypotheses && len(b.Model) <= 1; i++ {
		truths = append(truths, i)
	}
	return truths
}

func (e *Experiment) defaultContrast(b *Block) []float64 {
	own := cmp.Or(e.Spec.ModelNamed(b.modelName()).Contrast, 1)
	// Any contrast but 1 enters the ids, which the study's other specs must not change.
	unasked := len(e.Spec.Models) == 0 && !e.Spec.anyBlock(func(b *Block) bool { return len(b.Contrast) > 0 })
	if !e.trailing || len(b.Model) > 1 || own != 1 && unasked {
		return nil
	}
	return []float64{own}
}

func (b *Block) listsSNR() bool { return len(b.SNR) > 0 }

// defaultSNR is 0 dB where the study has that axis, and the model could take it.
func (e *Experiment) defaultSNR(b *Block) []float64 {
	if len(b.Model) > 1 || !e.studyUses((*Block).listsSNR) || e.Spec.ModelNamed(b.modelName()).whyNoSNR() != "" {
		return nil
	}
	return []float64{0}
}

func (m *Model) whyNoSNR() string {
	switch {
	case m.family().Amplify == nil:
		able := slices.DeleteFunc(sensor.Families(), func(f sensor.Family) bool { return f.Amplify == nil })
		return fmt.Sprintf("%s sensors have no signal-to-noise ratio; use contrast, or one of the families %s",
			m.Family, strings.Join(names(able, func(f sensor.Family) string { return f.Name }), ", "))
	case m.Actual != nil && m.Actual.Rows != nil:
		return "cannot change recorded measurements; give this model a [[grid]] block without it"
	}
	return ""
}

// checkModels holds a block's axes against each of its models.
func (e *Experiment) checkModels(key string, b *Block) error {
	lastTruth := 0
	for own := range e.byModel(*b) {
		lastTruth = max(lastTruth, slices.Max(own.Truth))
		axis, problem := e.misfit(&own)
		if name := own.modelName(); problem != "" && name != "" {
			problem = fmt.Sprintf("for the model %q: %s", name, problem)
		}
		if problem != "" {
			return keyError(key+axis, "%s", problem)
		}
	}
	if len(b.Truth) > 0 && slices.Max(b.Truth) > lastTruth {
		return keyError(key+"truth", "%d is beyond the hypotheses of every model in this block; remove it",
			slices.Max(b.Truth))
	}
	return nil
}

// misfit returns the first axis that the block's one model cannot take, and why.
func (e *Experiment) misfit(b *Block) (axis, problem string) {
	model := e.Spec.ModelNamed(b.modelName())
	custom, listed, ownContrast := slices.Contains(b.Topology, TopologyCustom), len(model.Table), cmp.Or(model.Contrast, 1)
	swept := slices.ContainsFunc(b.Contrast, func(k float64) bool { return k != ownContrast })
	switch {
	case custom && e.custom == nil:
		return "topology", `"custom" needs a [network] table with edges or file; add one`
	case len(b.Sensors) == 0:
		return "sensors", "missing; the random model needs it, for instance sensors = [5, 10]"
	case listed > 1 && slices.Max(b.Sensors) > listed:
		return "sensors", fmt.Sprintf("asks for %d, but the model's table has %d; lower it, or add sensors",
			slices.Max(b.Sensors), listed)
	case custom && !slices.Equal(b.Sensors, []int{e.custom.Nodes()}):
		return "sensors", fmt.Sprintf("is %v, but the custom graph has %d nodes; "+
			"a sensor with no edge leaves the graph disconnected, so make them equal",
			b.Sensors, e.custom.Nodes())
	case len(b.Bits) > 0 && slices.Max(b.Bits) > limits.LevelBits*model.Hypotheses:
		return "bits", outOfRange(slices.Max(b.Bits), 0, limits.LevelBits*model.Hypotheses)
	case b.listsSNR() && model.whyNoSNR() != "":
		return "snr_db", model.whyNoSNR()
	case swept && slices.ContainsFunc(b.SNR, func(g float64) bool { return g != 0 }):
		return "snr_db", "cannot go with contrast, which also changes the signal; remove one of them"
	case swept && ownContrast != 1:
		return "contrast", "cannot go with the model's own contrast; remove one of them"
	case swept && model.Actual != nil && model.Actual.Rows != nil:
		return "contrast", "cannot change recorded measurements; give this model a [[grid]] block without it"
	case swept && listed == 0 && slices.Max(b.Contrast) > 1:
		return "contrast", fmt.Sprintf("%v would take the random sensors' probabilities outside (0, 1); give at most 1",
			slices.Max(b.Contrast))
	}
	return "", ""
}
