package fit

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/unicode"
	"pgregory.net/rapid"

	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/experiments/sheet"
	"github.com/chernoff/chernoff/theory/random"
	"github.com/chernoff/chernoff/theory/sensor"
)

func create(path string, content func(io.Writer) error) error {
	var text bytes.Buffer
	if err := content(&text); err != nil {
		return err
	}
	return os.WriteFile(path, text.Bytes(), 0o600)
}

func fitText(t *testing.T, text string, options Options) (*Study, error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "data.csv")
	if err := os.WriteFile(path, []byte(text), 0o600); err != nil {
		t.Fatal(err)
	}
	return File(path, options)
}

// saveAndLoad reads a study back as `chernoff run` would.
func saveAndLoad(t *testing.T, s *Study) *experiments.Experiment {
	t.Helper()
	path := filepath.Join(t.TempDir(), "it's a study.toml")
	if err := s.Save(path, create); err != nil {
		t.Fatal(err)
	}
	e, err := experiments.Load(path)
	if err != nil {
		t.Fatal(err)
	}
	if !reflect.DeepEqual(e.Spec.Models["fitted"].Table, s.table) {
		t.Fatalf("fitted %v, but read back %v", s.table, e.Spec.Models["fitted"].Table)
	}
	if measured := e.Spec.Models["measured"]; s.heldOut != nil && !reflect.DeepEqual([][]float64(measured.Actual.Rows), s.heldOut) {
		t.Fatalf("held out %v, but read back %v", s.heldOut, measured.Actual.Rows)
	}
	return e
}

func mustFit(t *testing.T, text string, options Options) (*Study, *experiments.Experiment) {
	t.Helper()
	s, err := fitText(t, text, options)
	if err != nil {
		t.Fatalf("%v, in:\n%.300s", err, text)
	}
	return s, saveAndLoad(t, s)
}

func rounded(s *Study) string { return fmt.Sprintf("%.4g", s.table) }

func TestEachFamilyGetsItsEstimate(t *testing.T) {
	const counts = "y,label\n0,a\n2,b\n1,a\n3,b\n2,a\n7,b\n"
	for _, c := range []struct {
		options    Options
		text, want string
	}{
		{Options{}, counts, "[[[[1 1]] [[4 2.646]]]]"},
		{Options{}, "y,label\n1000000001,a\n1000000003,a\n5,b\n5,b\n", "[[[[1e+09 1.414]] [[5 1]]]]"},
		{Options{Family: "exponential"}, counts, "[[[[1]] [[4]]]]"},
		{Options{Family: "poisson"}, counts, "[[[[1.333]] [[4.333]]]]"},
		{Options{Family: "bernoulli"}, "y,label\n0,a\nFALSE,a\n0,a\n1,b\nTrue,b\n0,b\n", "[[[[0.2]] [[0.6]]]]"},
		{Options{Bins: 3}, counts, "[[[[0.5 0.3333 0.1667]] [[0.1667 0.3333 0.5]]]]"},
	} {
		if s, _ := mustFit(t, c.text, c.options); rounded(s) != c.want {
			t.Errorf("%+v gave %s, want %s", c.options, rounded(s), c.want)
		}
	}
	for _, family := range sensor.Families() {
		if !slices.Contains(Families(), family.Name) {
			t.Errorf("the %s family cannot be fitted", family.Name)
		}
	}
}

