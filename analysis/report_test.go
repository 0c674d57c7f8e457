package analysis_test

import (
	"fmt"
	"io"
	"strings"
	"testing"

	"github.com/chernoff/chernoff/analysis"
)

// BenchmarkReport writes the page of a study that has been read. Ten times the competitors, or the
// instances, should take at most 15 times as long. Each value of delta is a curve with a tag.
func BenchmarkReport(b *testing.B) {
	for _, size := range [][2]int{{50, 1}, {500, 1}, {2, 50}, {2, 500}} {
		b.Run(fmt.Sprintf("competitors=%d/instances=%d", size[0], size[1]), func(b *testing.B) {
			var deltas []string
			for k := range size[0] {
				deltas = append(deltas, fmt.Sprint(2*float64(k)/float64(size[0])))
			}
			const experiment = "trials = 100\ninstances = %d\n[model]\nfamily = 'gaussian'\nmean = [[[0], [1]]]\n" +
				"[grid]\nprotocol = 'triggered'\nsensors = 1\ndelta = [%s]\ncost = [0.9, 0.3, 0.1]\n"
			study := must(analysis.Read(b.Context(), simulate(b, fmt.Sprintf(experiment, size[1], strings.Join(deltas, ", ")))))
			for b.Loop() {
				if err := study.WriteReportAt(b.Context(), io.Discard, 0.15); err != nil {
					b.Fatal(err)
				}
			}
		})
	}
}
