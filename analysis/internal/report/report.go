// Package report writes a page from findings and figures.
package report

import (
	"bytes"
	"embed"
	"encoding/base64"
	"fmt"
	htmltemplate "html/template"
	"math"
	"strings"

	"github.com/chernoff/chernoff/analysis/internal/check"
	"github.com/chernoff/chernoff/analysis/internal/figure"
	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/analysis/table"
	"github.com/chernoff/chernoff/results"
)

//go:embed page.html run.html
var templates embed.FS

// Template returns the HTML template of a [Page]. A caller may fill in its empty
// blocks: "nav", "result", "opening", "checked" and "provenance".
func Template() *htmltemplate.Template {
	funcs := htmltemplate.FuncMap{
		"image": imageOf, "wideImage": wideImageOf, "round": roundOrBlank, "withError": withError,
		"probability": probability, "unbroken": unbroken.Replace,
		"slackNote": func() string { return check.SlackNote },
	}
	return htmltemplate.Must(htmltemplate.New("page.html").Funcs(funcs).ParseFS(templates, "page.html"))
}

// unbroken lets a figure in a narrow table wrap only before its interval, and a name between its settings.
var unbroken = strings.NewReplacer(" = ", "\u00a0=\u00a0", "± ", "±\u00a0", "–", "\u2060–\u2060")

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
	// Failures is the findings that fail. Refutations has the first that refutes each printed form.
	Failures, Refutations []*check.Finding
	Runs                  []runFacts
	Programs              []results.Program
	Version               string
	SamplerVersion        int
}

type runFacts struct {
	Name, Title, Settings string
	Cells                 int
	Trials, Truncated     int64
}

// NewPage returns a page of figures and findings, with the settings of their runs.
func NewPage(title string, figures []*figure.Figure, findings []*check.Finding, studies ...*study.Totals) *Page {
	p := &Page{
		Title: title, Figures: figures, Verdicts: check.RollUp(findings),
		Remedies: check.Remedies(findings), Exemptions: check.Exemptions(findings),
		Version: results.Version, SamplerVersion: studies[0].Run.Manifest.SamplerVersion,
	}
	refuted := map[string]bool{}
	for _, f := range findings {
		if f.Verdict == check.Fail {
			p.Failures = append(p.Failures, f)
		} else if f.Verdict == check.Refuted && !refuted[f.Label()] {
			p.Refutations, refuted[f.Label()] = append(p.Refutations, f), true
		}
	}
	p.Failures = firstOf(p, "failures", p.Failures)
	for _, s := range studies {
		spec := s.Run.Manifest.Experiment
		p.Runs = append(p.Runs, runFacts{
			spec.Name, spec.Title, settingsOf(spec), len(s.Cells), s.Cells.Trials(), s.Cells.Truncated(),
		})
	}
	return p
}

// Count returns how many findings got a verdict.
func (p *Page) Count(verdict check.Verdict) (count int) {
	for _, row := range p.Verdicts {
		count += row.Count(verdict)
	}
	return count
}

func firstOf[T any](p *Page, what string, list []T) []T {
	if len(list) > mostListed {
		p.Warnings = append(p.Warnings,
			fmt.Sprintf("only the first %d of %d %s are listed", mostListed, len(list), what))
	}
	return list[:min(len(list), mostListed)]
}

// imageOf embeds a figure as an image, in which no script can run.
func imageOf(f *figure.Figure) (htmltemplate.URL, error) {
	var svg bytes.Buffer
	err := f.Write(&svg, "svg")
	return htmltemplate.URL("data:image/svg+xml;base64," + base64.StdEncoding.EncodeToString(svg.Bytes())), err
}

// wideImageOf is [imageOf] at a width that suits a large screen.
func wideImageOf(f *figure.Figure) (htmltemplate.Srcset, error) {
	const inches = 5
	wide := *f
	wide.Chart.Inches = inches
	url, err := imageOf(&wide)
	return htmltemplate.Srcset(url), err
}

// probability writes an error with its relative standard error, or else its upper limit.
func probability(e study.ErrorBound) string {
	if !e.Known() {
		return "≤ " + study.ErrorBound{Source: study.Counted, Log: e.LogUpper}.String()
	}
	return fmt.Sprintf("%s ± %.0f%%", e, math.Ceil(100*e.SELog))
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