func TestTablesAsPeopleSaveThem(t *testing.T) {
	const rows, want = "0.5,1,9\n1.5,3,9\n2,4,10\n4,8,10\n", "[[[[1 0.7071]] [[3 1.414]]] [[[2 1.414]] [[6 2.828]]]]"
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String("a\tb\tc\r\n" + strings.NewReplacer(",", "\t", "\n", "\r\n").Replace(rows))
	for text, sensors := range map[string]string{
		rows: "1, 2",
		wide: `"a", "b"`,
		"a b c\n0,5 1,0 9\n1,5 3 9\n2 4 10\n4,0 8 10\n": `"a", "b"`,
		"0,1,2\n" + rows:        "0, 1",
		"450,550,room\n" + rows: "450, 550",
		"# a b c\n" + strings.ReplaceAll(rows, ",", " "):                                `"a", "b"`,
		"Mesures du caf\xe9\n\na;b;c\nV;V;n\n0,5;1;9\n;;\n1,5;3;9,0\n2;4;10\n4;8;10\n":  `"a", "b"`,
		",a,b,c\n0,0.5,1,9\n1,1.5,3,9\n,a,b,c\n0,2,4,10\n1,4,8,10\n":                    `"a", "b"`,
		"\"a\" \"b\" \"c\"\n\"1\" 0.5 1 9\n\"2\" 1.5 3 9\n\"3\" 2 4 10\n\"4\" 4 8 10\n": `"a", "b"`,
		"time,a,a,c\n1,0.5,1,9\n2,NA,?,9\n3,1.5,3,9\n4,2,4,10\n5,4,8,10\n6,7,7,\n":      `"a", "a (column 3)"`,
	} {
		if s, _ := mustFit(t, text, Options{}); rounded(s) != want || s.sensors.String() != sensors {
			t.Errorf("%q gave the sensors %v with %s; want %s with %s", text, s.sensors, rounded(s), sensors, want)
		}
	}
}

func TestNamesStayText(t *testing.T) {
	text := "\"=a,b\",hypothesis,\"#c \"\"d\"\"\",label\n" + strings.Repeat("1,2,3,@x\n2,4,4,@x\n5,6,9,\"y; z\"\n6,9,7,\"y; z\"\n", 2)
	s, e := mustFit(t, text, Options{Holdout: 0.5})
	const want = `[{"fitted" "sensor" ["=a,b" "hypothesis (sensor)" "#c \"d\""]} {"fitted" "hypothesis" ["@x" "y; z"]}]`
	if got := fmt.Sprintf("%q", e.Spec.Names[:2]); got != want {
		t.Errorf("the names came back as %s, want %s", got, want)
	}
	var table strings.Builder
	if _ = s.writeSensors(&table); !strings.Contains(table.String(), "\n\"'=a,b\",'@x,") {
		t.Errorf("a spreadsheet would compute:\n%s", &table)
	}
}

func TestHoldoutKeepsTheLastRowsOfEachLabel(t *testing.T) {
	text := "label,a_x,a_y,b_y,b_x,c_x,d\nv,9,8,7,6,1,1\nu,1,2,3,4,2,2\nu,3,4,5,6,3,4\nv,7,6,5,4,4,3\nv,8,7,6,5,5,7\nu,2,3,4,5,6,5\nu,2,,4,5,1,1\nv,9,9,9,8,1,1\n"
	s, e := mustFit(t, text, Options{Label: "LABEL", Split: "_", Holdout: 0.5})
	const want = `"a", "b" "x", "y" [[2 3 5 4] [8 7 5 6 9 9 8 9]] 5`
	if got := fmt.Sprint(s.sensors, s.actions, s.heldOut, s.table[1][1][0][0]); got != want {
		t.Errorf("the sensors, actions, held-out rows and one mean are %s, want %s", got, want)
	}
	said := strings.Join(s.Warnings, "\n")
	for _, want := range []string{`"c_x": the table would be ragged`, `"d": not named as a sensor`, "line 8: held out, but with a missing value"} {
		if !strings.Contains(said, want) || e.Warnings != nil {
			t.Errorf("%s lacks %s; %v", said, want, e.Warnings)
		}
	}
	if s, _ = mustFit(t, "y,label\n1,a\n2,a\n3,b\n4,b\n2.5,a\n-9,a\n2,b\n9,b\n", Options{Bins: 2, Holdout: 0.5}); fmt.Sprint(s.heldOut) != "[[2 1] [1 2]]" {
		t.Errorf("the held-out symbols are %v, want [[2 1] [1 2]]", s.heldOut)
	}
}

