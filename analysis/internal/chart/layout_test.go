package chart

import (
	"math"
	"testing"
)

func TestAFarCurveRunsOffThePanel(t *testing.T) {
	near := []Point{{X: -2, Y: 1}, {X: -8, Y: 4}}
	long := []Point{{X: -2, Y: 1}, {X: -102, Y: 1e10}, {X: -200, Y: 1e11}}
	far := []Point{{X: -50, Y: 7}, {X: -90, Y: 9}}
	f := &Figure{
		X:      Axis{Log: true, Exponents: true, From: new(-10.0)},
		Panels: []Panel{{Y: Axis{Log: true}, Series: []Series{{Points: near}, {Points: long}, {Points: far}}}},
	}
	x := f.bottomScale()
	if x.low > -10 || x.low < -11 {
		t.Fatalf("the axis starts at %v; want just before -10", x.low)
	}
	series := f.within(x).Panels[0].Series
	if len(series[0].Points) != 2 || len(f.Panels[0].Series[1].Points) != 3 {
		t.Errorf("a curve within the panel, or the figure's own data, has lost points")
	}
	end, want := series[1].Points[len(series[1].Points)-1], math.Pow(10, (-2-x.low)/10)
	if end.X != x.low || math.Abs(end.Y/want-1) > 1e-9 || !end.cut {
		t.Errorf("the long curve ends at %+v; want no marker, at %v, %v", end, x.low, want)
	}
	if got := series[2].Points; len(got) != 1 || got[0] != (Point{X: -10, Y: 7, Limit: XAtMost}) {
		t.Errorf("the far curve is drawn as %+v; want its first time, with an error of at most 1e-10", got)
	}
}
