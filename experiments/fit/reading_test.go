package fit

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/chernoff/chernoff/theory/random"
	"github.com/chernoff/chernoff/theory/sensor"
)

func said(s *Study) string { return strings.Join(slices.Concat(s.Summary, s.Warnings), "\n") }

func readTable(t *testing.T, name string) string {
	t.Helper()
	raw, err := os.ReadFile(filepath.Join("testdata", name))
	if err != nil {
		t.Fatal(err)
	}
	return string(raw)
}

// Each file holds the rows of clean.csv, saved in another way.
func TestEveryLayoutGivesTheFitOfTheCleanTable(t *testing.T) {
	clean, _ := mustFit(t, readTable(t, "clean.csv"), Options{})
	for name, c := range map[string]struct {
		options Options
		sensor  string
		says    string
	}{
		"comments.arff":         {Options{}, "temp", `"busy" (12 rows), "idle" (12 rows)`},
		"nominal.arff":          {Options{}, "temp", `"site": not declared numeric`},
		"row-numbers-twice.csv": {Options{}, "temp", `"X": a row index`},
		"counter.csv":           {Options{}, "temp", `"UDI": a counter or a clock`},
		"hash-label.csv":        {Options{Label: "state"}, "temp", "the # on lines 14–25 is read as part of the first field"},
		"joined.csv":            {Options{}, "temp", "line 14: the header again in another order"},
		"logger.dat":            {Options{}, "temp", "the header is line 2\nskipped line 1: above the header\nskipped lines 3–4"},
		"missing-code.csv":      {Options{Missing: []string{"-999.0"}}, "temp", "skipped line 7: no reading"},
		"numbers-as-names.csv":  {Options{Label: "state"}, "410", "the header is line 1"},
		"r-row-names.tsv":       {Options{}, "temp", "a row index"},
		"settings-above.csv":    {Options{}, "temp", "the header is line 3"},
		"two-header-rows.csv":   {Options{}, "temp", "the header is line 2"},
		"units-and-spaces.txt":  {Options{}, "temp", "the header is line 1\nskipped line 2"},
		"weka.arff":             {Options{}, "temp", "skipped lines 1–125"},
		"wrapped-header.csv":    {Options{}, "temp (C)", "the header is lines 1–3"},
	} {
		s, _ := mustFit(t, readTable(t, name), c.options)
		if !reflect.DeepEqual(s.table, clean.table) || s.sensors[0] != c.sensor {
			t.Errorf("%s gave the sensors %v with %v; want %s first, with %v", name, s.sensors, s.table, c.sensor, clean.table)
		}
		if !strings.Contains(said(s), c.says) || !strings.Contains(said(s), "used 24 rows") {
			t.Errorf("of %s, fit said\n%s\nwant 24 rows used, and %q", name, said(s), c.says)
		}
	}
	s, _ := mustFit(t, readTable(t, "text-then-number-labels.csv"), Options{})
	if want := `1 (6 rows), 2 (6 rows), "idle" (12 rows)`; !strings.Contains(said(s), want) {
		t.Errorf("with labels of text and then of numbers, fit said\n%s\nwant %s", said(s), want)
	}
}

