package cli

import (
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/chernoff/chernoff/analysis"
	"github.com/chernoff/chernoff/bench"
	"github.com/chernoff/chernoff/experiments"
)

// This is `reproduce` on two instances and a few trials. CI runs the real thing.
func TestPaperInMiniature(t *testing.T) {
	runs, out := t.TempDir(), t.TempDir()
	for _, name := range analysis.PaperExperiments() {
		spec := must(experiments.LoadShipped(name)).Spec
		spec.Trials, spec.Instances = 30, min(spec.Instances, 2)
		for k := range spec.Grid { // the longest ladders take most of the time
			if xs := spec.Grid[k].LogInvCost; name == "limit" || name == "channel-limits" {
				spec.Grid[k].LogInvCost = xs[:len(xs)-2]
			}
		}
		if name == "real-error" {
			spec.Instances = 1
		} else {
			spec.Errors = nil
		}
		must(bench.Run(t.Context(), must(experiments.Compile(spec)), filepath.Join(runs, name), bench.Options{}))
	}
	paper := must(readPaper(t.Context(), runs, 2))
	if err := paper.Write(t.Context(), out); err != nil {
		t.Fatal(err)
	}
	for n := 1; n <= 7; n++ {
		if files := must(filepath.Glob(filepath.Join(out, fmt.Sprintf("fig%d-*", n)))); len(files) != len(analysis.FigureFormats()) {
			t.Errorf("figure %d has the files %v", n, files)
		}
	}
	html := string(must(os.ReadFile(filepath.Join(out, "index.html"))))
	markdown := string(must(os.ReadFile(filepath.Join(out, "README.md"))))
	if strings.Contains(markdown, "NaN") || strings.Contains(markdown, "%!") || strings.Index(markdown, "<img") > strings.Index(markdown, "| Claim") {
		t.Errorf("a number is missing, or no figure comes before the table:\n%s", markdown)
	}
	for _, claim := range slices.Concat(paper.Claims, paper.Beyond) {
		if !strings.Contains(html, `<figure id="`+claim.Figure+`"`) || claim.Evidence == "" {
			t.Errorf("no figure, or no evidence: %+v", claim)
		}
	}
}

func TestMainFiguresHaveEnoughTrials(t *testing.T) {
	for _, name := range []string{"dct", "cct-ring", "cct-tree"} {
		if spec := must(experiments.LoadShipped(name)).Spec; spec.Instances < 20 || int(spec.Trials)*spec.Instances*len(spec.Grid[0].Truth) < 10_000 {
			t.Errorf("%s: %+v", name, spec)
		}
	}
}
