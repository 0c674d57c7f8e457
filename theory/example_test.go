package theory_test

import (
	"fmt"
	"log"
	"math"

	"github.com/chernoff/chernoff/theory"
	"github.com/chernoff/chernoff/theory/sensor"
)

// Build a model by hand, and get both forms of the converse.
func ExampleSetting_Bounds() {
	type law = sensor.Bernoulli
	model, err := sensor.NewModel([][][]sensor.Distribution{
		{{law{P: 0.1}}, {law{P: 0.5}}, {law{P: 0.8}}},
		{{law{P: 0.2}}, {law{P: 0.5}}, {law{P: 0.9}}},
	})
	if err != nil {
		log.Fatal(err)
	}
	own, err := model.Chernoff()
	if err != nil {
		log.Fatal(err)
	}
	joint, err := model.Joint()
	if err != nil {
		log.Fatal(err)
	}
	const truth, x = 1, 1000 // the middle hypothesis
	scheme, _ := theory.SchemeNamed("dct")
	setting := theory.Setting{
		Scheme: scheme, Sensors: model.Sensors(), Cost: math.Exp(-x), LogInvCost: x,
		Truth: truth, Capability: own.Total, JointCapability: joint.Total[truth],
	}
	for _, bound := range setting.Bounds() {
		if bound.Name == "thm2.steps" {
			fmt.Printf("%s: %.0f\n", bound.Form, bound.Value)
		}
	}
	// Output:
	// printed: 2241
	// corrected: 1362
}
