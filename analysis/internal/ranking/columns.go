package ranking

import (
	"math"
	"slices"
	"strings"

	"github.com/chernoff/chernoff/analysis/internal/stats"
	"github.com/chernoff/chernoff/analysis/table"
	"github.com/chernoff/chernoff/experiments"
)

// Columns returns the columns of `chernoff compare`.
func Columns(experiment *experiments.Experiment) []table.Column[*Standing] {
	type column = table.Column[*Standing]
	marked := func(name string, side func(*Standing) Side, value func(*Standing) float64) column {
		number := table.RealColumn(name, value)
		number.Mark = func(s *Standing) string { return string(side(s)) }
		return number
	}
	// CSV and JSON keep their numbers plain, so the marks get columns of their own.
	limit := func(name string, side func(*Standing) Side) column {
		words := map[Side]string{AtMost: "upper", AtLeast: "lower"}
		text := table.TextColumn(name, func(s *Standing) string { return words[side(s)] })
		text.Detail = true
		return text
	}
	detail := func(name string, value func(*Standing) float64) column {
		number := table.RealColumn(name, value)
		number.Detail = true
		return number
	}
	cell := func(s *Standing) *experiments.Cell { return &experiments.Cell{Axes: s.Axes} }
	ratioSide := func(s *Standing) Side { return s.RatioSide }
	// The level and the asymmetry have columns in every study, after those that were released before them.
	trailing := slices.DeleteFunc(table.TrailingColumns(experiment, cell), func(c column) bool {
		isOurs := slices.Contains([]string{"target_error", "target_false_alarm", "target_miss", "asymmetry"}, c.Name)
		return isOurs && !experiment.Spec.HasParameter(c.Name)
	})
	withLimits := func(name string, figure func(*Standing) stats.Interval) []column {
		return []column{
			detail(name, func(s *Standing) float64 { return figure(s).Value }),
			detail(name+"_low", func(s *Standing) float64 { return figure(s).Low }),
			detail(name+"_high", func(s *Standing) float64 { return figure(s).High }),
		}
	}
	own := slices.Concat([]column{
		marked("steps", (*Standing).StepsSide, func(s *Standing) float64 { return s.Steps.Value }),
		table.RealColumn("steps_low", func(s *Standing) float64 { return s.StepsLow }),
		table.RealColumn("steps_high", func(s *Standing) float64 { return s.StepsHigh }),
		table.RealColumn("channel_uses", func(s *Standing) float64 { return s.ChannelUses.Value }),
		marked("ratio", ratioSide, func(s *Standing) float64 { return s.Ratio.Value }),
		table.RealColumn("ratio_low", func(s *Standing) float64 { return s.RatioLow }),
		table.RealColumn("ratio_high", func(s *Standing) float64 { return s.RatioHigh }),
		table.TextColumn("note", func(s *Standing) string { return s.Note }),
		table.RealColumn("target_error", func(s *Standing) float64 { return nanIfZero(s.Level.Error) }),
		table.RealColumn("init_steps", func(s *Standing) float64 { return s.InitSteps.Value }),
		limit("steps_limit", (*Standing).StepsSide),
		limit("ratio_limit", ratioSide),
		detail("channel_uses_low", func(s *Standing) float64 { return s.ChannelUsesInterval().Low }),
		detail("channel_uses_high", func(s *Standing) float64 { return s.ChannelUsesInterval().High }),
		detail("numbers_per_sensor_low", func(s *Standing) float64 { return s.NumbersInterval().Low }),
		detail("numbers_per_sensor_high", func(s *Standing) float64 { return s.NumbersInterval().High }),
		table.RealColumn("numbers_per_sensor", func(s *Standing) float64 { return s.Numbers.Value }),
		table.RealColumn("target_false_alarm", func(s *Standing) float64 { return nanIfZero(s.Level.FalseAlarm) }),
		table.RealColumn("target_miss", func(s *Standing) float64 { return nanIfZero(s.Level.Miss) }),
		detail("asymmetry", func(s *Standing) float64 {
			if s.Axes.LogInvCost == 0 { // it has no thresholds, unless its k was set by hand
				return nanIfZero(s.Axes.Asymmetry)
			}
			return s.Axes.K()
		}),
	},
		withLimits("false_alarm", func(s *Standing) stats.Interval { return s.FalseAlarm }),
		withLimits("miss", func(s *Standing) stats.Interval { return s.Miss }),
		withLimits("steps_null", func(s *Standing) stats.Interval { return s.StepsNull }),
		withLimits("steps_alternative", func(s *Standing) stats.Interval { return s.StepsAlternative }),
		withLimits("observations_per_sensor", func(s *Standing) stats.Interval { return s.instances.interval(observations) }),
		withLimits("error", func(s *Standing) stats.Interval { return s.Error }),
	)
	own = append(own,
		detail("threshold", func(s *Standing) float64 { return nanIfZero(s.Axes.LogInvCost) }),
		detail("threshold_null", func(s *Standing) float64 { return nanIfZero(s.Axes.K() * s.Axes.LogInvCost) }),
	)
	// A parameter keeps its name, and so the column of that name is left out with its limits.
	own = slices.DeleteFunc(own, func(c column) bool {
		return experiment.Spec.HasParameter(c.Name) ||
			experiment.Spec.HasParameter(strings.TrimSuffix(strings.TrimSuffix(c.Name, "_low"), "_high"))
	})
	return slices.Concat(table.AxisColumns(cell), trailing, own)
}

func nanIfZero(x float64) float64 {
	if x == 0 {
		return math.NaN()
	}
	return x
}
