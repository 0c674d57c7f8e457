// Package report writes a page from findings and figures.
package report

import (
	"bytes"
	"cmp"
	"context"
	"embed"
	"encoding/base64"
	"encoding/json"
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
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
)

//go:embed page.html
var templates embed.FS

// Template returns the HTML template of a [Page]. A caller may fill in its empty
// blocks: "nav", "opening", "checked" and "provenance".
func Template() *htmltemplate.Template {
	funcs := htmltemplate.FuncMap{"image": imageOf, "round": roundOrBlank, "withError": withError}
	return htmltemplate.Must(htmltemplate.New("page.html").Funcs(funcs).ParseFS(templates, "page.html"))
}

// mostListed bounds each long list of a page.
const mostListed = 200

// Page is what the templates show.
type Page struct {
	Title    string
	Warnings []string
	Figures  []*figure.Figure
	Verdicts []check.VerdictRow
	// Notable is the findings that fail or refute.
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
	for _, verdict := range []check.Verdict{check.Fail, check.Refuted} {
		p.Notable = append(p.Notable, slices.DeleteFunc(slices.Clone(findings), func(f *check.Finding) bool { return f.Verdict != verdict })...)
	}
	p.Notable = firstOf(p, "failures and refutations", p.Notable)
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

// settingsOf writes a spec as JSON, with each key and each block on a line.
func settingsOf(spec experiments.Spec) string {
	var note string
	if len(spec.Model.Table)*spec.Model.Hypotheses*spec.Model.Actions+len(spec.Edges) > 5*mostListed {
		spec.Model.Table, spec.Edges, note = nil, nil, "\n(The model's table and the edges are in manifest.json.)"
	}
	spec.Name, spec.Title = "", ""
	text, _ := json.Marshal(spec) // plain data
	return strings.NewReplacer(`"name":"",`, "", `,"error_cost"`, ",\n \"error_cost\"", `,"model"`, ",\n \"model\"", `,"edges"`, ",\n \"edges\"",
		`,"grid":[`, ",\n \"grid\": [\n  ", "},{", "},\n  {", ",", ", ", `":`, `": `).Replace(string(text)) + note
}

// Write writes one self-contained HTML page: the run's figures, verdicts,
// settings and provenance.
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
	p.Summaries, p.Programs = firstOf(p, "settings", summaries), s.Run.Manifest.ProducedBy
	p.Warnings = slices.Concat(s.Warnings(), warnings, p.Warnings)
	return Template().Execute(to, p)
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
