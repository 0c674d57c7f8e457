package analysis

import (
	"context"

	"github.com/chernoff/chernoff/analysis/internal/paper"
	"github.com/chernoff/chernoff/analysis/internal/study"
)

// Status is what became of one of the paper's claims.
type Status string

// The statuses of a claim.
const (
	Reproduced    = Status(paper.Reproduced)
	InRange       = Status(paper.InRange)
	NotReproduced = Status(paper.NotReproduced)
	// Loose is for a bound that passes its tests, but lies far from the simulation.
	Loose = Status(paper.Loose)
	// Unsettled is for a claim that the records neither bear out nor contradict.
	Unsettled = Status(paper.Unsettled)
)

// Claim is a statement, and what the records say of it.
type Claim struct {
	Statement string
	// Status is empty for a comparison of our own.
	Status   Status
	Evidence string
	// Figure is the name of the figure that shows it.
	Figure string
}

func publicClaim(c paper.Claim) Claim {
	return Claim{c.Statement, Status(c.Status), c.Evidence, c.Figure}
}

func (c Claim) internal() paper.Claim {
	return paper.Claim{Statement: c.Statement, Status: paper.Status(c.Status), Evidence: c.Evidence, Figure: c.Figure}
}

// Paper is the reproduction: the paper's figures and ours, and what became of
// each of its claims.
type Paper struct {
	Figures []*Figure
	// Claims are the paper's. Beyond holds our own comparisons.
	Claims, Beyond []Claim

	paper paper.Paper
}

// PaperExperiments returns the shipped experiments that a [Paper] is built from.
func PaperExperiments() []string { return paper.Experiments() }

// NewPaper builds the reproduction from a finished study of each of
// [PaperExperiments].
func NewPaper(ctx context.Context, studies map[string]*Study) (*Paper, error) {
	byName := map[string]*study.Totals{}
	for name, s := range studies {
		if s != nil {
			byName[name] = &s.study
		}
	}
	p, err := paper.New(ctx, byName)
	if err != nil {
		return nil, err
	}
	return &Paper{each(p.Figures, publicFigure), each(p.Claims, publicClaim), each(p.Beyond, publicClaim), *p}, nil
}

// Write writes the figures, index.html and README.md into a folder.
func (p *Paper) Write(ctx context.Context, dir string) error {
	current := p.paper
	current.Figures = each(p.Figures, (*Figure).internal)
	current.Claims, current.Beyond = each(p.Claims, Claim.internal), each(p.Beyond, Claim.internal)
	return current.Write(ctx, dir)
}
