package results

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"fmt"
	"io"
	"sync"

	"github.com/apache/arrow/go/v17/arrow/memory"
	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/compress"
	"github.com/apache/arrow/go/v17/parquet/file"
	"github.com/apache/arrow/go/v17/parquet/metadata"
	"github.com/apache/arrow/go/v17/parquet/schema"

	"github.com/chernoff/chernoff/experiments"
)

const parquetMagic = "PAR1"

// entry is one item of a file's metadata.
type entry struct{ key, value string }

// stickyWriter counts bytes, and keeps the first error to itself. The library
// may swallow a write error, or panic on it.
type stickyWriter struct {
	to      io.Writer
	written int64
	err     error
}

func (w *stickyWriter) Write(p []byte) (int, error) {
	if w.written += int64(len(p)); w.err == nil {
		_, w.err = w.to.Write(p)
	}
	return len(p), nil
}

func (w *stickyWriter) Tell() int64 { return w.written }

// parquetWriter writes records, one row group at a time. The library frames the
// pages and writes the footer; [chunk] makes the pages' bodies.
type parquetWriter struct {
	columns []column
	sink    *stickyWriter
	footer  *metadata.FileMetaDataBuilder
	codec   compress.Compression
	groups  int16
	*pageBuffers
}

type pageBuffers struct {
	chunk      chunk
	compressed bytes.Buffer
}

var pageBufferPool = sync.Pool{New: func() any { return new(pageBuffers) }}

func newParquetWriter(to io.Writer, columns []column, entries []entry, codec compress.Compression) *parquetWriter {
	w := &parquetWriter{columns: columns, sink: &stickyWriter{to: to}, codec: codec, pageBuffers: pageBufferPool.Get().(*pageBuffers)}
	var fields schema.FieldList
	for _, c := range w.columns {
		fields = append(fields, c.parquetNode())
	}
	notes := metadata.NewKeyValueMetadata()
	for _, e := range entries {
		_ = notes.Append(e.key, e.value) // fails only on invalid UTF-8, which JSON never is
	}
	root := schema.MustGroup(schema.NewGroupNode("schema", parquet.Repetitions.Required, fields, -1))
	w.footer = metadata.NewFileMetadataBuilder(schema.NewSchema(root), parquet.NewWriterProperties(parquet.WithCompression(codec)), notes)
	fmt.Fprint(w.sink, parquetMagic)
	return w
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
	rows := 0
	for k := range batches {
		rows += len(batches[k].Trials)
	}
	group, uncompressed := w.footer.AppendRowGroup(), int64(0)
	w.chunk.startGroup(batches, rows)
	for k := range w.columns {
		w.chunk.encode(&w.columns[k], batches)
		description := group.NextColumnChunk()
		if err := w.writeChunk(description, rows); err != nil {
			return fmt.Errorf("encoding column %s: %w", w.columns[k].name, err)
		}
		uncompressed += description.Contents().MetaData.TotalUncompressedSize
	}
	group.SetNumRows(rows)
	err := group.Finish(uncompressed, w.groups)
	if w.groups++; w.groups < 0 {
		w.groups = 0 // the ordinal has 16 bits, and only encryption reads it
	}
	return cmp.Or(err, w.sink.err)
}

// writeChunk writes the dictionary, if there is one, and a single data page.
func (w *parquetWriter) writeChunk(description *metadata.ColumnChunkMetaDataBuilder, rows int) error {
	pages, err := file.NewPageWriter(w.sink, w.codec, zstdLevel, description, -1, -1, memory.DefaultAllocator, false, nil, nil)
	if err != nil {
		return err
	}
	c, encoding := &w.chunk, parquet.Encodings.Plain
	if len(c.dictionary) > 0 {
		encoding = parquet.Encodings.RLEDict
		page := file.NewDictionaryPage(memory.NewBufferBytes(c.dictionaryPage()), int32(len(c.dictionary)), parquet.Encodings.Plain)
		if _, err := pages.WriteDictionaryPage(page); err != nil {
			return err
		}
	}
	body := c.page
	if pages.HasCompressor() {
		body = pages.Compress(&w.compressed, c.page)
	}
	page := file.NewDataPageV1(memory.NewBufferBytes(body), int32(rows), encoding, parquet.Encodings.RLE, parquet.Encodings.RLE, int32(len(c.page)))
	if _, err := pages.WriteDataPage(page); err != nil {
		return err
	}
	description.SetStats(c.statistics)
	return pages.Close(len(c.dictionary) > 0, false)
}

func (w *parquetWriter) close() error {
	defer pageBufferPool.Put(w.pageBuffers)
	footer, err := w.footer.Finish()
	if err != nil {
		return err
	}
	size, err := footer.WriteTo(w.sink, nil)
	fmt.Fprintf(w.sink, "%s%s", binary.LittleEndian.AppendUint32(nil, uint32(size)), parquetMagic)
	return cmp.Or(err, w.sink.err)
}
