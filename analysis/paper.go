package analysis

import (
	"context"
	"fmt"
	"io"
	"path/filepath"
	"slices"

	"github.com/chernoff/chernoff/results"
)

// PaperExperiments returns the shipped experiments that a [Paper] is built from.
func PaperExperiments() []string {
	return []string{
		"dct", "cct-ring", "cct-tree", "limit", "fusion", "weights", "weak-sensors",
		"dct-bits", "dct-erasure", "cct-bits", "cct-erasure", "policy", "belief", "ci", "erratum-3",
	}
}

// checkedExperiments are those whose verdicts speak for the theorems.
var checkedExperiments = []string{"ci", "erratum-3"}

// Paper is the reproduction: the paper's figures and ours, and what became of
// each of its claims.
type Paper struct {
	Figures []*Figure
	// Claims are the paper's. Beyond holds our own comparisons.
	Claims, Beyond []Claim

	studies  map[string]*Study
	findings []*Finding
}

// NewPaper builds the reproduction from a finished study of each of
// [PaperExperiments].
func NewPaper(ctx context.Context, studies map[string]*Study) (*Paper, error) {
	p := &Paper{studies: studies}
	for _, name := range PaperExperiments() {
		study := studies[name]
		if study == nil {
			return nil, fmt.Errorf("the experiment %s has not been run", name)
		}
		if warnings := study.Run.Warnings(); len(warnings) > 0 {
			return nil, fmt.Errorf("%s: %s", study.Run.Dir, warnings[0])
		}
		if err := study.loadBounds(ctx); err != nil {
			return nil, err
		}
		if slices.Contains(checkedExperiments, name) {
			findings, err := study.Check(ctx, CheckOptions{})
			if err != nil {
				return nil, err
			}
			p.findings = append(p.findings, findings...)
		}
	}
	ring, err := p.ringFigure()
	if err != nil {
		return nil, err
	}
	p.Figures = slices.Concat(slices.Insert(p.numberedFigures(), 2, ring), p.comparisonFigures(), p.channelFigures(), p.beyondFigures())
	p.Claims, p.Beyond = slices.Concat(p.dctClaims(), p.ringClaims(), p.treeClaims(), p.theoremClaims()), p.beyondClaims()
	return p, nil
}

// cells returns an experiment's cells, without those of any earlier version of it.
func (p *Paper) cells(name string) cells {
	return p.studies[name].cells.where(func(c *cell) bool { return c.Wanted > 0 })
}

// Write writes the figures, index.html and README.md into a folder.
func (p *Paper) Write(ctx context.Context, dir string) error {
	if err := WriteFigures(ctx, dir, p.Figures); err != nil {
		return err
	}
	page := p.page()
	if err := results.WriteFile(filepath.Join(dir, "index.html"), page.writeHTML); err != nil {
		return err
	}
	return results.WriteFile(filepath.Join(dir, "README.md"), func(to io.Writer) error { return markdownPage.Execute(to, page) })
}

// Filters for the shipped experiments' cells.

func withSensors(n int) func(*cell) bool { return func(c *cell) bool { return c.Sensors == n } }
func withProtocol(name string) func(*cell) bool {
	return func(c *cell) bool { return c.Protocol == name }
}
func withCost(cost float64) func(*cell) bool { return func(c *cell) bool { return c.Cost == cost } }
func middleTruth(c *cell) bool               { return c.Truth == 2 }

// smallestCost returns the cells with the largest |log c|.
func (cs cells) smallestCost() cells {
	points := by(cs, overX.value)
	return points[len(points)-1].cells
}
