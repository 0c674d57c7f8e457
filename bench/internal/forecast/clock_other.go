//go:build !unix

package forecast

import "time"

var started = time.Now()

// Clock returns nanoseconds of real time, since Windows counts processor time too coarsely for a pilot.
func Clock() float64 { return float64(time.Since(started)) }
