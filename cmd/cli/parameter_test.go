package cli

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/chernoff/chernoff/theory"
)

// A parameter becomes a column of these tables, so it must not have the name of another.
func TestNoParameterCanHaveAColumnsName(t *testing.T) {
	file, dir := filepath.Join(t.TempDir(), "x.toml"), t.TempDir()
	writeText(t, file, "trials = 50\n[errors]\nrelative_error = 0.5\n"+
		"[grid]\nprotocol = ['sct', 'central']\nsensors = 1\ncontrast = 1\ncost = [0.1, 0.001]\n")
	call(t, "run", file, "--out", dir)
	for _, command := range [][]string{
		{"bounds", file}, {"summarize", dir}, {"check", dir}, {"compare", dir, "--error", "0.01"},
		{"export", dir, "-o", "-"}, {"export", dir, "--errors", "-o", "-"},
	} {
		header, _, _ := strings.Cut(string(call(t, append(command, "--format", "csv")...)), "\n")
		// The younger columns of compare give way to a parameter instead.
		header, _, _ = strings.Cut(header, ",target_false_alarm")
		for column := range strings.SplitSeq(strings.TrimSpace(header), ",") {
			if theory.CheckParameters("mine", []theory.Parameter{{Name: column}}) == nil {
				t.Errorf("%s has the column %s, and a parameter may have that name; add it to theory/parameter_names.go",
					command[0], column)
			}
		}
	}
}
