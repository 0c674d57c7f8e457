package analysis_test

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"github.com/chernoff/chernoff/analysis"
	"github.com/chernoff/chernoff/bench/protocol"
	"github.com/chernoff/chernoff/results"
	"github.com/chernoff/chernoff/theory"
)

// These protocols, for two hypotheses, each go wrong in a way that a plain ranking would hide.

// rules is a node that is made of functions, any of which may be nil.
type rules struct {
	reset func()
	act   func(*protocol.Self)
	hear  func(*protocol.Self, []protocol.Message)
}

func (r rules) Reset() {
	if r.reset != nil {
		r.reset()
	}
}

func (r rules) Act(self *protocol.Self) {
	if r.act != nil {
		r.act(self)
	}
}

func (r rules) Hear(self *protocol.Self, inbox []protocol.Message) {
	if r.hear != nil {
		r.hear(self, inbox)
	}
}

func evidence(self *protocol.Self) float64 { return self.Scores()[1] - self.Scores()[0] }

func decideBySign(self *protocol.Self, evidence float64) {
	if evidence > 0 {
		self.Decide(1)
	} else {
		self.Decide(0)
	}
}

// guarded is the SPRT of one sensor, with one threshold, and a deadline in step `last`.
func guarded(s *protocol.Setup) (func(int) protocol.Node, error) {
	last := int64(s.Parameter("last"))
	sensor := rules{act: func(self *protocol.Self) {
		self.ProbeWith(0)
		self.Send(protocol.Centre, evidence(self))
	}}
	centre := rules{hear: func(self *protocol.Self, inbox []protocol.Message) {
		if sum := inbox[0].Numbers[0]; math.Abs(sum) >= s.LogInvCost || self.Step() >= last {
			decideBySign(self, sum)
		}
	}}
	return func(id int) protocol.Node {
		if id == protocol.Centre {
			return centre
		}
		return sensor
	}, nil
}

// patient makes |log c| probes at each sensor, which then has `tries` attempts to report. The centre waits for all.
func patient(s *protocol.Setup) (func(int) protocol.Node, error) {
	probes, tries := int64(math.Ceil(s.LogInvCost)), int64(s.Parameter("tries"))
	return func(id int) protocol.Node {
		sum, reports := 0.0, 0
		node := rules{reset: func() { sum, reports = 0, 0 }}
		if id == protocol.Centre {
			node.hear = func(self *protocol.Self, inbox []protocol.Message) {
				for _, message := range inbox {
					sum, reports = sum+message.Numbers[0], reports+1
				}
				if reports == s.Model.Sensors() {
					decideBySign(self, sum)
				}
			}
			return node
		}
		node.act = func(self *protocol.Self) {
			if self.Step() <= probes {
				self.ProbeWith(0)
			}
			if self.Step() >= probes && self.Step() < probes+tries && reports == 0 && self.Send(protocol.Centre, evidence(self)) {
				reports++
			}
		}
		return node
	}, nil
}

// silent never talks. Each node runs its own SPRT, and decides by its sign in step |log c|/2.
func silent(s *protocol.Setup) (func(int) protocol.Node, error) {
	node := rules{act: func(self *protocol.Self) {
		self.ProbeWith(0)
		if math.Abs(evidence(self)) >= s.LogInvCost || float64(self.Step()) >= s.LogInvCost/2 {
			self.Decide(self.Leader())
		}
	}}
	return func(int) protocol.Node { return node }, nil
}

func init() {
	must(0, protocol.Register(
		protocol.Definition{
			Name: "guarded", Version: "1", Prepare: guarded, Traits: theory.Traits{OwnActions: true},
			Parameters: []protocol.Parameter{{Name: "last", Default: 1e6}},
		},
		protocol.Definition{
			Name: "clashing", Version: "1", Prepare: guarded, Traits: theory.Traits{OwnActions: true},
			Parameters: []protocol.Parameter{{Name: "last", Default: 1e6}, {Name: "miss", Default: 7}, {Name: "threshold", Default: 8}},
		},
		protocol.Definition{
			Name: "patient", Version: "1", Prepare: patient, Traits: theory.Traits{OwnActions: true, Erasures: true},
			Parameters: []protocol.Parameter{{Name: "tries", Default: 1}},
		},
		protocol.Definition{Name: "silent", Version: "1", Prepare: silent, Traits: theory.Traits{OwnActions: true, OnGraph: true}},
	))
}

// One of four sensors loses four packets running with chance 4·0.05⁴ = 2.5e-5.
func TestARareHangIsReported(t *testing.T) {
	study := studyOf(t, testdata("rare-hang"))
	for place, note := range map[string]string{
		"compare":   must(study.Compare(1e-9)).Standings[0].Note,
		"summarize": must(study.Summarize("truth"))[0].ErrorNote,
		"warnings":  strings.Join(study.Warnings(), "\n"),
	} {
		chance := math.NaN()
		if _, rest, found := strings.Cut(note, "with chance "); found {
			chance = must(strconv.ParseFloat(strings.Fields(rest)[0], 64))
		}
		if !(math.Abs(math.Log(chance/2.5e-5)) < 4*0.2) { // four times the relative error asked for
			t.Errorf("%s: the note is %q, want a chance of about 2.5e-5", place, note)
		}
	}
}

func TestOlderTemperedEstimatesMayBeTooLow(t *testing.T) {
	study := must(analysis.Read(t.Context(), must(results.Open(t.Context(), "../results/testdata/tempered/run"))))
	summaries, standings := must(study.Summarize()), must(study.Compare(0)).Standings
	for place, note := range map[string]string{
		"compare":   standings[0].Note,
		"summarize": summaries[1].ErrorNote,
		"warnings":  strings.Join(study.Warnings(), "\n"),
	} {
		if !strings.Contains(note, "too low until `chernoff run`") {
			t.Errorf("%s: the note is %q, want it to say that the error may be too low, and what to do", place, note)
		}
	}
}

// The strong node decides first, and rightly, but another is wrong in about 70% of the trials.
func TestNodesThatDisagreeGetNoRank(t *testing.T) {
	standings := must(studyOf(t, testdata("disagreement")).Compare(1e-6)).Standings
	relay, silent := standings[0], standings[1]
	if relay.Cell.Protocol != "relay" || relay.Ratio.Value != 1 || strings.Contains(relay.Note, "disagree") {
		t.Errorf("the first is %s, with the note %q; want relay, whose nodes agree", relay.Cell.Protocol, relay.Note)
	}
	if !math.IsNaN(silent.Steps.Value) || !strings.Contains(silent.Note, "nodes disagree in 7") {
		t.Errorf("silent takes %v steps, with the note %q; want no rank, and its rate", silent.Steps.Value, silent.Note)
	}
}
