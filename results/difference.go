package results

import (
	"cmp"
	"fmt"
	"maps"
	"reflect"
	"slices"

	"github.com/chernoff/chernoff/experiments"
)

// This file says why two experiments cannot share a folder. In its messages, "there" is the folder and "here" is
// the experiment that would join it.

func differs[T comparable](name string, stored, given T) string {
	if stored == given {
		return ""
	}
	return fmt.Sprintf("%s is %v there and %v here", name, stored, given)
}

// difference names the first reason why the trials of two specs cannot share a folder, apart from their declarations.
func difference(there, here *experiments.Spec) string {
	var edges string
	if len(there.Edges) > 0 && len(here.Edges) > 0 && !slices.Equal(there.Edges, here.Edges) {
		edges = "network.edges differs"
	}
	return cmp.Or(differs("seed", there.Seed, here.Seed), differs("max_steps", there.MaxSteps, here.MaxSteps),
		edges, modelsDifference(there, here))
}

// modelsDifference concerns the models that go by the same name, or by none.
func modelsDifference(there, here *experiments.Spec) (reason string) {
	if len(there.Models)+len(here.Models) == 0 {
		return modelDifference("model", &there.Model, &here.Model)
	}
	for _, name := range slices.Sorted(maps.Keys(here.Models)) {
		if model := there.Models[name]; model != nil {
			reason = cmp.Or(reason, modelDifference("models."+name, model, here.Models[name]))
		}
	}
	return reason
}

func modelDifference(key string, stored, given *experiments.Model) string {
	reason := cmp.Or(
		differs(key+".family", stored.Family, given.Family),
		differs(key+".hypotheses", stored.Hypotheses, given.Hypotheses),
		differs(key+".actions", stored.Actions, given.Actions),
		differs("the number of sensors in the table of "+key, len(stored.Table), len(given.Table)),
		differs(key+".contrast", stored.Contrast, given.Contrast))
	if reason != "" {
		return reason
	}
	for l := range stored.Table {
		for i := range stored.Table[l] {
			for u, values := range stored.Table[l][i] {
				if other := given.Table[l][i][u]; !slices.Equal(values, other) {
					return fmt.Sprintf("%s's sensor %d, hypothesis %d, action %d has %v there and %v here",
						key, l+1, i+1, u+1, values, other)
				}
			}
		}
	}
	if !reflect.DeepEqual(stored.Actual, given.Actual) {
		return key + ".actual differs"
	}
	return ""
}
