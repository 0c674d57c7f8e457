package results

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"

	"github.com/apache/arrow/go/v17/parquet/metadata"

	"github.com/chernoff/chernoff/experiments"
)

// chunk is one column of a row group, encoded as the bodies of its pages.
//
// The library's column writers visit every value several times. Most columns
// here are constant over a cell, so they are written as runs in the first place,
// and the rest as one byte or two for each row. The encodings are Parquet's
// PLAIN, and its hybrid of run lengths and bit packing.
type chunk struct {
	dictionary []experiments.Value // empty if the values are plain
	page       []byte              // definition levels if nullable, then the values
	statistics metadata.EncodedStatistics

	// Scratch.
	decided  []run // the rows' runs of 1, or 0 where trials are truncated
	integers []int64
	reals    []float64
	places   []int32 // by value: its index in the dictionary + 1
}

// run is a value that repeats.
type run struct{ value, rows int }

func extend(runs []run, value, rows int) []run {
	if last := len(runs) - 1; last >= 0 && runs[last].value == value {
		runs[last].rows += rows
		return runs
	}
	return append(runs, run{value, rows})
}

// appendRuns writes run-length runs whose values take the given number of bytes.
func appendRuns(page []byte, runs []run, width int) []byte {
	for _, r := range runs {
		page = binary.LittleEndian.AppendUint16(binary.AppendUvarint(page, uint64(r.rows)<<1), uint16(r.value))
		page = page[:len(page)-2+width]
	}
	return page
}

// startGroup notes which of a row group's trials are truncated.
func (c *chunk) startGroup(batches []Batch, rows int) {
	c.decided, c.integers, c.reals, c.page = c.decided[:0], slices.Grow(c.integers[:0], rows), slices.Grow(c.reals[:0], rows), slices.Grow(c.page[:0], 9*rows)
	c.decided = appendPresence(c.decided, batches, 0)
}

// appendPresence appends runs of 1 for the decided trials of models with at least
// so many hypotheses, and of 0 for the rest.
func appendPresence(runs []run, batches []Batch, hypotheses int) []run {
	for _, batch := range batches {
		wide := batch.hypotheses() >= hypotheses
		for k := range batch.Trials {
			if wide && batch.Trials[k].Outcome == Decided {
				runs = extend(runs, 1, 1)
			} else {
				runs = extend(runs, 0, 1)
			}
		}
	}
	return runs
}

func (c *chunk) encode(col *column, batches []Batch) {
	c.dictionary, c.page, c.statistics = c.dictionary[:0], c.page[:0], metadata.EncodedStatistics{Signed: col.kind != experiments.Text, HasNullCount: true}
	switch {
	case col.fixed != nil:
		c.encodeFixed(col, batches)
	case col.reals != nil:
		encodePlain(c, collect(c, col, c.reals, col.reals, batches), math.Float64bits, experiments.RealValue)
	case col.kind == experiments.Boolean:
		c.encodeFlags(collect(c, col, c.integers, col.integers, batches))
	case col.name == trialColumn:
		encodePlain(c, collect(c, col, c.integers, col.integers, batches), func(n int64) uint64 { return uint64(n) }, experiments.IntValue)
	default:
		c.encodeIndexed(col, collect(c, col, c.integers, col.integers, batches))
	}
	if len(c.dictionary) > 0 {
		order := func(a, b experiments.Value) int {
			return cmp.Or(cmp.Compare(a.Int, b.Int), cmp.Compare(a.Real, b.Real), cmp.Compare(a.Str, b.Str))
		}
		c.setRange(slices.MinFunc(c.dictionary, order), slices.MaxFunc(c.dictionary, order))
	}
}

func (c *chunk) encodeLevels(levels []run) {
	c.page = appendRuns(append(c.page, 0, 0, 0, 0), levels, 1)
	binary.LittleEndian.PutUint32(c.page, uint32(len(c.page)-4))
	for _, r := range levels {
		c.statistics.NullCount += int64((1 - r.value) * r.rows)
	}
}

// collect returns a column's values without the nulls, and encodes where those are.
func collect[T any](c *chunk, col *column, values []T, add func([]T, *Batch) []T, batches []Batch) []T {
	for k := range batches {
		values = add(values, &batches[k])
	}
	if !col.nullable {
		return values
	}
	present := c.decided
	if slices.ContainsFunc(batches, func(b Batch) bool { return b.hypotheses() < col.hypothesis }) {
		present = appendPresence(nil, batches, col.hypothesis)
	}
	c.encodeLevels(present)
	kept, row := 0, 0
	for _, r := range present {
		kept, row = kept+copy(values[kept:], values[row:row+r.value*r.rows]), row+r.rows
	}
	return values[:kept]
}

