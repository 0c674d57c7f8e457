package analysis_test

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/chernoff/chernoff/analysis"
	"github.com/chernoff/chernoff/analysis/table"
)

// BenchmarkCompare ranks and writes a study that has been read. Ten times the competitors, or the
// instances, should take about ten times as long.
func BenchmarkCompare(b *testing.B) {
	for _, size := range [][2]int{{200, 1}, {2000, 1}, {2, 100}, {2, 1000}} {
		b.Run(fmt.Sprintf("competitors=%d/instances=%d", size[0], size[1]), func(b *testing.B) {
			var deltas []string
			for k := range size[0] {
				deltas = append(deltas, fmt.Sprint(float64(k)/float64(size[0])))
			}
			study := must(analysis.Read(b.Context(), simulate(b, fmt.Sprintf(
				"trials = 200\ninstances = %d\n[model]\nfamily = 'gaussian'\nmean = [[[0], [1]]]\n"+
					"[grid]\nprotocol = 'triggered'\nsensors = 1\ndelta = [%s]\ncost = [0.9, 0.2]\n", size[1], strings.Join(deltas, ", ")))))
			for b.Loop() {
				comparison := must(study.Compare(0.15))
				for _, format := range []table.Format{table.Brief, table.CSV, table.LaTeX} {
					must(comparison.Write(io.Discard, format))
				}
			}
		})
	}
}
