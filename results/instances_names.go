package results

import (
	"context"
	"fmt"
	"io"

	"github.com/chernoff/chernoff/experiments"
)

// names returns what the input files call sensors, hypotheses, actions, symbols
// and nodes. The present experiment's names win over those of earlier ones.
func (m *Manifest) names() (all []experiments.Names) {
	settled := map[string]bool{} // by model
	nodesSettled := false
	for _, spec := range m.specs() {
		for _, names := range spec.Names {
			if isNode := names.Kind == "node"; isNode && !nodesSettled || !isNode && !settled[names.Model] {
				all = append(all, names)
			}
		}
		settled[""], nodesSettled = true, nodesSettled || len(spec.Edges) > 0
		for model := range spec.Models {
			settled[model] = true
		}
	}
	return all
}

func (r *Run) writeNames(_ context.Context, w io.Writer) error {
	fmt.Fprintln(w, "kind,number,name,model")
	field := func(text string) []byte { return Standard.AppendField(nil, experiments.TextValue(text)) }
	for _, names := range r.Manifest.names() {
		for k, label := range names.Labels {
			fmt.Fprintf(w, "%s,%d,%s,%s\n", field(names.Kind), k+1, field(label), field(names.Model))
		}
	}
	return nil
}
