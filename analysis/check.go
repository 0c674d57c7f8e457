package analysis

import (
	"context"
	"io"

	"github.com/chernoff/chernoff/analysis/internal/check"
	"github.com/chernoff/chernoff/analysis/table"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/theory"
)

// Verdict is the result of setting data against one bound.
type Verdict string

// The verdicts.
const (
	Pass          = Verdict(check.Pass)
	Fail          = Verdict(check.Fail)
	Inconclusive  = Verdict(check.Inconclusive)
	NotApplicable = Verdict(check.NotApplicable)
	// Refuted is Fail for a printed form that is known to be wrong.
	Refuted = Verdict(check.Refuted)
)

// Verdicts returns all verdicts, the gravest first.
func Verdicts() []Verdict {
	return each(check.Verdicts(), func(v check.Verdict) Verdict { return Verdict(v) })
}

// Defaults of [CheckOptions].
const (
	DefaultFalseAlarm = check.DefaultFalseAlarm
	DefaultTolerance  = check.DefaultTolerance
)

// CheckOptions adjust [Study.Check]. Zero values take the defaults.
type CheckOptions struct {
	// FalseAlarm bounds the chance that Monte Carlo error gives any Fail at all.
	FalseAlarm float64
	// Tolerance is how far, relatively, a fitted limit may lie beyond its bound,
	// or short of one that is attained.
	Tolerance float64
	// Baseline, if set, holds earlier summaries and bounds that no cell may drift from.
	Baseline *Baseline
}

// Finding is the verdict on one bound. Numbers that do not exist are NaN.
type Finding struct {
	// Cell has no ID and no cost if the finding is about a limit as c → 0.
	Cell    experiments.Cell
	Name    string
	Form    theory.Form
	Verdict Verdict
	// Low and High are the interval that the verdict rests on.
	Estimate, Low, High, Bound float64
	// TrialsNeeded is about how many trials would settle an inconclusive finding.
	TrialsNeeded float64
	Reason       string

	remedy   check.Remedy
	logSlack float64
}

func publicFinding(f *check.Finding) *Finding {
	return &Finding{
		Cell: f.Cell, Name: f.Name, Form: f.Form, Verdict: Verdict(f.Verdict),
		Estimate: f.Estimate, Low: f.Low, High: f.High, Bound: f.Bound, TrialsNeeded: f.TrialsNeeded, Reason: f.Reason,
		remedy: f.Remedy, logSlack: f.LogSlack,
	}
}

func (f *Finding) internal() *check.Finding {
	return &check.Finding{
		Cell: f.Cell, Name: f.Name, Form: f.Form, Verdict: check.Verdict(f.Verdict),
		Estimate: f.Estimate, Low: f.Low, High: f.High, Bound: f.Bound, TrialsNeeded: f.TrialsNeeded, Reason: f.Reason,
		Remedy: f.remedy, LogSlack: f.logSlack,
	}
}

// Label returns the bound's name, with its form if it has one.
func (f *Finding) Label() string { return f.internal().Label() }

// Fails reports whether a finding fails a check. If strict, so does one that is
// inconclusive.
func (f *Finding) Fails(strict bool) bool { return f.internal().Fails(strict) }

// Baseline is one or more earlier tables, each the CSV of `bounds`, or of
// `summarize` with one row for each cell.
type Baseline check.Baseline

// ReadBaseline reads a baseline, also as a spreadsheet, pandas or R saved it.
func ReadBaseline(path string) (*Baseline, error) { return ReadBaselines(path) }

// ReadBaselines reads several tables, of either kind, as one baseline.
func ReadBaselines(paths ...string) (*Baseline, error) {
	baseline, err := check.ReadBaseline(paths...)
	return (*Baseline)(baseline), err
}

// Check gives a verdict on every bound of every cell, and on every limit of
// every ladder of |log c|. The false-alarm rate is shared equally among them
// (Bonferroni), which holds however the cells are correlated.
func (s *Study) Check(ctx context.Context, options CheckOptions) ([]*Finding, error) {
	findings, err := check.Run(ctx, &s.study, check.Options{
		FalseAlarm: options.FalseAlarm, Tolerance: options.Tolerance, Baseline: (*check.Baseline)(options.Baseline),
	})
	return each(findings, publicFinding), err
}

// FindingColumns returns the columns of `chernoff check`.
func FindingColumns() []table.Column[*Finding] {
	return columnsOver(check.FindingColumns(), (*Finding).internal)
}

// Tally counts findings by verdict.
func Tally(findings []*Finding) map[Verdict]int {
	counts := map[Verdict]int{}
	for _, f := range findings {
		counts[f.Verdict]++
	}
	return counts
}

// WriteJUnit writes findings as a JUnit report. Those that neither fail, pass
// nor refute are skipped.
func WriteJUnit(to io.Writer, name string, findings []*Finding, strict bool) error {
	return check.WriteJUnit(to, name, each(findings, (*Finding).internal), strict)
}

// WriteBrief writes findings in 100 columns: a line for each bound, every failure
// in full, and what would settle the rest.
func WriteBrief(to io.Writer, findings []*Finding) error {
	return check.WriteBrief(to, each(findings, (*Finding).internal))
}
