package rare

import (
	"errors"
	"runtime"
	"testing"
)

// Otherwise the lost repeat would count as one that found no error.
func TestEachReportsAJobThatEndsItsHelper(t *testing.T) {
	idle, begun := make(chan struct{}, 1), make(chan struct{})
	idle <- struct{}{}
	err := Each(WithIdleWorkers(t.Context(), idle), 2, func(k int) error {
		if k == 0 { // keeps the caller busy, so that the helper takes the other
			<-begun
			return nil
		}
		close(begun)
		runtime.Goexit()
		return nil
	})
	if !errors.Is(err, errGoexit) {
		t.Errorf("got %v, want an error that names Goexit", err)
	}
}
