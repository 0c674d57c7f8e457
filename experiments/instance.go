package experiments

import (
	"fmt"

	"github.com/chernoff/chernoff/theory"
	"github.com/chernoff/chernoff/theory/network"
	"github.com/chernoff/chernoff/theory/random"
	"github.com/chernoff/chernoff/theory/sensor"
)

type modelKey struct {
	instance, sensors int // sensors is negated for the whole draw, which the others are cut from
	policy            string
}

type graphKey struct {
	instance, sensors int
	topology, weights string
	beta              float64
}

func (e *Experiment) modelKey(a *Axes) modelKey {
	if e.table != nil {
		return modelKey{sensors: a.Sensors}
	}
	return modelKey{instance: a.Instance, sensors: a.Sensors}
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
	return e.models.get(e.modelKey(a), func() (*sensor.Model, error) {
		if e.table != nil {
			return e.table.First(a.Sensors)
		}
		sensors := max(e.mostSensors, a.Sensors)
		whole, err := e.models.get(modelKey{instance: a.Instance, sensors: -sensors}, func() (*sensor.Model, error) {
			key, spec := random.NewKey(e.Spec.Seed, random.Parameters).Child(int64(a.Instance)), e.Spec.Model
			table := make([][][]sensor.Distribution, sensors)
			for l := range table {
				stream := key.Child(int64(l)).Stream()
				table[l] = sensor.Bands(spec.Hypotheses, spec.Actions, spec.Contrast, &stream)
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
// has no graph.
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

// Bounds returns every fact and bound of a cell.
func (e *Experiment) Bounds(a *Axes) ([]theory.Bound, error) {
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
		Scheme: a.Scheme(), Sensors: a.Sensors, Cost: a.Cost, LogInvCost: a.LogInvCost,
		Truth: a.Truth - 1, ErrorCost: e.Spec.ErrorCost[a.Truth-1],
		Capability: own.Total, JointCapability: joint.Total[a.Truth-1],
		Simultaneous: a.Fusion == FusionSimultaneous, Channel: a.Channel(), Beta: a.Beta,
	}
	if weights != nil {
		setting.Network = weights.Facts()
	}
	return setting.Bounds(), nil
}
