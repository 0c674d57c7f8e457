package experiments

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/BurntSushi/toml"

	"github.com/chernoff/chernoff/experiments/sheet"
	"github.com/chernoff/chernoff/theory/network"
)

var (
	topKeys       = []string{"title", "seed", "trials", "instances", "max_steps", "error_cost", "model", "network", "precision", "grid"}
	networkKeys   = []string{"edges", "file"}
	precisionKeys = []string{"relative_error", "max_trials"}
	gridKeys      = []string{
		"protocol", "sensors", "cost", "log_inv_cost", "truth", "policy", "fusion", "topology", "weights", "beta", "reals", "bits", "erasure",
	}
)

const (
	mostWarnings = 20
	spareLines   = 1000 // for a title, a header and comments
)

// decoder turns one experiment file into a Spec.
type decoder struct {
	file string
	// open reads a file that the experiment names, and returns its path too.
	open     func(name string) (path, text string, err error)
	err      error
	warnings []string
	// Where the sensors came from, if from a file.
	sensorFile  string
	sensorLines map[[3]int]int
}

// parse reads and compiles an experiment, and gives every error its place.
func (d *decoder) parse(name, text string) (*Experiment, error) {
	lines, err := readOutline(d.file, text)
	if err != nil {
		return nil, err
	}
	var root map[string]tomlValue
	if _, err := toml.Decode(text, &root); err != nil {
		if strings.Contains(text, "\u00a0") { // text pasted from a web page has these for spaces
			return d.parse(name, strings.ReplaceAll(text, "\u00a0", " "))
		}
		return nil, d.syntaxError(text, err)
	}
	spec := d.spec(root)
	spec.Name = name
	var experiment *Experiment
	if d.err == nil {
		experiment, d.err = Compile(spec)
	}
	if d.err != nil {
		return nil, d.locate(d.err, lines)
	}
	experiment.Warnings = d.warnings
	return experiment, nil
}

func (d *decoder) syntaxError(text string, err error) error {
	syntax, ok := errors.AsType[toml.ParseError](err)
	if !ok {
		return sheet.Errorf(d.file, 0, "not valid TOML: %v", err)
	}
	hint := `write key = value, with text in straight quotes and lists in [ ]`
	if lines := strings.Split(text, "\n"); syntax.Position.Line >= 1 && syntax.Position.Line <= len(lines) {
		switch line := lines[syntax.Position.Line-1]; {
		case strings.Contains(line, `\`):
			hint = "write a path with / or in single quotes"
		case strings.ContainsAny(line, ",;") && !strings.ContainsAny(line, "[]"):
			hint = "write decimals with a point, and put a list in [ ]"
		}
	}
	return sheet.Errorf(d.file, syntax.Position.Line, "not valid TOML: %.200s; %s", syntax.Message, hint)
}

func (d *decoder) locate(err error, lines outline) error {
	if entry, ok := errors.AsType[*entryError](err); ok && d.sensorFile != "" {
		return sheet.Errorf(d.sensorFile, d.sensorLines[[3]int{entry.Sensor, entry.Hypothesis, max(entry.Action, 0)}], "%v", entry.TableError)
	}
	located, ok := errors.AsType[*Error](err)
	if ok && located.File == "" {
		located.File, located.Line = d.file, lines.lineOf(located.Key)
		if alone, isGrid := strings.CutPrefix(located.Key, "grid."); isGrid && lines["grid[1]"] > 0 {
			located.Line = lines.lineOf("grid[1]." + alone)
		}
	}
	return err
}

func (d *decoder) spec(root map[string]tomlValue) Spec {
	top := openSection("", root, topKeys, &d.err)
	spec := Spec{
		Title:     one(top, "title", asText, ""),
		Seed:      one(top, "seed", asWhole[int64], 1),
		Trials:    one(top, "trials", asCount[int64], 0),
		Instances: one(top, "instances", asCount[int], 0),
		MaxSteps:  one(top, "max_steps", asCount[int64], 0),
		ErrorCost: many(top, "error_cost", asReal),
		Grid:      d.grid(top.entries["grid"]),
		Model:     d.model(openSection("model", top.entries["model"], modelKeys(), &d.err)),
		Edges:     d.edges(openSection("network", top.entries["network"], networkKeys, &d.err)),
	}
	if top.has("precision") {
		table := openSection("precision", top.entries["precision"], precisionKeys, &d.err)
		spec.Precision = &Precision{one(table, "relative_error", asReal, 0), one(table, "max_trials", asCount[int64], 0)}
	}
	return spec
}

func (d *decoder) grid(value tomlValue) []Block {
	var tables []tomlValue
	switch typed := value.(type) {
	case nil:
	case []map[string]tomlValue:
		for _, table := range typed {
			tables = append(tables, table)
		}
	case []tomlValue:
		tables = typed
	default:
		tables = append(tables, value)
	}
	blocks := make([]Block, len(tables))
	for k, table := range tables {
		s := openSection(blockKey(k, len(tables)), table, gridKeys, &d.err)
		blocks[k] = Block{
			Protocol: many(s, "protocol", asName), Sensors: many(s, "sensors", asWhole[int]),
			Cost: many(s, "cost", asReal), LogInvCost: many(s, "log_inv_cost", asReal),
			Truth: many(s, "truth", asWhole[int]), Policy: many(s, "policy", asName), Fusion: many(s, "fusion", asName),
			Topology: many(s, "topology", asName), Weights: many(s, "weights", asName), Beta: many(s, "beta", asReal),
			Reals: many(s, "reals", asWhole[int]), Bits: many(s, "bits", asWhole[int]), Erasure: many(s, "erasure", asReal),
		}
	}
	return blocks
}

func blockKey(k, blocks int) string {
	if blocks == 1 {
		return "grid"
	}
	return fmt.Sprintf("grid[%d]", k+1)
}

func (d *decoder) edges(s section) [][2]int {
	if s.has("file") {
		if s.has("edges") {
			s.fail("file", "give either edges or file, not both")
		}
		table := d.table(s, network.MaxEdges)
		if table == nil {
			return nil
		}
		var edges [][2]int
		edges, d.err = d.readEdges(table)
		return edges
	}
	return one(s, "edges", listOf(func(value tomlValue) ([2]int, error) {
		ends, err := listOf(asWhole[int])(value)
		if err != nil || len(ends) != 2 {
			return [2]int{}, errors.New("each edge must be a pair of node numbers, as in edges = [[1, 2], [2, 3]]")
		}
		return [2]int(ends), nil
	}), nil)
}

// namedTable is a table with the path that it was read from.
type namedTable struct {
	*sheet.Table
	path string
}

// table opens the file that a section names. It returns nil after any error.
func (d *decoder) table(s section, mostRows int) *namedTable {
	name := one(s, "file", asText, "")
	if d.err != nil {
		return nil
	}
	path, text, err := d.open(name)
	if lines := strings.Count(text, "\n"); lines > mostRows+spareLines {
		err = sheet.Errorf(path, 0, "the file has %d lines, beyond the limit of %d rows; make it smaller", lines, mostRows)
	}
	if err != nil {
		s.fail("file", "%v", err)
		return nil
	}
	return &namedTable{sheet.NewTable(path, text), path}
}

func (d *decoder) ignoreColumn(table *namedTable, name string) {
	if warning := fmt.Sprintf("%s: the column %.40q is not used", table.path, name); !slices.Contains(d.warnings, warning) && len(d.warnings) < mostWarnings {
		d.warnings = append(d.warnings, warning)
	}
}
