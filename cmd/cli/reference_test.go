package cli

import (
	"cmp"
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// referenceCell is what a separate implementation found for one cell.
type referenceCell struct {
	Cell              map[string]json.RawMessage
	Bounds, Ranges    map[string][2]float64
	Applies           map[string]bool
	Summary           map[string]struct{ Mean, SD, Trials float64 }
	WeightedErrorRate float64   `json:"weighted_error_rate"`
	LogError          []float64 `json:"log_error"` // with its standard error
	Precision         float64   // the relative error that the case asks for, if not 0.05
}

func (r record) number(column string) float64 {
	value, err := strconv.ParseFloat(r[column], 64)
	if err != nil {
		return math.NaN()
	}
	return value
}

func (c *referenceCell) matches(row record) bool {
	for axis, want := range c.Cell {
		number, err := strconv.ParseFloat(string(want), 64)
		same := math.Abs(row.number(axis)-number) <= 1e-9*math.Abs(number)
		if isText := err != nil; isText {
			same = strconv.Quote(row[axis]) == string(want)
		}
		if !same {
			return false
		}
	}
	onlyInRow := func(axis string) bool { return c.Cell[axis] == nil && row.number(axis) > 0 }
	return !slices.ContainsFunc([]string{"reals", "bits", "erasure"}, onlyInRow)
}

func TestReferenceCases(t *testing.T) {
	var cases map[string][]referenceCell
	err := json.Unmarshal(must(os.ReadFile("testdata/reference/expected.json")), &cases)
	if err != nil || len(cases) == 0 {
		t.Fatalf("expected.json gave %d cases and the error %v, want some cases", len(cases), err)
	}
	for name, cells := range cases {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			file, dir := filepath.Join("testdata/reference", name+".toml"), t.TempDir()
			call(t, "run", file, "--out", dir)
			bounds, summary := callCSV(t, "bounds", file), callCSV(t, "summarize", dir)
			for _, cell := range cells {
				cell.compareBounds(t, bounds)
				cell.compareSummary(t, summary[slices.IndexFunc(summary, cell.matches)])
			}
		})
	}
}

func (c *referenceCell) compareBounds(t *testing.T, rows []record) {
	t.Helper()
	named := map[string]record{}
	for _, row := range rows {
		if c.matches(row) {
			named[strings.TrimSuffix(row["name"]+"/"+row["form"], "/")] = row
		}
	}
	for name, want := range c.Bounds {
		if got := named[name].number("value"); !(got >= want[0] && got <= want[1]) {
			t.Errorf("%s: %s = %v, want %v", c.Cell, name, got, want)
		}
	}
	for name, want := range c.Applies {
		if got := named[name]["applies"]; got != strconv.FormatBool(want) {
			t.Errorf("%s: %s applies = %q, want %v", c.Cell, name, got, want)
		}
	}
}

func (c *referenceCell) compareSummary(t *testing.T, row record) {
	t.Helper()
	require := func(column string, low, high float64) {
		if got := row.number(column); !(got >= low && got <= high) {
			t.Errorf("%s: %s = %v, want %v to %v", c.Cell, column, got, low, high)
		}
	}
	for column, want := range c.Ranges {
		require(column, want[0], want[1])
	}
	for column, want := range c.Summary {
		variance := 1 / row.number("trials")
		if want.Trials > 0 {
			variance += 1 / want.Trials
		}
		slack := 4.5 * want.SD * math.Sqrt(variance)
		if column != "error_rate" {
			slack += 0.002 // for events too rare for the reference's deviation to show
		}
		require(column, want.Mean-slack, want.Mean+slack)
	}
	if c.LogError != nil {
		slack := 4.5 * math.Hypot(row.number("se_log_error"), c.LogError[1])
		require("log_error", c.LogError[0]-slack, c.LogError[0]+slack)
		require("se_log_error", 0, cmp.Or(c.Precision, 0.05))
	}
	if exact := c.WeightedErrorRate; exact > 0 {
		slack := min(0.05*exact, 4.5*row.number("se_weighted_error_rate")+1e-5*exact)
		require("weighted_error_rate", exact-slack, exact+slack)
	}
}
