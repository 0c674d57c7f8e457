// Package cli is the chernoff command: its flags, its printing and its exit
// status. A program that calls [Main] has every command.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"sync"
	"syscall"

	"github.com/chernoff/chernoff/experiments"
)

// Exit statuses.
const (
	exitCheckFailed = 1
	exitBadInput    = 2
	exitFailure     = 3
	exitInterrupted = 130
)

// Main runs the command line of the process, and exits.
func Main() {
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signals = append(signals, syscall.SIGHUP)
	}
	ctx, stop := signal.NotifyContext(context.Background(), signals...)
	context.AfterFunc(ctx, stop) // a second signal kills at once
	os.Exit((&app{stdout: os.Stdout, stderr: os.Stderr}).execute(ctx, os.Args[1:]))
}

// app is one call of the program.
type app struct {
	stdout, stderr io.Writer
	// started says that the arguments were accepted.
	started bool
	// saving is held while an interrupt must wait for work to be saved.
	saving sync.Mutex
	// where and prior are the flags of those names, if the command has them.
	where conditions
	prior []float64
}

// checkFailed is an error for which the exit status is 1.
type checkFailed string

func (e checkFailed) Error() string { return string(e) }

func usageError(format string, args ...any) error {
	return &experiments.Error{Problem: fmt.Sprintf(format, args...)}
}

// execute runs a command line, and returns the exit status.
func (a *app) execute(ctx context.Context, args []string) int {
	root := a.rootCommand()
	root.SetArgs(args)
	done := make(chan error, 1)
	go func() { done <- root.ExecuteContext(ctx) }()
	var err error
	select {
	case err = <-done:
	case <-ctx.Done(): // whatever is not saving can simply be abandoned
		a.saving.Lock()
		err = ctx.Err()
	}
	return a.exitStatus(err)
}

func (a *app) exitStatus(err error) int {
	switch {
	case err == nil:
		return 0
	case errors.Is(err, context.Canceled):
		fmt.Fprintln(a.stderr, "chernoff: interrupted")
		return exitInterrupted
	}
	fmt.Fprintln(a.stderr, "chernoff:", err)
	if _, failed := errors.AsType[checkFailed](err); failed {
		return exitCheckFailed
	}
	if _, bad := errors.AsType[*experiments.Error](err); bad {
		return exitBadInput
	}
	if !a.started {
		fmt.Fprintln(a.stderr, "Add --help to see how the command is used.")
		return exitBadInput
	}
	return exitFailure
}

// protect runs work that writes files, and that must itself heed the context.
// An interrupt waits for it, so an error in saving is reported here.
func (a *app) protect(ctx context.Context, work func() error) error {
	a.saving.Lock()
	defer a.saving.Unlock()
	err := work()
	if ctx.Err() != nil && err != nil && !errors.Is(err, context.Canceled) {
		fmt.Fprintln(a.stderr, "chernoff:", err)
	}
	return err
}

func (a *app) say(format string, args ...any) { fmt.Fprintf(a.stderr, format+"\n", args...) }

func (a *app) warn(warnings ...string) {
	for _, warning := range warnings {
		a.say("warning: %s", warning)
	}
}
