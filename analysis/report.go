package analysis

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
	texttemplate "text/template"

	"github.com/chernoff/chernoff/analysis/table"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
)

//go:embed templates
var templates embed.FS

var (
	htmlPage = htmltemplate.Must(htmltemplate.New("page.html").Funcs(htmltemplate.FuncMap{
		"image": imageOf, "round": roundOrBlank, "withError": withError, "class": func(s Status) string { return strings.ReplaceAll(string(s), " ", "-") },
	}).ParseFS(templates, "templates/page.html"))
	markdownPage = texttemplate.Must(texttemplate.New("page.md").Funcs(texttemplate.FuncMap{
		"md": strings.NewReplacer("|", `\|`, "*", `\*`, "[", `\[`, "_", `\_`, "<", "&lt;").Replace,
	}).ParseFS(templates, "templates/page.md"))
)

// mostListed bounds each long list of a page.
const mostListed = 200

// page is what the templates show.
type page struct {
	Title          string
	IsPaper        bool
	Warnings       []string
	Claims, Beyond []Claim
	Figures        []*Figure
	Verdicts       []verdictRow
	// Notable is the findings that fail or refute.
	Notable        []*Finding
	Summaries      []*Summary
	Runs           []runFacts
	Programs       []results.Program
	Version        string
	SamplerVersion int
}

type runFacts struct {
	Name, Title, Settings string
	Cells                 int
	Trials, Truncated     int64
}

// verdictRow counts one bound's verdicts, in the order of [Verdicts].
type verdictRow struct {
	Label  string
	Counts []int
	// Why is the reason of the first finding that settles nothing.
	Why string
}

func rollUp(findings []*Finding) []verdictRow {
	var rows []verdictRow
	for _, f := range findings {
		at := slices.IndexFunc(rows, func(r verdictRow) bool { return r.Label == f.Label() })
		if at < 0 {
			at, rows = len(rows), append(rows, verdictRow{Label: f.Label(), Counts: make([]int, len(Verdicts()))})
		}
		rows[at].Counts[slices.Index(Verdicts(), f.Verdict)]++
		if f.Verdict == Inconclusive || f.Verdict == NotApplicable {
			rows[at].Why = cmp.Or(rows[at].Why, f.Reason)
		}
	}
	// Padding the theorem's number puts thm2 before thm10.
	key := func(r verdictRow) string {
		stem, _, _ := strings.Cut(r.Label, ".")
		if number, isTheorem := strings.CutPrefix(stem, "thm"); isTheorem {
			return fmt.Sprintf("%3s", number)
		}
		return stem
	}
	slices.SortStableFunc(rows, func(a, b verdictRow) int { return strings.Compare(key(a), key(b)) })
	return rows
}

// overall is the gravest conclusive verdict that the bound got anywhere.
func (r verdictRow) overall() Verdict {
	for _, verdict := range []Verdict{Fail, Refuted, Pass, Inconclusive} {
		if r.Counts[slices.Index(Verdicts(), verdict)] > 0 {
			return verdict
		}
	}
	return NotApplicable
}

func newPage(title string, figures []*Figure, findings []*Finding, studies ...*Study) *page {
	p := &page{Title: title, Figures: figures, Verdicts: rollUp(findings), SamplerVersion: studies[0].Run.Manifest.SamplerVersion, Version: results.Version}
	for _, verdict := range []Verdict{Fail, Refuted} {
		p.Notable = append(p.Notable, slices.DeleteFunc(slices.Clone(findings), func(f *Finding) bool { return f.Verdict != verdict })...)
	}
	p.Notable = firstOf(p, "failures and refutations", p.Notable)
	for _, s := range studies {
		spec := s.Run.Manifest.Experiment
		p.Runs = append(p.Runs, runFacts{spec.Name, spec.Title, settingsOf(spec), len(s.cells), s.cells.trials(), s.cells.truncated()})
	}
	return p
}

func firstOf[T any](p *page, what string, list []T) []T {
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

// WriteReport writes one self-contained HTML page: the run's figures, verdicts,
// settings and provenance.
func (s *Study) WriteReport(ctx context.Context, to io.Writer) error {
	figures, warnings, err := s.Figures(ctx, "")
	if err != nil {
		return err
	}
	findings, err := s.Check(ctx, CheckOptions{})
	if err != nil {
		return err
	}
	summaries, err := s.Summarize("instance", "truth")
	if err != nil {
		return err
	}
	spec := s.Run.Manifest.Experiment
	p := newPage(cmp.Or(spec.Title, spec.Name), figures, findings, s)
	p.Summaries, p.Programs = firstOf(p, "settings", summaries), s.Run.Manifest.ProducedBy
	p.Warnings = slices.Concat(s.Warnings(), warnings, p.Warnings)
	return p.writeHTML(to)
}

// page leaves out the commit and platform, which the runs' manifests have, so
// that the committed page changes only when a result does.
func (p *Paper) page() *page {
	var studies []*Study
	for _, name := range PaperExperiments() {
		studies = append(studies, p.studies[name])
	}
	page := newPage("Reproducing “Distributed Chernoff Test”", p.Figures, p.findings, studies...)
	page.IsPaper, page.Claims, page.Beyond = true, p.Claims, p.Beyond
	return page
}

func (p *page) writeHTML(to io.Writer) error { return htmlPage.Execute(to, p) }

// imageOf embeds a figure as an image, in which no script can run.
func imageOf(f *Figure) (htmltemplate.URL, error) {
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

func withError(e Estimate) string {
	if math.IsNaN(e.SE) {
		return roundOrBlank(e.Value)
	}
	return fmt.Sprintf("%s ± %.2g", roundOrBlank(e.Value), e.SE)
}
