package study

import (
	"fmt"
	"math"
	"strings"

	"github.com/chernoff/chernoff/analysis/internal/stats"
	"github.com/chernoff/chernoff/analysis/table"
	"github.com/chernoff/chernoff/experiments"
)

// Summary describes one cell, or a pool of cells.
type Summary = SummaryOf[ErrorSource]

// SummaryOf has the very fields of analysis.Summary, which documents them. That has a released
// type of its own for the source of an error, and with it the two convert directly.
type SummaryOf[Source ~string] struct {
	Cell                                     experiments.Cell
	Cells                                    int
	Trials, MissingTrials, Truncated, Errors int64

	Steps, InitSteps, TestSteps, HaltSteps Estimate
	Moment2, Moment3                       Estimate
	Quantiles                              []float64
	Observations, ChannelUses, Numbers     Estimate

	ErrorRate           Estimate
	ErrorLow, ErrorHigh float64
	Risk, RiskPerCost   Estimate
	ErrorEstimate       Source

	WeightedErrorRate                         Estimate
	LogWeightedErrorRate, EffectiveSampleSize float64
	WeightedReliable                          bool

	LogError, SELogError, LogErrorLimit float64
	LogErrorSource                      Source
	ErrorNote                           string

	Study     string
	Protocols []string
	Estimator string
	Dominated bool
}

// Summarize returns one summary for each cell, or pools over the named axes.
func (s *Totals) Summarize(pool ...string) ([]*Summary, error) {
	return Summarize[ErrorSource](s, pool)
}

// Summarize is [Totals.Summarize] for any type of source.
func Summarize[Source ~string](s *Totals, pool []string) ([]*SummaryOf[Source], error) {
	axisNamed := experiments.AxisNamed
	if s.Run != nil {
		axisNamed = s.Run.Experiment.AxisNamed
	}
	var axes []experiments.Axis
	for _, name := range pool {
		axis, err := axisNamed(strings.ToLower(strings.TrimSpace(name)))
		if err != nil {
			return nil, err
		}
		axes = append(axes, axis)
	}
	var summaries []*SummaryOf[Source]
	for _, g := range s.Cells.Without(axes...) {
		summary := summarize[Source](g.Cells)
		switch {
		case len(pool) == 0:
			summary.Cell = *g.Cells[0].Cell.Cell
		case g.Axes.HasTarget() && g.Axes.Asymmetry == 0:
			summary.Cell.Axes = g.MeanThresholds(g.Axes)
		default:
			summary.Cell.Axes = g.Axes
		}
		if g.Axes.Protocol == "" {
			for _, protocol := range By(g.Cells, func(c *Cell) string { return c.Protocol }) {
				summary.Protocols = append(summary.Protocols, protocol.Value)
			}
		}
		summaries = append(summaries, summary)
	}
	return summaries, nil
}

func summarize[Source ~string](cs Cells) *SummaryOf[Source] {
	source, best := cs.riskErrorSource(), cs.BestError()
	s := &SummaryOf[Source]{
		Cells: len(cs), Trials: cs.Trials(), MissingTrials: cs.Total(func(c *Cell) int64 { return c.Lacks() }),
		Truncated: cs.Truncated(), Errors: cs.Total((*Cell).Failures),
		Steps: cs.Mean(MeanSteps), InitSteps: cs.Mean(MeanInitSteps),
		TestSteps: cs.Mean(MeanTestSteps), HaltSteps: cs.Mean(MeanHaltSteps),
		Moment2:      cs.Mean(func(c *Cell) Estimate { return c.Powers[1].Mean() }),
		Moment3:      cs.Mean(func(c *Cell) Estimate { return c.Powers[2].Mean() }),
		Quantiles:    cs.quantiles(0.05, 0.5, 0.95, 0.99, 1),
		Observations: cs.Mean(func(c *Cell) Estimate { return c.observations.Mean() }),
		ChannelUses:  cs.Mean(MeanChannelUses), Numbers: cs.Mean(MeanNumbers), ErrorRate: cs.Mean(ErrorRate),
		Risk: cs.Mean(riskFrom(source, false)), RiskPerCost: cs.Mean(riskFrom(source, true)),
		ErrorEstimate: Source(source), LogErrorSource: Source(best.Source),
		LogError: best.Log, SELogError: best.SELog, LogErrorLimit: best.LogUpper,
		ErrorNote: cs.errorNote(best), Estimator: cs.estimator(),
		Dominated:         Dominated(cs.PerInstance(MeanSteps)) != "",
		WeightedErrorRate: stats.Unknown(), LogWeightedErrorRate: math.NaN(), EffectiveSampleSize: math.NaN(),
	}
	s.ErrorLow, s.ErrorHigh = cs.ErrorInterval()
	if w := cs.weighted(); w != nil {
		s.WeightedErrorRate, s.LogWeightedErrorRate, s.EffectiveSampleSize = w.Times(0), w.Log, w.ESS
		if s.WeightedReliable = cs.trustsWeights(); !s.WeightedReliable {
			s.WeightedErrorRate.SE = math.NaN()
		}
	}
	if studies := By(cs, func(c *Cell) string { return c.Study() }); len(studies) == 1 {
		s.Study = studies[0].Value
	}
	return s
}

