package report

import (
	"cmp"
	"context"
	htmltemplate "html/template"
	"io"
	"slices"

	"github.com/chernoff/chernoff/analysis/internal/check"
	"github.com/chernoff/chernoff/analysis/internal/figure"
	"github.com/chernoff/chernoff/analysis/internal/layout"
	"github.com/chernoff/chernoff/analysis/internal/ranking"
	"github.com/chernoff/chernoff/analysis/internal/study"
)

// runPage is the page about one run. It opens with the comparison of the
// protocols, and folds away what concerns only one of them.
type runPage struct {
	*Page
	// Chosen says that the user gave no target, and EqualCost that too few errors are known to choose one.
	Chosen, EqualCost bool
	Rankings          []rankedProblem
	// Comparison has the figure that says most first.
	Comparison []*figure.Figure
	Protocols  []protocolSection
}

type rankedProblem struct {
	layout.Table
	Problem string
	Notes   []string
}

type protocolSection struct {
	Name      string
	Trials    int64
	Figures   []*figure.Figure
	Summaries []*study.Summary
	Decisions []decisionTable
}

// Write writes one self-contained HTML page about a run. It ranks the protocols at
// the given levels, or else at the study's own, or else at [ranking.BestLevel].
func Write(ctx context.Context, s *study.Totals, to io.Writer, levels ...ranking.Level) error {
	figures, warnings, err := figure.OfRun(ctx, s, "")
	if err != nil {
		return err
	}
	findings, err := check.Run(ctx, s, check.Options{})
	if err != nil {
		return err
	}
	spec := s.Run.Manifest.Experiment
	p := &runPage{Page: NewPage(cmp.Or(spec.Title, spec.Name), nil, findings, s)}
	p.Warnings, p.Programs = slices.Concat(s.Warnings(), warnings, p.Warnings), s.Run.Manifest.ProducedBy
	p.compare(s.Cells, levels)
	if err := p.addProtocols(s, figures); err != nil {
		return err
	}
	return htmltemplate.Must(Template().ParseFS(templates, "run.html")).Execute(to, p)
}

func (p *runPage) compare(cs study.Cells, levels []ranking.Level) {
	problems := ranking.Problems(cs)
	if len(levels) == 0 && !slices.ContainsFunc(cs, (*study.Cell).HasTarget) {
		levels = []ranking.Level{ranking.BestLevel(problems)}
		p.Chosen, p.EqualCost = true, !levels[0].IsTarget()
	}
	rankings := ranking.Rankings(problems, levels, nil)
	for _, r := range firstOf(p.Page, "problems", rankings) {
		p.Rankings = append(p.Rankings, rankedProblem{layout.NewTable(r), r.Problem.Describe(), r.Notes()})
	}
	p.Comparison, _ = figure.OfRankings(cs, rankings) // the rankings' notes say what is left out
}

func (p *runPage) addProtocols(s *study.Totals, figures []*figure.Figure) error {
	summaries, err := s.Summarize("instance", "truth")
	if err != nil {
		return err
	}
	for _, protocol := range study.By(s.Cells, func(c *study.Cell) string { return c.Protocol }) {
		section := protocolSection{Name: cmp.Or(s.Cells.Labels()[protocol.Value], protocol.Value), Trials: protocol.Trials()}
		for _, f := range figures {
			if f.Protocol == protocol.Value {
				section.Figures = append(section.Figures, f)
			}
		}
		for _, summary := range summaries {
			if summary.Cell.Protocol == protocol.Value {
				section.Summaries = append(section.Summaries, summary)
			}
		}
		section.Summaries = firstOf(p.Page, "settings of "+section.Name, section.Summaries)
		section.Decisions = p.decisionTables(protocol.WithTrials())
		p.Protocols = append(p.Protocols, section)
	}
	return nil
}