func TestDoubtsAreSaidAndFlagsSettleThem(t *testing.T) {
	const rows, first = "1,9,a\n3,7,a\n2,8,a\n6,2,b\n4,4,b\n5,1,b\n", "a,1,9\na,3,7\na,2,8\nb,6,2\nb,4,4\nb,5,1\n"
	longPreamble := strings.Repeat("setting;7\n", 1200)
	for _, c := range []struct {
		options    Options
		text, want string
	}{
		{Options{}, "in,out,truth\nx,y,label\n" + rows, "line 1 is taken for the header, but line 2 could be; --header"},
		{Options{Header: new(2)}, "in,out,truth\nx,y,label\n" + rows, `6 rows: "x", "y"`},
		{Options{Label: "label"}, "in,out,truth\nx,y,label\n" + rows, `6 rows: "x", "y"`},
		{Options{}, "24,2,1\nx,y,label\n" + rows, "data.csv:2: this line looks like the header, but line 1"},
		{Options{Header: new(2)}, "24,2,1\nx,y,label\n" + rows, "skipped line 1: above the header"},
		{Options{Header: new(0)}, "x,y,label\n" + rows, "skipped line 1: text above the rows"},
		{Options{Header: new(1201)}, longPreamble + "x,y,label\n" + rows, `6 rows: "x", "y"`},
		{Options{Header: new(9)}, rows, "data.csv:9: --header: the line is blank, or beyond the end"},
		{Options{Header: new(-1)}, rows, "--header: -1 is out of range"},
		{Options{}, "410,435,state\n" + rows, "6 rows: 410, 435"},
		{Options{}, "410,435,state\nV,mV,name\n" + rows, "the header is line 1\nskipped line 2: text above the rows"},
		{Options{}, "ERR,7,a\n" + rows, "the text on line 1 is read as missing values in a row"},
		{Options{}, rows + "logger,was,reset\n" + rows, "skipped line 7: like a header"},
		{Options{}, "2,7,rare\n" + rows, "skipped line 1: a label with too few rows"},
		{Options{}, "0,1,2\n" + strings.NewReplacer("a", "1", "b", "2").Replace(rows), "if it is a row, give --header 0"},
		{Options{}, "x,y,label\n0,1,a\nERR,7,a\n" + rows, "used 8 rows"},
		{Options{}, "x,y,label\nERR,7,a\n" + rows, "used 7 rows"},
		{Options{Label: "1"}, "#c,5,5\n#c,6,7\n" + first, `"#c" (2 rows)`},
		{Options{Label: "1"}, "label,x,y\n" + first + "#b,5,5\n", "skipped line 8: a comment, though it looks like a row"},
		{Options{Label: "1"}, "label,x,y\n" + first + "# c,5,5\n# c,6,7\n", "skipped lines 8–9: a comment, though"},
		{Options{}, "id,x,y,label\n#k," + strings.ReplaceAll(strings.TrimSpace(rows), "\n", "\n#k,"), `6 rows: "x", "y"`},
		{Options{}, "x,y,label\n" + rows + "x,z,label\n" + rows, "skipped line 8: like a header, but with other names"},
		{Options{}, "x,y,label\n" + rows + "y,label\n9,a\n", "data.csv:8: this is a second header"},
		{Options{}, "x,y,label\n" + rows + "mean,3.5,5.2\n", "skipped line 8: no row"},
		{Options{}, "x,y,label\n" + strings.NewReplacer("a", "'-1'", "b", "'b, c'").Replace(rows), `-1 (3 rows), "b, c" (3 rows)`},
		{Options{}, "@relation r\n@attribute x real\n@attribute c {a,b}\n@data\n{0 1, 1 a}\n", "sparse ARFF"},
		{Options{Missing: []string{"-99", "e7"}}, "x,y,label\n" + rows + "E7,8,a\n-99,5,-99\n", "skipped line 9: a missing label"},
	} {
		s, err := fitText(t, c.text, c.options)
		got := fmt.Sprint(err)
		if err == nil {
			got = said(s)
		}
		if !strings.Contains(got, c.want) {
			t.Errorf("of %.90q with %+v, fit said\n%s\nwant %s", c.text, c.options, got, c.want)
		}
	}
}

