// Package paper holds the figures and claims of "Distributed Chernoff Test". No
// other package of analysis knows the paper's experiments.
package paper

import (
	"context"
	"fmt"
	"slices"

	"github.com/chernoff/chernoff/analysis/internal/check"
	"github.com/chernoff/chernoff/analysis/internal/figure"
	"github.com/chernoff/chernoff/analysis/internal/study"
)

// Experiments returns the shipped experiments that a [Paper] is built from.
func Experiments() []string {
	return []string{
		"dct", "cct-ring", "cct-tree", "limit", "fusion", "weights", "weak-sensors",
		"dct-bits", "dct-erasure", "cct-bits", "cct-erasure", "channel-limits", "ci", "erratum-3",
		"real-error", "relay", "belief", "policy", "exploration",
	}
}

// checkedExperiments are those whose verdicts speak for the theorems.
var checkedExperiments = []string{"ci", "limit", "channel-limits", "real-error", "erratum-3"}

// Paper is the reproduction: the paper's figures and ours, and what became of
// each of its claims.
type Paper struct {
	Figures []*figure.Figure
	// Claims are the paper's. Beyond holds our own comparisons.
	Claims, Beyond []Claim

	studies  map[string]*study.Totals
	findings map[string][]*check.Finding // by experiment
}

// New builds the reproduction from a finished study of each of
// [Experiments].
func New(ctx context.Context, studies map[string]*study.Totals) (*Paper, error) {
	p := &Paper{studies: studies, findings: map[string][]*check.Finding{}}
	for _, name := range Experiments() {
		s := studies[name]
		if s == nil {
			return nil, fmt.Errorf("the experiment %s has not been run", name)
		}
		if warnings := s.Run.Warnings(); len(warnings) > 0 {
			return nil, fmt.Errorf("%s: %s", s.Run.Dir, warnings[0])
		}
		if err := s.LoadBounds(ctx); err != nil {
			return nil, err
		}
		if slices.Contains(checkedExperiments, name) {
			findings, err := check.Run(ctx, s, check.Options{})
			if err != nil {
				return nil, err
			}
			if name == "real-error" { // it has no ladder, so it says nothing of limits
				findings = only(findings, func(f *check.Finding) bool { return f.Cell.ID != "" })
			}
			p.findings[name] = findings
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
func (p *Paper) cells(name string) study.Cells {
	return p.studies[name].Cells.Where(func(c *study.Cell) bool { return c.Wanted > 0 })
}

// Filters for the shipped experiments' cells.

func withSensors(n int) func(*study.Cell) bool {
	return func(c *study.Cell) bool { return c.Sensors == n }
}
func withProtocol(names ...string) func(*study.Cell) bool {
	return func(c *study.Cell) bool { return slices.Contains(names, c.Protocol) }
}
func withCost(cost float64) func(*study.Cell) bool {
	return func(c *study.Cell) bool { return c.Cost == cost }
}
func middleTruth(c *study.Cell) bool { return c.Truth == 2 }
