package protocol

import (
	"errors"
	"fmt"
	"path/filepath"
	"reflect"
	"runtime"
	"strings"
)

// misuse is the panic by which a [Self] refuses a call.
type misuse string

// faultOf words a panic, with the line of the user's code that it came from. It
// must be called from the deferred function that recovered it.
func faultOf(cause any) error {
	what := fmt.Sprintf("panic: %v", cause)
	if refused, ok := cause.(misuse); ok {
		what = string(refused)
	}
	callers := make([]uintptr, 64)
	frames := runtime.CallersFrames(callers[:runtime.Callers(2, callers)])
	own := reflect.TypeFor[misuse]().PkgPath()
	for more := true; more; {
		var frame runtime.Frame
		frame, more = frames.Next()
		if strings.HasSuffix(frame.Function, "(*Simulator).Run") || frame.Function == own+".Prepare" {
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
		*err = fmt.Errorf("in the set-up: %w", faultOf(cause))
	}
}
