package fit

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/chernoff/chernoff/theory/random"
	"github.com/chernoff/chernoff/theory/sensor"
)

func TestEveryStudyAsksForTargetsAndALargeOneSparesItsSlowestProtocols(t *testing.T) {
	for _, c := range []struct {
		sensors, labels int
		want            string
	}{
		{1, 2, "sct"},
		{3, 2, "central relay belief dct pairwise cct"},
		{12, 6, "central relay dct pairwise cct"},
		{mostAveraging + 1, 2, "central relay dct pairwise"},
	} {
		stream, text := random.NewKey(1, random.Parameters).Stream(), ""
		for row := range 10 * c.labels {
			for range c.sensors {
				text += fmt.Sprintf("%.3f,", sensor.Gaussian{Mean: float64(row % c.labels), SD: 2}.Sample(&stream))
			}
			text += fmt.Sprintln(row % c.labels)
		}
		s, e := mustFit(t, text, Options{})
		if got := strings.Join(s.protocols, " "); got != c.want {
			t.Errorf("%d sensors and %d labels got the protocols %s, want %s", c.sensors, c.labels, got, c.want)
		}
		if warned := strings.Contains(said(s), "slowest protocols are left out"); warned != (c.sensors > 3) {
			t.Errorf("of %d sensors and %d labels, fit said\n%s\nwant a warning only if some are left out", c.sensors, c.labels, said(s))
		}
		for _, cell := range e.Cells {
			if !slices.Contains(targets, cell.TargetError) {
				t.Fatalf("the cell %s has none of the targets %v", cell.Describe(), targets)
			}
		}
	}
}
