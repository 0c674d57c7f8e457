package results

import (
	"fmt"
	"io"

	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/compress"
	"github.com/apache/arrow/go/v17/parquet/file"
	"github.com/apache/arrow/go/v17/parquet/metadata"
	"github.com/apache/arrow/go/v17/parquet/schema"

	"github.com/chernoff/chernoff/experiments"
)

// entry is one item of a file's metadata.
type entry struct{ key, value string }

// parquetWriter writes records, one row group at a time.
type parquetWriter struct {
	columns []column
	file    *file.Writer
	sink    *stickyWriter
	scratch *scratch
}

// stickyWriter keeps the first error to itself. The library may swallow a write
// error or panic on it, and it closes any writer that has a Close.
type stickyWriter struct {
	to  io.Writer
	err error
}

func (w *stickyWriter) Write(p []byte) (int, error) {
	if w.err == nil {
		_, w.err = w.to.Write(p)
	}
	return len(p), nil
}

func newParquetWriter(to io.Writer, hypotheses int, entries []entry) *parquetWriter {
	w := &parquetWriter{columns: recordColumns(hypotheses), sink: &stickyWriter{to: to}, scratch: scratches.Get().(*scratch)}
	options := []parquet.WriterProperty{
		parquet.WithCompression(compress.Codecs.Zstd), parquet.WithCompressionLevel(zstdLevel),
		parquet.WithRootRepetition(parquet.Repetitions.Required),
		// One page for each chunk, so that the chunk's statistics are the page's.
		parquet.WithDataPageSize(1 << 30), parquet.WithDictionaryPageSizeLimit(1 << 30), parquet.WithBatchSize(1 << 20),
	}
	var fields schema.FieldList
	for _, c := range w.columns {
		fields = append(fields, c.parquetNode())
		options = append(options, parquet.WithDictionaryFor(c.name, c.hasDictionary()))
	}
	notes := metadata.NewKeyValueMetadata()
	for _, e := range entries {
		_ = notes.Append(e.key, e.value) // fails only on invalid UTF-8, which JSON never is
	}
	root := schema.MustGroup(schema.NewGroupNode("schema", parquet.Repetitions.Required, fields, -1))
	w.file = file.NewParquetWriter(w.sink, root, file.WithWriterProps(parquet.NewWriterProperties(options...)), file.WithWriteMetadata(notes))
	return w
}

func (c *column) hasDictionary() bool {
	return c.kind != experiments.Boolean && c.reals == nil && c.name != trialColumn
}

func (c *column) parquetNode() schema.Node {
	repetition := parquet.Repetitions.Required
	if c.nullable {
		repetition = parquet.Repetitions.Optional
	}
	switch c.kind {
	case experiments.Integer:
		return schema.NewInt64Node(c.name, repetition, -1)
	case experiments.Real:
		return schema.NewFloat64Node(c.name, repetition, -1)
	case experiments.Boolean:
		return schema.NewBooleanNode(c.name, repetition, -1)
	}
	return schema.MustPrimitive(schema.NewPrimitiveNodeLogical(c.name, repetition, schema.StringLogicalType{}, parquet.Types.ByteArray, -1, -1))
}

func (w *parquetWriter) writeGroup(batches []Batch) error {
	group := w.file.AppendRowGroup()
	w.scratch.start(batches)
	for k := range w.columns {
		chunk, err := group.NextColumn()
		if err == nil {
			err = w.scratch.writeChunk(chunk, &w.columns[k], batches)
		}
		if err == nil {
			err = chunk.Close()
		}
		if err != nil {
			return fmt.Errorf("encoding column %s: %w", w.columns[k].name, err)
		}
	}
	if err := group.Close(); err != nil {
		return err
	}
	return w.sink.err
}

func (w *parquetWriter) close() error {
	defer scratches.Put(w.scratch)
	if err := w.file.FlushWithFooter(); err != nil { // Close would hide this error
		return err
	}
	return w.sink.err
}
