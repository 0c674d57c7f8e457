package engine

import (
	"context"
	"math"

	"github.com/chernoff/chernoff/bench/protocol/internal/probe"
	"github.com/chernoff/chernoff/theory/random"
)

const (
	// UntilChange lets the sensors probe for as long as no preference changes.
	UntilChange = math.MaxInt64
	// WorkBetweenChecks is about how many probes pass between looks at the context.
	WorkBetweenChecks = 1 << 18
)

// Trial is the clock, the links and the books of the trial in progress.
type Trial struct {
	Bank      *probe.Bank
	Links     Links
	asymmetry float64
	watcher   func(Event)
	tape      Tape // nil unless it replaces the streams

	Step      int64
	MaxSteps  int64
	DecidedAt int64 // 0 until the first decision
	Result    Result
	// Evidence, if a protocol sets it, replaces the scores of all probes in the LLR.
	Evidence []float64
	// The trial's number, and the key of all trials' streams for nodes.
	number int64
	nodes  random.Key
	// The steps from which the context is looked at again, and between looks.
	checkAt, checkEvery int64
	Ctx                 context.Context
	Err                 error
}

func newTrial(c *Config, bank *probe.Bank) Trial {
	work := c.Model.Sensors()
	if c.Weights != nil {
		work += len(c.Weights.OnEdges())
	}
	return Trial{
		Bank: bank, Links: Links{loss: uint64(c.Channel.Erasure*0x1p63) << 1}, MaxSteps: c.MaxSteps, asymmetry: c.K(),
		checkEvery: int64(max(WorkBetweenChecks/work, 1)), Result: Result{LLR: make([]float64, c.Model.Hypotheses())},
	}
}

func (t *Trial) begin(ctx context.Context, links random.Stream) {
	t.Ctx, t.Err, t.Links.stream, t.Evidence = ctx, nil, links, nil
	t.Step, t.DecidedAt, t.checkAt = 0, 0, min(t.checkEvery, t.MaxSteps)
	t.Result = Result{Decision: None, InitSteps: math.MaxInt64, LLR: t.Result.LLR}
}

func (t *Trial) nodeKey() random.Key { return t.nodes.Child(t.number) }

// alive reports whether the trial may take another step.
func (t *Trial) alive() bool { return t.Step < t.checkAt || t.renew() }

func (t *Trial) renew() bool {
	if t.tape != nil && (t.DecidedAt != 0 || t.tape.Refused()) {
		return false
	}
	if t.Err = t.Ctx.Err(); t.Err != nil || t.Step >= t.MaxSteps {
		t.Result.Outcome = MaxSteps
		return false
	}
	t.checkAt = min(t.Step+t.checkEvery, t.MaxSteps)
	return true
}

// Tick takes a step in which nobody probes, if it may.
func (t *Trial) Tick() bool {
	if !t.alive() {
		return false
	}
	t.Step++
	return true
}

// play plays the trial by itself.
func (t *Trial) play(p Player) {
	for limit := p.Begin(t); t.request(limit); limit = p.Resume(t, t.collect()) {
		t.Bank.Run()
	}
}

// request asks the bank for a player's steps, and reports whether the trial goes on.
func (t *Trial) request(limit int64) bool {
	if limit == 0 || !t.alive() {
		return false
	}
	if t.watcher != nil {
		limit = 1
	}
	t.Bank.Request(min(limit, t.checkAt-t.Step))
	return true
}

// collect counts the steps that the bank took.
func (t *Trial) collect() int64 {
	steps := t.Bank.Collect()
	t.Step += steps
	return steps
}

// Watch makes the trial, and all later ones, report each event.
func (t *Trial) Watch(watcher func(Event)) {
	t.watcher = watcher
	t.Bank.Trace()
}

// Watched reports whether every event must be reported, so that no shortcut may be taken.
func (t *Trial) Watched() bool { return t.watcher != nil }

// ReportBank tells any watcher of the last step's probes, with the bank's margins.
func (t *Trial) ReportBank() {
	if t.watcher != nil {
		t.ReportProbes(t.Bank.Margin)
	}
}

// ReportProbes tells the watcher of the last step's probes, with the margins that judge gives.
func (t *Trial) ReportProbes(judge func(sensor, leader int) (margin, threshold float64, cleared bool)) {
	for sensor, last := range t.Bank.Last() {
		if !last.Made {
			continue
		}
		event := Event{
			Step: t.Step, Sensor: sensor, Kind: Probed, Preference: None,
			Leader: last.Leader, Action: last.Action, Observation: last.Observation,
		}
		var cleared bool
		if event.Margin, event.Threshold, cleared = judge(sensor, last.Leader); cleared {
			event.Preference = last.Leader
		}
		t.watcher(event)
	}
}

// Charge books packets, and the numbers that they carry in all.
func (t *Trial) Charge(packets, numbers int64) {
	t.Result.Messages += packets
	t.Result.Numbers += numbers
}

// Send charges for one sensor's packets, and reports them.
func (t *Trial) Send(sensor int, kind EventKind, packets, numbers int64) {
	t.Charge(packets, numbers)
	if t.watcher != nil {
		t.Report(sensor, kind, None, packets)
	}
}

// Report tells the watcher, which there must be, of an event.
func (t *Trial) Report(sensor int, kind EventKind, preference int, packets int64) {
	t.watcher(Event{Step: t.Step, Sensor: sensor, Kind: kind, Preference: preference, Messages: packets})
}

// Initialized marks the end of initialization.
func (t *Trial) Initialized() { t.Result.InitSteps = t.Step }

// Decide notes that a sensor or the centre has decided. The first one counts.
func (t *Trial) Decide(sensor, hypothesis int) {
	if t.DecidedAt == 0 {
		t.DecidedAt, t.Result.Decision = t.Step, hypothesis
	}
	if t.watcher != nil {
		t.Report(sensor, MadeDecision, hypothesis, 0)
	}
}

func (t *Trial) finish() (*Result, error) {
	if t.Err != nil {
		return nil, t.Err
	}
	r := &t.Result
	if t.DecidedAt == 0 {
		t.DecidedAt = t.Step
	}
	r.Steps, r.InitSteps, r.Observations = t.Step, min(r.InitSteps, t.Step), t.Bank.Observations
	r.TestSteps, r.HaltSteps = t.DecidedAt-r.InitSteps, t.Step-t.DecidedAt
	if r.Outcome != Decided {
		r.Decision = None
		clear(r.LLR)
		return r, nil
	}
	t.Bank.Totals(r.LLR)
	copy(r.LLR, t.Evidence)
	decided := r.LLR[r.Decision]
	for j, total := range r.LLR {
		r.LLR[j] = decided - total
	}
	return r, nil
}
