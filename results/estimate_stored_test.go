package results_test

import (
	"errors"
	"math"
	"regexp"
	"strings"
	"testing"

	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
	"github.com/chernoff/chernoff/theory/estimator"
)

func TestReleasedEstimatesGiveTheirReasonAndNoUndecidedChance(t *testing.T) {
	for _, cell := range must(results.Open(t.Context(), "testdata/tempered/run")).Cells {
		want := map[string]estimator.Reason{"central": estimator.TooSmall}[cell.Protocol]
		if got := cell.ReasonForNoEstimate(); got != want || cell.Estimate.MeasuresUndecided() {
			t.Errorf("%s has the estimate %+v, want the reason %d and no undecided chance",
				cell.Describe(), cell.Estimate, want)
		}
	}
}

func TestEstimatesKeepTheirReasonWhateverTheWordingAndTheirUndecidedChance(t *testing.T) {
	w := must(results.Begin(t.Context(), t.TempDir(), must(experiments.LoadShipped("anomaly")), results.Shard{}))
	saved := []results.CellEstimate{
		{Cell: w.Cells[0], Estimate: &results.ErrorEstimate{
			Status: results.Abandoned, Note: "other words", Reason: estimator.ChainsStuck, LogUndecided: math.NaN(),
		}},
		{Cell: w.Cells[1], Estimate: &results.ErrorEstimate{Status: results.Precise, LogUndecided: -7, UndecidedSE: 0.1}},
	}
	if err := errors.Join(w.SaveEstimates(saved), w.Refresh(t.Context()), w.Close()); err != nil {
		t.Fatal(err)
	}
	if got := w.Cells[0].Estimate; got.Reason != estimator.ChainsStuck || got.MeasuresUndecided() {
		t.Errorf("the abandoned estimate reads back as %+v, want its reason and no undecided chance", got)
	}
	if got := w.Cells[1].Estimate; *got != (results.ErrorEstimate{
		Status: results.Precise, Method: estimator.Particles, LogUndecided: -7, UndecidedSE: 0.1,
	}) {
		t.Errorf("the estimate reads back as %+v, want what was saved", got)
	}
	var table strings.Builder
	err := w.ExportEstimates(&table, results.CSV, results.ExportOptions{})
	if want := `,method,log_undecided,se_log_undecided\n.*,particles,,\n.*,particles,-7.0,0.1\n$`; err != nil ||
		!regexp.MustCompile(want).MatchString(table.String()) {
		t.Errorf("the estimates export as\n%s\nwith the error %v, want a match of %s", &table, err, want)
	}
}
