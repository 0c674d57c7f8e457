package cli

import (
	"bytes"
	"encoding/csv"
	"errors"
	"os"
	"os/exec"
	"strconv"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

// TestMain puts this test binary on the PATH as chernoff.
func TestMain(m *testing.M) { testscript.Main(m, map[string]func(){"chernoff": Main, "own": ownMain}) }

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{Dir: "testdata/script", RequireExplicitExec: true, Cmds: map[string]func(*testscript.TestScript, bool, []string){
		// exits STATUS COMMAND... requires a command to end with that exit status.
		"exits": func(ts *testscript.TestScript, _ bool, args []string) {
			if status := strconv.Itoa(statusOf(ts.Exec(args[1], args[2:]...))); status != args[0] {
				ts.Fatalf("exit status %s, want %s", status, args[0])
			}
		},
	}})
}

func statusOf(err error) int {
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		return exit.ExitCode()
	}
	if err != nil {
		return -1
	}
	return 0
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// call runs a command that must succeed, and returns its standard output.
func call(t *testing.T, args ...string) []byte {
	t.Helper()
	var stderr bytes.Buffer
	command := exec.CommandContext(t.Context(), "chernoff", args...)
	command.Stderr = &stderr
	output, err := command.Output()
	if err != nil {
		t.Fatalf("chernoff %v: %v\n%s", args, err, &stderr)
	}
	return output
}

// record is a row of CSV output, by column.
type record map[string]string

func parseCSV(text []byte) (rows []record) {
	lines := must(csv.NewReader(bytes.NewReader(text)).ReadAll())
	for _, line := range lines[1:] {
		row := record{}
		for k, name := range lines[0] {
			row[name] = line[k]
		}
		rows = append(rows, row)
	}
	return rows
}

func callCSV(t *testing.T, args ...string) []record {
	t.Helper()
	return parseCSV(call(t, append(args, "--format", "csv")...))
}

func writeText(t *testing.T, path, text string) {
	t.Helper()
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
}
