package results

import (
	"slices"
	"sync"

	"github.com/apache/arrow/go/v17/arrow"
	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/memory"
	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/file"

	"github.com/chernoff/chernoff/experiments"
)

// scratch encodes one column chunk at a time.
//
// The library builds a dictionary by hashing every value. Most columns here are
// constant over a cell or are small counts, so their dictionaries and indices
// are made directly, which is several times faster.
type scratch struct {
	decided  []int16 // by row: 1, or 0 if truncated; these are definition levels
	whole    bool    // no trial is truncated
	levels   []int16
	integers []int64
	reals    []float64
	flags    []bool
	indices  []int32
	places   []int32 // by value less the least: its index + 1
}

var scratches = sync.Pool{New: func() any { return new(scratch) }}

func (s *scratch) start(batches []Batch) {
	rows := 0
	for k := range batches {
		rows += len(batches[k].Trials)
	}
	s.decided, s.whole = slices.Grow(s.decided[:0], rows), true
	s.integers, s.reals, s.flags = slices.Grow(s.integers[:0], rows), slices.Grow(s.reals[:0], rows), slices.Grow(s.flags[:0], rows)
	s.levels, s.indices = slices.Grow(s.levels[:0], rows), slices.Grow(s.indices[:0], rows)
	for _, batch := range batches {
		for k := range batch.Trials {
			if batch.Trials[k].Outcome == Decided {
				s.decided = append(s.decided, 1)
			} else {
				s.decided, s.whole = append(s.decided, 0), false
			}
		}
	}
}

// collect gathers a column's values, without those that are null, and returns
// the definition levels if the column has any.
func collect[T any](s *scratch, c *column, values []T, add func([]T, *Batch) []T, batches []Batch) ([]T, []int16) {
	for k := range batches {
		values = add(values, &batches[k])
	}
	if !c.nullable {
		return values, nil
	}
	if s.whole {
		return values, s.decided
	}
	kept := values[:0]
	for row, value := range values {
		if s.decided[row] == 1 {
			kept = append(kept, value)
		}
	}
	return kept, s.decided
}

func (s *scratch) writeChunk(chunk file.ColumnChunkWriter, c *column, batches []Batch) (err error) {
	if c.fixed != nil {
		return s.writeFixed(chunk, c, batches)
	}
	if c.reals != nil {
		values, levels := collect(s, c, s.reals[:0], c.reals, batches)
		_, err = chunk.(*file.Float64ColumnChunkWriter).WriteBatch(values, levels, nil)
		return err
	}
	values, levels := collect(s, c, s.integers[:0], c.integers, batches)
	switch {
	case c.hasDictionary():
		return s.writeIndexed(chunk, s.index(c, values), levels)
	case c.kind == experiments.Boolean:
		flags := s.flags[:len(values)]
		for row, value := range values {
			flags[row] = value != 0
		}
		_, err = chunk.(*file.BooleanColumnChunkWriter).WriteBatch(flags, levels, nil)
	default:
		_, err = chunk.(*file.Int64ColumnChunkWriter).WriteBatch(values, levels, nil)
	}
	return err
}

func (s *scratch) writeFixed(chunk file.ColumnChunkWriter, c *column, batches []Batch) error {
	var dictionary []experiments.Value
	places := map[experiments.Value]int32{}
	s.indices, s.levels = s.indices[:0], s.levels[:0]
	for k := range batches {
		value, rows := c.fixed(batches[k].Cell), len(batches[k].Trials)
		if value.Null {
			s.levels = appendRun(s.levels, 0, rows)
			continue
		}
		place, known := places[value]
		if !known {
			place = int32(len(dictionary))
			places[value], dictionary = place, append(dictionary, value)
		}
		s.levels, s.indices = appendRun(s.levels, 1, rows), appendRun(s.indices, place, rows)
	}
	if !c.nullable {
		return s.writeIndexed(chunk, dictionary, nil)
	}
	return s.writeIndexed(chunk, dictionary, s.levels)
}

// appendRun appends n ≥ 1 copies of a value, by doubling.
func appendRun[T any](list []T, value T, n int) []T {
	start := len(list)
	list = append(list, value)
	for len(list) < start+n {
		list = append(list, list[start:start+min(len(list)-start, start+n-len(list))]...)
	}
	return list
}

// index fills s.indices, and returns the distinct values in order of appearance.
func (s *scratch) index(c *column, values []int64) (dictionary []experiments.Value) {
	s.indices = s.indices[:len(values)]
	add := func(n int64) int32 {
		if c.labels != nil {
			dictionary = append(dictionary, experiments.TextValue(c.labels[n]))
		} else {
			dictionary = append(dictionary, experiments.IntValue(n))
		}
		return int32(len(dictionary))
	}
	const direct = 1 << 14 // smaller values are looked up in an array
	s.places = append(s.places[:0], make([]int32, direct)...)
	large := map[int64]int32{}
	for row, n := range values {
		var place int32
		if uint64(n) < direct {
			if place = s.places[n]; place == 0 {
				place = add(n)
				s.places[n] = place
			}
		} else if place = large[n]; place == 0 {
			place = add(n)
			large[n] = place
		}
		s.indices[row] = place - 1
	}
	return dictionary
}

// writeIndexed writes s.indices, which has an entry for each row that is not null.
func (s *scratch) writeIndexed(chunk file.ColumnChunkWriter, dictionary []experiments.Value, levels []int16) error {
	if len(dictionary) > 0 {
		values := arrowArray(dictionary[0].Kind, dictionary)
		defer values.Release()
		encoder := chunk.CurrentEncoder().(interface{ PutDictionary(arrow.Array) error })
		if err := encoder.PutDictionary(values); err != nil {
			return err
		}
		if err := chunk.PageStatistics().UpdateFromArrow(values, false); err != nil {
			return err
		}
		chunk.PageStatistics().IncNumValues(int64(len(s.indices)))
	}
	if levels == nil {
		return writeIndices(chunk, s.indices, nil)
	}
	for indices := s.indices; len(levels) > 0; {
		run := slices.Index(levels, 1-levels[0])
		if run < 0 {
			run = len(levels)
		}
		var err error
		if levels[0] == 0 {
			err = writeNulls(chunk, levels[:run])
		} else {
			err, indices = writeIndices(chunk, indices[:run], levels[:run]), indices[run:]
		}
		if err != nil {
			return err
		}
		levels = levels[run:]
	}
	return nil
}

func writeIndices(chunk file.ColumnChunkWriter, indices []int32, levels []int16) error {
	buffers := []*memory.Buffer{nil, memory.NewBufferBytes(arrow.Int32Traits.CastToBytes(indices))}
	return chunk.WriteDictIndices(array.NewInt32Data(array.NewData(arrow.PrimitiveTypes.Int32, len(indices), buffers, nil, 0, 0)), levels, nil)
}

func writeNulls(chunk file.ColumnChunkWriter, levels []int16) (err error) {
	switch typed := chunk.(type) {
	case *file.Int64ColumnChunkWriter:
		_, err = typed.WriteBatch([]int64{}, levels, nil)
	case *file.Float64ColumnChunkWriter:
		_, err = typed.WriteBatch([]float64{}, levels, nil)
	case *file.ByteArrayColumnChunkWriter:
		_, err = typed.WriteBatch([]parquet.ByteArray{}, levels, nil)
	}
	return err
}
