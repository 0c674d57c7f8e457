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

// A fault is put into a copy of one source file, which the compiler then takes in
// its place. The product has no switch for them.
type fault struct {
	name, file, sound, broken string
	// breaks is a bound that must fail with no baseline. If it is empty, only a
	// baseline is expected to show the fault.
	breaks string
}

const (
	protocolDir = "bench/protocol/"
	builtinDir  = protocolDir + "internal/builtin/"
)

var faults = []fault{
	{"thresholds halved", protocolDir + "internal/probe/tables.go", "Reachable(threshold)/", "Reachable(threshold/2)/", "thm3.error"},
	{"thresholds raised by 20%", protocolDir + "internal/probe/tables.go", "Reachable(threshold)/", "Reachable(threshold*1.2)/", "thm3.steps"},
	{"equal shares", builtinDir + "dct.go", "c.LogInvCost*v/total[i]", "c.LogInvCost/float64(c.Model.Sensors())+0*v", "thm3.steps"},
	{"uniform actions", protocolDir + "internal/probe/tables.go", "mix[leader][o.action] *", "1 / float64(len(mix[leader])) *", "central.steps"},
	{"estimate not multiplied by L", builtinDir + "consensus.go", "float64(s.nodes()) * s.value(node, i)", "s.value(node, i)", "thm6.test_steps"},
	{"centre decides on a majority", builtinDir + "dct.go", unanimousRule, majorityRule, "thm4.channel_uses"},
	{"llr doubled", protocolDir + "internal/engine/trial.go", "= decided - total", "= 2 * (decided - total)", "agreement.reweighted"},
	{"last step not counted", builtinDir + "dct.go", "	f.Exchange(t, engine.SentHalt, 1, 1)\n", "	f.Exchange(t, engine.SentHalt, 1, 1)\n	t.Step--\n", ""},
	{"stopping counter of L", builtinDir + "stopping.go", "limit: int32(w.nodes() + 1)", "limit: int32(w.nodes())", ""},
	{"halt messages not counted", builtinDir + "stopping.go", "SentHalt, 1, 1)", "SentHalt, 0, 0)", ""},
	{"estimates cut to a third", protocolDir + "estimate.go", "LogError: result.LogError,", "LogError: result.LogError - 1.1,", "agreement.estimated"},

	{"time of Theorem 3 doubled", "theory/theorem03.go", `"thm3", s.capability())`, `"thm3", s.capability()/2)`, "thm3.steps"},
	{"M for M − 1 in the error", "theory/bound.go", "float64(s.hypotheses()-1)*s.Cost", "float64(s.hypotheses())*s.Cost", ""},
	{"diameter for radius in Theorem 6", "theory/theorem06.go", "s.Network.Radius", "s.Network.Diameter", ""},
	{"f doubled in Theorem 8", "theory/theorem08.go", "float64(s.Sensors)*", "float64(2*s.Sensors)*", ""},
	{"L for L² in Theorem 9", "theory/theorem09.go", "4 * l * l /", "4 * l /", ""},
	{"a square lost in Theorem 12", "theory/theorem12.go", "((1-losses)*(1-losses))", "(1-losses)", ""},
}

const (
	unanimousRule = `	return engine.UntilChange
}

func (f *fusion) Resume(t *engine.Trial, steps int64) int64 {
	t.ReportBank()
	f.listen(t, steps)
`
	majorityRule = `	return 1
}

func (f *fusion) Resume(t *engine.Trial, steps int64) int64 {
	f.listen(t, steps)
	f.lost = true // so that the centre looks after every step
	for _, candidate := range f.known {
		votes := 0
		for _, other := range f.known {
			if other == candidate && candidate != engine.None {
				votes++
			}
		}
		if 2*votes > f.sensors {
			f.agreed, f.known[0] = true, candidate
			break
		}
	}
`
)

// build compiles the program, with the fault if it has a file.
func (f fault) build(t *testing.T) string {
	dir, replace := t.TempDir(), map[string]string{}
	if f.file != "" {
		original := must(filepath.Abs(filepath.Join("../..", f.file)))
		source := string(must(os.ReadFile(original)))
		if strings.Count(source, f.sound) != 1 {
			t.Fatalf("%s no longer holds %q once; update the fault", f.file, f.sound)
		}
		replace[original] = filepath.Join(dir, "mutant.go")
		writeText(t, replace[original], strings.Replace(source, f.sound, f.broken, 1))
	}
	overlay, program := filepath.Join(dir, "overlay.json"), filepath.Join(dir, "chernoff")
	writeText(t, overlay, string(must(json.Marshal(struct{ Replace map[string]string }{replace}))))
	if said, err := exec.CommandContext(t.Context(), "go", "build", "-overlay", overlay, "-ldflags=-s", "-o", program, "../chernoff").CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, said)
	}
	return program
}

// justCheck does what `just check` does, and keeps the trials in a folder.
func justCheck(t *testing.T, program, run string) (said string, err error) {
	command := exec.CommandContext(t.Context(), "../../.ci/check", program)
	command.Env = append(os.Environ(), "CI_RUN="+run)
	output, err := command.CombinedOutput()
	return string(output), err
}

func TestCheckCatchesEachFault(t *testing.T) {
	soundRun := t.TempDir()
	if said, err := justCheck(t, fault{}.build(t), soundRun); err != nil {
		t.Fatalf("with no fault: %v: %s", err, said)
	}
	for _, f := range faults {
		t.Run(f.name, func(t *testing.T) {
			t.Parallel()
			program, run := f.build(t), t.TempDir()
			if strings.HasPrefix(f.file, "theory/") { // it changes no trial
				if err := os.CopyFS(run, os.DirFS(soundRun)); err != nil {
					t.Fatal(err)
				}
			}
			if said, err := justCheck(t, program, run); statusOf(err) != exitCheckFailed || !strings.Contains(said, "the check failed") {
				t.Errorf("the check ended with %v: %s", err, said)
			}
			output, _ := exec.CommandContext(t.Context(), program, "check", run, "--format", "csv").Output()
			var failed []string
			for _, row := range parseCSV(output) {
				if row["verdict"] == "fail" && !slices.Contains(failed, row["name"]) {
					failed = append(failed, row["name"])
				}
			}
			if t.Logf("with no baseline, these fail: %v", failed); f.breaks != "" && !slices.Contains(failed, f.breaks) {
				t.Errorf("%s is not among them", f.breaks)
			}
		})
	}
}
