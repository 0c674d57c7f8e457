package results

import (
	"context"
	"encoding/json"
	"io"

	"github.com/chernoff/chernoff/experiments"
)

// ExportFormat is a kind of file that holds all of a run's trials.
type ExportFormat string

// The formats of an export.
const (
	Parquet ExportFormat = "parquet"
	Arrow   ExportFormat = "arrow" // the IPC file format, also called Feather
	CSV     ExportFormat = "csv"
)

// groupWriter writes the rows of an export, a group at a time.
type groupWriter interface {
	writeGroup([]Batch) error
	close() error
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
}

// Export writes every stored trial, in the fixed order of cells and then by
// number.
func (r *Run) Export(ctx context.Context, to io.Writer, format ExportFormat) error {
	note := provenance{Program: "chernoff", Version: Version, FormatVersion: FormatVersion, identity: r.Manifest.identity(), Edges: r.Manifest.edges()}
	if len(r.Manifest.ProducedBy) > 0 {
		note.Version = r.Manifest.ProducedBy[0].Version
	}
	note.Trials, note.MissingTrials = r.Totals()
	text, err := json.Marshal(note)
	if err != nil {
		return err
	}
	entries, hypotheses := []entry{{"chernoff", string(text)}}, r.Hypotheses()
	groups := regrouper{size: PartRows(hypotheses)}
	var writer groupWriter
	switch format {
	case Parquet:
		writer = newParquetWriter(to, hypotheses, entries)
	case Arrow:
		writer, err = newArrowWriter(to, hypotheses, entries)
		groups.size /= 4 // its rows are not packed
	case CSV:
		writer, err = newCSVWriter(to, hypotheses)
		groups.size /= 64
	default:
		err = &experiments.Error{Problem: "unknown format " + string(format) + "; choose parquet, arrow or csv"}
	}
	if err != nil {
		return err
	}
	groups.emit = writer.writeGroup
	if err := r.ReadAll(ctx, func(_ *Cell, batch *Batch) error { return groups.add(batch) }); err != nil {
		return err
	}
	if err := groups.flush(); err != nil {
		return err
	}
	return writer.close()
}