func TestWhatIsLeftOutIsNamed(t *testing.T) {
	const good = "1,a\n2,a\n4,b\n6,b\n"
	beside := func(fields ...string) string {
		text := "z,y,label\n"
		for k, row := range strings.SplitAfter(good, "\n")[:4] {
			text += fields[k] + "," + row
		}
		return text
	}
	for _, c := range []struct{ family, text, want string }{
		{"", beside("7", "7", "7", "7"), `left out column "z": constant`},
		{"", beside("7", "7", "8", "8"), "no noise to fit"},
		{"", beside("x", "y", "z", "w"), `"z": text, such as "x" on line 2`},
		{"", beside("", "", "", "1"), "more than half of the values are missing"},
		{"", beside("1", "2", "", "1"), `fewer than 2 values to fit under the label "b"`},
		{"", beside("7", "7", "8", "9"), `under the label "a", column "z" is constant`},
		{"", beside("1", "2", "3", "4") + "5,,a\n", `1 in column "y" (first on line 6)`},
		{"", beside("1", "2", "3", "4") + "5,1,A\n", `left out the label "A", with fewer than 2 rows to fit; the labels were taken from the last column, "label"`},
		{"", beside("1", "2", "3", "4") + "5,1,A\n", "spell them alike"},
		{"", beside("1", "2", "3", "4") + "5,1,NA\n", "skipped line 6: a missing label"},
		{"", beside("1", "2", "1", "2"), "left out dct, pairwise, cct, for which the fitted sensors will not do: sensor 1 cannot tell"},
		{"poisson", beside("1", "2.5", "3", "4"), "but line 3 has 2.5"},
		{"exponential", beside("0", "0", "3", "4"), "must be above 0"},
		{"categorical", beside("0", "0", "0", "4"), `"z" has fewer than 4 different values`},
	} {
		if s, _ := mustFit(t, c.text, Options{Family: c.family}); !strings.Contains(strings.Join(s.Warnings, "\n"), c.want) {
			t.Errorf("%q lacks %s", s.Warnings, c.want)
		}
	}
}

func TestAProtocolThatMayNeverStopGetsNoHeldOutRows(t *testing.T) {
	_, e := mustFit(t, "x,y,label\n0,0,a\n2,2,a\n1,4,a\n3,3,b\n5,5,b\n4,4,b\n", Options{Holdout: 0.3})
	measured := map[string]bool{}
	for _, cell := range e.Cells {
		measured[cell.Protocol] = measured[cell.Protocol] || cell.Model == "measured"
	}
	if got := fmt.Sprint(measured); got != "map[belief:true cct:false central:true dct:false pairwise:false relay:true]" || e.Spec.MaxSteps > 10_000 {
		t.Errorf("the measured rows go to %s, with max_steps = %d; want only the pooled protocols, and at most 10000",
			got, e.Spec.MaxSteps)
	}
}

func TestDependenceIsReportedOnlyWhereItIs(t *testing.T) {
	for _, c := range []struct{ memory, shared float64 }{{0, 0}, {0.6, 0}, {0, 1}} {
		stream, text := random.NewKey(1, random.Parameters).Stream(), "x,y,label\n"
		draw := func() float64 { return sensor.Gaussian{SD: 1}.Sample(&stream) }
		var x float64
		for k := range 1000 { // the labels' means differ widely, which is no dependence
			x = c.memory*x + draw()
			text += fmt.Sprintf("%v,%v,%d\n", x+float64(k/500*9), c.shared*x+draw()+float64(k/500*9), k/500)
		}
		s, _ := mustFit(t, text, Options{})
		said := strings.Join(s.Warnings, "\n")
		if strings.Contains(said, "dependent in time") != (c.memory > 0) || strings.Contains(said, "between sensors") != (c.shared > 0) {
			t.Errorf("with %+v fit warned %q; want each dependence named only where it is above 0", c, said)
		}
	}
}

