package check

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"strings"

	"github.com/chernoff/chernoff/analysis/internal/textwrap"
	"github.com/chernoff/chernoff/analysis/table"
	"github.com/chernoff/chernoff/experiments"
)

// SlackNote explains [VerdictRow.Slack].
const SlackNote = "Slack is the factor by which the estimate keeps to the bound, over the findings that have a verdict. " +
	"Below 1 it is on the wrong side. For a statement about c → 0 both are limits, and the tolerance applies."

// WriteBrief writes a line for each bound, every failure in full, and what would
// settle the rest.
func WriteBrief(to io.Writer, findings []*Finding) error {
	out := bufio.NewWriter(to)
	columns := []table.Column[VerdictRow]{table.TextColumn("bound", func(r VerdictRow) string { return r.Label })}
	for _, verdict := range Verdicts() {
		columns = append(columns, table.Column[VerdictRow]{Name: string(verdict), Value: func(r VerdictRow) experiments.Value {
			return experiments.IntValue(r.Count(verdict)).If(r.Count(verdict) > 0)
		}})
	}
	columns = append(columns, table.TextColumn("slack", VerdictRow.Slack))
	if err := table.Write(out, table.Brief, columns, RollUp(findings)); err != nil {
		return err
	}
	fmt.Fprintln(out)
	textwrap.Paragraph(out, "", "", SlackNote)
	writeFailures(out, findings)
	writeAdvice(out, "Not applicable", Exemptions(findings))
	writeAdvice(out, "What would settle the inconclusive findings", Remedies(findings))
	return out.Flush()
}

func writeFailures(out io.Writer, findings []*Finding) {
	heading := "\nFailures:\n"
	for _, f := range findings {
		if f.Verdict != Fail {
			continue
		}
		fmt.Fprint(out, heading)
		heading = ""
		textwrap.Paragraph(out, "- ", "  ", f.Label()+" at "+f.Cell.Describe()+" "+f.Cell.ID)
		textwrap.Paragraph(out, "    ", "    ", f.figures())
		textwrap.Paragraph(out, "    ", "    ", f.Reason)
	}
}

// figures gives those of a finding's numbers that exist.
func (f *Finding) figures() string {
	var parts []string
	for k, name := range []string{"estimate", "low", "high", "bound"} {
		if value := []float64{f.Estimate, f.Low, f.High, f.Bound}[k]; !math.IsNaN(value) {
			parts = append(parts, name+" "+table.Round(value))
		}
	}
	return strings.Join(parts, ", ")
}

func writeAdvice(out io.Writer, heading string, all []Advice) {
	if len(all) > 0 {
		fmt.Fprintf(out, "\n%s:\n", heading)
	}
	for _, advice := range all {
		textwrap.Paragraph(out, "- ", "  ", fmt.Sprintf("%s (%d of %s)", advice.Text, advice.Findings, advice.Bounds))
	}
}
