package results_test

import (
	"bytes"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/apache/arrow/go/v17/arrow/array"
	"github.com/apache/arrow/go/v17/arrow/ipc"
	"github.com/apache/arrow/go/v17/parquet"
	"github.com/apache/arrow/go/v17/parquet/file"

	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
	"github.com/chernoff/chernoff/theory"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func exported(t *testing.T, dir string, format results.ExportFormat) []byte {
	t.Helper()
	run, out := must(results.Open(t.Context(), dir)), new(bytes.Buffer)
	if err := run.Export(t.Context(), out, format); err != nil || run.Warnings() != nil {
		t.Fatalf("exporting %s gave the error %v and the warnings %q, want neither", dir, err, run.Warnings())
	}
	return out.Bytes()
}

// Each testdata/format-N is a run folder that a release wrote, and the CSV
// beside it is what it holds. Never regenerate them: add the next.
func TestEveryFormatVersionOpensWhole(t *testing.T) {
	expected := must(filepath.Glob("testdata/format-*.csv"))
	if len(expected) != results.FormatVersion {
		t.Fatalf("%d fixtures for %d format versions, want one each", len(expected), results.FormatVersion)
	}
	for _, path := range expected {
		got := exported(t, strings.TrimSuffix(path, ".csv"), results.CSV)
		if !bytes.Equal(got, must(os.ReadFile(path))) {
			t.Errorf("the folder exports as\n%.1000s\nwant what %s holds", got, path)
		}
	}
}

func TestFormat2KeepsItsEstimatesAndDeclarations(t *testing.T) {
	for _, cell := range must(results.Open(t.Context(), "testdata/format-2")).Cells {
		if cell.Estimate.Usable() != (cell.Model == "energy") {
			t.Errorf("%s has the estimate %+v, want one for the model energy alone", cell.Describe(), cell.Estimate)
		}
	}
	declared := must(results.Open(t.Context(), "testdata/declared"))
	bounds := must(declared.Experiment.Bounds(&declared.Cells[0].Axes))
	claimed := slices.ContainsFunc(bounds, func(b theory.Bound) bool {
		return b.Name == "dct-hasty.error" && math.Abs(b.Value-0.2) < 1e-12
	})
	if stored, _ := declared.Totals(); stored != 2 || declared.Warnings() != nil || !claimed {
		t.Errorf("the folder has %d trials, the warnings %q and the bounds %v, want 2, none and dct-hasty.error = 0.2",
			stored, declared.Warnings(), bounds)
	}
}

func TestFormat3KeepsItsParametersAndMethods(t *testing.T) {
	var got []string
	for _, cell := range must(results.Open(t.Context(), "testdata/format-3")).Cells {
		if !cell.Estimate.Usable() {
			t.Fatalf("%s has the estimate %+v, want a usable one", cell.Describe(), cell.Estimate)
		}
		delta := experiments.ParameterAxis("delta").Value(&cell.Axes).Text()
		got = append(got, fmt.Sprintf("%s(%s) %s", cell.Protocol, delta, cell.Estimate.Method))
	}
	want := []string{"dct() particles", "fixed() tempering", "triggered(0) tempering", "triggered(1.5) tempering"}
	if !slices.Equal(got, want) {
		t.Errorf("the folder's cells, parameters and methods are %q, want %q", got, want)
	}
}

func TestFormat4KeepsItsThresholdsAndItsModelsOrder(t *testing.T) {
	run := must(results.Open(t.Context(), "testdata/format-4"))
	model := must(run.Experiment.AxisNamed("model"))
	var got []string
	for _, cell := range run.Cells {
		if found := cell.Thresholds != nil && cell.LogInvCost > 0; found != cell.HasTarget() || cell.Estimate == nil {
			t.Errorf("%s has the thresholds %+v and the estimate %+v", cell.Describe(), cell.Thresholds, cell.Estimate)
		}
		got = append(got, fmt.Sprint(model.Value(&cell.Axes).Text(), " ", cell.Protocol, " ", cell.ReasonForNoEstimate() != 0))
	}
	want := []string{"Two central false", "Two triggered false", "Three central false", "Three central true"}
	if got = slices.Compact(got); !slices.Equal(got, want) {
		t.Errorf("the folder's models, protocols and abandoned estimates are %q, want %q", got, want)
	}
	if problems := must(run.CheckInstances(t.Context())); problems != nil {
		t.Errorf("the folder has the problems %v, want none", problems)
	}
}

func TestNewerFormatIsRefused(t *testing.T) {
	dir := t.TempDir()
	manifest := []byte(`{"format_version": 99, "experiment": []}`)
	if err := os.WriteFile(filepath.Join(dir, "manifest.json"), manifest, 0o600); err != nil {
		t.Fatal(err)
	}
	_, openErr := results.Open(t.Context(), dir)
	_, beginErr := results.Begin(t.Context(), dir, must(experiments.LoadShipped("anomaly")), results.Shard{})
	for _, err := range []error{openErr, beginErr} {
		if err == nil || !strings.Contains(err.Error(), "format version 99, newer") {
			t.Errorf("taking a folder of format 99 gave %v, want a refusal that names the version", err)
		}
	}
}

// field writes a value as the CSV export does.
func field[T any](value T) string {
	x, isReal := any(value).(float64)
	if !isReal {
		return fmt.Sprint(value)
	}
	text := experiments.RealValue(x).Text()
	if !strings.ContainsAny(text, ".e") {
		text += ".0"
	}
	return text
}

type batchReader[T any] interface {
	file.ColumnChunkReader
	ReadBatch(int64, []T, []int16, []int16) (int64, int, error)
}

// fieldsOf returns a column chunk's values, or nothing if they are not of type T.
func fieldsOf[T any](chunk file.ColumnChunkReader, rows int) (fields []string) {
	reader, ok := chunk.(batchReader[T])
	if !ok {
		return nil
	}
	values, levels := make([]T, rows), make([]int16, rows)
	if _, _, err := reader.ReadBatch(int64(rows), values, levels, nil); err != nil {
		panic(err)
	}
	for _, level := range levels {
		if level < chunk.Descriptor().MaxDefinitionLevel() {
			fields = append(fields, "")
		} else {
			fields, values = append(fields, field(values[0])), values[1:]
		}
	}
	return fields
}

func TestAllFormatsHoldTheSameValues(t *testing.T) {
	for version := 1; version <= results.FormatVersion; version++ {
		requireSameValues(t, fmt.Sprint("testdata/format-", version))
	}
}

func requireSameValues(t *testing.T, dir string) {
	t.Helper()
	lines := must(csv.NewReader(bytes.NewReader(exported(t, dir, results.CSV))).ReadAll())
	group := must(file.NewParquetReader(bytes.NewReader(exported(t, dir, results.Parquet)))).RowGroup(0)
	feather := must(must(ipc.NewFileReader(bytes.NewReader(exported(t, dir, results.Arrow)))).Record(0))
	for k, name := range lines[0] {
		var want, fromArrow []string
		for row, line := range lines[1:] {
			column := feather.Column(k)
			text := column.ValueStr(row)
			if reals, ok := column.(*array.Float64); ok {
				text = field(reals.Value(row))
			}
			want = append(want, line[k])
			fromArrow = append(fromArrow, experiments.TextValue(text).If(column.IsValid(row)).Text())
		}
		chunk, rows := must(group.Column(k)), len(want)
		fromParquet := slices.Concat(fieldsOf[int64](chunk, rows), fieldsOf[float64](chunk, rows),
			fieldsOf[bool](chunk, rows), fieldsOf[parquet.ByteArray](chunk, rows))
		sameName := chunk.Descriptor().Name() == name && feather.ColumnName(k) == name
		if !sameName || !slices.Equal(fromParquet, want) || !slices.Equal(fromArrow, want) {
			t.Errorf("%s is\n%v in CSV,\n%v in Parquet,\n%v in Arrow", name, want, fromParquet, fromArrow)
		}
	}
}

// fullDisk takes some bytes, and then fails.
type fullDisk struct{ room int }

var errFull = errors.New("full")

func (d *fullDisk) Write(p []byte) (int, error) {
	if d.room -= len(p); d.room < 0 {
		return 0, errFull
	}
	return len(p), nil
}

func TestExportReportsAFailedWriteAtAnyPoint(t *testing.T) {
	run := must(results.Open(t.Context(), "testdata/format-1"))
	for _, format := range []results.ExportFormat{results.Parquet, results.Arrow, results.CSV} {
		size := len(exported(t, run.Dir, format))
		for _, room := range []int{0, size / 2, size - 1} {
			if err := run.Export(t.Context(), &fullDisk{room}, format); !errors.Is(err, errFull) {
				t.Errorf("%s with room for %d of %d bytes gave %v, want the disk's error", format, room, size, err)
			}
		}
	}
}

func TestFailedWriteLeavesTheOldFileAndNothingElse(t *testing.T) {
	path := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(path, []byte("old"), 0o600); err != nil {
		t.Fatal(err)
	}
	err := results.WriteFile(path, func(w io.Writer) error {
		_, err := w.Write(make([]byte, 1<<20))
		return errors.Join(err, errFull)
	})
	content, files := string(must(os.ReadFile(path))), must(os.ReadDir(filepath.Dir(path)))
	if !errors.Is(err, errFull) || content != "old" || len(files) != 1 {
		t.Errorf("a failed write gave %v, and left %.20q among %v, want its error and the old file alone",
			err, content, files)
	}
}

// Dictionaries of one, 256, 257 and many entries are encoded differently.
func TestRecordsSurviveEveryEncoding(t *testing.T) {
	experiment := must(experiments.LoadShipped("anomaly"))
	for _, rows := range []int{1, 7, 257, results.PartRows(4) + 9} {
		want := results.Batch{Cell: &experiment.Cells[0], First: 1}
		for k := range int64(rows) {
			trial := results.Trial{
				Decision: int32(1 + k%4), Steps: k, InitSteps: k % 256, TestSteps: k % 257,
				Observations: k << 40, Messages: 3,
			}
			llr := []float64{0, float64(k), -1 / float64(k+1), 1e300}
			if k%11 == 3 {
				trial.Decision, trial.Outcome, llr = 0, results.Outcome(1+k%2), make([]float64, 4)
			}
			want.Trials, want.LLRs = append(want.Trials, trial), append(want.LLRs, llr...)
		}
		writer, got := must(results.Begin(t.Context(), t.TempDir(), experiment, results.Shard{})), results.Batch{}
		err := errors.Join(writer.Save([]results.Batch{want}), writer.Refresh(t.Context()),
			writer.ReadAll(t.Context(), func(_ *results.Cell, b *results.Batch) error {
				got.Trials, got.LLRs = append(got.Trials, b.Trials...), append(got.LLRs, b.LLRs...)
				return nil
			}), writer.Close())
		if err != nil || !slices.Equal(got.Trials, want.Trials) || !slices.Equal(got.LLRs, want.LLRs) {
			t.Errorf("%d rows do not read back: %v", rows, err)
		}
	}
}