func TestARFFIsReadAsWekaReadsIt(t *testing.T) {
	const top = "@RELATION r % a \"remark\n@attribute 'it\\'s x' real % {cm}\n@attribute y{0,1}\n" +
		"@attribute c {NA, 'b\\'\\%, c'}\n@data % \"rows\n"
	const rows = "1 0 NA%first\n2,\t1 , 'NA',\n  % 9,1,NA\n4,0,NA\n4,1,\"b'%, c\"\n6 1 'b\\'\\%, c' % it's\n5,1,?\n9,0,'b\\'%, c'\n"
	s, e := mustFit(t, top+rows, Options{Holdout: 0.3})
	if want := `"NA" (2 rows), "b'%, c" (2 rows)`; !strings.Contains(said(s), want) || fmt.Sprint(s.sensors) != `"it's x"` ||
		rounded(s) != "[[[[1.5 0.7071]] [[5 1.414]]]]" || fmt.Sprint(e.Spec.Models["measured"].Actual.Rows) != "[[4] [9]]" {
		t.Errorf("got %s and the models %+v, and fit said\n%s\nwant one sensor and %s", rounded(s), e.Spec.Models, said(s), want)
	}
	if s, _ = mustFit(t, top+rows, Options{Family: "bernoulli"}); fmt.Sprint(s.sensors) != `"y"` {
		t.Errorf("the bernoulli family got the sensors %v, want the nominal y", s.sensors)
	}
	for row, want := range map[string]string{
		"3,1,NA, {2}": "data.csv:14: the row ends in an instance weight",
		"3,1,b c":     "data.csv:14: the row has 4 values for 3 attributes",
	} {
		if _, err := fitText(t, top+rows+row, Options{}); !strings.Contains(fmt.Sprint(err), want) {
			t.Errorf("the row %q gave %v, want %s", row, err, want)
		}
	}
}

func TestRowsMayEndInASemicolon(t *testing.T) {
	text := readTable(t, "clean.csv")
	clean, _ := mustFit(t, text, Options{})
	for _, separator := range []string{",", " ", "\t", ";"} {
		s, _ := mustFit(t, strings.NewReplacer(",", separator, "\n", ";\n").Replace(text), Options{})
		if !reflect.DeepEqual(s.table, clean.table) || s.labels[0].name != "busy" {
			t.Errorf("with the separator %q, fit said\n%s\nwant the clean table's fit", separator, said(s))
		}
	}
}

func TestShuffledRowNumbersAreNoSensor(t *testing.T) {
	shuffled := func(row int, _ float64) float64 { return float64(row * 77 % 200) }
	thinned := func(row int, _ float64) float64 { return 9 * shuffled(row, 0) }
	counts := func(row int, _ float64) float64 { return float64(row * 77 % 31) }
	for _, c := range []struct {
		header  string
		z       func(int, float64) float64
		isIndex bool
	}{
		{"z,y", shuffled, true}, {"X,s", thinned, true}, {"X.1,s", thinned, true}, {"ID,s", thinned, true},
		{"z,y", thinned, false}, {"X,Y", thinned, false}, {"X,s", counts, false},
	} {
		s, _ := mustFit(t, strings.Replace(besideASensor(c.z), "z,y", c.header, 1), Options{})
		if (len(s.sensors) == 1) != c.isIndex {
			t.Errorf("under %s, fit said\n%s\nwant the first column left out: %v", c.header, said(s), c.isIndex)
		}
	}
}

func TestDamageInAColumnThatIsLeftOutRefusesNothing(t *testing.T) {
	text := besideASensor(func(row int, _ float64) float64 { return 5000 + float64(row) })
	clean, _ := mustFit(t, text, Options{})
	for _, damage := range []string{"5000,", "5050,", "5199,"} {
		for _, cell := range []string{"50x0,", "1e999,", `"5,050",`} {
			if s, _ := mustFit(t, strings.Replace(text, "\n"+damage, "\n"+cell, 1), Options{}); !reflect.DeepEqual(s.table, clean.table) {
				t.Errorf("with %s for %s fit said\n%s\nwant the clean table's fit", cell, damage, said(s))
			}
		}
	}
}

// besideASensor returns a table of 200 rows in two blocks, with a column z beside an ordinary sensor.
func besideASensor(z func(row int, noise float64) float64) string {
	stream, text := random.NewKey(1, random.Parameters).Stream(), "z,y,label\n"
	draw := func() float64 { return sensor.Gaussian{SD: 1}.Sample(&stream) }
	for row := range 200 {
		text += fmt.Sprintf("%v,%v,%d\n", z(row, draw()), draw()+float64(row/100), row/100)
	}
	return text
}

