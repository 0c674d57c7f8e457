package builtin

import (
	"flag"

	"github.com/chernoff/chernoff/bench/protocol/internal/enginetest"
)

// Property tests repeat, unless -rapid.seed asks for other cases.
func init() { _, _ = flag.Set("rapid.seed", "1"), flag.Set("rapid.nofailfile", "true") }

var (
	bands       = enginetest.Bands
	graphOf     = enginetest.GraphOf
	setting     = enginetest.Setting
	simulatorOf = enginetest.SimulatorOf
	play        = enginetest.Play
	anySetting  = enginetest.AnySetting
	watch       = enginetest.Watch
	allNames    = enginetest.Names
	lawsLike    = enginetest.LawsLike
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}
