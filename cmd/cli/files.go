package cli

import (
	"context"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/chernoff/chernoff/analysis"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
)

// load reads FILE. A shipped name wins over a run folder of the same name.
func (a *app) load(path string) (*experiments.Experiment, error) {
	if isRunFolder(path) {
		manifest, err := results.ReadManifest(path)
		if err != nil {
			return nil, err
		}
		return experiments.Compile(manifest.Experiment)
	}
	experiment, err := experiments.Load(path)
	if err != nil {
		return nil, err
	}
	for _, note := range experiment.Notes {
		a.say("%s", note)
	}
	a.warn(experiment.Warnings...)
	return experiment, nil
}

func isRunFolder(path string) bool {
	return results.IsRun(path) && !slices.Contains(experiments.Shipped(), path)
}

// study reads DIR, and warns of anything that its numbers should be read with.
func (a *app) study(ctx context.Context, dir string) (*analysis.Study, error) {
	run, err := results.Open(ctx, dir)
	if err != nil {
		return nil, err
	}
	if err := a.checkWhere(run.Experiment, cellsOf(run)); err != nil {
		return nil, err
	}
	study, err := analysis.ReadWhere(ctx, run, a.where.keep)
	if err != nil {
		return nil, err
	}
	if a.warn(study.Warnings()...); a.prior == nil {
		return study, nil
	}
	warnings, err := study.SetPrior(a.prior)
	a.warn(warnings...)
	return study, err
}

// writeFile writes a whole file or none, in a folder that it makes if need be.
// The path - is standard output.
func (a *app) writeFile(path string, write func(io.Writer) error) error {
	if path == "-" {
		return write(a.stdout)
	}
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	if err := results.WriteFile(path, write); err != nil {
		return err
	}
	a.say("wrote %s", path)
	return nil
}
