package layout

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/chernoff/chernoff/analysis/internal/ranking"
	"github.com/chernoff/chernoff/analysis/internal/stats"
	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/analysis/table"
	"github.com/chernoff/chernoff/experiments"
)

// Every table is made from the columns of the CSV, which it knows by their names. A reader
// gets each figure together with its interval, and only as many columns as there is room for.

// headings has the usual columns, in the order in which they are shown.
var headings = []struct{ name, text string }{
	{"cost", "Cost"},
	{"threshold", "Threshold (nats)"},
	{"steps", "Mean steps"},
	{"steps_null", "Steps, null"},
	{"steps_alternative", "Steps, alternative"},
	{"ratio", "Ratio to fastest"},
	{"channel_uses", "Messages per sensor"},
	{"init_steps", "Set-up steps"},
	{"numbers_per_sensor", "Numbers per sensor"},
	{"observations_per_sensor", "Observations per sensor"},
	{"error", "Real error"},
	{"false_alarm", "False alarm"},
	{"miss", "Miss"},
}

// A column is one figure of each standing.
type column struct {
	name, heading string
	// spare says that it gives way where there is no room.
	spare bool
	// words says that it is text, and no figure.
	words  bool
	fields map[*ranking.Standing]string
	// within is for an error, whose interval is not shown: the largest factor between a field and an end of that.
	within float64
}

// A Choice is the columns that the user has asked for. It is nil for the usual ones.
type Choice []string

// Check refuses a name that is no column's.
func (names Choice) Check(columns ranking.ColumnSet) error {
	for _, name := range names {
		if !slices.Contains(columns.Names(), name) {
			known := slices.DeleteFunc(columns.Names(), func(name string) bool {
				return strings.HasSuffix(name, "_low") || strings.HasSuffix(name, "_high")
			})
			return &experiments.Error{Problem: fmt.Sprintf("--columns: there is no column %q; choose among %s, "+
				"and those that end in _low or _high", name, strings.Join(known, ", "))}
		}
	}
	return nil
}

// Of returns the chosen columns, or all of them.
func (names Choice) Of(columns ranking.ColumnSet) (chosen []table.Column[*ranking.Standing]) {
	if names == nil {
		return slices.Clone(columns.All)
	}
	for _, name := range names {
		column := columns.Named(name)
		column.Detail = false
		chosen = append(chosen, column)
	}
	return chosen
}

// ForReading is [Choice.Of], after the axes that say what each row is about, and with their values' labels.
func (names Choice) ForReading(columns ranking.ColumnSet, cs study.Cells) []table.Column[*ranking.Standing] {
	if names != nil {
		var axes Choice
		for _, axis := range cs.OtherAxes(study.AxesNamed("asymmetry")) {
			axes = append(axes, axis.Name)
		}
		for _, axis := range ranking.TargetAxes() {
			axes = append(axes, axis.Name)
		}
		names = append(axes, names...) // a table keeps only the first column of a name, and none that is empty
	}
	chosen, labels := names.Of(columns), cs.Labels()
	for k, column := range chosen {
		chosen[k].Value = func(s *ranking.Standing) experiments.Value {
			value := column.Value(s)
			value.Str = cmp.Or(labels[value.Str], value.Str)
			return value
		}
	}
	return chosen
}

// usualColumns returns the columns that a table needs, and those that it takes if it has room, the best first.
func usualColumns(standings []*ranking.Standing, forTerminal bool) (needed, spare []string) {
	some := func(holds func(*ranking.Standing) bool) bool { return slices.ContainsFunc(standings, holds) }
	needed, spare = []string{"steps", "ratio", "channel_uses"}, []string{"numbers_per_sensor"}
	if forTerminal {
		spare = []string{"init_steps", "numbers_per_sensor"}
	}
	switch {
	case some(func(s *ranking.Standing) bool { return s.Level.FalseAlarm > 0 }):
		needed = []string{"steps_null", "steps_alternative", "false_alarm", "miss"}
		spare = []string{"channel_uses", "ratio", "threshold", "steps"}
		if forTerminal {
			spare = []string{"threshold", "ratio", "channel_uses", "steps"}
		}
		if some(func(s *ranking.Standing) bool { return s.Level.Error > 0 }) {
			needed, spare = append(needed, "steps"), spare[:len(spare)-1]
		}
	case some(func(s *ranking.Standing) bool { return s.Level.IsTarget() && s.Cells != nil }):
		needed, spare = append(needed, "error"), append([]string{"threshold"}, spare...)
	case forTerminal && some(hasUnreadableCost):
		needed = append(needed, "threshold")
	case forTerminal:
		needed = append(needed, "cost")
	}
	if !forTerminal && !some(isAtTarget) { // a terminal has it as a note
		needed = append(needed, "error")
	}
	return needed, spare
}

