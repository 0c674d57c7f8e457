package experiments

import (
	"math"

	"github.com/chernoff/chernoff/theory"
	"github.com/chernoff/chernoff/theory/predict"
)

// Predictable returns a cell as package predict knows it: on reliable links that
// carry real numbers, with the assumed model, and with the actions of its strategy.
func (e *Experiment) Predictable(a *Axes) (setting predict.Setting, err error) {
	setting = predict.Setting{
		Protocol: a.Protocol, Truth: a.Truth - 1, LogInvCost: a.LogInvCost, Asymmetry: a.K(),
		Simultaneous: a.Fusion == FusionSimultaneous, Explore: a.Policy == PolicyExplore,
	}
	if setting.Model, err = e.Model(a); err != nil {
		return setting, err
	}
	if setting.Strategy, err = e.Strategy(a); err != nil {
		return setting, err
	}
	setting.Packets = a.Channel().Packets(setting.Model.Hypotheses())
	setting.Weights, err = e.Weights(a)
	return setting, err
}

// predictedSteps is a fact, not a claim, so it never decides a verdict.
func (e *Experiment) predictedSteps(a *Axes) (theory.Bound, error) {
	row := theory.Bound{Name: "predicted.steps", Quantity: theory.Fact, Value: math.NaN(), Reason: e.whyUnpredictable(a)}
	if row.Reason != "" {
		return row, nil
	}
	setting, err := e.Predictable(a)
	if err != nil {
		return row, err
	}
	if time, known := setting.Time(); known && time.Steps() < math.Inf(1) {
		row.Value, row.Applies, row.Reason = time.Steps(), true, "our approximation, not a bound"
	} else {
		row.Reason = "the approximation is undefined here"
	}
	return row, nil
}

func (e *Experiment) whyUnpredictable(a *Axes) string {
	switch declaration, _ := e.known.Protocol(a.Protocol); {
	case declaration.Version == theory.BaselineVersion:
		return "there is no prediction for the baselines"
	case a.Scheme().Declared:
		return "there is no prediction for a protocol of your own"
	case !a.followsMixes():
		return "the prediction needs actions that depend on the leader alone"
	case e.ModelOf(a).Actual != nil:
		return "the prediction needs data that follow the assumed model"
	case a.Bits > 0 || a.Erasure > 0:
		return "the prediction needs reliable links that carry real numbers"
	}
	return ""
}
