package experiments

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/chernoff/chernoff/theory"
	"github.com/chernoff/chernoff/theory/network"
	"github.com/chernoff/chernoff/theory/random"
	"github.com/chernoff/chernoff/theory/sensor"
)

type modelKey struct {
	instance, sensors int // sensors is negated for the whole draw, which the others are cut from
	model, policy     string
	contrast, snr     float64
	truth             int
}

type graphKey struct {
	instance, sensors int
	topology, weights string
	beta              float64
}

func (e *Experiment) modelKey(a *Axes) modelKey {
	key := modelKey{model: a.Model, contrast: a.Contrast, snr: a.SNR, sensors: a.Sensors}
	if len(e.ModelOf(a).Table) == 0 {
		key.instance = a.Instance
	}
	return key
}

func graphKeyOf(a *Axes) graphKey {
	key := graphKey{sensors: a.Sensors, topology: a.Topology}
	if topology, _ := network.TopologyNamed(a.Topology); topology.Random {
		key.instance = a.Instance
	}
	return key
}

// Model returns a cell's sensors. Instances nest: each sensor is drawn from a
// stream of its own, so ten sensors are the first five and five more.
func (e *Experiment) Model(a *Axes) (*sensor.Model, error) {
	spec := e.ModelOf(a)
	if spec == nil || spec.Hypotheses == 0 {
		return nil, fmt.Errorf("the experiment has no model named %q", a.Model)
	}
	return e.models.get(e.modelKey(a), func() (*sensor.Model, error) {
		if len(spec.Table) > 0 {
			table, err := e.table(a)
			if err != nil {
				return nil, err
			}
			return table.assumed.First(a.Sensors)
		}
		sensors, wholeKey := max(e.mostSensors[a.Model], a.Sensors), e.modelKey(a)
		wholeKey.sensors = -sensors
		whole, err := e.models.get(wholeKey, func() (*sensor.Model, error) {
			key := random.NewKey(e.Spec.Seed, random.Parameters).Child(int64(a.Instance))
			table := make([][][]sensor.Distribution, sensors)
			for l := range table {
				stream := key.Child(int64(l)).Stream()
				table[l] = sensor.Bands(spec.Hypotheses, spec.Actions, cmp.Or(a.Contrast, spec.Contrast), &stream)
			}
			return sensor.NewModel(table)
		})
		if err != nil {
			return nil, fmt.Errorf("instance %d: %w", a.Instance, err)
		}
		return whole.First(a.Sensors)
	})
}

// Strategy returns how a cell's sensors choose their actions.
func (e *Experiment) Strategy(a *Axes) (*sensor.Strategy, error) {
	if !a.Scheme().Joint {
		return e.ownStrategy(a)
	}
	model, err := e.Model(a)
	if err != nil {
		return nil, err
	}
	return model.Joint()
}

// ownStrategy is the strategy of sensors that each decide for themselves. Its
// total is the paper's I.
func (e *Experiment) ownStrategy(a *Axes) (*sensor.Strategy, error) {
	key := e.modelKey(a)
	key.policy = a.Policy
	return e.strategies.get(key, func() (*sensor.Strategy, error) {
		model, err := e.Model(a)
		if err != nil {
			return nil, err
		}
		if a.Policy == PolicyUniform {
			return model.Uniform(), nil
		}
		return model.Chernoff()
	})
}

func (e *Experiment) graph(a *Axes) (*network.Graph, error) {
	if a.Topology == TopologyCustom && e.custom != nil {
		return e.custom, nil
	}
	return e.graphs.get(graphKeyOf(a), func() (*network.Graph, error) {
		topology, _ := network.TopologyNamed(a.Topology)
		stream := random.NewKey(e.Spec.Seed, random.Graphs).Child(int64(a.Instance)).Child(int64(a.Sensors)).Stream()
		return topology.Build(a.Sensors, &stream)
	})
}

// Weights returns a cell's graph and consensus weights, or nil if its protocol
// has no graph. A protocol that takes no weights gets Metropolis's.
func (e *Experiment) Weights(a *Axes) (*network.Weights, error) {
	if a.Topology == "" {
		return nil, nil
	}
	key := graphKeyOf(a)
	key.weights, key.beta = a.Weights, a.Beta
	return e.weights.get(key, func() (*network.Weights, error) {
		graph, err := e.graph(a)
		if err != nil {
			return nil, err
		}
		switch a.Weights {
		case WeightsConstant:
			return network.Constant(graph, a.Beta)
		case WeightsFastest:
			weights, _, err := network.Fastest(graph)
			return weights, err
		}
		return network.Metropolis(graph), nil
	})
}

// followsMixes reports whether the policy's actions tend to the strategy's mixes.
func (a *Axes) followsMixes() bool {
	return slices.Contains([]string{"", PolicyChernoff, PolicyUniform, PolicyExplore}, a.Policy)
}

// Bounds returns every fact and bound of a cell.
func (e *Experiment) Bounds(a *Axes) ([]theory.Bound, error) {
	if a.HasTarget() && a.LogInvCost == 0 {
		return e.boundsBeforeSearch(a)
	}
	model, err := e.Model(a)
	if err != nil {
		return nil, err
	}
	joint, err := model.Joint()
	if err != nil {
		return nil, err
	}
	own, err := e.ownStrategy(a)
	if err != nil {
		return nil, err
	}
	weights, err := e.Weights(a)
	if err != nil {
		return nil, err
	}
	setting := theory.Setting{
		Scheme: e.scheme(a.Protocol), Sensors: a.Sensors, Cost: a.Cost, LogInvCost: a.LogInvCost,
		Truth: a.Truth - 1, ErrorCost: e.Spec.ErrorCost[a.Truth-1],
		Capability: own.Total, JointCapability: joint.Total[a.Truth-1],
		Simultaneous: a.Fusion == FusionSimultaneous, Channel: a.Channel(), Beta: a.Beta,
		Mismatch: e.ModelOf(a).Actual != nil, FreeActions: !a.followsMixes(), Asymmetry: a.K(),
	}
	if weights != nil {
		setting.Network = weights.Facts()
	}
	predicted, err := e.predictedSteps(a)
	return append(setting.Bounds(), predicted), err
}
