package ranking

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/experiments"
)

// A Naming names the problems and competitors of one comparison, alike in every table and figure.
// A name has only what varies. [Naming.Shared] has the rest, for a caption.
type Naming struct {
	study.Labels
	// Swept is the axes in which the problems differ.
	Swept []experiments.Axis

	settings  []experiments.Axis // of the competitors, beside the protocol
	protocols []string
	values    map[protocolSetting][]experiments.Value
}

// protocolSetting is an axis of one protocol, or of all if that is empty.
type protocolSetting struct{ protocol, axis string }

func nameCompetitors(problems []*Problem) {
	if len(problems) == 0 {
		return
	}
	cells := problems[0].Cells
	n := &Naming{Labels: cells.Labels(), values: map[protocolSetting][]experiments.Value{}}
	n.settings = cells.OtherAxes(append(ProblemAxes(), study.AxesNamed("protocol")...))
	for _, axis := range ProblemAxes() {
		differs := func(p *Problem) bool { return axis.Value(&p.Axes) != axis.Value(&problems[0].Axes) }
		if slices.ContainsFunc(problems, differs) {
			n.Swept = append(n.Swept, axis)
		}
	}
	for _, p := range problems {
		for _, c := range p.Competitors {
			n.add(&c.Axes)
		}
	}
	for _, p := range problems {
		p.Naming = n
		for _, c := range p.Competitors {
			c.Name = n.Name(c.Axes)
		}
	}
}

// add notes a competitor's settings. Two values of each are enough to know that it varies.
func (n *Naming) add(a *experiments.Axes) {
	if !slices.Contains(n.protocols, a.Protocol) {
		n.protocols = append(n.protocols, a.Protocol)
	}
	for _, axis := range n.settings {
		value := axis.Value(a)
		for _, key := range []protocolSetting{{a.Protocol, axis.Name}, {"", axis.Name}} {
			if seen := n.values[key]; !value.Null && len(seen) < 2 && !slices.Contains(seen, value) {
				n.values[key] = append(seen, value)
			}
		}
	}
}

// inName reports whether an axis tells a protocol's competitors from each other, or from
// the others. Parameters of two protocols have nothing in common but their name.
func (n *Naming) inName(protocol string, axis experiments.Axis) bool {
	if !axis.Parameter {
		protocol = ""
	}
	return len(n.values[protocolSetting{protocol, axis.Name}]) > 1
}

// setting writes a protocol's value of an axis. It is empty for an ideal link, and for
// a default that the protocol always has.
func (n *Naming) setting(protocol string, axis experiments.Axis, value experiments.Value) string {
	defaults := []string{experiments.PolicyChernoff, experiments.FusionLatched, experiments.WeightsMetropolis}
	usual := slices.Contains(defaults, value.Str) || axis.Name == "asymmetry" && !axis.Parameter && value.Real == 1
	always := len(n.values[protocolSetting{protocol, axis.Name}]) == 1
	if value.Null || value.Text() == "0" && !axis.Parameter || usual && always {
		return ""
	}
	return n.Setting(axis, value, value.Text())
}

// Name returns a competitor's name, as in "dct (ε = 0.1)", or the one that it shares with
// those that differ from it only along some axes.
func (n *Naming) Name(a experiments.Axes, without ...experiments.Axis) string {
	for _, axis := range without {
		axis.Clear(&a)
	}
	var parts []string
	for _, axis := range n.settings {
		if text := n.setting(a.Protocol, axis, axis.Value(&a)); text != "" && n.inName(a.Protocol, axis) {
			parts = append(parts, text)
		}
	}
	if len(parts) == 0 {
		return n.Protocol(a.Protocol)
	}
	return fmt.Sprintf("%s (%s)", n.Protocol(a.Protocol), strings.Join(parts, ", "))
}

// Protocol returns what a protocol is called.
func (n *Naming) Protocol(name string) string { return cmp.Or(n.Labels[name], name) }

