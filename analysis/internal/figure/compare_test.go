package figure

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/chernoff/chernoff/analysis/internal/chart"
	"github.com/chernoff/chernoff/analysis/internal/ranking"
	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/analysis/internal/studytest"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
	"github.com/chernoff/chernoff/theory"
)

// sweptStudy has errors of 1/5 and 1/50 at its two costs, but 1/50 at both for cct.
// A larger delta takes longer, and sends less.
func sweptStudy(t *testing.T) *study.Totals {
	t.Helper()
	spec := studytest.Coin(0.5, 4)
	block := &spec.Grid[0]
	block.Protocol = []string{"central", "cct", "dct", "triggered"}
	block.Topology, block.Sensors = []string{"path"}, []int{2}
	block.Erasure, block.Parameters = []float64{0, 0.1}, map[string][]float64{"delta": {4, 0, 2}}
	return studytest.Invent(t, spec, 1000, func(c *experiments.Cell, k int) (results.Trial, float64) {
		trial, llr := studytest.Sound(2)(c, k)
		if k%50 == 0 || k%5 == 0 && c.LogInvCost < 1 && c.Protocol != "cct" {
			studytest.Wrongly(&trial, &llr)
		}
		delta, _ := c.Parameters.Value("delta")
		trial.Steps, trial.TestSteps = trial.Steps+int64(delta), trial.TestSteps+int64(delta)
		if c.Protocol != "central" {
			trial.Messages = 20 - 2*int64(delta)
		}
		return trial, llr
	})
}

func compared(cs study.Cells, levels ...ranking.Level) map[string]*Figure {
	figures, _ := OfRankings(cs, ranking.Rankings(ranking.Problems(cs), levels, nil))
	byName := map[string]*Figure{}
	for _, f := range figures {
		byName[f.Name] = f
	}
	return byName
}

func TestAProtocolKeepsItsColourAndMarker(t *testing.T) {
	s, level := sweptStudy(t), ranking.Level{Error: 0.05}
	var figures []*Figure
	for _, without := range []string{"", "central", "cct"} {
		cs := s.Cells.Where(func(c *study.Cell) bool { return c.Protocol != without })
		for _, f := range compared(cs, level) {
			figures = append(figures, f)
		}
	}
	lossless := s.Cells.Where(func(c *study.Cell) bool { return c.Erasure <= 0 })
	lines := Lines(lossless, "protocol")
	figures = append(figures, Risk("all", "", lines), Risk("alone", "", lines[2:3]))
	for _, f := range figures {
		for _, series := range f.Chart.Panels[0].Series {
			name := cmp.Or(series.Name, series.Label)
			protocol := strings.TrimSuffix(strings.Fields(name)[0], ",")
			lossy := strings.Contains(name, "ε = 0.1")
			if got, want := (pen{series.Colour, series.Marker}), shippedPens[protocol]; got != want {
				t.Errorf("in %s, %s has the pen %v; want %v", f.Name, name, got, want)
			}
			if series.Hollow != lossy || (series.Dashes > 0) != lossy {
				t.Errorf("in %s, %s has hollow = %v and dashes %d", f.Name, name, series.Hollow, series.Dashes)
			}
		}
	}
}

func TestNoTwoProtocolsShareAPen(t *testing.T) {
	var names []string
	for _, scheme := range theory.Schemes() {
		names = append(names, scheme.Name)
	}
	for _, baseline := range theory.Baselines().Protocols {
		names = append(names, baseline.Name)
	}
	if len(names) != len(shippedPens) {
		t.Errorf("the shipped protocols are %v, and their pens %v", names, shippedPens)
	}
	for k := range len(ownColours) * len(ownMarkers) {
		names = append(names, fmt.Sprint("mine", k))
	}
	owners := map[pen]string{}
	for k := range chart.Colours {
		owners[pen{k, chart.Disc + chart.Marker(k)}] = "a setting"
	}
	for name, pen := range pensFor(names) {
		if other, taken := owners[pen]; taken {
			t.Errorf("%s and %s share the pen %v", name, other, pen)
		}
		owners[pen] = name
	}
}

