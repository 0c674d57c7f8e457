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

// reportScript reports even on a run that fails verification. It marks its start,
// and its success, with an empty file each.
func reportScript(program, dir, started, verified string) string {
	return fmt.Sprintf(`#!/bin/sh
: >%[3]s
%[1]s verify %[2]s --complete
status=$?
%[1]s report %[2]s || exit
[ "$status" = 0 ] || exit "$status"
: >%[4]s
`, quote(program), quote(dir), quote(started), quote(verified))
}

// maxArrayText is the longest list of indices that we submit. Slurm refuses one of
// several thousand bytes, as a "parameter too long".
const maxArrayText = 1000

// arrayIndices writes increasing numbers as Slurm takes them, such as 1-3,7. If
// that is too long for it, the gaps are filled: a finished shard ends at once.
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
	if list := strings.Join(runs, ","); len(list) <= maxArrayText {
		return list
	}
	return fmt.Sprintf("%d-%d", indices[0], indices[len(indices)-1])
}
