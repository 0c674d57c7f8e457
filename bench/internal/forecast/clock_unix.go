//go:build unix

package forecast

import "syscall"

// Clock returns the processor time of this process so far, in nanoseconds.
func Clock() float64 {
	var usage syscall.Rusage
	_ = syscall.Getrusage(syscall.RUSAGE_SELF, &usage) // it fails only on a wrong argument
	return float64(usage.Utime.Nano() + usage.Stime.Nano())
}
