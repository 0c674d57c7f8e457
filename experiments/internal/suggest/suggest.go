// Package suggest words the refusal of a name that is not known.
package suggest

import (
	"fmt"
	"strings"
)

// Unknown describes a name that is not among the valid ones, and gives the nearest.
func Unknown(what, name string, valid []string) string {
	name = fmt.Sprintf("%.60s", name)
	nearest := valid[0]
	for _, candidate := range valid {
		if distance(name, candidate) < distance(name, nearest) {
			nearest = candidate
		}
	}
	return fmt.Sprintf("unknown %s %q; did you mean %q? The choices are %s", what, name, nearest, strings.Join(valid, ", "))
}

// distance counts the insertions, deletions, replacements and swaps that turn a into b.
func distance(a, b string) int {
	cost := make([][]int, len(a)+1)
	for i := range cost {
		cost[i] = make([]int, len(b)+1)
		for j := range cost[i] {
			switch {
			case i == 0 || j == 0:
				cost[i][j] = i + j
			case a[i-1] == b[j-1]:
				cost[i][j] = cost[i-1][j-1]
			default:
				cost[i][j] = 1 + min(cost[i-1][j], cost[i][j-1], cost[i-1][j-1])
				if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
					cost[i][j] = min(cost[i][j], 1+cost[i-2][j-2])
				}
			}
		}
	}
	return cost[len(a)][len(b)]
}
