package check

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/chernoff/chernoff/analysis/internal/stats"
	"github.com/chernoff/chernoff/analysis/internal/study"
	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/experiments/sheet"
)

const maxBaselineBytes = 2 << 30

// Baseline is an earlier `summarize --format csv`, with one row for each cell.
type Baseline struct {
	order []string
	rows  map[string]*baselineRow
}

type baselineRow struct {
	label          string // its axes, as written
	trials, errors float64
	means          map[string]study.Estimate
}

// driftingMeans are the means that a baseline is compared on, if it has them.
var driftingMeans = []struct {
	name    string
	moments func(*study.Cell) *stats.Moments
}{
	{"steps", func(c *study.Cell) *stats.Moments { return &c.Powers[0] }},
	{"channel_uses", func(c *study.Cell) *stats.Moments { return &c.ChannelUses }},
}

// ReadBaseline reads a baseline, also as a spreadsheet, pandas or R saved it.
func ReadBaseline(path string) (*Baseline, error) {
	text, err := sheet.ReadFile(path, maxBaselineBytes)
	if err != nil {
		return nil, err
	}
	return parseBaseline(sheet.NewTable(path, text))
}

func parseBaseline(t *sheet.Table) (*Baseline, error) {
	header, err := t.Header("cell", "trials", "mean_steps", "se_steps", "errors")
	if err != nil {
		return nil, fmt.Errorf("%w; write it with `chernoff summarize DIR --format csv`", err)
	}
	b := &Baseline{rows: map[string]*baselineRow{}}
	for row := range t.Rows() {
		if slices.EqualFunc(row.Fields, header.Fields, strings.EqualFold) {
			continue
		}
		id := strings.ToLower(row.Field(slices.Index(header.Fields, "cell")))
		switch {
		case len(row.Fields) > len(header.Fields):
			return nil, t.Errorf(row.Line, "the row has more fields than the header; write the baseline again")
		case id == "" || id == "na":
			return nil, t.Errorf(row.Line, "the row has no cell; write the baseline without --pool")
		case b.rows[id] != nil:
			return nil, t.Errorf(row.Line, "cell %.40q is given twice; remove one row", id)
		}
		if b.rows[id], err = parseBaselineRow(t, header, row); err != nil {
			return nil, err
		}
		b.order = append(b.order, id)
	}
	if len(b.order) == 0 {
		return nil, t.Errorf(header.Line, "the baseline has no rows; write it again")
	}
	return b, t.Ambiguity()
}

func parseBaselineRow(t *sheet.Table, header, row sheet.Row) (*baselineRow, error) {
	var err error
	number := func(name string) float64 {
		column := slices.Index(header.Fields, name)
		if field := row.Field(column); err != nil || field == "" || field == "NA" {
			return math.NaN()
		}
		var value float64
		if value, err = t.Number(row, column, name); err == nil && value < 0 {
			err = t.Errorf(row.Line, "%s is negative; write the baseline again", name)
		}
		return value
	}
	r := &baselineRow{trials: number("trials"), errors: number("errors"), means: map[string]study.Estimate{}}
	for _, mean := range driftingMeans {
		r.means[mean.name] = study.Estimate{Value: number("mean_" + mean.name), SE: number("se_" + mean.name), DF: r.trials - 1}
	}
	if err == nil && !(r.errors <= r.trials && r.trials < 1e15 && r.errors == math.Trunc(r.errors) && r.trials == math.Trunc(r.trials)) {
		err = t.Errorf(row.Line, "errors must be a whole number from 0 to trials; write the baseline again")
	}
	for _, axis := range experiments.AllAxes() {
		if field := row.Field(slices.Index(header.Fields, axis.Name)); field != "" && field != "0" {
			r.label += fmt.Sprintf(" %s=%.24s", axis.Name, field)
		}
	}
	return r, err
}