// estimator is as in "particles-1-0.05". Two estimates of one cell and study that share it are equal.
func (cs Cells) estimator() string {
	names := By(cs, func(c *Cell) string {
		if !c.Estimate.Usable() {
			return ""
		}
		return fmt.Sprintf("%s-%d-%g", c.Estimate.Method, c.Estimate.Version, c.Estimate.Target)
	})
	if len(names) != 1 {
		return ""
	}
	return names[0].Value
}

// SummaryColumns returns the columns of `chernoff summarize`.
func SummaryColumns[Source ~string]() []table.Column[*SummaryOf[Source]] {
	type Summary = SummaryOf[Source]
	const brief, detail = false, true
	columns := table.AxisColumns(func(s *Summary) *experiments.Cell { return &s.Cell })
	add := func(name string, isDetail bool, value func(*Summary) experiments.Value) {
		columns = append(columns, table.Column[*Summary]{Name: name, Value: value, Detail: isDetail})
	}
	count := func(name string, isDetail bool, value func(*Summary) int64) {
		add(name, isDetail, func(s *Summary) experiments.Value { return experiments.IntValue(value(s)) })
	}
	number := func(name string, isDetail bool, value func(*Summary) float64) {
		add(name, isDetail, func(s *Summary) experiments.Value { return experiments.RealValue(value(s)) })
	}
	text := func(name string, isDetail bool, value func(*Summary) string) {
		add(name, isDetail, func(s *Summary) experiments.Value { return experiments.TextValue(value(s)) })
	}
	estimate := func(name string, isDetail bool, value func(*Summary) Estimate) {
		number(name, isDetail, func(s *Summary) float64 { return value(s).Value })
		number("se_"+strings.TrimPrefix(name, "mean_"), isDetail, func(s *Summary) float64 { return value(s).SE })
	}
	count("cells", detail, func(s *Summary) int64 { return int64(s.Cells) })
	count("trials", brief, func(s *Summary) int64 { return s.Trials })
	count("missing_trials", detail, func(s *Summary) int64 { return s.MissingTrials })
	count("truncated", brief, func(s *Summary) int64 { return s.Truncated })
	estimate("mean_steps", brief, func(s *Summary) Estimate { return s.Steps })
	estimate("mean_init_steps", detail, func(s *Summary) Estimate { return s.InitSteps })
	estimate("mean_test_steps", detail, func(s *Summary) Estimate { return s.TestSteps })
	estimate("mean_halt_steps", detail, func(s *Summary) Estimate { return s.HaltSteps })
	estimate("mean_observations", detail, func(s *Summary) Estimate { return s.Observations })
	estimate("mean_channel_uses", detail, func(s *Summary) Estimate { return s.ChannelUses })
	estimate("mean_numbers_per_sensor", detail, func(s *Summary) Estimate { return s.Numbers })
	count("errors", brief, func(s *Summary) int64 { return s.Errors })
	number("error_rate", detail, func(s *Summary) float64 { return s.ErrorRate.Value })
	number("error_rate_low", detail, func(s *Summary) float64 { return s.ErrorLow })
	number("error_rate_high", detail, func(s *Summary) float64 { return s.ErrorHigh })
	estimate("risk", detail, func(s *Summary) Estimate { return s.Risk })
	estimate("risk_per_cost", brief, func(s *Summary) Estimate { return s.RiskPerCost })
	add("error_estimate", brief, func(s *Summary) experiments.Value {
		return experiments.TextValue(string(s.ErrorEstimate)).If(s.Trials > 0)
	})
	estimate("moment2", detail, func(s *Summary) Estimate { return s.Moment2 })
	estimate("moment3", detail, func(s *Summary) Estimate { return s.Moment3 })
	for k, name := range []string{"q05_steps", "median_steps", "q95_steps", "q99_steps", "longest_steps"} {
		number(name, detail, func(s *Summary) float64 { return s.Quantiles[k] })
	}
	estimate("weighted_error_rate", detail, func(s *Summary) Estimate { return s.WeightedErrorRate })
	number("log_weighted_error_rate", detail, func(s *Summary) float64 { return s.LogWeightedErrorRate })
	number("effective_sample_size", detail, func(s *Summary) float64 { return s.EffectiveSampleSize })
	add("weighted_reliable", detail, func(s *Summary) experiments.Value {
		return experiments.BoolValue(s.WeightedReliable).If(!math.IsNaN(s.EffectiveSampleSize))
	})
	number("steps_low", brief, func(s *Summary) float64 { low, _ := s.Steps.Interval(Tail); return low })
	number("steps_high", brief, func(s *Summary) float64 { _, high := s.Steps.Interval(Tail); return high })
	estimate("log_error", brief, func(s *Summary) Estimate { return Estimate{Value: s.LogError, SE: s.SELogError} })
	text("study", detail, func(s *Summary) string { return s.Study })
	number("log_error_limit", detail, func(s *Summary) float64 { return s.LogErrorLimit })
	text("log_error_source", detail, func(s *Summary) string { return string(s.LogErrorSource) })
	text("error_note", detail, func(s *Summary) string { return s.ErrorNote })
	text("protocols", brief, func(s *Summary) string { return strings.Join(s.Protocols, "+") })
	text("estimator", detail, func(s *Summary) string { return s.Estimator })
	return columns
}
