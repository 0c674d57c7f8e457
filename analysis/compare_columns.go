package analysis

import (
	"math"
	"slices"

	"github.com/chernoff/chernoff/analysis/internal/ranking"
	"github.com/chernoff/chernoff/analysis/table"
	"github.com/chernoff/chernoff/experiments"
)

func (s *Standing) stepsSide() ranking.Side {
	if s.AtMost {
		return ranking.AtMost
	}
	return ranking.Equal
}

func (s *Standing) ratioSide() ranking.Side {
	switch {
	case math.IsNaN(s.Ratio.Value):
		return ranking.Equal
	case s.RatioAtLeast:
		return ranking.AtLeast
	}
	return s.stepsSide()
}

// Columns returns the columns of `chernoff compare`.
func (c *Comparison) Columns() []table.Column[*Standing] {
	type column = table.Column[*Standing]
	marked := func(name string, side func(*Standing) ranking.Side, value func(*Standing) float64) column {
		number := table.RealColumn(name, value)
		number.Mark = func(s *Standing) string { return string(side(s)) }
		return number
	}
	// CSV and JSON keep their numbers plain, so the marks get columns of their own.
	limit := func(name string, side func(*Standing) ranking.Side) column {
		words := map[ranking.Side]string{ranking.AtMost: "upper", ranking.AtLeast: "lower"}
		text := table.TextColumn(name, func(s *Standing) string { return words[side(s)] })
		text.Detail = true
		return text
	}
	detail := func(name string, value func(*Standing) float64) column {
		number := table.RealColumn(name, value)
		number.Detail = true
		return number
	}
	cell := func(s *Standing) *experiments.Cell { return &s.Cell }
	return slices.Concat(table.AxisColumns(cell), table.TrailingColumns(c.experiment, cell), []column{
		marked("steps", (*Standing).stepsSide, func(s *Standing) float64 { return s.Steps.Value }),
		table.RealColumn("steps_low", func(s *Standing) float64 { return s.StepsLow }),
		table.RealColumn("steps_high", func(s *Standing) float64 { return s.StepsHigh }),
		table.RealColumn("channel_uses", func(s *Standing) float64 { return s.ChannelUses.Value }),
		marked("ratio", (*Standing).ratioSide, func(s *Standing) float64 { return s.Ratio.Value }),
		table.RealColumn("ratio_low", func(s *Standing) float64 { return s.RatioLow }),
		table.RealColumn("ratio_high", func(s *Standing) float64 { return s.RatioHigh }),
		table.TextColumn("note", func(s *Standing) string { return s.Note }),
		table.RealColumn("target_error", func(s *Standing) float64 { return s.TargetError }),
		table.RealColumn("init_steps", func(s *Standing) float64 { return s.InitSteps.Value }),
		limit("steps_limit", (*Standing).stepsSide),
		limit("ratio_limit", (*Standing).ratioSide),
		detail("channel_uses_low", func(s *Standing) float64 { return s.channelUses.Low }),
		detail("channel_uses_high", func(s *Standing) float64 { return s.channelUses.High }),
		detail("numbers_per_sensor_low", func(s *Standing) float64 { return s.numbers.Low }),
		detail("numbers_per_sensor_high", func(s *Standing) float64 { return s.numbers.High }),
		table.RealColumn("numbers_per_sensor", func(s *Standing) float64 { return s.Numbers.Value }),
	})
}