func isAtTarget(s *ranking.Standing) bool { return s.Level.IsTarget() }

// hasUnreadableCost reports whether a cost is tiny, or was likely written as its logarithm.
func hasUnreadableCost(s *ranking.Standing) bool {
	x := s.Axes.LogInvCost
	return x > 0 && (s.Axes.Cost < 1e-9 || x == math.Round(x))
}

// columnsOf returns the chosen columns, or else the usual ones with the spare ones last.
func columnsOf(rankings []*ranking.Ranking, standings []*ranking.Standing, chosen Choice, forTerminal bool) (columns []*column) {
	cs, reference := rankings[0].Problem.Cells, referenceOf(rankings)
	source := ranking.ColumnsOf(cs[0].Experiment)
	needed, spare := usualColumns(standings, forTerminal)
	if slices.ContainsFunc(chosen, func(name string) bool { return name != "protocol" }) {
		cost := needed[len(needed)-1] // or the threshold, at equal cost
		needed, spare = chosen, nil
		if forTerminal && !slices.ContainsFunc(standings, isAtTarget) && !slices.Contains(chosen, cost) { // it tells the rows apart
			needed = append([]string{cost}, chosen...)
		}
	}
	for k, name := range slices.Concat(needed, spare) {
		if name == "threshold" && source.IsParameter(name) && chosen == nil {
			name = "log_inv_cost"
		}
		if name == "protocol" || chosen == nil && source.IsParameter(name) {
			continue
		}
		c := &column{name: name, heading: name, spare: k >= len(needed), fields: map[*ranking.Standing]string{}}
		if at := c.place(); at >= 0 && !source.IsParameter(name) {
			c.heading = headings[at].text
		}
		if name == "ratio" && reference != "" {
			c.heading, c.spare = "Ratio to "+reference, false
		}
		if forTerminal {
			c.heading = name
		}
		c.heading = cmp.Or(cs.Labels()[name], c.heading)
		c.fill(source, standings)
		columns = append(columns, c)
	}
	needs := slices.DeleteFunc(slices.Clone(columns), func(c *column) bool { return c.spare })
	return append(needs, slices.DeleteFunc(columns, func(c *column) bool { return !c.spare })...)
}

func (c *column) place() int {
	return slices.IndexFunc(headings, func(h struct{ name, text string }) bool { return h.name == c.name })
}

func (c *column) isError() bool {
	return slices.ContainsFunc(ranking.TargetAxes(), func(t ranking.TargetAxis) bool { return t.Measured == c.name })
}

// fitted returns the columns that are needed and each spare one that fits, and the names of the others.
// The usual columns come in their usual order.
func fitted(columns []*column, chosen Choice, fits func([]*column) bool) (kept []*column, leftOut []string) {
	for _, c := range columns {
		if wider := append(slices.Clone(kept), c); !c.spare || fits(wider) {
			kept = wider
		} else {
			leftOut = append(leftOut, c.name)
		}
	}
	if chosen == nil {
		slices.SortStableFunc(kept, func(a, b *column) int { return a.place() - b.place() })
	}
	return kept, leftOut
}

