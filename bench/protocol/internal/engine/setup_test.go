package engine_test

import (
	"flag"

	_ "github.com/chernoff/chernoff/bench/protocol/internal/builtin" // registers the protocols
	"github.com/chernoff/chernoff/bench/protocol/internal/enginetest"
)

// Property tests repeat, unless -rapid.seed asks for other cases.
func init() { _, _ = flag.Set("rapid.seed", "1"), flag.Set("rapid.nofailfile", "true") }

var (
	bands           = enginetest.Bands
	setting         = enginetest.Setting
	simulatorOf     = enginetest.SimulatorOf
	play            = enginetest.Play
	watch           = enginetest.Watch
	allNames        = enginetest.Names
	lawsLike        = enginetest.LawsLike
	scriptedSetting = enginetest.Scripted
	lawsByFamily    = enginetest.LawsByFamily
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
