package experiments

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/chernoff/chernoff/experiments/internal/datafile"
	"github.com/chernoff/chernoff/experiments/internal/limits"
)

// loadFiles loads an experiment that may name the file data.csv.
func loadFiles(t *testing.T, experiment, data string) (*Experiment, error) {
	t.Helper()
	dir := t.TempDir()
	for name, text := range map[string]string{"x.toml": experiment, "data.csv": data} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	return Load(filepath.Join(dir, "x.toml"))
}

const (
	dctGrid     = "[grid]\nprotocol = 'dct'\ncost = 0.01\n"
	threeDCT    = dctGrid + "sensors = 3\n"
	treeGrid    = "[grid]\nprotocol = 'cct'\ncost = 0.01\nsensors = 6\ntopology = 'tree'\n"
	customGrid  = "[grid]\nprotocol = 'cct'\ncost = 0.01\ntopology = 'custom'\n"
	withSensors = "[model]\nfile = 'data.csv'\n" + dctGrid
	withEdges   = "[network]\nfile = 'data.csv'\n" + customGrid
	header      = "sensor,hypothesis,action,p\n"
)

func TestRefusalsNameThePlaceAndTheFix(t *testing.T) {
	for _, c := range []struct{ experiment, data, want string }{
		{"trails = 5\n" + threeDCT, "", `x.toml:1: trails: unknown key "trails"; did you mean "trials"?`},
		{threeDCT + "trials = 5\n", "", "x.toml:5: grid.trials: the key \"trials\" belongs at the top"},
		{threeDCT + "fusion = 'lached'\n", "", `x.toml:5: grid.fusion: unknown fusion "lached"; did you mean "latched"?`},
		{threeDCT + "bits = 9\nBITS = 12\n", "", `grid.bits: given twice, as "BITS" and "bits"`},
		{"[[grid]]\nprotocol='sct'\ncost=2\n[[grid]]\nprotocol='sct'\ncost=0.1\n", "", "x.toml:3: grid[1].cost: 2 is out of range"},
		{"[[grid]]\nprotocol='sct'\ncost=0\n", "", "x.toml:3: grid.cost: 0 is out of range; give a number between 0 and 1, and below 1e-307 use log_inv_cost"},
		{"seed = -1\n" + threeDCT, "", "x.toml:1: seed: -1 is out of range"},
		{"trials = 0\n" + threeDCT, "", "x.toml:1: trials: found 0"},
		{"trials = 1.5\n" + threeDCT, "", "give a whole number"},
		{"error_cost = [1, 2]\n" + threeDCT, "", "one for each of the 3 hypotheses"},
		{"error_cost = nan\n" + threeDCT, "", "x.toml:1: error_cost: found NaN"},
		{"error_cost = 1,5\n" + threeDCT, "", "x.toml:1: not valid TOML"},
		{"[precision]\nmax_trials = 5000\n" + threeDCT, "", "precision.relative_error: give a number between 0 and 1"},
		{"", "", "grid: missing"},
		{dctGrid, "", "x.toml:1: grid.sensors: missing"},
		{dctGrid + "sensors = []\n", "", "a list of at least one value"},
		{threeDCT + "log_inv_cost = 5\n", "", "either cost or log_inv_cost"},
		{threeDCT + "truth = 4\n", "", "grid.truth: 4 is out of range"},
		{threeDCT + "topology = 'tree'\n", "", "grid.topology: concerns no protocol in this block"},
		{threeDCT + "bits = 2\n", "", "2 is too few bits"},
		{threeDCT + "bits = 9\nreals = 1\n", "", "cannot go with bits or erasure"},
		{threeDCT + "erasure = 1\n", "", "grid.erasure: 1 is out of range"},
		{treeGrid + "bits = 5\n", "", "give at least 6"},
		{treeGrid + "erasure = [0, 0.1]\nweights = 'metropolis'\n", "", `the weights must be "constant"`},
		{treeGrid + "beta = 0.1\n", "", "concerns only constant weights"},
		{treeGrid + "weights = 'constant'\nbeta = 0.34\n", "", "x.toml:7: grid.beta: on the tree graph with 6 sensors, beta = 0.34 must lie"},
		{customGrid, "", "needs a [network] table"},

		{"[model]\np = [[[0.2], [1.0]]]\n" + dctGrid, "", "x.toml:2: model.p: sensor 1, hypothesis 2, action 1: an observation"},
		{"[model]\np = [[[0.2], [1.2]]]\n" + dctGrid, "", "p = 1.2 is not a probability"},
		{"[model]\np = [[[0.2], [nan]]]\n" + dctGrid, "", "found NaN"},
		{"[model]\np = [[[0.2, 0.3], [0.4]]]\n" + dctGrid, "", "ragged"},
		{"[model]\np = [[0.2, 0.3]]\n" + dctGrid, "", "indexed [sensor][hypothesis][action]"},
		{"[model]\np = [[[0.2], [0.5]], [[0.4], [0.4]]]\n" + dctGrid, "", "sensor 2 cannot tell hypotheses 1 and 2 apart"},
		{"[model]\np = [[[0.2], [0.5]], [[0.3], [0.4]]]\n" + threeDCT, "", "asks for 3, but the model's table has 2"},
		{"[model]\nmean = [[[0], [1]]]\n" + dctGrid, "", "the bernoulli family takes p"},
		{"[model]\nfamily = 'gaussian'\n" + threeDCT, "", "only bernoulli sensors are drawn at random"},
		{"[model]\nfamily = 'gaussian'\nmean = [[[0], [1]]]\nsd = [[[1]]]\n" + dctGrid, "", "same shape as mean"},
		{"[model]\nfamily = 'gaussian'\nmean = [[[0], [1]]]\nsd = 0\n" + dctGrid, "", "sd = 0 is out of range"},
		{"[model]\nfamily = 'poisson'\nrate = [[[0], [1]]]\n" + dctGrid, "", "rate = 0 is out of range"},
		{"[model]\nfamily = 'categorical'\np = [[[[0.5, 0.4]], [[0.2, 0.8]]]]\n" + dctGrid, "", "p sums to 0.9"},
		{"[model]\np = [[[0.5, 0.5], [0.99, 0.5], [0.5, 0.6]], [[0.5, 0.5], [0.6, 0.5], [0.5, 0.99]]]\n[grid]\nprotocol = 'pairwise'\ncost = 0.1\n", "",
			"sensor 1 never tests hypothesis 1 against 3"},

		{"[model]\nfile = 'other.csv'\n" + dctGrid, "", "x.toml:2: model.file: "},
		{withSensors, header + "1,1,1,0.2\n1,2,1,0.4\n1,1,1,0.2\n", "data.csv:4: sensor 1, hypothesis 1, action 1 is given twice, here and on line 2"},
		{withSensors, header + "1,1,1,0.2\n1,2,1,0.4\n2,1,1,0.2\n", "no row for sensor 2, hypothesis 2, action 1"},
		{withSensors, header + "1,1,1,0.2\n1,2,1,NaN\n", `data.csv:3: p = "NaN" is not a number`},
		{withSensors, header + "1,1,1,0.2\n1,2,1,0\n", "data.csv:3: sensor 1, hypothesis 2, action 1: an observation"},
		{withSensors, header + "1,1,1,0,2\n1,2,1,0,4\n", "data.csv:2: the row has 5 fields, but the table has 4 columns"},
		{withSensors, header + "0,1,1,0.2\n", "data.csv: a test needs at least two hypotheses"},
		{withSensors, header + "1,1,1,0.2\n,2,1,0.4\n", "data.csv:3: the row has no sensor; fill in its number or name"},
		{withSensors, header + "north,a,1,0.2\nnorth,b,1,0.4\nnotrh,a,1,0.2\n", `no row for sensor "notrh", hypothesis "b", action 1`},
		{withSensors, "sensor,hypothesis,probe,p\n1,1,1,0.2\n1,1,2,0.3\n", `tell them apart in a column named "action"`},
		{"prior = [0.5, 0.5]\n" + threeDCT, "", `x.toml:1: prior: the key "prior" belongs on the command line`},
		{"colour = 1\n" + threeDCT, "", `unknown key "colour"; the choices are title`},
		{withSensors, "sensor,hypothesis,action,p,P\n", `the column "p" is given twice`},
		{withSensors, "PK\x03\x04", "save it as CSV"},
		{"[model]\nfamily = 'gaussian'\nfile = 'data.csv'\n" + dctGrid, "sensor,hypothesis,action,mean,std\n", `unknown column "std"; did you mean "sd"?`},
		{"[model]\nfamily = 'poisson'\nfile = 'data.csv'\n" + dctGrid, "sensor;hypothesis;action;rate\n1;1;1;1.250\n1;2;1;900\n", `data.csv:2: "1.250" is ambiguous`},

		{"[network]\nedges = [[1, 2], [3, 4]]\n" + customGrid, "", "x.toml:2: network.edges: the graph is disconnected"},
		{"[network]\nedges = [[0, 1]]\n" + customGrid, "", "nodes count from 1"},
		{"[network]\nedges = [[1, 2]]\n" + customGrid + "sensors = 3\n", "", "the custom graph has 2 nodes"},
		{withEdges, "1 2\n2 2\n", "data.csv:2: edge 2–2 is a self-loop"},
		{withEdges, "1 2\n3 4\n", "data.csv: the graph is disconnected"},
		{withEdges, "1,2\n#N/A,3\n2,3\n", `data.csv:2: node = "#N/A"`},
		{withEdges, "NaN,2\n1,2\n", `data.csv:1: node = "NaN"`},
		{withEdges, "l 2\n2 3\n1 3\n", `data.csv:1: node = "l"`},
		{withEdges, "1,2,3\n2,3,1\n", "ambiguous"},

		{dctGrid + "sensors = 4097\n", "", "the limit of 4096"},
		{"[model]\nhypotheses = 65\n" + threeDCT, "", "the limit of 64"},
		{"[model]\nhypotheses = 64\n" + dctGrid + "sensors = 4096\n", "", "beyond the limit of 4194304"},
		{"instances = 1e6\n" + threeDCT, "", "3000000 cells, beyond the limit"},
		{threeDCT + "bits = 1537\n", "", "the limit of 1536"},
		{"[model]\np = [" + strings.Repeat("[[0.1], [0.2]],", 5000) + "]", "", "x.toml:2: model.p: a list is longer than the limit of 4096"},
		{"a = " + strings.Repeat("[", 1e6), "", "nest deeper than the limit"},
		{strings.Repeat("a.", 1e6) + "b = 1", "", "nest deeper than the limit"},
		{strings.Repeat("#", limits.TOMLBytes+1), "", "larger than the limit of 16 MiB"},
		{withSensors, header + strings.Join(datafile.CountFrom(1, 4098), ",1,1,0.2\n"), "the limit of 4096"},
		{strings.Replace(strings.Replace(treeGrid, "6", "2000", 1), "tree", "complete", 1), "", "limit of 1000000 edges"},
		{strings.Replace(treeGrid, "6", "500", 1) + "weights = 'fastest'\n", "", "limited to 400 nodes"},
	} {
		_, err := loadFiles(t, c.experiment, c.data)
		if _, isInputError := errors.AsType[*Error](err); !isInputError || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got  %.300v\nwant %s", err, c.want)
		}
	}
}
