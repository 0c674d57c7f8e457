package rare

import (
	"cmp"
	"context"
	"errors"
	"sync"
	"sync/atomic"
)

var errGoexit = errors.New("a protocol or policy ended its goroutine with runtime.Goexit, as t.Fatal does")

type idleWorkersKey struct{}

// WithIdleWorkers lets [Each] borrow workers that have nothing else to do. Each
// token in the channel stands for one, and is put back after use.
func WithIdleWorkers(ctx context.Context, idle chan struct{}) context.Context {
	return context.WithValue(ctx, idleWorkersKey{}, idle)
}

// Each calls job(0) to job(count − 1), and returns the error of the first that fails.
// The jobs run on the calling goroutine, and on any idle workers of the context. So
// they must not depend on each other or on their order, and must recover their own panics.
func Each(ctx context.Context, count int, job func(k int) error) error {
	idle, _ := ctx.Value(idleWorkersKey{}).(chan struct{})
	errs := make([]error, count)
	var next atomic.Int64
	var helpers sync.WaitGroup
	var work func()
	work = func() {
		for k := int(next.Add(1)) - 1; k < count; k = int(next.Add(1)) - 1 {
			if k+1 < count {
				select {
				case token := <-idle:
					helpers.Go(func() { work(); idle <- token })
				default:
				}
			}
			errs[k] = errGoexit // unless the job returns
			errs[k] = job(k)
			if errs[k] != nil {
				next.Store(int64(count)) // start no more
			}
		}
	}
	work()
	helpers.Wait()
	return cmp.Or(errs...)
}
