package results

import (
	"bufio"
	"bytes"
	"cmp"
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results/internal/store"
	"github.com/chernoff/chernoff/theory/network"
	"github.com/chernoff/chernoff/theory/random"
	"github.com/chernoff/chernoff/theory/sensor"
)

// The files of instances/ give each instance's sensors, graphs and weights to
// readers outside chernoff. An empty instance stands for all of them.
const (
	sensorsFile  = "sensors.csv"
	actualFile   = "actual.csv"
	networksFile = "networks.csv"
	namesFile    = "names.csv"
)

// instanceFiles returns the function that writes each file of instances/.
func (r *Run) instanceFiles() map[string]func(context.Context, io.Writer) error {
	files := map[string]func(context.Context, io.Writer) error{
		sensorsFile: r.sensorWriter(false), networksFile: r.writeNetworks,
	}
	if slices.ContainsFunc(r.all, func(c *Cell) bool { return len(actualTable(c.Experiment.ModelOf(&c.Axes))) > 0 }) {
		files[actualFile] = r.sensorWriter(true)
	}
	if _, err := os.Stat(filepath.Join(r.Dir, instancesDir, namesFile)); err == nil || len(r.Manifest.names()) > 0 {
		files[namesFile] = r.writeNames
	}
	return files
}

// CheckInstances returns the files of instances/ that are missing, or do not say what the manifest does.
// [Begin] writes them again. It finds none in a folder that is being updated, or has another sampler's instances.
func (r *Run) CheckInstances(ctx context.Context) (problems []Problem, err error) {
	if r.Manifest.Updating != nil || r.Manifest.SamplerVersion != random.Version {
		return nil, nil
	}
	files := r.instanceFiles()
	for _, name := range slices.Sorted(maps.Keys(files)) {
		stored, wanted := sha256.New(), sha256.New()
		problem := Problem{Part: name, dir: instancesDir, Reason: "does not agree with the manifest"}
		err := copyLines(stored, filepath.Join(r.Dir, instancesDir, name))
		if problem.Missing = errors.Is(err, fs.ErrNotExist); problem.Missing {
			problem.Reason = "is missing"
		} else if err == nil {
			if err := writeUnlessCancelled(ctx, wanted, files[name]); err != nil {
				return nil, err
			}
		}
		if err != nil || !bytes.Equal(stored.Sum(nil), wanted.Sum(nil)) {
			problems = append(problems, problem)
		}
	}
	return problems, nil
}

// copyLines copies a text file with plain line ends, since Git may have changed them.
func copyLines(to io.Writer, path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer file.Close()
	lines := bufio.NewScanner(file)
	for lines.Scan() {
		fmt.Fprintln(to, lines.Text())
	}
	return lines.Err()
}

func (r *Run) writeInstances(ctx context.Context) error {
	for name, write := range r.instanceFiles() {
		path := filepath.Join(r.Dir, instancesDir, name)
		err := store.Replace(path, func(to io.Writer) error { return writeUnlessCancelled(ctx, to, write) })
		if err != nil {
			return err
		}
	}
	return nil
}

// writeUnlessCancelled returns as soon as the context ends, even if write is in a computation that cannot be
// stopped, such as a large eigenvalue problem. That goes on alone, cut off from the file, so the caller is free
// to release the folder. The function write need not check its writes for errors.
func writeUnlessCancelled(ctx context.Context, to io.Writer, write func(context.Context, io.Writer) error) error {
	reader, writer := io.Pipe()
	defer reader.Close()
	stop := context.AfterFunc(ctx, func() { writer.CloseWithError(ctx.Err()) })
	defer stop()
	go func() {
		buffered := bufio.NewWriter(writer)
		err := write(ctx, buffered)
		writer.CloseWithError(cmp.Or(err, buffered.Flush()))
	}()
	_, err := io.Copy(to, reader)
	return err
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
			var weight string
			if cell.Weights != "" {
				weight = fmt.Sprint(weights.OnEdges()[k])
			}
			fmt.Fprintf(w, "%s,%d,%d,%s\n", prefix, edge[0]+1, edge[1]+1, weight)
		}
	}
	return ctx.Err()
}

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
		settled[""], nodesSettled = settled[""] || len(spec.Models) == 0, nodesSettled || len(spec.Edges) > 0
		for model := range spec.Models {
			settled[model] = true
		}
	}
	return all
}

func (r *Run) writeNames(_ context.Context, w io.Writer) error {
	fmt.Fprintln(w, "kind,number,name,model")
	field := func(text string) []byte { return Standard.AppendField(nil, experiments.TextValue(text)) }
	shown := map[string]string{}
	for _, cell := range r.all {
		shown[cell.Model] = cell.shownModel()
	}
	for _, names := range r.Manifest.names() {
		names.Model = cmp.Or(shown[names.Model], names.Model)
		for k, label := range names.Labels {
			fmt.Fprintf(w, "%s,%d,%s,%s\n", field(names.Kind), k+1, field(label), field(names.Model))
		}
	}
	return nil
}

