//go:build slow

package cli

import (
	"encoding/json"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
)

// faults are put into a copy of one source file, which the compiler then takes
// in its place. The product has no switch for them.
var faults = []struct{ name, file, sound, broken string }{
	{"thresholds halved", "bench/protocol/internal/probe/tables.go", "Reachable(threshold)/", "Reachable(threshold/2)/"},
	{"thresholds raised by 20%", "bench/protocol/internal/probe/tables.go", "Reachable(threshold)/", "Reachable(threshold*1.2)/"},
	{"equal shares", "bench/protocol/dct.go", "c.LogInvCost*v/total[i]", "c.LogInvCost/float64(c.Model.Sensors())+0*v"},
	{"uniform actions", "bench/protocol/internal/probe/tables.go", "mix[leader][o.action] *", "1 / float64(len(mix[leader])) *"},
	{"estimate not multiplied by L", "bench/protocol/consensus.go", "float64(s.nodes()) * s.value(node, i)", "s.value(node, i)"},
	{"centre decides on a majority", "bench/protocol/fusion.go", "	if f.lost || f.agreed {", `
	{
		defer func() {
			for _, candidate := range f.known {
				votes := 0
				for _, other := range f.known {
					if other == candidate && candidate != None {
						votes++
					}
				}
				if 2*votes > f.sensors {
					f.agreed, f.known[0] = true, candidate
					return
				}
			}
		}()
		limit = 1
	}
	if f.lost || f.agreed {`},
}

func TestCheckCatchesEachFault(t *testing.T) {
	for _, fault := range faults {
		t.Run(fault.name, func(t *testing.T) {
			dir, original := t.TempDir(), must(filepath.Abs(filepath.Join("../..", fault.file)))
			source := string(must(os.ReadFile(original)))
			if strings.Count(source, fault.sound) != 1 {
				t.Fatalf("%s no longer holds %q once; update the fault", fault.file, fault.sound)
			}
			mutant, overlay, program := filepath.Join(dir, "mutant.go"), filepath.Join(dir, "overlay.json"), filepath.Join(dir, "chernoff")
			writeText(t, mutant, strings.Replace(source, fault.sound, fault.broken, 1))
			writeText(t, overlay, string(must(json.Marshal(struct{ Replace map[string]string }{map[string]string{original: mutant}}))))
			for _, args := range [][]string{{"go", "build", "-overlay", overlay, "-o", program, "../chernoff"}, {program, "run", "ci", "--out", filepath.Join(dir, "run")}} {
				if said, err := exec.CommandContext(t.Context(), args[0], args[1:]...).CombinedOutput(); err != nil {
					t.Fatalf("%v: %s", err, said)
				}
			}
			output, err := exec.CommandContext(t.Context(), program, "check", filepath.Join(dir, "run"), "--format", "csv").Output()
			var failed []string
			for _, row := range parseCSV(output) {
				if row["verdict"] == "fail" {
					failed = append(failed, row["name"])
				}
			}
			slices.Sort(failed)
			if t.Logf("%d failures, on %v", len(failed), slices.Compact(failed)); statusOf(err) != exitCheckFailed {
				t.Errorf("check ended with %v", err)
			}
		})
	}
}