func TestRefusalsNameTheCause(t *testing.T) {
	const good = "x,note,label\n1,p,a\n2,q,a\n4,r,b\n6,s,b\n"
	var distinct strings.Builder
	for k := range 70 {
		fmt.Fprintf(&distinct, "%d,%d\n", k%2, k+5)
	}
	for _, c := range []struct {
		options    Options
		text, want string
	}{
		{Options{}, "", "found no table of numbers"},
		{Options{}, "x,label\n1,a\n2,a\n", "a test needs two labels"},
		{Options{}, "x,label\n1,a\n2,a\n3,b\n", "too few rows"},
		{Options{}, distinct.String(), "there are 70 labels"},
		{Options{}, distinct.String(), "the last column, 2; if they are in another, name it with --label"},
		{Options{Label: "2"}, distinct.String(), "the limit is 64; the labels are those of column 2, which should"},
		{Options{}, "state,x\na,1\na,2\nb,1\nb,2\n", `the labels were taken from the last column, "x"`},
		{Options{}, "Test of 2024\ns1,s2,label\n1V,2V,a\n3V,4V,b\n", `data.csv:3: found no table of numbers, since "1V" is not`},
		{Options{Label: "label"}, "x,label\n1V,a\n3V,b\n", `data.csv:2: found no table of numbers, since "1V" is not`},
		{Options{}, "x:label\n1.5:a\n3:b\n", `data.csv:2: found no table of numbers, since "1.5:a" is not`},
		{Options{}, "1.5\n3\n", `data.csv:1: found no table of numbers, since the row "1.5" has no reading beside its label`},
		{Options{}, "x,label\n1," + strings.Repeat("é", 201), "data.csv:2: the label = "},
		{Options{}, "x,label\n1,a\n2,a\n1,b\n2,b\n", `can tell the labels "a" and "b" apart`},
		{Options{}, good + "1,5,t,b\n", "data.csv:6: the row has 4 fields"},
		{Options{}, good + "12 dB,t,b\n", `data.csv:6: column "x" has "12 dB" among its numbers`},
		{Options{}, good + "\"1,250\",t,b\n", "ambiguous"},
		{Options{Label: "lable"}, good, `--label: unknown column "lable"; did you mean "label"?`},
		{Options{Columns: []string{"9"}}, good, `--columns: unknown column "9"`},
		{Options{Columns: []string{"x", "note"}}, good, `column "note" cannot be fitted: text`},
		{Options{Columns: []string{"3"}}, good, "is the column of labels"},
		{Options{Split: "_"}, good, "--split: no numeric column"},
		{Options{Family: "bernoulli"}, good, "the bernoulli family takes 0 and 1, but line 3 has 2"},
		{Options{Family: "gausian"}, good, `did you mean "gaussian"`},
		{Options{Family: "poisson", Bins: 3}, good, "only the categorical family"},
		{Options{Bins: 1}, good, "--bins: 1 is out of range"},
		{Options{Holdout: math.NaN()}, good, "--holdout: NaN is out of range"},
		{Options{Holdout: 0.3}, good + "3,p,a\n,q,b\n", `every held-out row of the label "b" lacks a value`},
	} {
		_, err := fitText(t, c.text, c.options)
		if _, isInput := errors.AsType[*sheet.Error](err); !isInput || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got  %v\nwant %s", err, c.want)
		}
	}
}

func TestSaveReplacesOnlyWhatItWrote(t *testing.T) {
	first, _ := mustFit(t, "1,a\n2,a\n4,b\n6,b\n", Options{})
	second, _ := mustFit(t, "1,a\n3,a\n4,b\n9,b\n", Options{})
	for _, edited := range []string{"x.toml", "x-sensors.csv"} {
		dir := t.TempDir()
		path := filepath.Join(dir, "x.toml")
		if err := errors.Join(first.Save(path, create), second.Save(path, create)); err != nil {
			t.Fatal(err)
		}
		text, _ := os.ReadFile(filepath.Join(dir, edited))
		if err := os.WriteFile(filepath.Join(dir, edited), append(text, "# mine\n"...), 0o600); err != nil {
			t.Fatal(err)
		}
		err := first.Save(path, func(path string, _ func(io.Writer) error) error { return errors.New("wrote " + path) })
		if err == nil || !strings.Contains(err.Error(), edited+": already exists") {
			t.Errorf("after an edit of %s fit gave %v; want it refused", edited, err)
		}
	}
}

