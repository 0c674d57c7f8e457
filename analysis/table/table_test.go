package table

import (
	"math"
	"strings"
	"testing"

	"github.com/chernoff/chernoff/experiments"
)

func TestFormats(t *testing.T) {
	type row struct {
		text   string
		number float64
	}
	columns := []Column[row]{
		{Name: "sensors", Value: func(row) experiments.Value { return experiments.IntValue(5) }},
		{Name: "text", Value: func(r row) experiments.Value { return experiments.TextValue(r.text) }},
		{Name: "x", Value: func(r row) experiments.Value { return experiments.RealValue(r.number) }},
	}
	for format, want := range map[Format]string{
		Text: "# sensors=5\ntext         x\n=1,\"   0.33333\na [2J\n",
		CSV:  "sensors,text,x\n5,\"'=1,\"\"\",0.3333333333333333\n5,a\x1b[2J,\n",
		JSON: "[\n{\"sensors\":5,\"text\":\"=1,\\\"\",\"x\":0.3333333333333333},\n{\"sensors\":5,\"text\":\"a\\u001b[2J\",\"x\":null}\n]\n",
	} {
		var got strings.Builder
		if err := Write(&got, format, columns, []row{{`=1,"`, 1. / 3}, {"a\x1b[2J", math.NaN()}}); err != nil || got.String() != want {
			t.Errorf("%s: got %q, want %q", format, got.String(), want)
		}
	}
}
