package results

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/compress"
	"github.com/apache/arrow/go/v17/parquet/file"
)

// decodeColumns reads a part whose checksum has been verified: the ratios that are
// asked for, and if records is set also what only a [Trial] needs.
func decodeColumns(raw []byte, records bool, llrs []bool, into *Columns) (err error) {
	defer recoverAs(&err)
	reader, err := file.NewParquetReader(bytes.NewReader(raw))
	if err != nil {
		return err
	}
	if reader.NumRowGroups() != 1 {
		return errors.New("a part has one row group")
	}
	d := chunkDecoders.Get().(*chunkDecoder)
	defer chunkDecoders.Put(d)
	rows := int(reader.NumRows())
	d.raw, d.reader, d.levels, d.err = raw, reader, slices.Grow(d.levels[:0], rows)[:rows], nil
	for name, column := range into.integers() {
		if *column = (*column)[:0]; records || name != testStepsColumn {
			*column = readChunk(d, name, *column)
		}
	}
	into.LLRs = slices.Grow(into.LLRs[:0], len(llrs))[:len(llrs)]
	for j, wanted := range llrs {
		if into.LLRs[j] = into.LLRs[j][:0]; wanted {
			into.LLRs[j] = readChunk(d, llrColumn(j), into.LLRs[j])
		}
	}
	if into.outcomes = into.outcomes[:0]; records && slices.Contains(into.Decision, 0) { // otherwise all are Decided
		for _, name := range readChunk[parquet.ByteArray](d, outcomeColumn, nil) {
			into.outcomes = append(into.outcomes, Outcome(slices.Index(outcomeNames, string(name))))
		}
	}
	return d.err
}

// recoverAs turns the library's panics on a malformed file into an error.
func recoverAs(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("malformed Parquet: %v", cause)
	}
}

// pageMemory lends the library the same memory for one column after another.
// Fresh memory for every page took a fifth of the time.
type pageMemory struct {
	slab []byte
	used int
}

func (m *pageMemory) Allocate(size int) []byte {
	room := size + 64 - size%64 + 64 // aligned, with the slack that zstd's fast path needs
	if m.used+room > len(m.slab) {
		m.slab, m.used = make([]byte, m.used+room), 0
	}
	m.used += room
	return m.slab[m.used-room : m.used : m.used][:size]
}

func (m *pageMemory) Reallocate(size int, old []byte) []byte {
	resized := m.Allocate(size)
	copy(resized, old)
	return resized
}

func (*pageMemory) Free([]byte) {}

// chunkDecoder reads one column after another with the same buffers. The library's
// own way to a column makes new ones, and copies the column twice more.
type chunkDecoder struct {
	pages  file.PageReader
	memory pageMemory
	levels []int16

	raw    []byte
	reader *file.Reader
	err    error
}

var chunkDecoders = sync.Pool{New: func() any {
	d := new(chunkDecoder)
	d.pages, _ = file.NewPageReader(nil, 0, compress.Codecs.Uncompressed, &d.memory, nil) // the codec exists
	return d
}}

// chunkStream is a column's pages, where they lie in the part.
type chunkStream struct{ *bytes.Buffer }

func (s chunkStream) Discard(n int) (int, error) { return len(s.Next(n)), nil }

func (d *chunkDecoder) column(name string) (file.ColumnChunkReader, error) {
	schema := d.reader.MetaData().Schema
	index := schema.ColumnIndexByName(name)
	if index < 0 {
		return nil, errors.New("the part has no such column")
	}
	chunk, err := d.reader.MetaData().RowGroup(0).ColumnChunk(index)
	if err != nil {
		return nil, err
	}
	start := chunk.DataPageOffset()
	if chunk.HasDictionaryPage() {
		start = chunk.DictionaryPageOffset()
	}
	d.memory.used = 0
	d.pages.Reset(chunkStream{bytes.NewBuffer(d.raw[start : start+chunk.TotalCompressedSize()])}, chunk.NumValues(), chunk.Compression(), nil)
	return file.NewColumnReader(schema.Column(index), d.pages, &d.memory, d.reader.BufferPool()), d.pages.Err()
}

// readChunk returns a column in the buffer's memory, with zero for each null.
func readChunk[T any](d *chunkDecoder, name string, buffer []T) []T {
	if d.err != nil {
		return nil
	}
	chunk, err := d.column(name)
	typed, ok := chunk.(interface {
		ReadBatch(int64, []T, []int16, []int16) (int64, int, error)
	})
	if !ok || err != nil {
		d.err = errors.Join(fmt.Errorf("column %s is missing or has the wrong type", name), err)
		return nil
	}
	buffer = slices.Grow(buffer[:0], len(d.levels))[:len(d.levels)]
	rows, values, err := typed.ReadBatch(int64(len(buffer)), buffer, d.levels, nil)
	if err != nil || int(rows) != len(buffer) {
		d.err = errors.Join(fmt.Errorf("column %s has %d of %d rows", name, rows, len(buffer)), err)
		return nil
	}
	// The values come packed, so they are spread from the end until no null is left.
	for row := len(buffer) - 1; row >= values; row-- {
		if d.levels[row] == 1 {
			values--
			buffer[row] = buffer[values]
		} else {
			clear(buffer[row : row+1])
		}
	}
	return buffer
}