func TestACounterOrAClockIsKnownByItsValues(t *testing.T) {
	var elapsed, level float64
	stream, sorted := random.NewKey(2, random.Parameters).Stream(), make([]float64, 100)
	for k := range sorted {
		sorted[k] = sensor.Gaussian{SD: 1}.Sample(&stream)
	}
	slices.Sort(sorted)
	for name, c := range map[string]struct {
		z       func(row int, noise float64) float64
		isClock bool
	}{
		"a countdown":         {func(row int, _ float64) float64 { return float64(-row) }, true},
		"a counter of a byte": {func(row int, _ float64) float64 { return float64((row + 200) % 256) }, true},
		"one for each label":  {func(row int, _ float64) float64 { return float64(row % 100) }, true},
		"a clock with jitter": {func(row int, noise float64) float64 { return 1.7e9 + float64(row) + noise/20 }, true},
		"whole seconds":       {func(row int, _ float64) float64 { return float64(row / 10) }, true},
		"times of events":     {func(_ int, noise float64) float64 { elapsed += noise * noise; return elapsed }, true},
		"a drifting sensor":   {func(row int, noise float64) float64 { return float64(row)/20 + noise }, false},
		"a random walk":       {func(_ int, noise float64) float64 { level += noise; return level }, false},
		"a sorted sensor":     {func(row int, _ float64) float64 { return float64(row/100) + sorted[row%100] }, false},
	} {
		s, _ := mustFit(t, besideASensor(c.z), Options{})
		if leftOut := !slices.Contains(s.sensors, "z"); leftOut != c.isClock {
			t.Errorf("%s: left out is %v, want %v; fit said\n%s", name, leftOut, c.isClock, said(s))
		}
		if s, _ = mustFit(t, besideASensor(c.z), Options{Columns: []string{"z", "y"}}); len(s.sensors) != 2 {
			t.Errorf("%s: --columns z,y gave the sensors %v, want both", name, s.sensors)
		}
	}
}

func TestACodeIsPointedOutButNoOrdinaryValue(t *testing.T) {
	for _, c := range []struct {
		mean, sd, code float64
		isCode         bool
	}{
		{20, 1, -999, true}, {20, 1, 9999, true}, {1100, 200, -200, true}, {1013, 3, 0, true}, {50, 8, -1, true},
		{20, 1, -3.4e38, true}, {20, 1, 20, false}, {-80, 7, -99, false}, {3, 1, 0, false}, {70, 10, 100, false},
	} {
		s, _ := mustFit(t, besideASensor(func(row int, noise float64) float64 {
			if row%40 == 7 {
				return c.code
			}
			return c.mean + c.sd*noise
		}), Options{})
		if warned := strings.Contains(said(s), "give --missing="+number(c.code)); warned != c.isCode {
			t.Errorf("%v among N(%v, %v²): warned is %v, want %v", c.code, c.mean, c.sd, warned, c.isCode)
		}
	}
}

func BenchmarkFile(b *testing.B) {
	for _, size := range [][2]int{{8, 100_000}, {1000, 120}, {4096, 120}} {
		b.Run(fmt.Sprintf("columns=%d/rows=%d", size[0], size[1]), func(b *testing.B) {
			stream, path := random.NewKey(1, random.Parameters).Stream(), filepath.Join(b.TempDir(), "data.csv")
			var text []byte
			for row := range size[1] {
				for range size[0] {
					text = fmt.Appendf(text, "%.3f,", sensor.Gaussian{Mean: float64(row%3) / 2, SD: 1}.Sample(&stream))
				}
				text = fmt.Appendln(text, row%3)
			}
			if err := os.WriteFile(path, text, 0o600); err != nil {
				b.Fatal(err)
			}
			for b.Loop() {
				if _, err := File(path, Options{}); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
