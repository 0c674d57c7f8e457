package engine

import (
	"errors"
	"fmt"
	"path/filepath"
	"reflect"
	"runtime"
	"strings"
)

// Misuse is the panic by which a [Self] refuses a call.
type Misuse string

// FaultOf words a panic, with the line of the user's code that it came from. It
// must be called from the deferred function that recovered it.
func FaultOf(cause any) error {
	what := fmt.Sprintf("panic: %v", cause)
	if refused, ok := cause.(Misuse); ok {
		what = string(refused)
	}
	callers := make([]uintptr, 64)
	frames := runtime.CallersFrames(callers[:runtime.Callers(2, callers)])
	engine := reflect.TypeFor[Misuse]().PkgPath()
	own := strings.TrimSuffix(engine, "/internal/engine") // package protocol, and all below it
	for more := true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		if strings.HasSuffix(frame.Function, "(*Simulator).Run") || frame.Function == engine+".Prepare" {
			break // what lies beyond only called us
		}
		ours := strings.HasPrefix(frame.Function, own+".") || strings.HasPrefix(frame.Function, own+"/")
		if !ours && !strings.HasPrefix(frame.Function, "runtime.") {
			return fmt.Errorf("%s, at %s:%d", what, filepath.Base(frame.File), frame.Line)
		}
	}
	return errors.New(what)
}

// recoverFault turns a panic in set-up code into an error.
func recoverFault(err *error) {
	if cause := recover(); cause != nil {
		*err = fmt.Errorf("in the set-up: %w", FaultOf(cause))
	}
}

// RecoverPolicyFault turns a panic in a user's policy into an error. It must be deferred.
func RecoverPolicyFault(err *error) {
	if cause := recover(); cause != nil {
		*err = FaultOf(cause)
	}
}
