package cli

import (
	"fmt"
	"io"
	"math"
	"os"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"

	"github.com/chernoff/chernoff/bench"
)

const (
	barSteps   = 1000
	linesEvery = 5 * time.Second
)

// meter shows progress: as a bar on a terminal, and otherwise as plain lines.
type meter struct {
	out        io.Writer
	name       string
	onTerminal bool
	// unannounced leaves out the line that opens a round, so that quick work prints nothing.
	unannounced bool
	bar         *progressbar.ProgressBar
	// When the current round began, and when a line was last printed.
	began, printed time.Time
	unit           string // of that round
	last           bench.Progress
}

func newMeter(out io.Writer, name string) *meter {
	file, isFile := out.(*os.File)
	onTerminal := isFile && term.IsTerminal(int(file.Fd())) && os.Getenv("TERM") != "dumb"
	return &meter{out: out, name: name, onTerminal: onTerminal}
}

func (m *meter) update(p bench.Progress) {
	now := time.Now()
	unit := "trials"
	if p.Estimates {
		unit = "error estimates"
	} else if p.Thresholds {
		unit = "searches for thresholds"
	}
	if unit != m.unit || p.Total != m.last.Total || p.Done < m.last.Done { // a new round
		m.close()
		m.unit, m.began, m.printed = unit, now, now
		if !m.onTerminal && !m.unannounced {
			fmt.Fprintf(m.out, "%s: %d %s to run\n", m.name, p.Total, unit)
		}
	}
	m.last = p
	elapsed := now.Sub(m.began)
	left, probes := timeLeft(elapsed, p), ""
	if p.Estimates || p.Thresholds {
		probes = fmt.Sprintf(", %.0fM probes", float64(p.Probes)/1e6)
	}
	switch {
	case m.onTerminal:
		m.draw(fmt.Sprintf("%.16s: %d/%d%s, %s", m.name, p.Done, p.Total, probes, left), p.Fraction)
	case now.Sub(m.printed) >= max(linesEvery, elapsed/20): // ever more rarely, so that a log of days stays short
		m.printed = now
		fmt.Fprintf(m.out, "%s: %d of %d %s%s, %.0f%% of the work, %s\n",
			m.name, p.Done, p.Total, unit, probes, 100*p.Fraction, left)
	}
}

// timeLeft is that of the round. It is rounded up, and is 0 only once the round is over.
func timeLeft(elapsed time.Duration, p bench.Progress) string {
	if !(p.Fraction > 0) {
		return "time left unknown"
	}
	seconds := math.Ceil(elapsed.Seconds() * (1/p.Fraction - 1))
	if p.Done < p.Total {
		seconds = max(seconds, 1)
	}
	return (time.Duration(min(seconds, 9e9)) * time.Second).String() + " left"
}

func (m *meter) draw(label string, fraction float64) {
	if m.bar == nil {
		m.bar = progressbar.NewOptions(barSteps, progressbar.OptionSetWriter(m.out), progressbar.OptionSetWidth(20),
			progressbar.OptionSetPredictTime(false), progressbar.OptionSetElapsedTime(false),
			progressbar.OptionUseANSICodes(true))
	}
	m.bar.Describe(label)
	_ = m.bar.Set(min(int(fraction*barSteps), barSteps-1)) // a bar that cannot be drawn is no reason to stop
}

func (m *meter) close() {
	if m.bar != nil {
		_ = m.bar.Clear()
		m.bar = nil
	}
}
