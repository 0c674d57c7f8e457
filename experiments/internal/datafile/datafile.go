// Package datafile is what the readers of sensor tables and of graphs share.
package datafile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/experiments/sheet"
)

const mostWarnings = 20

// File is a text that an experiment names, with the warnings about it.
type File struct {
	Path, Text string
	Warnings   []string
	// Summary says how it was read, where its format leaves a choice.
	Summary string
}

// Warn adds a warning about a line, or with line 0 about the whole file.
func (f *File) Warn(line int, format string, args ...any) {
	warning := sheet.Errorf(f.Path, line, format, args...).Error()
	if !slices.Contains(f.Warnings, warning) && len(f.Warnings) < mostWarnings {
		f.Warnings = append(f.Warnings, warning)
	}
}

// IgnoreColumn warns of a column that is not read.
func (f *File) IgnoreColumn(name string) { f.Warn(0, "the column %.40q is not used", name) }

// WarnOfSkipped warns of the lines that were not used and could be data, and of any other doubts.
func (f *File) WarnOfSkipped(ledger *Ledger, doubts ...string) {
	_, warnings := ledger.Report()
	for _, warning := range append(warnings, doubts...) {
		f.Warn(0, "%s", warning)
	}
}

// Ledger accounts for the lines of a file. A reader enters each line once, as a row
// that it used or under the reason why it did not, so that none is lost in silence.
type Ledger struct {
	Rows    int   // that were used
	Used    Lines // of those rows, one of which may take several
	Skipped []*Skipped
}

// Reason says why a line was not used.
type Reason struct {
	Text string
	// CouldBeData says that the user must be warned of such lines, not merely told.
	CouldBeData bool
}

// Skipped is the lines that were not used for one reason.
type Skipped struct {
	Reason
	Lines
}

// Use enters the lines from first to last as a row.
func (l *Ledger) Use(first, last int) {
	l.Rows++
	l.Used.Add(first, last)
}

// Skip enters the lines from first to last as not used.
func (l *Ledger) Skip(first, last int, reason Reason) {
	if first > last {
		return
	}
	at := slices.IndexFunc(l.Skipped, func(s *Skipped) bool { return s.Reason == reason })
	if at < 0 {
		at, l.Skipped = len(l.Skipped), append(l.Skipped, &Skipped{Reason: reason})
	}
	l.Skipped[at].Add(first, last)
}

// Report returns a sentence for each reason: the warnings, and the notes on lines that cannot be data.
func (l *Ledger) Report() (notes, warnings []string) {
	for _, s := range l.Skipped {
		if said := fmt.Sprintf("skipped %v: %s", s.Lines, s.Text); s.CouldBeData {
			warnings = append(warnings, said)
		} else {
			notes = append(notes, said)
		}
	}
	return notes, warnings
}

// Lines is a set of lines, which are added from the top. It counts all, and remembers the first few runs.
type Lines struct {
	Count int
	runs  [][2]int
}

// Add adds the lines from first to last.
func (l *Lines) Add(first, last int) {
	const mostRuns = 8
	l.Count += last - first + 1
	if n := len(l.runs); n > 0 && l.runs[n-1][1] == first-1 {
		l.runs[n-1][1] = last
	} else if n < mostRuns {
		l.runs = append(l.runs, [2]int{first, last})
	}
}

// First returns the first line, or 0 if there is none.
func (l Lines) First() int {
	if l.Count == 0 {
		return 0
	}
	return l.runs[0][0]
}

// String returns "line 3", or "lines 1–4, 9 and 20 more".
func (l Lines) String() string {
	if l.Count == 1 {
		return fmt.Sprint("line ", l.First())
	}
	var runs []string
	unlisted := l.Count
	for _, run := range l.runs {
		if unlisted -= run[1] - run[0] + 1; run[0] == run[1] {
			runs = append(runs, fmt.Sprint(run[0]))
		} else {
			runs = append(runs, fmt.Sprintf("%d–%d", run[0], run[1]))
		}
	}
	if unlisted > 0 {
		return fmt.Sprintf("lines %s and %d more", strings.Join(runs, ", "), unlisted)
	}
	return "lines " + strings.Join(runs, ", ")
}
