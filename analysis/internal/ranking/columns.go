package ranking

import (
	"math"
	"slices"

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
	return slices.Concat(table.AxisColumns(cell), table.TrailingColumns(experiment, cell), []column{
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
	})
}

func nanIfZero(x float64) float64 {
	if x == 0 {
		return math.NaN()
	}
	return x
}
