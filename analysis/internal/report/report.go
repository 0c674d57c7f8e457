// Package report writes a page from findings and figures.
package report

import (
	"bytes"
	"cmp"
	"context"
	"embed"
	"encoding/base64"
	"fmt"
	htmltemplate "html/template"
	"io"
	"math"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/analysis/internal/check"
	"github.com/chernoff/chernoff/analysis/internal/figure"
	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/analysis/table"
	"github.com/chernoff/chernoff/results"
)

//go:embed page.html
var templates embed.FS

// Template returns the HTML template of a [Page]. A caller may fill in its empty
// blocks: "nav", "opening", "checked" and "provenance".
func Template() *htmltemplate.Template {
	funcs := htmltemplate.FuncMap{"image": imageOf, "round": roundOrBlank, "withError": withError, "slackNote": func() string { return check.SlackNote }}
	return htmltemplate.Must(htmltemplate.New("page.html").Funcs(funcs).ParseFS(templates, "page.html"))
}

// mostListed bounds each long list of a page.
const mostListed = 200

// Page is what the templates show.
type Page struct {
	Title    string
	Warnings []string
	// Findings are the sentences that the page opens with, beside the Lead figures.
	Findings      []string
	Lead, Figures []*figure.Figure
	Verdicts      []check.VerdictRow
	// Remedies and Exemptions explain the findings that have no verdict.
	Remedies, Exemptions []check.Advice
	// Notable is the findings that fail, and the first that refutes each printed form.
	Notable        []*check.Finding
	Summaries      []*study.Summary
	Runs           []runFacts
	Programs       []results.Program
	Version        string
	SamplerVersion int
	// FoldSettings hides each run's settings until they are asked for.
	FoldSettings bool
}

type runFacts struct {
	Name, Title, Settings string
	Cells                 int
	Trials, Truncated     int64
}

// NewPage returns a page of figures and findings, with the settings of their runs.
func NewPage(title string, figures []*figure.Figure, findings []*check.Finding, studies ...*study.Study) *Page {
	p := &Page{Title: title, Figures: figures, Verdicts: check.RollUp(findings), SamplerVersion: studies[0].Run.Manifest.SamplerVersion, Version: results.Version}
	p.Remedies, p.Exemptions = check.Remedies(findings), check.Exemptions(findings)
	var refutations []*check.Finding
	refuted := map[string]bool{}
	for _, f := range findings {
		if f.Verdict == check.Fail {
			p.Notable = append(p.Notable, f)
		} else if f.Verdict == check.Refuted && !refuted[f.Label()] {
			refutations, refuted[f.Label()] = append(refutations, f), true
		}
	}
	p.Notable = slices.Concat(firstOf(p, "failures", p.Notable), refutations)
	for _, s := range studies {
		spec := s.Run.Manifest.Experiment
		p.Runs = append(p.Runs, runFacts{spec.Name, spec.Title, settingsOf(spec), len(s.Cells), s.Cells.Trials(), s.Cells.Truncated()})
	}
	return p
}

func firstOf[T any](p *Page, what string, list []T) []T {
	if len(list) > mostListed {
		p.Warnings = append(p.Warnings, fmt.Sprintf("only the first %d of %d %s are listed", mostListed, len(list), what))
	}
	return list[:min(len(list), mostListed)]
}

// Write writes one self-contained HTML page: the comparison of the run's
// protocols, then its figures, verdicts, settings and provenance.
func Write(ctx context.Context, s *study.Study, to io.Writer) error {
	figures, warnings, err := figure.OfRun(ctx, s, "")
	if err != nil {
		return err
	}
	findings, err := check.Run(ctx, s, check.Options{})
	if err != nil {
		return err
	}
	summaries, err := s.Summarize("instance", "truth")
	if err != nil {
		return err
	}
	spec := s.Run.Manifest.Experiment
	p := NewPage(cmp.Or(spec.Title, spec.Name), figures, findings, s)
	p.open(figure.Comparison(s.Cells, 0))
	p.Summaries, p.Programs = firstOf(p, "settings", summaries), s.Run.Manifest.ProducedBy
	p.Warnings = slices.Concat(s.Warnings(), warnings, p.Warnings)
	return Template().Execute(to, p)
}

// mostFindings is how many results a page opens with.
const mostFindings = 8

// open puts a comparison first. One problem has two figures to open with, and
// several have the one that runs across them.
func (p *Page) open(figures []*figure.Figure, headlines []string) {
	lead := min(len(figures), 2)
	if len(headlines) > 1 {
		lead = min(lead, 1)
	}
	p.Lead, p.Figures = figures[:lead], slices.Concat(figures[lead:], p.Figures)
	p.Findings = slices.Clone(headlines[:min(len(headlines), mostFindings)])
	for k := range len(p.Findings) - 1 { // once is enough
		p.Findings[k] = strings.TrimSuffix(p.Findings[k], " Equal cost is not equal error.")
	}
	if more := len(headlines) - mostFindings; more > 0 {
		p.Findings = append(p.Findings, fmt.Sprintf("“chernoff compare” ranks %d more problems.", more))
	}
}

// imageOf embeds a figure as an image, in which no script can run.
func imageOf(f *figure.Figure) (htmltemplate.URL, error) {
	var svg bytes.Buffer
	err := f.Write(&svg, "svg")
	return htmltemplate.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(svg.Bytes())), err
}

func roundOrBlank(x float64) string {
	if math.IsNaN(x) {
		return ""
	}
	return table.Round(x)
}

func withError(e study.Estimate) string {
	if math.IsNaN(e.SE) {
		return roundOrBlank(e.Value)
	}
	return fmt.Sprintf("%s ± %.2g", roundOrBlank(e.Value), e.SE)
}
