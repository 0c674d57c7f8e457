package results

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/theory/network"
	"github.com/chernoff/chernoff/theory/sensor"
)

// The files of instances/ give each instance's sensors, graphs and weights to
// readers outside chernoff. An empty instance stands for all of them.
const (
	sensorsFile  = "sensors.csv"
	networksFile = "networks.csv"
)

func (r *Run) hasInstances() bool {
	_, sensorsErr := os.Stat(filepath.Join(r.Dir, instancesDir, sensorsFile))
	_, networksErr := os.Stat(filepath.Join(r.Dir, instancesDir, networksFile))
	return sensorsErr == nil && networksErr == nil
}

func (r *Run) writeInstances(ctx context.Context) error {
	for name, write := range map[string]func(context.Context, io.Writer) error{sensorsFile: r.writeSensors, networksFile: r.writeNetworks} {
		err := writeAtomically(filepath.Join(r.Dir, instancesDir, name), "", func(to io.Writer) error {
			sink := &stickyWriter{to: to}
			if err := write(ctx, sink); err != nil {
				return err
			}
			return sink.err
		})
		if err != nil {
			return err
		}
	}
	return nil
}

func (r *Run) writeSensors(ctx context.Context, w io.Writer) error {
	spec := r.Experiment.Spec.Model
	family, _ := sensor.FamilyNamed(spec.Family)
	header := []string{"instance", "sensor", "hypothesis", "action"}
	if family.PerSymbol {
		header = append(header, "symbol")
	}
	for _, parameter := range family.Parameters {
		header = append(header, parameter.Name)
	}
	fmt.Fprintln(w, strings.Join(header, ","))
	if len(spec.Table) > 0 {
		writeTable(w, spec.Table, family.PerSymbol)
		return nil
	}
	largest := map[int]*Cell{} // by instance
	for _, cell := range r.all {
		if other := largest[cell.Instance]; other == nil || cell.Sensors > other.Sensors {
			largest[cell.Instance] = cell
		}
	}
	for instance := 1; instance <= len(largest) && ctx.Err() == nil; instance++ {
		model, err := largest[instance].Experiment.Model(&largest[instance].Axes)
		if err != nil {
			return err
		}
		for l := range model.Sensors() {
			for i := range model.Hypotheses() {
				for u := range model.Actions() {
					fmt.Fprintf(w, "%d,%d,%d,%d,%v\n", instance, l+1, i+1, u+1, model.Law(l, i, u).(sensor.Bernoulli).P)
				}
			}
		}
	}
	return ctx.Err()
}

func writeTable(w io.Writer, table [][][][]float64, perSymbol bool) {
	for l := range table {
		for i := range table[l] {
			for u, values := range table[l][i] {
				row := fmt.Sprintf(",%d,%d,%d", l+1, i+1, u+1)
				for k, value := range values {
					if perSymbol {
						fmt.Fprintf(w, "%s,%d,%v\n", row, k+1, value)
					} else {
						row += fmt.Sprintf(",%v", value)
					}
				}
				if !perSymbol {
					fmt.Fprintln(w, row)
				}
			}
		}
	}
}

func (r *Run) writeNetworks(ctx context.Context, w io.Writer) error {
	fmt.Fprintln(w, "instance,topology,sensors,weights,beta,source,target,weight")
	written := map[experiments.Axes]bool{}
	for _, cell := range r.all {
		key := experiments.Axes{Topology: cell.Topology, Sensors: cell.Sensors, Weights: cell.Weights, Beta: cell.Beta}
		if topology, _ := network.TopologyNamed(cell.Topology); topology.Random {
			key.Instance = cell.Instance
		}
		if cell.Topology == "" || written[key] || ctx.Err() != nil {
			continue
		}
		written[key] = true
		weights, err := cell.Experiment.Weights(&cell.Axes)
		if err != nil {
			return err
		}
		prefix := fmt.Sprintf("%s,%s,%d,%s,%s", experiments.IntValue(key.Instance).If(key.Instance > 0).Text(),
			key.Topology, key.Sensors, key.Weights, experiments.RealValue(key.Beta).If(key.Beta > 0).Text())
		for k, edge := range weights.Graph().Edges() {
			fmt.Fprintf(w, "%s,%d,%d,%v\n", prefix, edge[0]+1, edge[1]+1, weights.OnEdges()[k])
		}
	}
	return ctx.Err()
}
