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

// Each folder is one that a release wrote, and the CSV beside it is what that
// release got by extending it from two trials to three.
func TestReleasedFoldersOpenVerifyReplayAndExtend(t *testing.T) {
	for _, family := range []string{"bernoulli", "gaussian", "poisson", "categorical"} {
		t.Run(family, func(t *testing.T) {
			t.Parallel()
			fixture, dir := filepath.Join("../../results/testdata/families", family), filepath.Join(t.TempDir(), "run")
			if err := os.CopyFS(dir, os.DirFS(fixture)); err != nil {
				t.Fatal(err)
			}
			extended := must(os.ReadFile(fixture + ".csv"))
			stored := slices.DeleteFunc(parseCSV(extended), func(row record) bool { return row["trial"] == "3" })
			if !reflect.DeepEqual(callCSV(t, "export", dir, "-o", "-"), stored) {
				t.Error("the folder no longer opens to its records")
			}
			call(t, "verify", dir, "--complete", "--sample", "1000")
			replayed := map[string]bool{}
			for _, row := range stored {
				if kind := row["protocol"] + row["reals"] + row["bits"] + row["erasure"]; !replayed[kind] {
					replayed[kind] = true
					call(t, "replay", dir, "--cell", row["cell"], "--trial", "2") // it fails on another record
				}
			}
			file := filepath.Join(t.TempDir(), family+".toml")
			writeText(t, file, strings.Replace(string(must(os.ReadFile(fixture+".toml"))), "trials = 2", "trials = 3", 1))
			call(t, "run", file, "--out", dir)
			if !bytes.Equal(call(t, "export", dir, "--format", "csv", "-o", "-"), extended) {
				t.Error("the folder extends to other records than the release's")
			}
		})
	}
}
