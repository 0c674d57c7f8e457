package estimate_test

import (
	"context"
	"flag"

	"github.com/chernoff/chernoff/bench/protocol"
	"github.com/chernoff/chernoff/bench/protocol/internal/engine"
	"github.com/chernoff/chernoff/bench/protocol/internal/enginetest"
	"github.com/chernoff/chernoff/theory/random"
)

// Property tests repeat, unless -rapid.seed asks for other cases.
func init() { _, _ = flag.Set("rapid.seed", "1"), flag.Set("rapid.nofailfile", "true") }

var (
	bands           = enginetest.Bands
	graphOf         = enginetest.GraphOf
	setting         = enginetest.Setting
	simulatorOf     = enginetest.SimulatorOf
	anySetting      = enginetest.AnySetting
	watch           = enginetest.Watch
	scriptedSetting = enginetest.Scripted
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func estimateError(ctx context.Context, c engine.Config, truth int, target float64, key random.Key) (protocol.ErrorEstimate, error) {
	return protocol.EstimateError(ctx, protocol.Config(c), truth, target, key)
}
