// Package check sets a study against its bounds and against a baseline.
package check

import (
	"cmp"
	"context"
	"math"

	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/analysis/table"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/theory"
)

// Verdict is the result of setting data against one bound.
type Verdict string

// The verdicts.
const (
	Pass          Verdict = "pass"
	Fail          Verdict = "fail"
	Inconclusive  Verdict = "inconclusive"
	NotApplicable Verdict = "not-applicable"
	// Refuted is Fail for a printed form that is known to be wrong.
	Refuted Verdict = "refuted"
)

// Verdicts returns all verdicts, the gravest first.
func Verdicts() []Verdict { return []Verdict{Fail, Refuted, Inconclusive, Pass, NotApplicable} }

// Defaults of [Options].
const (
	DefaultFalseAlarm = 0.001
	DefaultTolerance  = 0.05
)

// Options adjust [Run]. Zero values take the defaults.
type Options struct {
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
	// Remedy is set if the finding is inconclusive, and something would settle it.
	Remedy Remedy
	// LogSlack is the log of the factor by which the estimate keeps to the bound.
	// It is negative on the wrong side.
	LogSlack float64
}

// Label returns the bound's name, with its form if it has one.
func (f *Finding) Label() string { return label(f.Name, f.Form) }

func label(name string, form theory.Form) string {
	if form == "" {
		return name
	}
	return name + " (" + string(form) + ")"
}

// A test fills in a finding, with at most the given chance of a wrong Fail.
type test func(f *Finding, alpha float64)

// checklist is the findings of one call. Its tests wait until all are listed,
// since their number sets the false-alarm rate of each.
type checklist struct {
	findings []*Finding
	tests    []func(alpha float64)
}

func (list *checklist) addFinding(cell experiments.Cell, name string, form theory.Form, bound float64) *Finding {
	nan := math.NaN()
	f := &Finding{
		Cell: cell, Name: name, Form: form, Verdict: Inconclusive, Bound: bound,
		Estimate: nan, Low: nan, High: nan, TrialsNeeded: nan, LogSlack: nan,
	}
	list.findings = append(list.findings, f)
	return f
}

// addTest adds a test that rests on the given cells.
func (list *checklist) addTest(f *Finding, erratum string, evidence study.Cells, run test) {
	list.tests = append(list.tests, func(alpha float64) {
		run(f, alpha)
		if f.Verdict == Fail && erratum != "" {
			f.Verdict, f.Reason = Refuted, f.Reason+"; see erratum "+erratum
		}
		if gap := evidence.Incomplete(); gap != "" && f.Verdict == Pass {
			f.unsettled(completion(evidence), gap+"; otherwise "+f.Reason)
		}
	})
}

// Run gives a verdict on every bound of every cell, and on every limit of
// every ladder of |log c|. The false-alarm rate is shared equally among them
// (Bonferroni), which holds however the cells are correlated.
func Run(ctx context.Context, s *study.Totals, options Options) ([]*Finding, error) {
	options.FalseAlarm = cmp.Or(options.FalseAlarm, DefaultFalseAlarm)
	options.Tolerance = cmp.Or(options.Tolerance, DefaultTolerance)
	if !(options.FalseAlarm >= 1e-9 && options.FalseAlarm <= 0.5 && options.Tolerance > 0 && options.Tolerance < 1) {
		return nil, &experiments.Error{
			Problem: "the false-alarm rate must lie from 1e-9 to 0.5, and the tolerance between 0 and 1",
		}
	}
	if err := s.LoadBounds(ctx); err != nil {
		return nil, err
	}
	list := new(checklist)
	for _, l := range s.Series {
		for _, c := range l.Cells {
			list.addCell(c)
			list.addAgreements(c)
		}
		for _, truth := range l.Limits {
			list.addLimits(truth, options.Tolerance)
		}
	}
	if options.Baseline != nil {
		if err := list.addBaseline(s, options.Baseline); err != nil {
			return nil, err
		}
	}
	for _, run := range list.tests {
		run(options.FalseAlarm / float64(len(list.tests)))
	}
	return list.findings, nil
}

// decide sets the verdict from the interval, against the values from least to
// most that the bound allows.
func (f *Finding) decide(least, most float64) {
	switch {
	case f.Low > most || f.High < least:
		f.Verdict = Fail
	case f.Low >= least && f.High <= most:
		f.Verdict = Pass
	}
}

// FindingColumns returns the columns of `chernoff check`.
func FindingColumns() []table.Column[*Finding] {
	return append(table.AxisColumns(func(f *Finding) *experiments.Cell { return &f.Cell }),
		table.TextColumn("name", func(f *Finding) string { return f.Name }),
		table.TextColumn("form", func(f *Finding) string { return string(f.Form) }),
		table.TextColumn("verdict", func(f *Finding) string { return string(f.Verdict) }),
		table.RealColumn("estimate", func(f *Finding) float64 { return f.Estimate }),
		table.RealColumn("low", func(f *Finding) float64 { return f.Low }),
		table.RealColumn("high", func(f *Finding) float64 { return f.High }),
		table.RealColumn("bound", func(f *Finding) float64 { return f.Bound }),
		table.RealColumn("trials_needed", func(f *Finding) float64 { return f.TrialsNeeded }),
		table.TextColumn("reason", func(f *Finding) string { return f.Reason }))
}
