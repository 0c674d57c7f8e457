package layout_test

import (
	"math"
	"testing"

	"github.com/chernoff/chernoff/analysis/internal/layout"
	"github.com/chernoff/chernoff/analysis/internal/ranking"
	"github.com/chernoff/chernoff/analysis/internal/stats"
)

func TestFiguresKeepTheDigitsThatMatter(t *testing.T) {
	for want, figure := range map[string][3]float64{
		"3.34 ± 0.11":      {3.3412, 3.23, 3.45},
		"7.0 ± 2.9":        {7.04, 4.7, 9.92},
		"1239 ± 37":        {1238.6, 1202, 1275.6},
		"4.02 ± 0.01":      {4.0189, 4.018, 4.02},
		"3.75 (2.48–3.78)": {3.754, 2.482, 3.781},
		"22 (21–22)":       {22, 21, 22},
		"1":                {1, 1, 1},
		"17.123":           {17.1234, math.NaN(), math.NaN()},
		"":                 {math.NaN(), math.NaN(), math.NaN()},
	} {
		if got := layout.FigureText(stats.Interval{Value: figure[0], Low: figure[1], High: figure[2]}, ranking.Equal); got != want {
			t.Errorf("%v is written %q, want %q", figure, got, want)
		}
	}
}
