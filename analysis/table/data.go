package table

import (
	"bufio"
	"encoding/json"
	"fmt"
	"math"
	"strings"

	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
)

// csvEncoder spells its fields as an export of the trials does.
type csvEncoder struct {
	out     *bufio.Writer
	dialect results.Dialect
}

func newCSVEncoder(out *bufio.Writer, names []string, dialect results.Dialect) csvEncoder {
	e := csvEncoder{out, dialect}
	header := make([]experiments.Value, len(names))
	for k, name := range names {
		header[k] = experiments.TextValue(name)
	}
	e.add(header)
	return e
}

func (e csvEncoder) add(row []experiments.Value) {
	line := e.out.AvailableBuffer()
	for k, value := range row {
		if k > 0 {
			line = append(line, ',')
		}
		line = e.dialect.AppendField(line, value)
	}
	_, _ = e.out.Write(append(line, '\n'))
}

func (csvEncoder) close() {}

// jsonEncoder writes an array of objects, one on each line.
type jsonEncoder struct {
	out       *bufio.Writer
	names     []string
	separator string
}

func newJSONEncoder(out *bufio.Writer, names []string) *jsonEncoder {
	fmt.Fprint(out, "[")
	return &jsonEncoder{out: out, names: names}
}

func (e *jsonEncoder) add(row []experiments.Value) {
	fields := make([]string, len(row))
	for k, value := range row {
		fields[k] = `"` + e.names[k] + `":` + jsonField(value)
	}
	fmt.Fprint(e.out, e.separator, "\n{", strings.Join(fields, ","), "}")
	e.separator = ","
}

func (e *jsonEncoder) close() { fmt.Fprint(e.out, "\n]\n") }

func jsonField(value experiments.Value) string {
	switch {
	case value.Null || math.IsInf(value.Real, 0):
		return "null"
	case value.Kind == experiments.Text:
		quoted, _ := json.Marshal(value.Str) // a string always encodes
		return string(quoted)
	}
	return value.Text()
}