// addBaseline lists a two-sample test for each mean, and for the error
// rate, of each cell. A cell that only one side has is inconclusive.
func (list *checklist) addBaseline(cs study.Cells, b *Baseline) {
	present := map[string]bool{}
	for _, c := range cs {
		present[c.ID] = true
		old := b.rows[c.ID]
		switch {
		case old == nil:
			list.addFinding(*c.Cell.Cell, "baseline.cell", "", math.NaN()).Reason = "the cell is missing from the baseline"
		case old.trials == 0 || c.Stored == 0:
			list.addFinding(*c.Cell.Cell, "baseline.cell", "", math.NaN()).Reason = "the cell has no trials in the run, or none in the baseline"
		default:
			list.addDrifts(c, old)
		}
	}
	for _, id := range b.order {
		if !present[id] {
			gone := experiments.Cell{ID: id}
			list.addFinding(gone, "baseline.cell", "", math.NaN()).Reason = "the cell is missing from the run:" + b.rows[id].label
		}
	}
}

func (list *checklist) addDrifts(c *study.Cell, old *baselineRow) {
	for _, mean := range driftingMeans {
		if before := old.means[mean.name]; !math.IsNaN(before.Value) || mean.name == "steps" {
			list.addTest(list.addFinding(*c.Cell.Cell, "baseline."+mean.name, "", before.Value), "", study.Cells{c},
				func(f *Finding, alpha float64) { testDrift(f, alpha, mean.moments(c), before) })
		}
	}
	list.addTest(list.addFinding(*c.Cell.Cell, "baseline.error_rate", "", old.errors/old.trials), "", study.Cells{c}, func(f *Finding, alpha float64) {
		f.Estimate, f.Verdict = study.ErrorRate(c).Value, Pass
		f.Low, f.High = stats.Binomial(float64(c.Failures()), float64(c.Stored), alpha/2)
		p := fisher(float64(c.Failures()), float64(c.Stored), old.errors, old.trials)
		if p < alpha {
			f.Verdict = Fail
		}
		f.Reason = fmt.Sprintf("%d errors in %d trials, against %.0f in %.0f (Fisher's exact test, p = %.2g)", c.Failures(), c.Stored, old.errors, old.trials, p)
	})
}

// testDrift treats the two samples as independent. With the same seed they
// agree more closely than that, which only makes a false alarm rarer.
func testDrift(f *Finding, alpha float64, now *stats.Moments, before study.Estimate) {
	f.Estimate = now.Mean().Value
	fewest := min(now.N, before.DF+1)
	if fewest < study.LeastTrials || math.IsNaN(before.SE+before.Value) {
		f.TrialsNeeded, f.Reason = study.LeastTrials, fmt.Sprintf("both sides need at least %d trials", study.LeastTrials)
		return
	}
	// The smaller sample may have missed a rare event altogether, so its spread
	// is taken to be at least the larger's. The last term allows for rounding.
	before.SE = max(before.SE, math.Sqrt(now.Variance()/(before.DF+1)))
	reach := math.Hypot(max(now.Reach(alpha/2), stats.Critical(alpha/2, now.N-1)*before.SE*math.Sqrt((before.DF+1)/now.N)),
		stats.Critical(alpha/2, before.DF)*before.SE) + 1e-9*before.Value
	f.Low, f.High, f.Verdict, f.Reason = f.Estimate-reach, f.Estimate+reach, Pass, "no drift beyond Monte Carlo error"
	if math.Abs(f.Estimate-before.Value) > reach {
		f.Verdict, f.Reason = Fail, fmt.Sprintf("the mean has drifted by %+.3g, and Monte Carlo error explains %.3g", f.Estimate-before.Value, reach)
	}
}

// fisher returns twice the smaller tail probability of k errors in n trials,
// given that the two samples have k + j errors between them.
func fisher(k, n, j, m float64) float64 {
	if k/n < j/m {
		k, n, j, m = j, m, k, n
	}
	tail := 0.0
	for ; k <= n && j >= 0; k, j = k+1, j-1 {
		term := math.Exp(combin.LogGeneralizedBinomial(n, k) + combin.LogGeneralizedBinomial(m, j) - combin.LogGeneralizedBinomial(n+m, k+j))
		if tail += term; term <= tail*1e-12 {
			break
		}
	}
	return min(2*tail, 1)
}
