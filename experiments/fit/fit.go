// Package fit turns a table of labelled measurements into an experiment that
// runs as it is. It reads the file a few times over and does not hold it, so
// the file may be of any length. docs/fitting.md gives the rules.
package fit

//go:generate go run ./internal/pump ../pump.csv
//go:generate go run ../../cmd/chernoff fit ../pump.csv -o ../pump.toml --split _ --holdout 0.4

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/experiments/internal/datafile"
	"github.com/chernoff/chernoff/experiments/internal/datatable"
	"github.com/chernoff/chernoff/experiments/internal/limits"
	"github.com/chernoff/chernoff/experiments/internal/suggest"
	"github.com/chernoff/chernoff/experiments/sheet"
	"github.com/chernoff/chernoff/theory/sensor"
)

// Options are the flags of `chernoff fit`. The zero value fits a Gaussian
// sensor to each numeric column, with the label in the last.
type Options struct {
	Family string
	// Label and Columns name columns, by header or by number from 1.
	Label   string
	Columns []string
	// Split parts a column's name into a sensor and an action.
	Split string
	// Bins is the number of symbols of a categorical sensor. It implies that family.
	Bins int
	// Holdout is the share of each label's rows, from the end, that is not fitted.
	Holdout float64
	// Header is the line that names the columns, or 0 for none. Nil leaves it to be found.
	Header *int
	// Missing has the numbers and words that mean "no reading".
	Missing []string
}

const defaultBins = 4

// Study is a fitted experiment, ready to be saved.
type Study struct {
	// Summary says how the file was read, and what was fitted.
	Summary []string
	// Warnings say what was left out or mended, and where the data break the model's premises.
	Warnings []string

	options   Options
	family    sensor.Family
	estimator estimator
	path      string
	source    *datatable.Table
	account   *datatable.Account // of the latest pass over the file
	codes     missingCodes
	labels    []*label // the hypotheses, in order
	// columns are those still in the fit. Once arranged, they are indexed [sensor·U + action].
	columns          []*column
	sensors, actions datafile.Labels
	reasons          datafile.Index      // for leaving columns out, as they came up
	leftOut          map[string][]string // the columns, by reason
	table            [][][][]float64
	heldOut          [][]float64 // as in experiments.Rows
	protocols        []string
	stalling         []string // those that may never stop on the held-out rows
	maxSteps         int64
}

// File fits sensors to the measurements in a file. A fault in the file or the
// options is a [*sheet.Error].
func File(path string, options Options) (*Study, error) {
	s := &Study{options: options, path: path, codes: newMissingCodes(options.Missing), leftOut: map[string][]string{}}
	for _, step := range []func() error{
		s.checkOptions, s.open, s.chooseColumns, s.survey, s.keepLabels, s.keepNumericColumns,
		s.measure, s.keepInformativeColumns, s.arrange, s.inspectColumns, s.estimate,
		s.inspectRows, s.holdOut, s.chooseProtocols,
	} {
		if err := step(); err != nil {
			return nil, err
		}
	}
	s.summarize()
	return s, nil
}

func (s *Study) checkOptions() error {
	o := &s.options
	if o.Family == "" && o.Bins != 0 {
		o.Family = "categorical"
	}
	o.Family = cmp.Or(strings.ToLower(o.Family), "gaussian")
	at := slices.Index(Families(), o.Family)
	if at < 0 {
		return &sheet.Error{Key: "--family", Problem: suggest.Unknown("family", o.Family, Families())}
	}
	s.estimator = estimators[at]
	s.family, _ = sensor.FamilyNamed(o.Family)
	if s.family.PerSymbol {
		o.Bins = cmp.Or(o.Bins, defaultBins)
	}
	switch {
	case o.Bins != 0 && !s.family.PerSymbol:
		return &sheet.Error{Key: "--bins", Problem: "concerns only the categorical family; " +
			"remove it, or remove --family"}
	case s.family.PerSymbol && (o.Bins < 2 || o.Bins > limits.Symbols):
		return outOfRange("--bins", o.Bins, fmt.Sprint("a whole number from 2 to ", limits.Symbols))
	case !(o.Holdout >= 0 && o.Holdout < 1):
		return outOfRange("--holdout", o.Holdout, "a share from 0 to below 1, such as 0.3")
	case o.Header != nil && *o.Header < 0:
		return outOfRange("--header", *o.Header, "the line that names the columns, counting from 1, or 0 for none")
	}
	return nil
}

func outOfRange[T int | float64](flag string, value T, wanted string) error {
	return &sheet.Error{Key: flag, Problem: fmt.Sprintf("%v is out of range; give %s", value, wanted)}
}

func (s *Study) errorf(line int, format string, args ...any) error {
	return sheet.Errorf(s.path, line, format, args...)
}

func (s *Study) warn(format string, args ...any) {
	s.Warnings = append(s.Warnings, fmt.Sprintf(format, args...))
}

func (s *Study) summarize() {
	fitted, held := 0, 0
	var truths []string
	for _, label := range s.labels {
		fitted += label.fitted - label.empty
		truths = append(truths, fmt.Sprintf("%s (%d rows)", datafile.Quote(label.name), label.fitted-label.empty))
	}
	for _, values := range s.heldOut {
		held += len(values) / len(s.columns)
	}
	reading, doubts := s.describeReading()
	s.Summary = append(reading,
		fmt.Sprintf("fitted %s to %d rows: %v", datafile.Count(len(s.sensors), s.family.Name+" sensor"), fitted, s.sensors),
		fmt.Sprintf("hypotheses 1 to %d are the labels of column %s: %s",
			len(s.labels), s.labelColumn(), strings.Join(truths, ", ")),
	)
	if s.options.Split != "" {
		s.Summary = append(s.Summary, fmt.Sprintf("actions: %v", s.actions))
	}
	if s.family.PerSymbol {
		s.Summary = append(s.Summary, fmt.Sprintf("symbols: %d bins for each column", s.options.Bins))
	}
	if held > 0 {
		s.Summary = append(s.Summary, fmt.Sprintf("held out: the last %.4g%% of each label, %d rows, "+
			"for the model \"measured\"",
			100*s.options.Holdout, held))
	}
	s.Summary = append(s.Summary, "protocols: "+strings.Join(s.protocols, ", "))
	s.Warnings = slices.Concat(doubts, s.omissions(), s.Warnings)
}

func (s *Study) omissions() (lines []string) {
	for _, reason := range s.reasons.Seen() {
		lines = append(lines, fmt.Sprintf("left out column %s: %s", strings.Join(s.leftOut[reason], ", "), reason))
	}
	return lines
}
