package slurm

import (
	"bytes"
	"context"
	"fmt"
	"os"
	"os/exec"
	"regexp"
	"slices"
	"strings"
)

// step is one call of sbatch.
type step struct {
	path, script string
	arguments    []string
}

// queued is a job that Slurm has taken. An id has meaning only on its cluster, which sbatch names if it was
// given a choice, by --clusters or by the environment.
type queued struct{ id, cluster string }

func (q queued) String() string {
	if q.cluster == "" {
		return q.id
	}
	return q.id + " on cluster " + q.cluster
}

// options returns what directs any of Slurm's commands to the job's cluster.
func (q queued) options() []string {
	if q.cluster == "" {
		return nil
	}
	return []string{"--clusters=" + q.cluster}
}

// command returns a command about the job, for the user to type.
func (q queued) command(name string, words ...string) string {
	return commandLine(slices.Concat([]string{name}, q.options(), words, []string{q.id}))
}

// jobID matches the line of --parsable, where the cluster's name may follow, and
// the line of a site's wrapper that ignores that option.
var jobID = regexp.MustCompile(`(?m)^(?:Submitted batch job )?(\d+)(?:(?:;| on cluster )(\S+))?\s*$`)

// submit returns the job if Slurm took it, even with an error. It returns
// an error if there is no id. It passes on what else sbatch prints, such as that a site has changed the time limit.
func (s step) submit(ctx context.Context, say func(string)) (job queued, err error) {
	if err := writeFile(s.path, []byte(s.script)); err != nil {
		return job, err
	}
	var complaints bytes.Buffer
	command := exec.CommandContext(ctx, "sbatch", s.arguments...)
	command.Stderr = &complaints
	// These two are the reserved options --array and --wait in another form.
	command.Env = slices.DeleteFunc(os.Environ(), func(entry string) bool {
		return strings.HasPrefix(entry, "SBATCH_ARRAY_INX=") || strings.HasPrefix(entry, "SBATCH_WAIT=")
	})
	output, err := command.Output()
	if ctx.Err() != nil {
		return job, ctx.Err()
	}
	if matches := jobID.FindAllSubmatch(output, -1); len(matches) > 0 {
		last := matches[len(matches)-1]
		job = queued{string(last[1]), string(last[2])}
	}
	said := strings.TrimSpace(strings.TrimSpace(jobID.ReplaceAllString(string(output), "")) + "\n" + complaints.String())
	switch {
	case err != nil:
		return job, fmt.Errorf("sbatch failed (%w): %s", err, said)
	case job.id == "":
		return job, fmt.Errorf("sbatch gave no job id, and said %q; see with `squeue --me` whether it queued a job", said)
	case said != "":
		say(said)
	}
	return job, nil
}

// explainArray adds the cause to Slurm's refusal of an array. Ours are well
// formed, so only their size can be at fault.
func explainArray(err error, shards int) error {
	if !strings.Contains(err.Error(), "Invalid job array specification") {
		return err
	}
	return fmt.Errorf("%w; --shards %d must be below the cluster's MaxArraySize, "+
		"and at most its max_array_tasks if it has one: `scontrol show config | grep -i array` shows them; "+
		"use fewer shards, each with more --cpus-per-task", err, shards)
}
