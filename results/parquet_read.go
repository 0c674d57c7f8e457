package results

import (
	"bytes"
	"errors"
	"fmt"
	"slices"

	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/file"
)

// decodeRows reads all rows of a part whose checksum has been verified. The
// batch has no cell: the part's spans say which rows are whose.
func decodeRows(raw []byte, hypotheses int, into *Batch) (err error) {
	defer recoverAs(&err)
	reader, err := file.NewParquetReader(bytes.NewReader(raw))
	if err != nil {
		return err
	}
	if reader.NumRowGroups() != 1 {
		return errors.New("a part has one row group")
	}
	rows := int(reader.NumRows())
	d := chunkDecoder{group: reader.RowGroup(0), reader: reader, levels: make([]int16, rows)}
	trials, llrs := slices.Grow(into.Trials[:0], rows)[:rows], slices.Grow(into.LLRs[:0], rows*hypotheses)[:rows*hypotheses]
	clear(trials)
	clear(llrs)
	into.Trials, into.LLRs = trials, llrs

	integers, reals := make([]int64, rows), make([]float64, rows)
	readChunk(&d, decisionColumn, integers, func(row int, n int64) { trials[row].Decision = int32(n) })
	for _, c := range recordColumns(0) {
		if c.field != nil {
			readChunk(&d, c.name, integers, func(row int, n int64) { *c.field(&trials[row]) = n })
		}
	}
	for j := range hypotheses {
		readChunk(&d, llrColumn(j), reals, func(row int, x float64) { llrs[row*hypotheses+j] = x })
	}
	if slices.ContainsFunc(trials, func(t Trial) bool { return t.Decision == 0 }) { // otherwise all are Decided
		readChunk(&d, outcomeColumn, make([]parquet.ByteArray, rows), func(row int, name parquet.ByteArray) {
			trials[row].Outcome = Outcome(slices.Index(outcomeNames, string(name)))
		})
	}
	return d.err
}

// recoverAs turns the library's panics on a malformed file into an error.
func recoverAs(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("malformed Parquet: %v", cause)
	}
}

type chunkDecoder struct {
	reader *file.Reader
	group  *file.RowGroupReader
	levels []int16
	err    error
}

// readChunk passes on each value of a column that is not null.
func readChunk[T any](d *chunkDecoder, name string, buffer []T, set func(row int, value T)) {
	if d.err != nil {
		return
	}
	chunk, err := d.group.Column(d.reader.MetaData().Schema.ColumnIndexByName(name))
	typed, ok := chunk.(interface {
		ReadBatch(int64, []T, []int16, []int16) (int64, int, error)
	})
	if !ok {
		d.err = errors.Join(fmt.Errorf("column %s is missing or has the wrong type", name), err)
		return
	}
	rows, _, err := typed.ReadBatch(int64(len(buffer)), buffer, d.levels, nil)
	if err != nil || int(rows) != len(buffer) {
		d.err = errors.Join(fmt.Errorf("column %s has %d of %d rows", name, rows, len(buffer)), err)
		return
	}
	required, next := chunk.Descriptor().MaxDefinitionLevel() == 0, 0
	for row, level := range d.levels {
		if required || level == 1 {
			set(row, buffer[next])
			next++
		}
	}
}
