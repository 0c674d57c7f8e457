package analysis

import (
	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/analysis/table"
	"github.com/chernoff/chernoff/experiments"
)

// Summary describes one cell, or a pool of cells. A number
// that cannot be estimated is NaN. docs/statistics.md gives the methods.
type Summary struct {
	// Cell has no ID, and its pooled axes are cleared, if axes were pooled.
	Cell  experiments.Cell
	Cells int
	// Errors counts wrong decisions and truncated trials alike.
	Trials, MissingTrials, Truncated, Errors int64

	// Steps counts a truncated trial at the step where it was cut off.
	Steps, InitSteps, TestSteps, HaltSteps Estimate
	Moment2, Moment3                       Estimate
	// Quantiles are those of N at 5%, 50%, 95%, 99% and 100%.
	Quantiles []float64
	// ChannelUses and Numbers are per sensor.
	Observations, ChannelUses, Numbers Estimate

	// ErrorLow and ErrorHigh are a 95% interval.
	ErrorRate           Estimate
	ErrorLow, ErrorHigh float64
	Risk, RiskPerCost   Estimate
	// ErrorEstimate says which error rate the risk uses.
	ErrorEstimate ErrorEstimate

	// WeightedErrorRate may underflow; its logarithm does not. Its standard error
	// is NaN unless it is reliable.
	WeightedErrorRate                         Estimate
	LogWeightedErrorRate, EffectiveSampleSize float64
	WeightedReliable                          bool

	// LogError is the natural logarithm of the best estimate of the error that
	// can be trusted, and LogErrorSource says which that is. If there is none,
	// ErrorNote says why; it also says where truncation may matter. LogErrorLimit is an
	// upper 95% limit in either case.
	LogError, SELogError, LogErrorLimit float64
	LogErrorSource                      ErrorEstimate
	ErrorNote                           string

	// Study is equal for two cells only where seed, model, max_steps and sampler
	// are. It is empty for a pool of several.
	Study string
	// Protocols lists what the row holds, if that axis was pooled.
	Protocols []string
	// Estimator names the method, version and precision of the section `errors`, if all cells share them.
	Estimator string
	// Dominated says that a few of the pooled instances dominate the mean time.
	Dominated bool
}

// ErrorEstimate says where the error term of a risk came from.
type ErrorEstimate string

// The sources of an error term.
const (
	// Estimated is the estimate that the section `errors` asks for.
	Estimated          = ErrorEstimate(study.Estimated)
	Counted            = ErrorEstimate(study.Counted)
	Weighted           = ErrorEstimate(study.Weighted)
	WeightedUnreliable = ErrorEstimate(study.WeightedUnreliable)
	// NoneCounted leaves the term at 0: no trial failed, and reweighting is
	// not possible.
	NoneCounted = ErrorEstimate(study.NoneCounted)
)

// Summarize returns one summary for each cell, or pools over the named axes.
func (s *Study) Summarize(pool ...string) ([]*Summary, error) {
	summaries, err := s.study.Summarize(pool...)
	return each(summaries, publicSummary), err
}

// SummaryColumns returns the columns of `chernoff summarize`.
func SummaryColumns() []table.Column[*Summary] {
	return columnsOver(study.SummaryColumns(), (*Summary).internal)
}

func publicSummary(s *study.Summary) *Summary {
	return &Summary{
		Cell: s.Cell, Cells: s.Cells, Trials: s.Trials, MissingTrials: s.MissingTrials,
		Truncated: s.Truncated, Errors: s.Errors,
		Steps: s.Steps, InitSteps: s.InitSteps, TestSteps: s.TestSteps, HaltSteps: s.HaltSteps,
		Moment2: s.Moment2, Moment3: s.Moment3,
		Quantiles: s.Quantiles, Observations: s.Observations, ChannelUses: s.ChannelUses, Numbers: s.Numbers,
		ErrorRate: s.ErrorRate, ErrorLow: s.ErrorLow, ErrorHigh: s.ErrorHigh, Risk: s.Risk, RiskPerCost: s.RiskPerCost,
		WeightedErrorRate: s.WeightedErrorRate, LogWeightedErrorRate: s.LogWeightedErrorRate,
		EffectiveSampleSize: s.EffectiveSampleSize, WeightedReliable: s.WeightedReliable,
		LogError: s.LogError, SELogError: s.SELogError, LogErrorLimit: s.LogErrorLimit,
		ErrorNote: s.ErrorNote, Study: s.Study, Protocols: s.Protocols,
		Estimator: s.Estimator, Dominated: s.Dominated,
		ErrorEstimate: ErrorEstimate(s.ErrorEstimate), LogErrorSource: ErrorEstimate(s.LogErrorSource),
	}
}

func (s *Summary) internal() *study.Summary {
	return &study.Summary{
		Cell: s.Cell, Cells: s.Cells, Trials: s.Trials, MissingTrials: s.MissingTrials,
		Truncated: s.Truncated, Errors: s.Errors,
		Steps: s.Steps, InitSteps: s.InitSteps, TestSteps: s.TestSteps, HaltSteps: s.HaltSteps,
		Moment2: s.Moment2, Moment3: s.Moment3,
		Quantiles: s.Quantiles, Observations: s.Observations, ChannelUses: s.ChannelUses, Numbers: s.Numbers,
		ErrorRate: s.ErrorRate, ErrorLow: s.ErrorLow, ErrorHigh: s.ErrorHigh, Risk: s.Risk, RiskPerCost: s.RiskPerCost,
		WeightedErrorRate: s.WeightedErrorRate, LogWeightedErrorRate: s.LogWeightedErrorRate,
		EffectiveSampleSize: s.EffectiveSampleSize, WeightedReliable: s.WeightedReliable,
		LogError: s.LogError, SELogError: s.SELogError, LogErrorLimit: s.LogErrorLimit,
		ErrorNote: s.ErrorNote, Study: s.Study, Protocols: s.Protocols,
		Estimator: s.Estimator, Dominated: s.Dominated,
		ErrorEstimate: study.ErrorSource(s.ErrorEstimate), LogErrorSource: study.ErrorSource(s.LogErrorSource),
	}
}

// SetPrior weights the truths wherever the study pools over them: in summaries,
// figures, reports and comparisons. It takes a probability for each hypothesis.
func (s *Study) SetPrior(prior []float64) (warnings []string, err error) {
	return s.study.SetPrior(prior)
}
