package portable

import (
	"math"
	"testing"

	"pgregory.net/rapid"
)

func TestAgreesWithPackageMath(t *testing.T) {
	for name, f := range map[string]struct {
		ours, theirs func(float64) float64
		low, high    float64
	}{"Log": {Log, math.Log, 1e-300, 1e300}, "RoundedLog": {RoundedLog, math.Log, 1e-300, 1e300},
		"Log1p": {Log1p, math.Log1p, -0.999, 1e6}, "Exp": {Exp, math.Exp, -700, 700}} {
		t.Run(name, rapid.MakeCheck(func(t *rapid.T) {
			for _, x := range rapid.SliceOfN(rapid.Float64Range(f.low, f.high), 100, 100).Draw(t, "x") {
				if got, want := f.ours(x), f.theirs(x); math.Abs(got-want) > 4*0x1p-52*math.Abs(want) {
					t.Fatalf("at %v got %v, want %v", x, got, want)
				}
			}
		}))
	}
}

func TestEdges(t *testing.T) {
	for k, pair := range [][2]float64{
		{Log(1), 0}, {Log(0), math.Inf(-1)}, {RoundedLog(0.01), -4.605170185988091}, {RoundedLog(1e-8), -18.420680743952367}, {RoundedLog(0.05), -2.995732273553991}, {Log(0x1p-1074), -1074 * math.Ln2},
		{Log1p(-1), math.Inf(-1)}, {Exp(0), 1}, {Exp(-1e5), 0}, {Exp(720), math.Inf(1)},
	} {
		if pair[0] != pair[1] {
			t.Errorf("case %d: got %v, want %v", k, pair[0], pair[1])
		}
	}
}
