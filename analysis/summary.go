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

type summary = study.SummaryOf[ErrorEstimate]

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
	summaries, err := study.Summarize[ErrorEstimate](&s.study, pool)
	return each(summaries, func(s *summary) *Summary { return (*Summary)(s) }), err
}

// SummaryColumns returns the columns of `chernoff summarize`.
func SummaryColumns() []table.Column[*Summary] {
	return columnsOver(study.SummaryColumns[ErrorEstimate](), func(s *Summary) *summary { return (*summary)(s) })
}

// SetPrior weights the truths wherever the study pools over them: in summaries,
// figures, reports and comparisons. It takes a probability for each hypothesis.
func (s *Study) SetPrior(prior []float64) (warnings []string, err error) {
	return s.study.SetPrior(prior)
}