func (c *column) fill(source ranking.ColumnSet, standings []*ranking.Standing) {
	plain := source.Named(c.name)
	figure, ours := source.Interval(c.name), !source.IsParameter(c.name)
	for _, s := range standings {
		value, side := plain.Value(s), ranking.Equal
		if plain.Mark != nil {
			side = ranking.Side(plain.Mark(s))
		}
		switch {
		case ours && c.isError():
			c.fields[s] = c.errorText(figure(s))
		case value.Null:
		case ours && c.name == "threshold":
			c.fields[s] = thresholdText(&s.Axes)
		case c.name == "cost":
			c.fields[s] = strconv.FormatFloat(value.Real, 'g', 3, 64)
		case value.Kind != experiments.Real:
			c.fields[s], c.words = value.Text(), value.Kind == experiments.Text
		case math.IsNaN(figure(s).Low):
			c.fields[s] = string(side) + table.Round(value.Real)
		default:
			c.fields[s] = FigureText(figure(s), side)
		}
	}
}

// thresholdText writes x, and then kx if that differs.
func thresholdText(a *experiments.Axes) string {
	if a.K() == 1 {
		return fmt.Sprintf("%.4g", a.LogInvCost)
	}
	return fmt.Sprintf("%.4g, %.4g", a.LogInvCost, a.K()*a.LogInvCost)
}

// roughestError is the most, as a factor, by which an error that is printed may be off.
const roughestError = 3

// errorText gives an error two digits, or gives its upper limit if it is rough.
func (c *column) errorText(e stats.Interval) string {
	switch factor := max(e.High/e.Value, e.Value/e.Low); {
	case factor <= roughestError && e.Low > 0:
		c.within = max(c.within, factor)
		return twoDigits(e.Value)
	case math.IsNaN(e.High):
		return ""
	default:
		const leastNumber = 1e-300 // a smaller error may have underflowed
		return string(ranking.AtMost) + twoDigits(max(e.High, leastNumber))
	}
}

// twoDigits keeps a final 0, so that a measured error does not look like its target.
func twoDigits(p float64) string {
	if text := fmt.Sprintf("%#.2g", p); p >= 0.000995 {
		return text
	}
	return strings.Replace(fmt.Sprintf("%.1e", p), "e-0", "e-", 1)
}

// keysTo returns sentences that say how to read some columns.
func keysTo(columns []*column) (keys []string) {
	within, pair := 0.0, false
	for _, c := range columns {
		within = max(within, c.within)
		for _, field := range c.fields {
			pair = pair || c.name == "threshold" && strings.Contains(field, ",")
		}
	}
	if within > 0 {
		keys = append(keys, fmt.Sprintf("Each error is measured to within a factor of %.3g (95%%).", math.Ceil(100*within)/100))
	}
	if pair {
		keys = append(keys, "Of two thresholds, the second is the lead over the null that a decision needs.")
	}
	return keys
}

// evenEnough is the most by which one side of an interval may exceed the other, as a factor,
// and still be written with ±. The longer side is then given.
const evenEnough = 1.5

// FigureText gives a figure two significant digits, or three if its interval is narrow enough
// for the third to matter, and all that stand before the point.
// It is empty for NaN.
func FigureText(figure stats.Interval, side ranking.Side) string {
	if math.IsNaN(figure.Value) {
		return ""
	}
	down, up := figure.Value-figure.Low, figure.High-figure.Value
	reach := max(down, up)
	if !(reach > 1e-9*figure.Value) {
		return string(side) + table.Round(math.Round(1000*figure.Value)/1000)
	}
	whole := func(x float64) bool { return math.Abs(x-math.Round(x)) < 1e-9 }
	if whole(figure.Value) && whole(figure.Low) && whole(figure.High) {
		return fmt.Sprintf("%s%.0f (%.0f–%.0f)", side, figure.Value, figure.Low, figure.High)
	}
	ofValue, ofReach := 2-math.Floor(math.Log10(figure.Value)), -math.Floor(math.Log10(reach/2))
	places := int(max(min(ofValue, ofReach), ofValue-1, 0))
	if reach > evenEnough*min(down, up) {
		places = int(max(min(ofValue, ofReach+1), ofValue-1, 0))
		return fmt.Sprintf("%s%.*f (%.*f–%.*f)", side, places, figure.Value, places, figure.Low, places, figure.High)
	}
	return fmt.Sprintf("%s%.*f ± %.*f", side, places, figure.Value, places, max(reach, math.Pow10(-places)))
}
