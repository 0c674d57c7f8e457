package figure

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"github.com/chernoff/chernoff/analysis/internal/studytest"
	"github.com/chernoff/chernoff/experiments"
)

func TestABoundIsNeverDrawnWhereItDoesNotApply(t *testing.T) {
	spec := studytest.Coin(9)
	spec.Grid[0].Protocol, spec.Grid[0].Sensors, spec.Grid[0].Bits = []string{"dct"}, []int{4}, []int{2, 4, 6, 8}
	figures, _, err := OfRun(t.Context(), studytest.Invent(t, spec, 1000, studytest.Sound(2)), "")
	if err != nil {
		t.Fatal(err)
	}
	panel := figures[0].Chart.Panels[0]
	for _, point := range panel.Series[1].Points {
		if applies := point.X >= 6; math.IsNaN(point.Y) == applies { // f < I needs Q > L
			t.Errorf("%+v", point)
		}
	}
	if len(panel.Rules) != 1 || panel.Rules[0].At != 6 {
		t.Errorf("rules %+v", panel.Rules)
	}
}

func TestEachBlockIsPlottedAlongItsOwnAxis(t *testing.T) {
	spec := studytest.Coin(3, 9, 27)
	spec.Grid[0].Protocol = []string{"dct"}
	spec.Grid = append(spec.Grid, experiments.Block{Protocol: []string{"dct"}, LogInvCost: []float64{5}, Bits: []int{4, 6, 8, 10, 12}})
	figures, _, err := OfRun(t.Context(), studytest.Invent(t, spec, 1000, studytest.Sound(2)), "")
	var got []string
	for _, f := range figures {
		got = append(got, fmt.Sprint(f.xName, len(f.Chart.Panels[0].Series[0].Points)))
	}
	if want := []string{"bits5", "log_inv_cost3", "cost3"}; err != nil || !slices.Equal(got, want) {
		t.Errorf("got %v, %v; want %v", got, err, want)
	}
}
