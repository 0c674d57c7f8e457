package engine

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/chernoff/chernoff/theory"
	"github.com/chernoff/chernoff/theory/network"
	"github.com/chernoff/chernoff/theory/sensor"
)

// MaxHypotheses lets a preference, or None, fit in a byte.
const MaxHypotheses = 255

// Config is protocol.Config, field for field.
type Config struct {
	Protocol     string
	Model        *sensor.Model
	Strategy     *sensor.Strategy
	Actual       *sensor.Actual
	Policy       sensor.Policy
	PolicyName   string
	Weights      *network.Weights
	LogInvCost   float64
	Simultaneous bool
	Channel      theory.Channel
	MaxSteps     int64
	Seed         int64
	Instance     int
	Parameters   theory.ParameterValues
	Asymmetry    float64
}

// K returns the asymmetry.
func (c *Config) K() float64 { return cmp.Or(c.Asymmetry, 1) }

// Against returns a threshold γ as it stands against one rival: kγ against hypothesis 0.
func (c *Config) Against(rival int, threshold float64) float64 {
	if rival == 0 {
		return float64(c.K() * threshold)
	}
	return threshold
}

// Threshold returns x, for scores that a protocol adds up itself.
func (c *Config) Threshold() Threshold { return newThreshold(c.LogInvCost, c.K()) }

// AllParameters returns a value for each of the protocol's parameters.
func (c *Config) AllParameters() theory.ParameterValues {
	values := c.Parameters
	for _, p := range theory.Available().Parameters[c.Protocol] {
		if _, given := values.Value(p.Name); !given {
			values = values.With(p.Name, p.Default)
		}
	}
	return values
}

func (c *Config) checkParameters() error {
	for name, value := range c.Parameters.All() {
		parameter, declared := theory.Available().Parameter(c.Protocol, name)
		if !declared {
			return fmt.Errorf("%s has no parameter named %q", c.Protocol, name)
		}
		if err := parameter.Check(value); err != nil {
			return fmt.Errorf("the parameter %s of %s: %w", name, c.Protocol, err)
		}
	}
	return nil
}

// Scheme returns the facts about the protocol.
func (c *Config) Scheme() theory.Scheme {
	if scheme, builtIn := theory.SchemeNamed(c.Protocol); builtIn {
		return scheme
	}
	declaration, _ := theory.Available().Protocol(c.Protocol)
	return declaration.Scheme()
}

func isChannel(link theory.Channel) bool {
	inRange := link.Reals >= 0 && link.Bits >= 0 && link.Erasure >= 0 && link.Erasure < 1
	return inRange && (link.Reals == 0 || link.Bits == 0 && link.Erasure == 0)
}

// LevelBits returns the bits of one quantised number.
func (c *Config) LevelBits() int {
	return c.Channel.LevelBits(c.Scheme(), c.Model.Sensors(), c.Model.Hypotheses())
}

// Validate refuses a setting that the protocol cannot play.
func (c *Config) Validate() error {
	scheme, link := c.Scheme(), c.Channel
	switch {
	case protocols[c.Protocol] == nil:
		return fmt.Errorf("there is no protocol named %q", c.Protocol)
	case c.Model == nil || c.Strategy == nil || len(c.Strategy.Mix) != c.Model.Sensors():
		return errors.New("a protocol needs a model and one of its strategies")
	case c.Model.Hypotheses() > MaxHypotheses:
		return fmt.Errorf("a protocol takes at most %d hypotheses", MaxHypotheses)
	case !(c.LogInvCost > 0) || math.IsInf(c.LogInvCost, 1) || c.MaxSteps < 1 || c.MaxSteps > 1<<34:
		return errors.New("LogInvCost must be positive and finite, and MaxSteps from 1 to 2³⁴")
	case !(c.Against(0, c.LogInvCost) > 0) || math.IsInf(c.Against(0, c.LogInvCost), 1):
		return errors.New("the product of Asymmetry and LogInvCost must be positive and finite")
	case scheme.Alone && c.Model.Sensors() != 1:
		return fmt.Errorf("%s takes a model of one sensor", c.Protocol)
	case scheme.OnGraph && (c.Weights == nil || c.Weights.Graph().Nodes() != c.Model.Sensors()):
		return fmt.Errorf("%s needs weights on a graph with one node for each sensor", c.Protocol)
	case scheme.Erasures && (link.Reals != 0 || link.Bits != 0):
		return fmt.Errorf("%s runs only on links that carry whole vectors of reals", c.Protocol)
	case !scheme.Channels && !scheme.Erasures && link != theory.Channel{}:
		return fmt.Errorf("%s runs only on ideal links", c.Protocol)
	case !isChannel(link):
		return fmt.Errorf("%+v is not a channel: Reals goes with neither Bits nor Erasure, which lies in [0, 1)", link)
	case link.Bits > 0 && (c.LevelBits() < 1 || c.LevelBits() > 512):
		return fmt.Errorf("%d bits must leave 1 to 512 for each hypothesis", link.Bits)
	case !scheme.Pooled:
		return cmp.Or(c.Model.RequireEachIdentifies(), c.checkParameters())
	}
	return c.checkParameters()
}

var policies = map[string]func(*Config) (sensor.Policy, error){
	"explore": func(c *Config) (sensor.Policy, error) { return c.Model.Explore(), nil },
	"top-two": func(c *Config) (sensor.Policy, error) { return c.Model.TopTwo(), nil },
}

// RegisterPolicy adds an action policy.
func RegisterPolicy(name string, prepare func(*Config) (sensor.Policy, error)) {
	policies[name] = prepare
}

// PreparePolicy makes the policy that is named, unless one is given.
func (c *Config) PreparePolicy() (err error) {
	prepare := policies[c.PolicyName]
	switch {
	case c.Policy != nil:
	case prepare != nil:
		c.Policy, err = prepare(c)
	case c.PolicyName != "" && !slices.Contains(theory.PolicyNames(), c.PolicyName):
		err = fmt.Errorf("there is no policy named %q", c.PolicyName)
	}
	return err
}
