package results

import (
	"cmp"
	"errors"
	"io"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/apache/arrow/go/v17/arrow/memory"

	"github.com/chernoff/chernoff/experiments"
)

var arrowTypes = map[experiments.Kind]arrow.DataType{
	experiments.Text: arrow.BinaryTypes.String, experiments.Integer: arrow.PrimitiveTypes.Int64,
	experiments.Real: arrow.PrimitiveTypes.Float64, experiments.Boolean: arrow.FixedWidthTypes.Boolean,
}

func arrowArray(kind experiments.Kind, values []experiments.Value) arrow.Array {
	builder := array.NewBuilder(memory.DefaultAllocator, arrowTypes[kind])
	defer builder.Release()
	builder.Reserve(len(values))
	for k := range values {
		switch value := &values[k]; {
		case value.Null:
			builder.AppendNull()
		case kind == experiments.Integer:
			builder.(*array.Int64Builder).UnsafeAppend(value.Int)
		case kind == experiments.Real:
			builder.(*array.Float64Builder).UnsafeAppend(value.Real)
		case kind == experiments.Boolean:
			builder.(*array.BooleanBuilder).UnsafeAppend(value.Int != 0)
		default:
			builder.(*array.StringBuilder).Append(value.Str)
		}
	}
	return builder.NewArray()
}

// arrowWriter writes an uncompressed IPC file, which every reader can map.
type arrowWriter struct {
	columns []column
	schema  *arrow.Schema
	sink    *stickyWriter
	file    *ipc.FileWriter
	values  []experiments.Value
}

// Seek answers the only seek that the IPC writer makes, so that it can write to
// a pipe.
func (w *stickyWriter) Seek(offset int64, whence int) (int64, error) {
	if offset != 0 || whence != io.SeekCurrent {
		return 0, errors.ErrUnsupported
	}
	return w.written, nil
}

func newArrowWriter(to io.Writer, columns []column, entries []entry) (*arrowWriter, error) {
	w := &arrowWriter{columns: columns, sink: &stickyWriter{to: to}}
	var fields []arrow.Field
	for _, c := range w.columns {
		fields = append(fields, arrow.Field{Name: c.name, Type: arrowTypes[c.kind], Nullable: c.nullable})
	}
	var keys, values []string
	for _, e := range entries {
		keys, values = append(keys, e.key), append(values, e.value)
	}
	notes := arrow.NewMetadata(keys, values)
	w.schema = arrow.NewSchema(fields, &notes)
	var err error
	w.file, err = ipc.NewFileWriter(w.sink, ipc.WithSchema(w.schema))
	return w, err
}

func (w *arrowWriter) writeGroup(batches []Batch) error {
	arrays := make([]arrow.Array, len(w.columns))
	for k, c := range w.columns {
		w.values = w.values[:0]
		for b := range batches {
			w.values = c.values(w.values, &batches[b])
		}
		arrays[k] = arrowArray(c.kind, w.values)
	}
	err := w.file.Write(array.NewRecord(w.schema, arrays, int64(len(w.values))))
	return cmp.Or(err, w.sink.err)
}

func (w *arrowWriter) close() error {
	err := w.file.Close()
	return cmp.Or(err, w.sink.err)
}