// indexWidth returns the bytes in an index. A row group has at most 2¹⁶ rows.
func (c *chunk) indexWidth() int { return min(1+(len(c.dictionary)-1)/256, 2) }

func (c *chunk) encodeFixed(col *column, batches []Batch) {
	var levels, indices []run
	places := map[experiments.Value]int{}
	for k := range batches {
		value, rows := col.fixed(batches[k].Cell), len(batches[k].Trials)
		if value.Null {
			levels = extend(levels, 0, rows)
			continue
		}
		if _, known := places[value]; !known {
			places[value], c.dictionary = len(c.dictionary), append(c.dictionary, value)
		}
		levels, indices = extend(levels, 1, rows), extend(indices, places[value], rows)
	}
	if col.nullable {
		c.encodeLevels(levels)
	}
	if len(indices) > 0 {
		c.page = appendRuns(append(c.page, byte(8*c.indexWidth())), indices, c.indexWidth())
	}
}

// encodeIndexed overwrites the values with their indices.
func (c *chunk) encodeIndexed(col *column, values []int64) {
	c.index(col, values)
	width := c.indexWidth()
	switch len(c.dictionary) {
	case 0:
	case 1:
		c.page = appendRuns(append(c.page, 8), []run{{0, len(values)}}, 1)
	default: // one bit-packed run, padded to groups of 8
		groups := (len(values) + 7) / 8
		c.page = binary.AppendUvarint(append(c.page, byte(8*width)), uint64(groups)<<1|1)
		start := len(c.page)
		c.page = append(c.page, make([]byte, 8*groups*width)...)
		body := c.page[start:]
		for row, index := range values {
			body[row*width+width-1], body[row*width] = byte(index>>8), byte(index)
		}
	}
}

func (c *chunk) index(col *column, values []int64) {
	add := func(n int64) int32 {
		if col.labels != nil {
			c.dictionary = append(c.dictionary, experiments.TextValue(col.labels[n]))
		} else {
			c.dictionary = append(c.dictionary, experiments.IntValue(n))
		}
		return int32(len(c.dictionary))
	}
	const direct = 1 << 14 // smaller values are looked up in an array
	c.places = append(c.places[:0], make([]int32, direct)...)
	places, large := c.places[:direct], map[int64]int32{}
	for row, n := range values {
		var place int32
		if uint64(n) < direct {
			if place = places[n]; place == 0 {
				place = add(n)
				places[n] = place
			}
		} else if place = large[n]; place == 0 {
			place = add(n)
			large[n] = place
		}
		values[row] = int64(place - 1)
	}
}

func (c *chunk) encodeFlags(values []int64) {
	c.page = append(c.page, make([]byte, (len(values)+7)/8)...)
	for row, value := range values {
		c.page[row/8] |= byte(value) << (row % 8)
	}
	c.setRange(experiments.BoolValue(!slices.Contains(values, 0)), experiments.BoolValue(slices.Contains(values, 1)))
}

func encodePlain[T int64 | float64](c *chunk, values []T, bits func(T) uint64, value func(T) experiments.Value) {
	if len(values) == 0 {
		return
	}
	page, least, most := c.page, values[0], values[0]
	for _, x := range values {
		if page = binary.LittleEndian.AppendUint64(page, bits(x)); x < least {
			least = x
		} else if x > most {
			most = x
		}
	}
	c.page = page
	c.setRange(value(least), value(most))
}

func (c *chunk) setRange(least, most experiments.Value) {
	if least.Real == 0 {
		least.Real = math.Copysign(0, -1) // as the format asks, for readers that order the zeros
	}
	c.statistics.SetMin(appendValue(nil, least)).SetMax(appendValue(nil, most))
}

// appendValue writes a value in the plain encoding, without a text's length.
func appendValue(to []byte, value experiments.Value) []byte {
	switch value.Kind {
	case experiments.Integer:
		return binary.LittleEndian.AppendUint64(to, uint64(value.Int))
	case experiments.Real:
		return binary.LittleEndian.AppendUint64(to, math.Float64bits(value.Real))
	case experiments.Boolean:
		return append(to, byte(value.Int))
	}
	return append(to, value.Str...)
}

func (c *chunk) dictionaryPage() (page []byte) {
	for _, value := range c.dictionary {
		if value.Kind == experiments.Text {
			page = binary.LittleEndian.AppendUint32(page, uint32(len(value.Str)))
		}
		page = appendValue(page, value)
	}
	return page
}
