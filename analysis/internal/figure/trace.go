package figure

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/chernoff/chernoff/analysis/internal/chart"
)

// Limits that keep the figure of any trial drawable.
const (
	tracePoints  = 1000
	traceSensors = 24
)

// Trace collects the margins of one replayed trial, for a figure.
type Trace struct {
	sensors map[int]*sensorTrace
	left    map[int]bool // the sensors that did not fit
}

// sensorTrace keeps every stride-th probe, and the last.
type sensorTrace struct {
	kept         []traceStep
	last         traceStep
	seen, stride int
}

type traceStep struct{ step, margin, threshold float64 }

// Add notes a sensor's margin and threshold after a probe.
func (t *Trace) Add(sensor int, step int64, margin, threshold float64) {
	if t.sensors == nil {
		t.sensors, t.left = map[int]*sensorTrace{}, map[int]bool{}
	}
	s := t.sensors[sensor]
	if s == nil && len(t.sensors) == traceSensors {
		t.left[sensor] = true
		return
	}
	if s == nil {
		s = &sensorTrace{stride: 1}
		t.sensors[sensor] = s
	}
	if s.last = (traceStep{float64(step), margin, threshold}); s.seen%s.stride == 0 {
		s.kept = append(s.kept, s.last)
	}
	if s.seen++; len(s.kept) == tracePoints {
		for k := range tracePoints / 2 {
			s.kept[k] = s.kept[2*k]
		}
		s.kept, s.stride = s.kept[:tracePoints/2], 2*s.stride
	}
}

// Figure draws each sensor's margin against its threshold. It marks the step of
// the first decision, unless that is 0.
func (t *Trace) Figure(title string, decidedAt int64) *Figure {
	var panels []chart.Panel
	for _, sensor := range slices.Sorted(maps.Keys(t.sensors)) {
		margin, threshold := chart.Series{Label: "leader's margin", Style: chart.Plain}, chart.Series{Label: "its threshold", Colour: 1, Style: chart.Dashed}
		for _, at := range slices.Compact(append(t.sensors[sensor].kept, t.sensors[sensor].last)) {
			margin.Points = append(margin.Points, chart.Point{X: at.step, Y: at.margin, Low: math.NaN(), High: math.NaN()})
			threshold.Points = append(threshold.Points, chart.Point{X: at.step, Y: at.threshold, Low: math.NaN(), High: math.NaN()})
		}
		panels = append(panels, Short(chart.Panel{Y: chart.Axis{Label: fmt.Sprintf("sensor %d, nats", sensor)}, Series: []chart.Series{margin, threshold}}))
	}
	if len(panels) == 0 {
		panels = append(panels, Short(chart.Panel{Y: chart.Axis{Label: "no probes"}}))
	}
	f := Sweep{Name: "step", Axis: chart.Axis{Label: "step", Whole: true}}.Figure("replay", chart.Clean(title), "", panels...)
	for k := 0; k < len(panels) && decidedAt > 0; k++ {
		panels[k].Rules, f.Chart.Note = []chart.Rule{{Vertical: true, At: float64(decidedAt)}}, "The vertical line is the first decision."
	}
	if len(t.left) > 0 {
		f.Chart.Note += fmt.Sprintf(" %d more sensors are not shown; choose them with --sensor.", len(t.left))
	}
	return f
}
