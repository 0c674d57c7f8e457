// Package analysis turns stored records into summaries, checks, figures and
// reports. It runs no trials.
//
// [Read] makes one pass over a run folder, and returns a [Study] on which
// everything else is built. It is a front: the packages under internal/ do the work.
package analysis

import (
	"context"
	"io"

	"github.com/chernoff/chernoff/analysis/internal/report"
	"github.com/chernoff/chernoff/analysis/internal/stats"
	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/analysis/table"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
)

// Estimate is a Value with its standard error SE, and the degrees of freedom DF of that.
type Estimate = stats.Estimate

// Study is what a run's trials add up to, cell by cell.
type Study struct {
	Run   *results.Run
	study study.Totals
}

// Read passes over a run's trials. Its memory does not grow with their number.
func Read(ctx context.Context, run *results.Run) (*Study, error) {
	return ReadWhere(ctx, run, func(*experiments.Cell) bool { return true })
}

// ReadWhere is [Read] for the cells that pass a test. Each gets the same figures
// as in the whole run.
func ReadWhere(ctx context.Context, run *results.Run, keep func(*experiments.Cell) bool) (*Study, error) {
	s, err := study.ReadWhere(ctx, run, keep)
	if err != nil {
		return nil, err
	}
	return &Study{s.Run, *s}, nil
}

// Warnings says what a reader of the study's numbers must know: damaged parts,
// missing trials and truncated trials.
func (s *Study) Warnings() []string { return s.study.Warnings() }

// WriteReport writes one self-contained HTML page: the run's figures, verdicts,
// settings and provenance.
func (s *Study) WriteReport(ctx context.Context, to io.Writer) error {
	return report.Write(ctx, &s.study, to)
}

// each converts a list between this package's types and the internal ones. They are twins, not
// aliases, since apidiff holds a released type to the package that declared it.
func each[From, To any](list []From, convert func(From) To) (converted []To) {
	for _, item := range list {
		converted = append(converted, convert(item))
	}
	return converted
}

// columnsOver makes the columns of an internal type serve its public twin.
func columnsOver[Public, Internal any](columns []table.Column[Internal], convert func(Public) Internal) []table.Column[Public] {
	return each(columns, func(c table.Column[Internal]) table.Column[Public] {
		public := table.Column[Public]{Name: c.Name, Detail: c.Detail}
		public.Value = func(row Public) experiments.Value { return c.Value(convert(row)) }
		if c.Mark != nil {
			public.Mark = func(row Public) string { return c.Mark(convert(row)) }
		}
		return public
	})
}