func TestBinsAreNeverEmptyAndEqualWithoutTies(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		var values []float64
		for value, copies := range rapid.SliceOfN(rapid.IntRange(1, rapid.SampledFrom([]int{1, 30}).Draw(t, "most")), 1, 40).Draw(t, "copies") {
			values = append(values, slices.Repeat([]float64{float64(value)}, copies)...)
		}
		bins, distinct := rapid.IntRange(2, 9).Draw(t, "bins"), int(slices.Max(values))+1
		c := column{edges: equalCounts(values, bins)}
		counts := make([]int, len(c.edges)+1)
		for _, y := range values {
			counts[c.symbol(y)]++
		}
		if len(counts) != min(bins, distinct) || slices.Min(counts) == 0 || distinct == len(values) && slices.Max(counts)-slices.Min(counts) > 1 {
			t.Fatalf("%v in %d bins gave the counts %v; want none empty, and equal ones without ties", values, bins, counts)
		}
	})
}

func TestTheShippedExampleIsWhatFitWrites(t *testing.T) {
	s, err := File("../pump.csv", Options{Split: "_", Holdout: 0.4})
	dir := t.TempDir()
	if err != nil || s.Save(filepath.Join(dir, "pump.toml"), create) != nil {
		t.Fatal(err)
	}
	shipped, _ := experiments.ShippedFiles("pump")
	if len(shipped) != 4 || shipped[3].Name != "pump.csv" {
		t.Fatalf("%d files are shipped, want 4 with pump.csv last", len(shipped))
	}
	for _, file := range shipped[:3] {
		if written, _ := os.ReadFile(filepath.Join(dir, file.Name)); string(written) != file.Text {
			t.Errorf("%s is out of date; run go generate ./experiments/fit", file.Name)
		}
	}
}

// FuzzFit holds that any table is refused as bad input, or gives an experiment that loads.
func FuzzFit(f *testing.F) {
	for choices := range uint8(20) {
		f.Add("a_x;a_y;b_x;b_y;state\n1;0;1;0;on\n0;1;1;1;on\n1;1;0;1;on\n0;0;0;1;off\n0;1;;0;off\n1;0;0;0;off\n0;1;0;0;off\n", choices)
	}
	for _, name := range []string{"joined.csv", "logger.dat", "r-row-names.tsv", "wrapped-header.csv", "hash-label.csv"} {
		text, _ := os.ReadFile(filepath.Join("testdata", name))
		f.Add(string(text), uint8(0))
	}
	f.Add("@relation r\n@attribute x real\n@attribute 'c' {a,b}\n@data\n1,'a'\n2,a\n5,b\n7,b\n", uint8(0))
	f.Add("1.5 2 1\n2.5 1 1\n3 1 1\n7 4 2\n6 6 2\n5 9 2\n", uint8(5))
	f.Fuzz(func(t *testing.T, text string, choices uint8) {
		k := int(choices)
		s, err := fitText(t, text, Options{
			Family: Families()[k%5], Holdout: float64(k/5%2) * 0.3, Split: []string{"", "_"}[k/10%2],
			Label: []string{"", "1", "state"}[k/20%3], Header: []*int{nil, new(0), new(1), new(2)}[k/60%4],
		})
		if err == nil {
			saveAndLoad(t, s)
		} else if located, ok := errors.AsType[*sheet.Error](err); !ok || located.File == "" {
			t.Fatalf("%T does not name the file: %v", err, err)
		}
	})
}
