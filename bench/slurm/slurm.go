// Package slurm submits an experiment as a Slurm job array, with a dependent
// job that verifies the run and writes its report.
package slurm

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/chernoff/chernoff/bench"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/results"
)

// Job is a submission. The running program must be the chernoff command, since
// the jobs run a copy of it.
type Job struct {
	Experiment *experiments.Experiment
	// Dir is the run folder. All nodes must see it at the same path.
	Dir    string
	Shards int
	// Throttle, if positive, is the most shards that may run at once.
	Throttle int
	// SbatchOptions go to both jobs.
	SbatchOptions []string
	// Wait makes Submit return only when the last job has ended, and fail unless
	// the run is then whole, verified and reported.
	Wait bool
	// Say is told of warnings, of each job's id, and of whatever else sbatch prints.
	Say func(message string)
}

// submission is a job with its paths resolved.
type submission struct {
	*Job
	dir, work, program string
	binary             []byte
	unfinished         []int
}

func (j *Job) resolve(ctx context.Context) (*submission, error) {
	if err := checkOptions(j.SbatchOptions); err != nil {
		return nil, err
	}
	if err := bench.CanExtend(ctx, j.Experiment, j.Dir); err != nil {
		return nil, err
	}
	dir, err := filepath.Abs(j.Dir)
	if err != nil {
		return nil, err
	}
	if strings.Contains(filepath.ToSlash(dir), `\`) {
		return nil, &experiments.Error{
			File: dir, Problem: "Slurm cannot write logs to a path with a backslash; choose another folder",
		}
	}
	executable, err := os.Executable()
	if err != nil {
		return nil, err
	}
	s := &submission{Job: j, dir: dir, work: filepath.Join(dir, "slurm")}
	// The jobs run a copy, which outlives `go run` and any later rebuild.
	if s.binary, err = os.ReadFile(executable); err != nil {
		return nil, err
	}
	digest := sha256.Sum256(s.binary)
	s.program = filepath.Join(s.work, fmt.Sprintf("build-%x", digest[:6]), "chernoff")
	return s, nil
}

func (s *submission) inWork(name string) string { return filepath.Join(s.work, name) }

func (s *submission) step(name, script, log string, own ...string) step {
	path := s.inWork(name + ".sh")
	// Slurm expands % in the names of logs.
	output := "--output=" + filepath.Join(strings.ReplaceAll(s.work, "%", "%%"), log)
	// A task that is requeued opens its log again, and most sites would then empty it.
	defaults := []string{"--parsable", "--job-name=chernoff-" + name, output, "--open-mode=append"}
	return step{path, script, slices.Concat(defaults, s.SbatchOptions, own, []string{path})}
}

func (s *submission) arrayStep() step {
	array := "--array=" + arrayIndices(s.unfinished)
	if s.Throttle > 0 {
		array += "%" + strconv.Itoa(s.Throttle)
	}
	return s.step("shard", shardScript(s.program, s.dir, s.Shards), "shard-%A-%a.log", array)
}

// reportStep follows the array however that ends, to say what is missing. It must go to
// the cluster that took the array; of two options, sbatch heeds the later.
func (s *submission) reportStep(array queued) step {
	var own []string
	if len(s.unfinished) > 0 {
		own = append(array.options(), "--dependency=afterany:"+array.id)
	}
	if s.Wait {
		own = append(own, "--wait")
	}
	script := reportScript(s.program, s.dir, s.inWork(startedFile), s.inWork(verifiedFile))
	return s.step("report", script, "report-%j.log", own...)
}

// Describe returns the scripts and commands that Submit would use. It changes
// nothing.
func (j *Job) Describe(ctx context.Context) (string, error) {
	s, err := j.resolve(ctx)
	if err != nil {
		return "", err
	}
	run, err := results.Preview(ctx, s.dir, j.Experiment)
	if err != nil {
		return "", err
	}
	if s.unfinished, err = bench.UnfinishedShards(run, j.Shards); err != nil {
		return "", err
	}
	steps := []step{s.arrayStep(), s.reportStep(queued{id: "ARRAY_JOB_ID"})}
	if len(s.unfinished) == 0 {
		steps = steps[1:]
	}
	var text strings.Builder
	for _, step := range steps {
		fmt.Fprintf(&text, "# %s\n%s\n", filepath.Base(step.path), step.script)
		fmt.Fprintf(&text, "sbatch %s\n\n", commandLine(step.arguments))
	}
	return text.String(), nil
}

// Submit prepares the run folder, and submits the shards that have work left.
func (j *Job) Submit(ctx context.Context) error {
	s, err := j.resolve(ctx)
	if err != nil {
		return err
	}
	if _, err := exec.LookPath("sbatch"); err != nil {
		return errors.New("sbatch is not on the PATH; run this on a cluster's login node, " +
			"or add --dry-run to see the scripts")
	}
	if err := s.prepare(ctx); err != nil {
		return err
	}
	var array queued
	if len(s.unfinished) == 0 {
		j.Say("no trials are missing, so only the report is submitted")
	} else {
		if array, err = s.arrayStep().submit(ctx, j.Say); err != nil {
			return explainArray(err, j.Shards)
		}
		j.Say(fmt.Sprintf("submitted array job %s with %d of %d shards", array, len(s.unfinished), j.Shards))
	}
	report, err := s.reportStep(array).submit(ctx, j.Say)
	switch {
	case report.id == "" && array.id != "" && ctx.Err() == nil:
		return fmt.Errorf("%w; array job %s is still queued, with no job to verify and report: "+
			"cancel it with `%s`, or submit again when it has ended", err, array, array.command("scancel"))
	case report.id == "":
		return err
	case !j.Wait:
		j.Say(fmt.Sprintf("submitted job %s to verify and report; the jobs write their logs to %s", report, s.work))
		return err
	}
	if err := s.outcome(ctx, array, report); err != nil {
		return err
	}
	j.Say(fmt.Sprintf("job %s verified the run and wrote %s", report, filepath.Join(j.Dir, "report.html")))
	return nil
}

func (s *submission) prepare(ctx context.Context) (err error) {
	writer, err := results.Begin(ctx, s.dir, s.Experiment, results.Shard{})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, writer.Close()) }()
	warnings, err := bench.Warnings(ctx, s.Experiment)
	if err != nil {
		return err
	}
	for _, warning := range append(writer.Notes, warnings...) {
		s.Say("warning: " + warning)
	}
	if s.unfinished, err = bench.UnfinishedShards(writer.Run, s.Shards); err != nil {
		return err
	}
	if err := os.MkdirAll(filepath.Dir(s.program), 0o777); err != nil {
		return err
	}
	for _, mark := range []string{startedFile, verifiedFile} {
		if err := os.Remove(s.inWork(mark)); err != nil && !errors.Is(err, fs.ErrNotExist) {
			return err
		}
	}
	if _, err := os.Stat(s.program); err != nil {
		if err := writeFile(s.program, s.binary); err != nil {
			return err
		}
	}
	return os.Chmod(s.program, 0o755)
}

func writeFile(path string, content []byte) error {
	return results.WriteFile(path, func(to io.Writer) error {
		_, err := to.Write(content)
		return err
	})
}
