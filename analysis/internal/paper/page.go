package paper

import (
	"context"
	"embed"
	htmltemplate "html/template"
	"io"
	"path/filepath"
	"strings"
	texttemplate "text/template"

	"github.com/chernoff/chernoff/analysis/internal/check"
	"github.com/chernoff/chernoff/analysis/internal/figure"
	"github.com/chernoff/chernoff/analysis/internal/layout"
	"github.com/chernoff/chernoff/analysis/internal/report"
	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/results"
)

//go:embed templates
var pageTemplates embed.FS

var (
	htmlPage = htmltemplate.Must(report.Template().Funcs(htmltemplate.FuncMap{
		"class": func(s Status) string { return strings.NewReplacer(" ", "-", ",", "").Replace(string(s)) },
	}).ParseFS(pageTemplates, "templates/blocks.html"))
	markdownPage = texttemplate.Must(texttemplate.New("page.md").Funcs(texttemplate.FuncMap{
		"md": strings.NewReplacer("|", `\|`, "*", `\*`, "[", `\[`, "_", `\_`, "<", "&lt;").Replace,
	}).ParseFS(pageTemplates, "templates/page.md"))
)

// paperPage leaves out the commit and platform, which the runs' manifests have, so
// that the committed page changes only when a result does.
type paperPage struct {
	*report.Page
	Claims, Beyond []Claim
	// These rank the tests at two real errors.
	AtUsualError, AtSmallError layout.Table
	// Checked names the experiments that the verdicts are from.
	Checked string
}

// Write writes the figures, index.html and README.md into a folder.
func (p *Paper) Write(ctx context.Context, dir string) error {
	if err := figure.WriteAll(ctx, dir, p.Figures); err != nil {
		return err
	}
	var studies []*study.Totals
	var findings []*check.Finding
	for _, name := range Experiments() {
		studies, findings = append(studies, p.studies[name]), append(findings, p.findings[name]...)
	}
	page := report.NewPage("Reproducing “Distributed Chernoff Test”", p.Figures, findings, studies...)
	content := paperPage{
		Page: page, Claims: p.Claims, Beyond: p.Beyond, Checked: inWords(checkedExperiments),
		AtUsualError: p.ranking(usualError), AtSmallError: p.ranking(smallError),
	}
	content.Findings = p.opening()
	content.Lead, content.Figures = leadFirst(p.Figures)
	if err := results.WriteFile(filepath.Join(dir, "index.html"), func(to io.Writer) error { return htmlPage.Execute(to, content) }); err != nil {
		return err
	}
	return results.WriteFile(filepath.Join(dir, "README.md"), func(to io.Writer) error { return markdownPage.Execute(to, content) })
}