func TestTimeAgainstMessagesJoinsAParameterAndMarksLimits(t *testing.T) {
	cs, level := sweptStudy(t).Cells, ranking.Level{Error: 0.05}
	f := compared(cs, level)["time-messages"]
	var got []string
	for _, s := range f.Chart.Panels[0].Series {
		atMost := s.Points[0].Limit == chart.YAtMost
		got = append(got, fmt.Sprintf("%s|%s|joined %v|limit %v", s.Label, s.Tag, s.Joined, atMost))
		standings := ranking.Problems(cs)[0].At(level)
		at := slices.IndexFunc(standings, func(r *ranking.Standing) bool { return r.Competitor.Name == s.Name })
		printed := standings[at]
		if p := s.Points[0]; p.Y != printed.Steps.Value || p.Low != printed.StepsLow || p.High != printed.StepsHigh {
			t.Errorf("%s is drawn at %+v, but the table has %+v", s.Name, p, printed.StepsInterval())
		}
	}
	want := []string{
		"cct||joined false|limit true",
		"||joined false|limit true",
		"central|no messages counted|joined false|limit false",
		"dct||joined false|limit false",
		"||joined false|limit false",
		"triggered, by delta|0|joined false|limit false",
		"triggered, by delta|2|joined true|limit false",
		"triggered, by delta|4|joined true|limit false",
		"|0|joined false|limit false",
		"|2|joined true|limit false",
		"|4|joined true|limit false",
	}
	if !slices.Equal(got, want) {
		t.Errorf("the series are\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
	if keys := f.Chart.Keys; len(keys) != 1 || keys[0].Label != "hollow: erasures, ε = 0.1" {
		t.Errorf("the keys are %+v; want one for the series that have no label", keys)
	}
	var data strings.Builder
	if err := f.Write(&data, "csv"); err != nil || strings.Count(data.String(), ",value at most\n") != 2 {
		t.Errorf("want two rows whose value is an upper limit; got %v and\n%s", err, &data)
	}
}

func TestStoppingTimeStatesTheRealErrors(t *testing.T) {
	// At 0.15 cct is at its only error, 0.02, and the others are nearest to the cost whose error is 0.2.
	note := chart.PlainText(compared(sweptStudy(t).Cells, ranking.Level{Error: 0.15})["stopping-time"].Chart.Note)
	if want := "from about 10^−2 to about 10^−1"; !strings.Contains(note, want) {
		t.Errorf("the note is %q; want it to say %q", note, want)
	}
}

func TestOnlyRankedTimesAreDrawn(t *testing.T) {
	figures := compared(sweptStudy(t).Cells, ranking.Level{Error: 0.05}, ranking.Level{Error: 1e-9})
	for name, want := range map[string]bool{
		"time-error": true, "time-messages-at-0.05": true, "stopping-time-at-0.05": true,
		"time-messages-at-1e-9": false, "stopping-time-at-1e-9": false,
	} {
		if got := figures[name] != nil; got != want {
			t.Errorf("the figure %s is drawn: %v; want %v", name, got, want)
		}
	}
}

func TestAParameterKeepsItsNameInAFiguresData(t *testing.T) {
	var data strings.Builder
	f := Sweep{Name: "limit"}.Figure("", "", "", chart.Panel{})
	const want = "quantity,series,limit,value,low,high,trials,truncated,point_limit\n"
	if err := f.Write(&data, "csv"); err != nil || data.String() != want {
		t.Errorf("got %v and the header %q; want %q", err, &data, want)
	}
}

func TestAnErasureSweepHasOneCurveForEachCompetitor(t *testing.T) {
	var got []string
	for _, s := range compared(sweptStudy(t).Cells, ranking.Level{Error: 0.05})["time-erasure"].Chart.Panels[0].Series {
		got = append(got, fmt.Sprintf("%s: %d points, across %v", s.Name, len(s.Points), s.Style == chart.Across))
	}
	want := []string{
		"cct: 2 points, across false", "central: 1 points, across true", "dct: 2 points, across false",
		"triggered (delta = 0): 2 points, across false", "triggered (delta = 2): 2 points, across false",
		"triggered (delta = 4): 2 points, across false",
	}
	if !slices.Equal(got, want) {
		t.Errorf("the curves are\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
	}
}

func TestOneFarCurveDoesNotSetTheErrorAxis(t *testing.T) {
	panel := chart.Panel{Rules: []chart.Rule{{At: -6}}}
	for _, end := range []float64{-7, -40, -12} {
		panel.Series = append(panel.Series, chart.Series{Points: []chart.Point{{X: -1}, {X: end}}})
	}
	if from := *farthestError(panel); from != -13 {
		t.Errorf("with curves that end at -7, -12 and -40, the axis starts at %v; want -13", from)
	}
	panel.Series = panel.Series[:2]
	if from := *farthestError(panel); from != -9 {
		t.Errorf("with curves that end at -7 and -40, the axis starts at %v; want -9, three decades past the target", from)
	}
}
