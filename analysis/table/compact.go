package table

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/chernoff/chernoff/analysis/internal/textwrap"
	"github.com/chernoff/chernoff/experiments"
)

const (
	// shortID is the least of a cell's id that a compact table shows.
	shortID = 6
	// longText is the width beyond which text counts as a sentence.
	longText = 24
)

// compact returns a page's columns for a reader: with none that is empty or only
// says that links are ideal, the cost spelt one way, short ids, and each uncertainty
// beside its estimate. The uncertainty of x or mean_x is the interval x_low to x_high, or else se_x.
// The key says what ± means, if any field has it.
func (p *page) compact() (columns []*textColumn, key string) {
	folded := map[string]bool{p.spareCost(): true}
	for k, name := range p.names {
		c, stem := p.column(k), strings.TrimPrefix(name, "mean_")
		low, high := slices.Index(p.names, stem+"_low"), slices.Index(p.names, stem+"_high")
		se := slices.Index(p.names, "se_"+stem)
		folded[stem+"_low"], folded[stem+"_high"], folded["se_"+stem] = true, true, true
		for r, row := range p.values {
			switch {
			case row[k].Null:
			case low >= 0 && high >= 0 && !row[low].Null && !row[high].Null:
				c.fields[r] = p.marks[place{r, k}] + withInterval(row[k].Real, row[low].Real, row[high].Real)
			case se >= 0 && !row[se].Null:
				spread := row[se].Real
				c.fields[r] = p.marks[place{r, k}] + roundTo(row[k].Real, spread) + " ± " + roundTo(spread, spread)
				key = "± is one standard error."
			}
		}
		if name == "cell" {
			c.shortenIDs()
		}
		if value, found := c.onlyValue(); !c.empty() && (!found || value != "0" || !c.isOptionalAxis()) {
			columns = append(columns, c)
		}
	}
	slices.SortStableFunc(columns, func(a, b *textColumn) int { return a.position() - b.position() })
	return slices.DeleteFunc(columns, func(c *textColumn) bool { return folded[c.name] }), key
}

// position brings the trailing axes and target_error to the front, where a reader looks
// for them, and puts the note last.
func (c *textColumn) position() int {
	switch {
	case c.name == "cell", c.name == "target_error":
		return 0
	case c.among(experiments.TrailingAxes()):
		return 1
	case c.name == "protocol":
		return 2
	case c.parameter, c.axis && !c.among(experiments.AllAxes()):
		return 3
	case c.name == "note":
		return 5
	}
	return 4
}

// spareCost names the one of cost and log_inv_cost that a reader can do without.
// Costs are kept unless one has underflowed, or was chosen by its logarithm.
func (p *page) spareCost() string {
	cost, x := slices.Index(p.names, "cost"), slices.Index(p.names, "log_inv_cost")
	if cost < 0 || x < 0 {
		return ""
	}
	if slices.ContainsFunc(p.values, func(row []experiments.Value) bool {
		return !row[x].Null && (row[cost].Real == 0 || row[x].Real == math.Round(row[x].Real))
	}) {
		return "cost"
	}
	return "log_inv_cost"
}

// shortenIDs keeps the beginnings that tell the page's ids apart.
func (c *textColumn) shortenIDs() {
	ids, length := slices.Compact(slices.Sorted(slices.Values(c.fields))), shortID
	for k := 1; k < len(ids); k++ {
		for length < len(ids[k-1]) && strings.HasPrefix(ids[k], ids[k-1][:length]) {
			length++
		}
	}
	for r, id := range c.fields {
		c.fields[r] = id[:min(length, len(id))]
	}
}

func withInterval(value, low, high float64) string {
	if low == high {
		return Round(value)
	}
	reach := (high - low) / 2
	return fmt.Sprintf("%s [%s, %s]", roundTo(value, reach), roundTo(low, reach), roundTo(high, reach))
}

// roundTo keeps the digits of a value down to the second of its uncertainty.
func roundTo(value, uncertainty float64) string {
	if !(uncertainty > 0) || math.IsInf(uncertainty, 0) || math.IsInf(value, 0) {
		return Round(value)
	}
	last := math.Floor(math.Log10(uncertainty)) - 1
	if last >= -5 && math.Abs(value) < 1e9 {
		return strconv.FormatFloat(value, 'f', int(max(-last, 0)), 64)
	}
	return strconv.FormatFloat(value, 'g', int(min(max(math.Floor(math.Log10(math.Abs(value)))-last+1, 1), 6)), 64)
}

// onlyValue returns what a column says, if it never says anything else. An axis
// may also be empty, in the rows of a protocol that it does not concern.
func (c *textColumn) onlyValue() (value string, found bool) {
	values := slices.Compact(slices.Sorted(slices.Values(c.fields)))
	if len(values) == 2 && values[0] == "" && c.isOptionalAxis() {
		return values[1], true
	}
	return strings.Join(values, ""), len(values) == 1
}

func (c *textColumn) isOptionalAxis() bool {
	return c.among(slices.DeleteFunc(experiments.AllAxes(), func(axis experiments.Axis) bool { return !axis.Nullable() }))
}

// takeConstants removes the columns that have only one value and pass a test, and
// returns them as name=value. It leaves at least one column, and any fault of the links
// that some rows lack, since a reader would take those rows to have it too.
func takeConstants(columns []*textColumn, may func(*textColumn) bool) (left []*textColumn, settings []string) {
	for k, c := range columns {
		someLack := slices.Contains([]string{"reals", "bits", "erasure"}, c.name) && !c.constant()
		if value, found := c.onlyValue(); found && !someLack && may(c) && (len(left) > 0 || k < len(columns)-1) {
			settings = append(settings, c.name+"="+value)
		} else {
			left = append(left, c)
		}
	}
	return left, settings
}

func (c *textColumn) hasSentences() bool { return !c.numeric && !c.isAxis() && c.width() > longText }

// footnotes is the texts that have moved below a table, each once.
type footnotes []string

// take replaces each of a column's sentences with its number, as in (1).
func (f *footnotes) take(c *textColumn) {
	marks := map[string]string{}
	for r, text := range c.fields {
		if textwrap.Width(text) <= longText {
			continue
		}
		if _, known := marks[text]; !known {
			marks[text] = fmt.Sprintf("(%d)", len(*f)+1)
			*f = append(*f, marks[text]+" "+text)
		}
		c.fields[r] = marks[text]
	}
}
