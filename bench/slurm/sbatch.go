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

// jobID matches the line of --parsable, where the cluster's name may follow, and
// the line of a site's wrapper that ignores that option.
var jobID = regexp.MustCompile(`(?m)^(?:Submitted batch job )?(\d+)(?:;\S+| on cluster \S+)?\s*$`)

// submit returns the job's id if Slurm took it, even with an error. It returns
// an error if there is no id.
func (s step) submit(ctx context.Context) (id string, err error) {
	if err := writeFile(s.path, []byte(s.script)); err != nil {
		return "", err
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
		return "", ctx.Err()
	}
	if matches := jobID.FindAllSubmatch(output, -1); len(matches) > 0 {
		id = string(matches[len(matches)-1][1])
	}
	switch {
	case err != nil:
		return id, fmt.Errorf("sbatch failed (%w): %s", err, strings.TrimSpace(complaints.String()))
	case id == "":
		return "", fmt.Errorf("sbatch gave no job id, and said %q; see with `squeue --me` whether it queued a job",
			strings.TrimSpace(string(output)+complaints.String()))
	}
	return id, nil
}

// explainArray adds the cause to Slurm's refusal of an array. Ours are well
// formed, so only their size can be at fault.
func explainArray(err error, shards int) error {
	if !strings.Contains(err.Error(), "Invalid job array specification") {
		return err
	}
	return fmt.Errorf("%w; --shards %d must be below the cluster's MaxArraySize, and at most its max_array_tasks if it has one: "+
		"`scontrol show config | grep -i array` shows them; use fewer shards, each with more --cpus-per-task", err, shards)
}
