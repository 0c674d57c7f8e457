package ranking

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/experiments"
)

// NameWithout returns the name that a competitor shares with those that differ
// from it only along some axes.
func (p *Problem) NameWithout(c *Competitor, axes ...experiments.Axis) string {
	family := *c
	for _, axis := range axes {
		axis.Clear(&family.Axes)
	}
	return p.nameOf(&family)
}

// nameOf gives the graph, any imperfection of the links, any policy but the
// usual one, and whatever else differs within the protocol.
func (p *Problem) nameOf(c *Competitor) string {
	defaults := []string{experiments.PolicyChernoff, experiments.FusionLatched, experiments.WeightsMetropolis}
	parts := []string{c.Axes.Protocol}
	for _, axis := range p.Cells.OtherAxes(append(ProblemAxes(), study.AxesNamed("protocol")...)) {
		value := axis.Value(&c.Axes)
		differs := slices.ContainsFunc(p.Competitors, func(other *Competitor) bool {
			return other.Axes.Protocol == c.Axes.Protocol && axis.Value(&other.Axes) != value
		})
		usual := slices.Contains(defaults, value.Str)
		switch {
		case value.Null || value.Text() == "0" && !axis.Parameter || usual && !differs:
		case value.Kind == experiments.Text:
			parts = append(parts, Word(axis.Name, value.Str))
		default:
			parts = append(parts, axis.Symbol+" = "+value.Text())
		}
	}
	if len(parts) == 1 {
		return parts[0]
	}
	return fmt.Sprintf("%s (%s)", parts[0], strings.Join(parts[1:], ", "))
}

// Word returns what a reader is shown for the text of an axis. Beside a protocol's name,
// "custom" would seem to be said of the protocol.
func Word(axis, text string) string {
	if axis == "topology" && text == experiments.TopologyCustom {
		return "own graph"
	}
	return text
}

// NamesOf lists competitors for a sentence.
func NamesOf(competitors []*Competitor) string {
	var names []string
	for _, c := range competitors {
		names = append(names, c.Name)
	}
	return strings.Join(names, "; ")
}

// Describe names the problem, as in "faulty, contrast = 0.5, L = 10, truth 2 only".
func (p *Problem) Describe() string {
	var parts []string
	for _, axis := range ProblemAxes() {
		switch value := axis.Value(&p.Axes); {
		case value.Null:
		case axis.Name == "contrast" && value.Real == 1 && p.Axes.Model != "": // a model at contrast 1 is just itself
		case value.Kind == experiments.Text:
			parts = append(parts, value.Str)
		default:
			parts = append(parts, axis.Symbol+" = "+value.Text())
		}
	}
	if truths := p.Cells.DescribeTruths(); truths != "" {
		parts = append(parts, truths)
	}
	return strings.Join(parts, ", ")
}

func (l Level) String() string {
	if l.Error > 0 {
		return "an error of " + PowerOfTen(l.Error, 3)
	}
	return "equal " + study.CostSetting(shortCost(l.LogInvCost), l.LogInvCost)
}

// Short is as in "error 1e-6" or "cost 0.01".
func (l Level) Short() string {
	cost := shortCost(l.LogInvCost)
	switch {
	case l.Error > 0:
		return "error " + PowerOfTen(l.Error, -1)
	case cost == 0 || l.LogInvCost == math.Round(l.LogInvCost):
		return fmt.Sprintf("|log c| = %.6g", l.LogInvCost)
	}
	return "cost " + PowerOfTen(cost, 3)
}

// PowerOfTen writes 0.05 as it is, and 0.001 as 1e-3. With −1 digits it writes all.
func PowerOfTen(x float64, digits int) string {
	if x >= 0.01 {
		return strconv.FormatFloat(x, 'g', digits, 64)
	}
	mantissa, power, _ := strings.Cut(strconv.FormatFloat(x, 'e', max(digits-1, -1), 64), "e-")
	if strings.Contains(mantissa, ".") {
		mantissa = strings.TrimRight(strings.TrimRight(mantissa, "0"), ".")
	}
	return mantissa + "e-" + strings.TrimLeft(power, "0")
}

func nameCompetitors(problems []*Problem) {
	for _, p := range problems {
		for _, c := range p.Competitors {
			c.Name = p.nameOf(c)
		}
	}
}

// Naming is what a problem's labels share.
type Naming struct{}
