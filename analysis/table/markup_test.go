//go:build slow

package table

import (
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/chernoff/chernoff/experiments"
)

func TestLaTeXCompilesWithAnyCharacter(t *testing.T) {
	if _, err := exec.LookPath("pdflatex"); err != nil {
		t.Skip("pdflatex is not installed")
	}
	var rows [][]experiments.Value
	add := func(r rune) {
		rows = append(rows, []experiments.Value{experiments.TextValue(string(r) + "x" + string(r)), experiments.RealValue(-1e-7 * float64(r))})
	}
	for r := range rune(0x400) {
		add(r)
	}
	for _, r := range "–—‘’“”…−′≤≥≠≈→∞√∈₁₂ℓ" {
		add(r)
	}
	add('界')
	document := `\documentclass{article}\usepackage{booktabs}\begin{document}` + "\n"
	for from := 0; from < len(rows); from += 40 {
		document += render(t, LaTeX, "model value", rows[from:min(from+40, len(rows))]...) + "\n"
	}
	dir := t.TempDir()
	if err := os.WriteFile(filepath.Join(dir, "table.tex"), []byte(document+`\end{document}`), 0o600); err != nil {
		t.Fatal(err)
	}
	compile := exec.CommandContext(t.Context(), "pdflatex", "-interaction=nonstopmode", "table.tex")
	compile.Dir = dir
	if said, err := compile.CombinedOutput(); err != nil {
		t.Fatalf("%v: %s", err, said)
	}
}
