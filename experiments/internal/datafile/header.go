package datafile

import (
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/chernoff/chernoff/experiments/sheet"
)

// This file knows the columns and the headers that pandas and R add to a table, whatever it holds.

var (
	unnamedIndex = regexp.MustCompile(`(?i)^(|unnamed: \d+(\.\d+)?|\.\.\.\d+)$`)
	// R calls an unnamed column X when it reads it back. But these may also name a sensor or a node.
	likelyIndex = regexp.MustCompile(`^(X(\.\d+)?|(?i:index|level_0|idx?|row([ _.]?(id|no|number|names))?))$`)
)

// IsRowIndex reports whether column k only numbers the rows, which may have been shuffled or thinned. Its name
// may show that alone. Otherwise each row of a sample needs a whole number of its own, and either the name suggests
// an index, or no number is beyond the count of all rows. Give a count of 0 where nodes are numbered so too.
func IsRowIndex[R interface{ Field(int) string }](header []string, k int, sample []R, rows int) bool {
	const leastRows = 10 // fewer readings can be 1, 2, 3, … in some order by chance
	name := sheet.Row{Fields: header}.Field(k)
	if k < len(header) && unnamedIndex.MatchString(name) {
		return true
	}
	seen, greatest := map[int]bool{}, 0
	for _, row := range sample {
		number, err := strconv.Atoi(Label(row.Field(k)))
		if err != nil || number < 0 || seen[number] {
			return false
		}
		seen[number], greatest = true, max(greatest, number)
	}
	isAxis := name == "X" && strings.EqualFold(sheet.Row{Fields: header}.Field(k+1), "y")
	return likelyIndex.MatchString(name) && !isAxis || len(seen) >= leastRows && greatest <= rows
}

// CountsColumns recognises the 0,1,2,… that pandas gives unnamed columns. An index may
// stand before the numbers, and a named label after.
func CountsColumns(fields []string) bool {
	indexed := fields[0] == ""
	if indexed {
		fields = fields[1:]
	}
	if !sheet.IsNumber(fields[len(fields)-1]) {
		fields = fields[:len(fields)-1]
	}
	return (indexed && len(fields) > 1 || len(fields) > 2) && slices.Equal(fields, CountFrom(0, len(fields)))
}
