package experiments

import (
	"errors"
	"slices"

	"github.com/chernoff/chernoff/experiments/internal/datafile"
	"github.com/chernoff/chernoff/experiments/internal/sensorfile"
	"github.com/chernoff/chernoff/experiments/internal/tomlfile"
	"github.com/chernoff/chernoff/experiments/sheet"
	"github.com/chernoff/chernoff/theory"
)

var (
	topKeys = []string{
		"title", "seed", "trials", "instances", "max_steps", "error_cost",
		"model", "models", "network", "precision", "errors", "grid",
	}
	networkKeys   = []string{"edges", "file"}
	errorsKeys    = []string{"relative_error"}
	precisionKeys = []string{"relative_error", "max_trials"}
)

func keyHomes() []tomlfile.Home {
	return []tomlfile.Home{
		{Place: "at the top of the file, above the first [table]", Keys: topKeys},
		{Place: "in [grid]", Keys: gridKeys()},
		{Place: "in [model]", Keys: modelKeys()},
		{Place: "in [model.actual]", Keys: actualKeys()},
		{Place: "in [network]", Keys: networkKeys},
		{Place: "in [precision]", Keys: precisionKeys},
		{
			Place: "on the command line, as in `chernoff summarize DIR --pool truth --prior 0.9,0.1`, since it changes no trial",
			Keys:  []string{"prior", "priors"},
		},
	}
}

// decoder turns the keys of one experiment file into a Spec.
type decoder struct {
	*tomlfile.Document
	file string
	// open reads a file that the experiment names, and returns its path too.
	open func(name string) (path, text string, err error)
	// declared comes before what the program has registered under the same names.
	declared theory.Declarations
	opened   []*datafile.File
	tables   map[string]*sensorfile.Table // by the key of their section
	assumed  []namedTable                 // in the order of the file
	graph    namedGraph
}

// parse reads and compiles an experiment, and gives every error its place.
func (d *decoder) parse(name, text string) (experiment *Experiment, err error) {
	if d.Document, err = tomlfile.Parse(d.file, text, keyHomes()); err != nil {
		return nil, err
	}
	d.tables = map[string]*sensorfile.Table{}
	spec := d.spec(d.Top(topKeys))
	if spec.Name = name; d.Err() == nil {
		d.keepNames(&spec)
	}
	if d.Err() != nil {
		return nil, d.Err()
	}
	if experiment, err = Compile(spec); err != nil {
		d.Fail(d.traceEntry(err))
		return nil, d.Err()
	}
	for k, doubt := range experiment.doubts {
		d.Locate(doubt)
		experiment.Warnings[k] = doubt.Error()
	}
	for _, file := range d.opened {
		if file.Summary != "" {
			experiment.Notes = append(experiment.Notes, file.Path+": "+file.Summary)
		}
		for _, warning := range file.Warnings {
			if !slices.Contains(experiment.Warnings, warning) { // two models may read one file
				experiment.Warnings = append(experiment.Warnings, warning)
			}
		}
	}
	return experiment, nil
}

// traceEntry moves a fault in a model's table to its line, if that is in a file.
func (d *decoder) traceEntry(err error) error {
	entry, ok := errors.AsType[*entryError](err)
	if !ok || d.tables[entry.model] == nil || d.tables[entry.model].File == nil {
		return err
	}
	table := d.tables[entry.model]
	line := table.Lines[entry.Sensor][entry.Hypothesis][max(entry.Action, 0)]
	return sheet.Errorf(table.File.Path, line, "%v", entry.TableError)
}

func (d *decoder) spec(top tomlfile.Section) Spec {
	spec := Spec{
		Title:     tomlfile.One(top, "title", tomlfile.Text, ""),
		Seed:      tomlfile.One(top, "seed", tomlfile.Whole[int64], 1),
		Trials:    tomlfile.One(top, "trials", tomlfile.Count[int64], 0),
		Instances: tomlfile.One(top, "instances", tomlfile.Count[int], 0),
		MaxSteps:  tomlfile.One(top, "max_steps", tomlfile.Count[int64], 0),
		ErrorCost: tomlfile.Many(top, "error_cost", tomlfile.Real),
		Grid:      readGrid(top.Tables("grid", gridKeys())),
		Declared:  d.declared,
		Edges:     d.edges(top.Table("network", networkKeys)),
	}
	if top.Has("model") || !top.Has("models") {
		spec.Model = d.model("", top.Table("model", modelKeys()))
	}
	if top.Has("models") {
		spec.Models, spec.ModelNames = d.models(top.Table("models", nil))
	}
	if top.Has("errors") {
		table := top.Table("errors", errorsKeys)
		spec.Errors = &Errors{tomlfile.One(table, "relative_error", tomlfile.Real, defaultErrorPrecision)}
		if spec.Errors.RelativeError == 0 {
			table.Fail("relative_error", "no estimate is exact; give a number above 0, such as 0.05 for 5%%")
		}
	}
	if top.Has("precision") {
		table := top.Table("precision", precisionKeys)
		spec.Precision = &Precision{
			RelativeError: tomlfile.One(table, "relative_error", tomlfile.Real, 0),
			MaxTrials:     tomlfile.One(table, "max_trials", tomlfile.Count[int64], 0),
		}
	}
	return spec
}

func gridKeys() []string { return axisNames(gridAxesWith(theory.Available())) }

func readGrid(sections []tomlfile.Section) []Block {
	blocks, parameters := make([]Block, len(sections)), theory.Available().ParameterNames()
	axes := slices.DeleteFunc(gridAxesWith(theory.Available()), func(axis Axis) bool {
		return !axis.Parameter && slices.Contains(parameters, axis.Name)
	})
	for k, s := range sections {
		for _, axis := range axes {
			axis.list.read(s, axis.Name, &blocks[k])
		}
		if axis, problem := blocks[k].clashWith(parameters); problem != "" {
			s.Fail(axis, "%s", problem)
		}
		if blocks[k].hasTargets() && s.Has("truth") {
			s.Fail("truth", "cannot go with a target, which concerns the errors under all truths; remove it")
		}
	}
	return blocks
}

func (d *decoder) edges(s tomlfile.Section) [][2]int {
	if s.Has("file") {
		if s.Has("edges") {
			s.Fail("file", "give either edges or file, not both")
		}
		return d.readGraph(d.dataFile(s, "file"))
	}
	return tomlfile.One(s, "edges", tomlfile.ListOf(func(value tomlfile.Value) ([2]int, error) {
		ends, err := tomlfile.ListOf(tomlfile.Whole[int])(value)
		if err != nil || len(ends) != 2 {
			return [2]int{}, errors.New("each edge must be a pair of node numbers, as in edges = [[1, 2], [2, 3]]")
		}
		return [2]int(ends), nil
	}), nil)
}

// dataFile opens the file that a key names. It returns nil after any error.
func (d *decoder) dataFile(s tomlfile.Section, key string) *datafile.File {
	name := tomlfile.One(s, key, tomlfile.Text, "")
	if d.Err() != nil {
		return nil
	}
	path, text, err := d.open(name)
	file := &datafile.File{Path: path, Text: text}
	if err != nil {
		s.Fail(key, "%v", err)
		return nil
	}
	d.opened = append(d.opened, file)
	return file
}