func actualTable(model *experiments.Model) [][][][]float64 {
	if model.Actual == nil {
		return nil
	}
	return model.Actual.Table
}

// sensorWriter writes the assumed or the actual sensors of every model, strength of
// signal and random instance. A parameter that a model's family lacks is empty.
func (r *Run) sensorWriter(actual bool) func(context.Context, io.Writer) error {
	return func(ctx context.Context, w io.Writer) error {
		cells := r.largestOfEachModel()
		sheet := sensorSheet{to: w}
		for _, cell := range cells {
			sheet.addColumns(familyOf(cell))
		}
		axes := slices.DeleteFunc(r.Experiment.TrailingAxes(), func(axis experiments.Axis) bool {
			return axis.Parameter || !slices.Contains([]string{"model", "contrast", "snr_db"}, axis.Name)
		})
		sheet.writeHeader(axes)
		for _, cell := range cells {
			model := cell.Experiment.ModelOf(&cell.Axes)
			table, instance := model.Table, ""
			if actual {
				table = actualTable(model)
			}
			table = model.Amplified(model.Contrasted(table, cell.Contrast), cell.SNR)
			if len(model.Table) == 0 && !actual {
				drawn, err := cell.Experiment.Model(&cell.Axes)
				if err = cmp.Or(err, ctx.Err()); err != nil {
					return err
				}
				table, instance = probabilitiesOf(drawn), strconv.Itoa(cell.Instance)
			}
			var trailing []byte
			for _, axis := range axes {
				trailing = Standard.AppendField(append(trailing, ','), axis.Value(&cell.Axes))
			}
			sheet.writeTable(table, familyOf(cell), instance, string(trailing))
		}
		return ctx.Err()
	}
}

func familyOf(cell *Cell) sensor.Family {
	family, _ := sensor.FamilyNamed(cell.Experiment.ModelOf(&cell.Axes).Family)
	return family
}

// largestOfEachModel returns the cell with the most sensors for each model,
// strength of signal and random instance.
func (r *Run) largestOfEachModel() []*Cell {
	largest := map[experiments.Axes]*Cell{}
	for _, cell := range r.all {
		key := experiments.Axes{Model: cell.Model, Contrast: cell.Contrast, SNR: cell.SNR}
		if len(cell.Experiment.ModelOf(&cell.Axes).Table) == 0 {
			key.Instance = cell.Instance
		}
		if other := largest[key]; other == nil || cell.Sensors > other.Sensors {
			largest[key] = cell
		}
	}
	return slices.SortedFunc(maps.Values(largest), func(a, b *Cell) int {
		return cmp.Or(cmp.Compare(a.Model, b.Model), cmp.Compare(a.Contrast, b.Contrast),
			cmp.Compare(a.SNR, b.SNR), cmp.Compare(a.Instance, b.Instance))
	})
}

func probabilitiesOf(bands *sensor.Model) [][][][]float64 {
	table := make([][][][]float64, bands.Sensors())
	for l := range table {
		table[l] = make([][][]float64, bands.Hypotheses())
		for i := range table[l] {
			for u := range bands.Actions() {
				table[l][i] = append(table[l][i], []float64{bands.Law(l, i, u).(sensor.Bernoulli).P})
			}
		}
	}
	return table
}

// sensorSheet writes tables of several families under one header.
type sensorSheet struct {
	to      io.Writer
	columns []string // after the action
}

const symbolColumn = "symbol"

func columnsOf(family sensor.Family) (columns []string) {
	if family.PerSymbol {
		columns = append(columns, symbolColumn)
	}
	for _, parameter := range family.Parameters {
		columns = append(columns, parameter.Name)
	}
	return columns
}

func (s *sensorSheet) addColumns(family sensor.Family) {
	for _, name := range columnsOf(family) {
		if !slices.Contains(s.columns, name) {
			s.columns = append(s.columns, name)
		}
	}
}

func (s *sensorSheet) writeHeader(trailing []experiments.Axis) {
	header := slices.Concat([]string{"instance", "sensor", "hypothesis", "action"}, s.columns)
	for _, axis := range trailing {
		header = append(header, axis.Name)
	}
	fmt.Fprintln(s.to, strings.Join(header, ","))
}

func (s *sensorSheet) writeTable(table [][][][]float64, family sensor.Family, instance, trailing string) {
	own, fields := columnsOf(family), make([]string, len(s.columns))
	writeRow := func(l, i, u int, values ...float64) {
		for k, name := range own {
			fields[slices.Index(s.columns, name)] = fmt.Sprint(values[k])
		}
		fmt.Fprintf(s.to, "%s,%d,%d,%d,%s%s\n", instance, l+1, i+1, u+1, strings.Join(fields, ","), trailing)
	}
	for l := range table {
		for i := range table[l] {
			for u, values := range table[l][i] {
				if !family.PerSymbol {
					writeRow(l, i, u, values...)
					continue
				}
				for k, p := range values {
					writeRow(l, i, u, float64(k+1), p)
				}
			}
		}
	}
}
