package slurm

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
)

// quote makes any text one word of a shell script.
func quote(text string) string { return "'" + strings.ReplaceAll(text, "'", `'\''`) + "'" }

var plainWord = regexp.MustCompile(`^[\w@%+=:,./-]+$`)

func commandLine(words []string) string {
	quoted := make([]string, len(words))
	for k, word := range words {
		if quoted[k] = word; !plainWord.MatchString(word) {
			quoted[k] = quote(word)
		}
	}
	return strings.Join(quoted, " ")
}

// shardScript runs from the folder's manifest, so a later edit of the experiment
// file cannot reach a job that is still queued.
func shardScript(program, dir string, shards int) string {
	return fmt.Sprintf(`#!/bin/sh
exec %s run %s --shard "$SLURM_ARRAY_TASK_ID/%d" --workers "${SLURM_CPUS_PER_TASK:-1}"
`, quote(program), quote(dir), shards)
}

// reportScript reports even on a run that fails verification.
func reportScript(program, dir string) string {
	return fmt.Sprintf(`#!/bin/sh
%[1]s verify %[2]s --complete
verified=$?
%[1]s report %[2]s || exit
exit "$verified"
`, quote(program), quote(dir))
}

// arrayIndices writes increasing numbers as Slurm takes them, such as 1-3,7.
func arrayIndices(indices []int) string {
	var runs []string
	for from := 0; from < len(indices); {
		to := from
		for to+1 < len(indices) && indices[to+1] == indices[to]+1 {
			to++
		}
		run := strconv.Itoa(indices[from])
		if to > from {
			run += "-" + strconv.Itoa(indices[to])
		}
		runs, from = append(runs, run), to+1
	}
	return strings.Join(runs, ",")
}
