package cli

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/chernoff/chernoff/bench"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
)

const (
	defaultRuns = "results/runs"
	maxWorkers  = 4096
	maxShards   = 100_000
)

func (a *app) runCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "run FILE",
		Short: "Run the trials that a folder still lacks",
		Long: `Run an experiment's trials, and then any error estimates, into a run folder.
If it has targets in place of costs, first find the thresholds that meet them.
Ctrl-C saves what is finished. Run the same command again to resume: it computes
only what is missing or damaged, or what you have added to the file.`,
		Example: `  chernoff run mine.toml
  chernoff run dct --out runs/dct --workers 4
  chernoff run mine.toml --out runs/mine --shard 2/8
  chernoff run mine.toml --redo mine   # after editing the protocol mine
  chernoff run runs/mine               # resume from the folder's own manifest`,
		Args: arguments(1, 1),
	}
	out := cmd.Flags().String("out", "", "the run folder `DIR` (default "+defaultRuns+"/NAME)")
	workers, shard := workersFlag(cmd), new(shardFlag)
	cmd.Flags().Var(shard, "shard", "do only share I of N, counted from 1")
	redo := cmd.Flags().StringSlice("redo", nil,
		"first discard the trials, thresholds and estimates of this `PROTOCOL`; may be repeated")
	cmd.RunE = func(cmd *cobra.Command, args []string) error {
		experiment, err := a.load(args[0])
		if err == nil && cmd.Flags().Changed("redo") {
			dir := folderFor(*out, args[0], experiment)
			experiment, err = a.discard(cmd.Context(), experiment, dir, *redo, results.Shard(*shard))
		}
		if err != nil {
			return err
		}
		options := bench.Options{Workers: int(*workers), Shard: results.Shard(*shard)}
		return a.run(cmd.Context(), experiment, folderFor(*out, args[0], experiment), options)
	}
	return cmd
}

func folderFor(out, file string, experiment *experiments.Experiment) string {
	switch name := experiment.Spec.Name; {
	case out != "":
		return out
	case isRunFolder(file):
		return file
	case strings.Trim(name, ".") == "":
		return filepath.Join(defaultRuns, "experiment")
	default:
		return filepath.Join(defaultRuns, name)
	}
}

func (a *app) run(ctx context.Context, experiment *experiments.Experiment, dir string, options bench.Options) error {
	return a.protect(ctx, func() error {
		name, began := experiment.Spec.Name, time.Now()
		meter := newMeter(a.stderr, name)
		var searches int64
		options.Warn = func(message string) { a.warn(message) }
		options.Progress = func(p bench.Progress) {
			if p.Thresholds {
				searches = p.Done
			}
			meter.update(p)
		}
		saved, err := bench.Run(ctx, experiment, dir, options)
		meter.close()
		work := fmt.Sprintf("%d new trials", saved)
		if searches > 0 {
			work = fmt.Sprintf("%d searches for thresholds, %s", searches, work)
		}
		if meter.last.Estimates {
			work += fmt.Sprintf(" and %d error estimates", meter.last.Done)
		}
		switch {
		case err != nil && (saved+searches > 0 || errors.Is(err, context.Canceled)):
			a.say("%s: saved %s in %s; run the same command to resume", name, work, dir)
		case err != nil:
		case saved+searches == 0 && !meter.last.Estimates:
			a.say("%s: 0 new trials; nothing was missing in %s", name, dir)
		default:
			a.say("%s: %s in %s, saved in %s", name, work, time.Since(began).Round(10*time.Millisecond), dir)
		}
		return err
	})
}

type workerCount int

func workersFlag(cmd *cobra.Command) *workerCount {
	workers := workerCount(runtime.GOMAXPROCS(0))
	cmd.Flags().Var(&workers, "workers", "how many cores to use")
	return &workers
}

func (w *workerCount) String() string { return strconv.Itoa(int(*w)) }
func (w *workerCount) Type() string   { return "N" }

func (w *workerCount) Set(text string) error {
	n, err := strconv.Atoi(text)
	if *w = workerCount(n); err != nil || n < 1 || n > maxWorkers {
		return fmt.Errorf("give a number from 1 to %d", maxWorkers)
	}
	return nil
}

type shardFlag results.Shard

func (s *shardFlag) String() string { return "" }
func (s *shardFlag) Type() string   { return "I/N" }

func (s *shardFlag) Set(text string) error {
	index, count, _ := strings.Cut(text, "/")
	s.Index, _ = strconv.Atoi(index)
	s.Count, _ = strconv.Atoi(count)
	if s.Index < 1 || s.Index > s.Count || s.Count > maxShards {
		return fmt.Errorf("give I/N with 1 ≤ I ≤ N ≤ %d, such as 2/8", maxShards)
	}
	return nil
}
