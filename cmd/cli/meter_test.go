package cli

import (
	"testing"
	"time"

	"github.com/chernoff/chernoff/bench"
)

func TestTimeIsLeftForAsLongAsWorkIs(t *testing.T) {
	for progress, want := range map[bench.Progress]string{
		{Total: 2}:                            "time left unknown",
		{Done: 1, Total: 2, Fraction: 0.25}:   "30s left",
		{Done: 1, Total: 2, Fraction: 0.9999}: "1s left",
		{Done: 1, Total: 2, Fraction: 1}:      "1s left",
		{Done: 2, Total: 2, Fraction: 1}:      "0s left",
		{Total: 2, Fraction: 1e-300}:          "2500000h0m0s left",
	} {
		if got := timeLeft(10*time.Second, progress); got != want {
			t.Errorf("%+v: %q, want %q", progress, got, want)
		}
	}
}