// Shared returns the settings that the names leave out, as in "delta = 2 for triggered; tree for cct, relay".
func (n *Naming) Shared() string {
	var settings []string
	protocols := map[string][]string{} // by setting
	for _, axis := range n.settings {
		for _, protocol := range n.protocols {
			values := n.values[protocolSetting{protocol, axis.Name}]
			if len(values) == 0 || n.inName(protocol, axis) {
				continue
			}
			text := n.setting(protocol, axis, values[0])
			if text != "" && values[0].Kind == experiments.Text && !strings.HasSuffix(text, "graph") {
				text += " " + cmp.Or(n.Labels[axis.Name], axis.Name)
			}
			if text != "" && protocols[text] == nil {
				settings = append(settings, text)
			}
			protocols[text] = append(protocols[text], n.Protocol(protocol))
		}
	}
	for k, text := range settings {
		if len(protocols[text]) < len(n.protocols) {
			settings[k] += " for " + strings.Join(protocols[text], ", ")
		}
	}
	return strings.Join(settings, "; ")
}

// IsSwept reports whether the problems differ along an axis.
func (n *Naming) IsSwept(axis experiments.Axis) bool {
	return slices.ContainsFunc(n.Swept, func(other experiments.Axis) bool { return other.Name == axis.Name })
}

// Describe writes some axes of a problem, as in "faulty, contrast = 0.5, L = 10".
func (n *Naming) Describe(a *experiments.Axes, axes []experiments.Axis) string {
	var parts []string
	for _, axis := range axes {
		value := axis.Value(a)
		justTheModel := axis.Name == "contrast" && value.Real == 1 && !n.IsSwept(axis)
		if !value.Null && !justTheModel {
			parts = append(parts, n.Setting(axis, value, value.Text()))
		}
	}
	return strings.Join(parts, ", ")
}

// Describe names the problem, as in "faulty, contrast = 0.5, L = 10, truth 2 only".
func (p *Problem) Describe() string {
	return Join(", ", p.Naming.Describe(&p.Axes, ProblemAxes()), p.Cells.DescribeTruths())
}

// Join joins the parts that are not empty.
func Join(separator string, parts ...string) string {
	return strings.Join(slices.DeleteFunc(slices.Clone(parts), func(part string) bool { return part == "" }), separator)
}

// NamesOf lists competitors for a sentence.
func NamesOf(competitors []*Competitor) string {
	var names []string
	for _, c := range competitors {
		names = append(names, c.Name)
	}
	return strings.Join(names, "; ")
}

// A TargetAxis is one of the errors that a [Level] may fix.
type TargetAxis struct {
	// Name is that of its column, and Measured that of the column of the error that was measured.
	Name, Measured string
	Noun           string
	In             func(*Level) *float64
}

// TargetAxes returns the errors that a level may fix.
func TargetAxes() []TargetAxis {
	return []TargetAxis{
		{"target_error", "error", "error", func(l *Level) *float64 { return &l.Error }},
		{"target_false_alarm", "false_alarm", "false alarm", func(l *Level) *float64 { return &l.FalseAlarm }},
		{"target_miss", "miss", "miss", func(l *Level) *float64 { return &l.Miss }},
	}
}

// Targets writes a level's errors, as in "a false alarm of 1e-6 and a miss of 0.01".
func (l Level) Targets(number func(float64) string) string {
	var parts []string
	for _, axis := range TargetAxes() {
		if target := *axis.In(&l); target > 0 {
			parts = append(parts, "a "+axis.Noun+" of "+number(target))
		}
	}
	return strings.Replace(strings.Join(parts, " and "), "a error", "an error", 1)
}

func (l Level) String() string {
	if l.IsTarget() {
		return l.Targets(func(target float64) string { return PowerOfTen(target, 3) })
	}
	return "equal " + study.CostSetting(shortCost(l.LogInvCost), l.LogInvCost)
}

// Short is as in "error 1e-6", "false alarm 1e-6, miss 0.01" or "cost 0.01".
func (l Level) Short() string {
	var parts []string
	for _, axis := range TargetAxes() {
		if target := *axis.In(&l); target > 0 {
			parts = append(parts, axis.Noun+" "+PowerOfTen(target, -1))
		}
	}
	switch cost := shortCost(l.LogInvCost); {
	case len(parts) > 0:
		return strings.Join(parts, ", ")
	case cost == 0 || l.LogInvCost == math.Round(l.LogInvCost):
		return fmt.Sprintf("|log c| = %.6g", l.LogInvCost)
	default:
		return "cost " + PowerOfTen(cost, 3)
	}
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
