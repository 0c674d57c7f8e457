//go:build slow

package cli

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"
)

// TestDocsTutorial does what the tutorial says, in one shell with a home of its own. Each
// block of output must be what the commands above it print, and the figure what they draw.
func TestDocsTutorial(t *testing.T) {
	t.Parallel()
	const page, figure = "../../docs/tutorial.md", "../../docs/tutorial/time-messages.png"
	text, home := string(must(os.ReadFile(page))), t.TempDir()

	var script strings.Builder
	for _, block := range fencedBlock.FindAllStringSubmatch(text, -1) {
		switch kind, file, body := block[1], block[2], block[3]; {
		case file != "":
			fmt.Fprintf(&script, "cat >%s <<'SAVED'\n%sSAVED\n", file, body)
		case kind == "sh":
			fmt.Fprintf(&script, "{\n%s} >~/printed\n", body)
		case kind == "output":
			script.WriteString("cat ~/printed; printf '\\0'\n")
		}
	}
	shell := exec.CommandContext(t.Context(), "sh", "-ec", script.String())
	shell.Dir, shell.Stderr = "../..", t.Output()
	shell.Env = append(os.Environ(), "HOME="+home, "GOBIN="+home, "PATH="+home+":"+os.Getenv("PATH"))
	for _, name := range []string{"GOENV", "GOCACHE", "GOPATH"} { // which would otherwise move with the home
		value := must(exec.CommandContext(t.Context(), "go", "env", name).Output())
		shell.Env = append(shell.Env, name+"="+strings.TrimSpace(string(value)))
	}
	said, err := shell.Output()
	if err != nil {
		t.Fatalf("the tutorial's commands fail with %v, want success", err)
	}

	holdFile(t, page, withBlocks(text, "output", strings.Split(string(said), "\x00")))
	holdFile(t, figure, string(must(os.ReadFile(filepath.Join(home, "leak/figures/time-messages.png")))))
}
