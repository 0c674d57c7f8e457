package cli

import (
	"bytes"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"
)

// released is a copy of a folder that a release wrote. Beside the original stand its experiment, NAME.toml,
// and NAME.csv, which that release exported after extending the folder from two trials to three.
type released struct{ fixture, dir string }

func copyReleased(t *testing.T, name string) released {
	t.Helper()
	r := released{filepath.Join("../../results/testdata", name), filepath.Join(t.TempDir(), "run")}
	if err := os.CopyFS(r.dir, os.DirFS(r.fixture)); err != nil {
		t.Fatal(err)
	}
	return r
}

// longer returns the path of the folder's experiment with a third trial.
func (r released) longer(t *testing.T) string {
	t.Helper()
	file := filepath.Join(t.TempDir(), filepath.Base(r.fixture)+".toml")
	writeText(t, file, strings.Replace(string(must(os.ReadFile(r.fixture+".toml"))), "trials = 2", "trials = 3", 1))
	return file
}

func (r released) requireOpens(t *testing.T) (stored []record) {
	t.Helper()
	stored = parseCSV(must(os.ReadFile(r.fixture + ".csv")))
	stored = slices.DeleteFunc(stored, func(row record) bool { return row["trial"] == "3" })
	if got := callCSV(t, "export", r.dir, "-o", "-"); !reflect.DeepEqual(got, stored) {
		t.Errorf("%s opens as\n%v, want\n%v", r.fixture, got, stored)
	}
	call(t, "verify", r.dir, "--complete", "--sample", "1000")
	return stored
}

func (r released) requireOpensReplaysAndExtends(t *testing.T) {
	t.Helper()
	replayed := map[string]bool{}
	for _, row := range r.requireOpens(t) {
		if kind := row["protocol"] + row["policy"] + row["reals"] + row["bits"] + row["erasure"]; !replayed[kind] {
			replayed[kind] = true
			call(t, "replay", r.dir, "--cell", row["cell"], "--trial", "2") // it fails on another record
		}
	}
	call(t, "run", r.longer(t), "--out", r.dir)
	got, want := call(t, "export", r.dir, "--format", "csv", "-o", "-"), must(os.ReadFile(r.fixture+".csv"))
	if !bytes.Equal(got, want) {
		t.Errorf("%s extends to\n%s\nwant the release's\n%s", r.fixture, got, want)
	}
}

func TestReleasedFoldersOpenVerifyReplayAndExtend(t *testing.T) {
	for _, family := range []string{"bernoulli", "gaussian", "poisson", "categorical"} {
		t.Run(family, func(t *testing.T) {
			t.Parallel()
			copyReleased(t, "families/"+family).requireOpensReplaysAndExtends(t)
		})
	}
}

// requireEstimatesKept allows for later columns, and for the estimates of cells that the release did not cover.
func (r released) requireEstimatesKept(t *testing.T) {
	t.Helper()
	byCell := map[string]record{}
	for _, row := range callCSV(t, "export", r.dir, "--errors", "-o", "-") {
		byCell[row["cell"]] = row
	}
	for _, want := range parseCSV(must(os.ReadFile(filepath.Join(filepath.Dir(r.fixture), "errors.csv")))) {
		for column, value := range want {
			if got := byCell[want["cell"]][column]; got != value {
				t.Errorf("the estimate of cell %s has %s = %q, want %q", want["cell"], column, got, value)
			}
		}
	}
}

func TestReleasedFolderOfAUsersProgram(t *testing.T) {
	folder := copyReleased(t, "own/run")
	t.Run("opens without that program", func(t *testing.T) {
		folder.requireOpens(t)
		folder.requireEstimatesKept(t)
		call(t, "summarize", folder.dir)
	})
	t.Run("stays complete when it is merged", func(t *testing.T) {
		packed := released{folder.fixture, filepath.Join(t.TempDir(), "packed")}
		call(t, "merge", folder.dir, "--out", packed.dir)
		packed.requireOpens(t)
		packed.requireEstimatesKept(t)
	})
	t.Run("extends with it", func(t *testing.T) {
		t.Setenv("RELEASED_PROGRAM", "1")
		folder.requireOpensReplaysAndExtends(t)
		folder.requireEstimatesKept(t)
		call(t, "verify", folder.dir, "--complete", "--sample", "15")
		if got := len(callCSV(t, "export", folder.dir, "--errors", "-o", "-")); got != 5 {
			t.Errorf("the extended folder has %d error estimates, want one for each of its 5 cells", got)
		}
	})
}

func TestReleasedFolderWithAParameterAndTemperedEstimates(t *testing.T) {
	t.Parallel()
	folder := copyReleased(t, "tempered/run")
	folder.requireEstimatesKept(t)
	stored := parseCSV(must(os.ReadFile(folder.fixture + ".csv")))
	stored = slices.DeleteFunc(stored, func(row record) bool { return row["trial"] == "3" })
	if got := callCSV(t, "export", folder.dir, "-o", "-"); !reflect.DeepEqual(got, stored) {
		t.Errorf("%s opens as\n%v, want\n%v", folder.fixture, got, stored)
	}
	// The release read the models' names in lower case, and sorted them. Nothing else may change.
	call(t, "run", folder.longer(t), "--out", folder.dir)
	got, want := callCSV(t, "export", folder.dir, "-o", "-"), parseCSV(must(os.ReadFile(folder.fixture+".csv")))
	for _, row := range want {
		row["model"] = map[string]string{"strong": "Strong", "faint db": "Faint dB"}[row["model"]]
	}
	slices.SortStableFunc(want, func(a, b record) int { return strings.Compare(b["model"], a["model"]) })
	if !reflect.DeepEqual(got, want) {
		t.Errorf("%s extends to\n%v\nwant the release's\n%v", folder.fixture, got, want)
	}
}
