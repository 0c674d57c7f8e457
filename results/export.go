package results

import (
	"cmp"
	"context"
	"encoding/json"
	"io"

	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results/internal/columnar"
	"github.com/chernoff/chernoff/theory"
)

// ExportFormat is a kind of file that holds all of a run's trials.
type ExportFormat string

// The formats of an export.
const (
	Parquet ExportFormat = "parquet"
	Arrow   ExportFormat = "arrow" // the IPC file format, also called Feather
	CSV     ExportFormat = "csv"
)

// Compression is a codec of Parquet. The zero value is [Zstd].
type Compression string

// The codecs of an export.
const (
	Zstd         Compression = "zstd"
	Snappy       Compression = "snappy"
	Uncompressed Compression = "none"
)

var codecs = map[Compression]columnar.Codec{
	Zstd: columnar.Zstd, Snappy: columnar.Snappy, Uncompressed: columnar.Uncompressed,
}

// ExportOptions adapt an export to its reader.
type ExportOptions struct {
	// Dialect concerns CSV only, and Compression Parquet only.
	Dialect     Dialect
	Compression Compression
}

// provenance goes into an export's metadata. It holds nothing about how or
// where the trials were computed, so the same trials give the same bytes.
type provenance struct {
	Program       string `json:"program"`
	Version       string `json:"version"`
	FormatVersion int    `json:"format_version"`
	identity
	Edges         [][2]int `json:"edges,omitempty"`
	Trials        int64    `json:"trials"`
	MissingTrials int64    `json:"missing_trials"`

	Models   map[string]experiments.Model `json:"models,omitempty"`
	Declared theory.Declarations          `json:"declared,omitzero"`
}

// describeStudy adds what the cells were run on. Recorded rows are too many to repeat.
func (p *provenance) describeStudy(cells []*Cell) {
	withoutRows := func(model experiments.Model) experiments.Model {
		if model.Actual != nil {
			model.Actual = &experiments.Actual{Table: model.Actual.Table}
		}
		return model
	}
	p.Model, p.Models = withoutRows(p.Model), map[string]experiments.Model{}
	for _, cell := range cells {
		if model := withoutRows(*cell.Experiment.ModelOf(&cell.Axes)); cell.Model != "" {
			p.Models[cell.shownModel()] = model
		} else {
			p.Model = model
		}
		p.Declared.Adopt(&cell.Experiment.Spec.Declared, cell.Protocol, cell.Policy)
	}
}

// Export writes every stored trial, in the fixed order of cells and then by
// number.
func (r *Run) Export(ctx context.Context, to io.Writer, format ExportFormat) error {
	return r.ExportWith(ctx, to, format, ExportOptions{})
}

// ExportWith is [Run.Export] with options.
func (r *Run) ExportWith(ctx context.Context, to io.Writer, format ExportFormat, options ExportOptions) error {
	writer, err := newExport(r, to, format, options, r.trialColumns())
	if err != nil {
		return err
	}
	write := func(batches []Batch) error { return writer.WriteGroup(trialRowsOf(batches)) }
	groups := regrouper{size: PartRows(r.Hypotheses()), emit: write}
	switch format {
	case Arrow:
		groups.size /= 4 // its rows are not packed
	case CSV:
		groups.size /= 64
	}
	if err := r.ReadAll(ctx, func(_ *Cell, batch *Batch) error { return groups.add(batch) }); err != nil {
		return err
	}
	if err := groups.flush(); err != nil {
		return err
	}
	return writer.Close()
}

// newExport starts a file with the given columns, and the run's provenance.
func newExport[B columnar.Batch](
	r *Run, to io.Writer, format ExportFormat, options ExportOptions, columns []columnar.Column[B],
) (columnar.Writer[B], error) {
	codec, known := codecs[cmp.Or(options.Compression, Zstd)]
	if !known {
		return nil, unknownOption("compression", options.Compression, "zstd, snappy or none")
	}
	if dialect := cmp.Or(options.Dialect, Standard); dialect != Standard && dialect != R {
		return nil, unknownOption("dialect", dialect, "standard or r")
	}
	note := provenance{
		Program: "chernoff", Version: Version, FormatVersion: FormatVersion,
		identity: r.Manifest.identity(), Edges: r.Manifest.edges(),
	}
	if len(r.Manifest.ProducedBy) > 0 {
		note.Version = r.Manifest.ProducedBy[0].Version
	}
	note.describeStudy(r.Cells)
	note.Trials, note.MissingTrials = r.Totals()
	text, err := json.Marshal(note)
	if err != nil {
		return nil, err
	}
	metadata := columnar.Metadata{Key: "chernoff", Value: string(text)}
	switch format {
	case Parquet:
		return columnar.NewParquet(to, columns, metadata, codec), nil
	case Arrow:
		return columnar.NewArrow(to, columns, metadata)
	case CSV:
		return columnar.NewCSV(to, columns, options.Dialect.spelling())
	}
	return nil, unknownOption("format", format, "parquet, arrow or csv")
}

func unknownOption[T ~string](option string, value T, choices string) error {
	return &experiments.Error{Problem: "unknown " + option + " " + string(value) + "; choose " + choices}
}

// Dialect is a way to spell truth values and nulls in CSV. The zero value is
// [Standard].
type Dialect string

// The dialects of CSV.
const (
	Standard Dialect = "standard" // true, false, and an empty null
	R        Dialect = "r"        // TRUE, FALSE and NA, as base R's read.csv wants them
)

var (
	standardSpelling = columnar.Dialect{False: "false", True: "true"}
	rSpelling        = columnar.Dialect{Null: "NA", False: "FALSE", True: "TRUE"}
)

func (d Dialect) spelling() *columnar.Dialect {
	if d == R {
		return &rSpelling
	}
	return &standardSpelling
}

// AppendField appends a value as a field of CSV. A whole real is written as 1.0,
// since readers guess a column's type from its first rows.
func (d Dialect) AppendField(text []byte, value experiments.Value) []byte {
	return d.spelling().AppendField(text, value)
}
