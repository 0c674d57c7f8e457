package columnar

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

// The library can crash on a flipped bit, even in a goroutine of its own, or read it as wrong data. So give
// the functions here only files whose checksums have been verified.

// ReadFooter returns a Parquet file's metadata under a key, the names of its columns, and its number of rows.
func ReadFooter(raw []byte, key string) (value string, columns []string, rows int64, err error) {
	defer recoverAs(&err)
	reader, err := file.NewParquetReader(bytes.NewReader(raw))
	if err != nil {
		return "", nil, 0, err
	}
	text := reader.MetaData().KeyValueMetadata().FindValue(key)
	if text == nil {
		return "", nil, 0, fmt.Errorf("the footer has no entry %s", key)
	}
	schema := reader.MetaData().Schema
	for k := range schema.NumColumns() {
		columns = append(columns, schema.Column(k).Name())
	}
	return *text, columns, reader.NumRows(), nil
}

// Decode lets a function read columns of a Parquet file that has one row group, and returns the first error
// that any of them met. The function must not keep the decoder.
func Decode(raw []byte, read func(*Decoder)) (err error) {
	defer recoverAs(&err)
	reader, err := file.NewParquetReader(bytes.NewReader(raw))
	if err != nil {
		return err
	}
	if reader.NumRowGroups() != 1 {
		return fmt.Errorf("the file has %d row groups, not one", reader.NumRowGroups())
	}
	d := decoders.Get().(*Decoder)
	defer decoders.Put(d)
	rows := int(reader.NumRows())
	d.raw, d.reader, d.err = raw, reader, nil
	d.levels = slices.Grow(d.levels[:0], rows)[:rows]
	read(d)
	return d.err
}

// Integers returns a column in the buffer's memory, with zero for each null.
func (d *Decoder) Integers(name string, buffer []int64) []int64 { return readChunk(d, name, buffer) }

// Reals is [Decoder.Integers] for a column of reals.
func (d *Decoder) Reals(name string, buffer []float64) []float64 { return readChunk(d, name, buffer) }

// Texts returns a column of text, which is valid until the next column is read.
func (d *Decoder) Texts(name string) []parquet.ByteArray {
	return readChunk[parquet.ByteArray](d, name, nil)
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

// Decoder reads one column after another with the same buffers. The library's
// own way to a column makes new ones, and copies the column twice more.
type Decoder struct {
	pages  file.PageReader
	memory pageMemory
	levels []int16

	raw    []byte
	reader *file.Reader
	err    error
}

var decoders = sync.Pool{New: func() any {
	d := new(Decoder)
	d.pages, _ = file.NewPageReader(nil, 0, compress.Codecs.Uncompressed, &d.memory, nil) // the codec exists
	return d
}}

// chunkStream is a column's pages, where they lie in the file.
type chunkStream struct{ *bytes.Buffer }

func (s chunkStream) Discard(n int) (int, error) { return len(s.Next(n)), nil }

func (d *Decoder) column(name string) (file.ColumnChunkReader, error) {
	schema := d.reader.MetaData().Schema
	index := schema.ColumnIndexByName(name)
	if index < 0 {
		return nil, errors.New("the file has no such column")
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
	stream := chunkStream{bytes.NewBuffer(d.raw[start : start+chunk.TotalCompressedSize()])}
	d.pages.Reset(stream, chunk.NumValues(), chunk.Compression(), nil)
	return file.NewColumnReader(schema.Column(index), d.pages, &d.memory, d.reader.BufferPool()), d.pages.Err()
}

func readChunk[T any](d *Decoder, name string, buffer []T) []T {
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
		if d.levels[row] == present {
			values--
			buffer[row] = buffer[values]
		} else {
			clear(buffer[row : row+1])
		}
	}
	return buffer
}
