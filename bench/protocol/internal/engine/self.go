package engine

import (
	"fmt"
	"math"
	"slices"

	"github.com/chernoff/chernoff/bench/protocol/internal/probe"
	"github.com/chernoff/chernoff/theory/network"
	"github.com/chernoff/chernoff/theory/random"
	"github.com/chernoff/chernoff/theory/sensor"
)

// Centre is the number of the fusion centre, as a node and as an address.
const Centre = None

// Self is all that a node can see and do. protocol.Self has the whole contract of each
// method. It is this very struct, so no field may be exported.
type Self struct {
	network *nodeNetwork
	trial   *Trial
	id      int
	own     probe.Sensor   // the centre's has scores of 0, and no leader once a sensor has probed
	links   []network.Link // on a graph
	inbox   []Message

	stream   random.Stream
	seededAt int64 // the step in which the stream was set
	decided  bool
	probedAt int64 // the step of its last probe
	event    int   // where that probe is among the step's events, if watched
}

// ID returns the number of the sensor, or [Centre].
func (s *Self) ID() int { return s.id }

// Trial returns the trial in progress.
func (s *Self) Trial() *Trial { return s.trial }

// Step returns the number of the present step.
func (s *Self) Step() int64 { return s.trial.Step }

// Stream returns the node's own random numbers for this trial.
func (s *Self) Stream() *random.Stream {
	switch t := s.trial; {
	case t.tape != nil && s.seededAt != t.Step: // anew in each step, so that one step can be edited
		s.stream, s.seededAt = t.tape.NodeStream(s.id), t.Step
	case s.seededAt == 0:
		s.stream, s.seededAt = t.nodeKey().Child(int64(s.id)).Stream(), t.Step
	}
	return &s.stream
}

// Scores returns the log-likelihoods of the sensor's own observations.
func (s *Self) Scores() []float64 { return s.own.Scores }

// Leader returns the hypothesis with the largest of the sensor's own scores.
func (s *Self) Leader() int {
	if s.own.Leader == None {
		s.refuseLeader()
	}
	return s.own.Leader
}

func (s *Self) refuseLeader() {
	s.refuse("asks for its leader, but it has no observations; call Best on the scores that it was sent")
}

// Best is [Self.Leader] for any scores.
func (s *Self) Best(scores []float64) int {
	if len(scores) > len(s.own.Scores) {
		s.refuse("asks for the best of %d scores, and there are %d hypotheses", len(scores), len(s.own.Scores))
	}
	return s.trial.Bank.Best(max(s.id, 0), scores)
}

// Decide decides for a hypothesis.
func (s *Self) Decide(hypothesis int) {
	if hypothesis < 0 || hypothesis >= len(s.own.Scores) {
		s.refuseHypothesis("decides for", hypothesis)
	}
	if n := s.network; !s.decided {
		s.decided = true
		n.decide(s.id, hypothesis)
	}
}

func (s *Self) refuseHypothesis(does string, hypothesis int) {
	s.refuse("%s hypothesis %d, and the hypotheses are 0 to %d", does, hypothesis, len(s.own.Scores)-1)
}

func (s *Self) refuse(format string, args ...any) {
	panic(Misuse(nodeName(s.id) + " " + fmt.Sprintf(format, args...)))
}

func nodeName(id int) string {
	if id == Centre {
		return "the centre"
	}
	return fmt.Sprintf("node %d", id)
}

// Probe observes once.
func (s *Self) Probe(leader int) (action int, observation float64) {
	return s.probe(leader, sensor.FromMix)
}

// ProbeWith observes once.
func (s *Self) ProbeWith(action int) (observation float64) {
	if actions := s.network.actions; action < 0 || action >= actions {
		s.refuse("takes action %d, and the actions are 0 to %d", action, actions-1)
	}
	_, observation = s.probe(max(s.own.Leader, 0), action)
	return observation
}

func (s *Self) probe(leader, action int) (taken int, observation float64) {
	step := s.network.probingIn
	if uint(leader) >= uint(len(s.own.Scores)) || s.probedAt >= step || s.probedAt == 0 {
		step = s.admitProbe(leader)
	}
	s.probedAt = step
	if s.trial.watcher != nil {
		return s.probeWatched(leader, action)
	}
	return s.own.Probe(leader, action)
}

// admitProbe checks a probe that is the first of its step or its sensor, or is Misuse.
func (s *Self) admitProbe(leader int) (step int64) {
	n, t := s.network, s.trial
	if leader < 0 || leader >= len(s.own.Scores) {
		s.refuseHypothesis("probes for", leader)
	}
	if s.id == Centre || s.probedAt == t.Step || n.hearing {
		s.refuse("probes when it may not: only a sensor can, once in a step, and in Act")
	}
	if n.probingIn == 0 {
		n.beginProbing()
	}
	if s.probedAt == 0 && t.DecidedAt == 0 {
		t.Result.InitSteps = t.Step - 1
	}
	return t.Step
}

func (s *Self) probeWatched(leader, action int) (taken int, observation float64) {
	n := s.network
	taken, observation = s.own.Probe(leader, action)
	s.event, n.events = len(n.events), append(n.events, Event{
		Step: s.trial.Step, Sensor: s.id, Kind: Probed, Preference: None, Leader: leader, Action: taken,
		Observation: observation, Margin: marginOf(s.own.Scores, leader), Threshold: math.NaN(),
	})
	return taken, observation
}

// Clears reports whether a leader is ahead of every rival by a threshold.
func (s *Self) Clears(scores []float64, leader int, threshold float64) bool {
	var cleared bool
	if k := s.trial.asymmetry; k == 1 {
		cleared = clears(scores, leader, probe.Reachable(threshold))
	} else {
		cleared = newThreshold(threshold, k).Judge(scores, leader).Cleared()
	}
	if s.trial.watcher != nil {
		s.noteTest(scores, threshold, leader, cleared)
	}
	return cleared
}

func clears(scores []float64, leader int, threshold float64) bool {
	own, cleared := scores[leader], true
	for k := range len(scores) - 1 {
		// The rival is k, or k + 1 from the leader on. A branch here, or a return, is often guessed wrong.
		if rival := k + 1 + (k-leader)>>63; !(own-scores[rival] >= threshold) {
			cleared = false
		}
	}
	return cleared
}

func (s *Self) noteTest(scores []float64, threshold float64, leader int, cleared bool) {
	if s.probedAt == s.trial.Step {
		event := &s.network.events[s.event]
		asWritten := Threshold{s.trial.asymmetry * threshold, threshold}.Judge(scores, leader)
		event.Margin, event.Threshold, event.Preference = asWritten.Margin, asWritten.Needed, None
		if cleared {
			event.Preference = leader
		}
	}
}

// Message is a packet that has arrived.
type Message struct {
	From    int
	Numbers []float64
}

// Send sends one packet to a neighbour.
func (s *Self) Send(to int, numbers ...float64) (arrived bool) {
	return s.SendKnown(to, 0, numbers...)
}

// SendKnown is [Self.Send] for a packet that also holds so many numbers that set-up code has already worked out.
func (s *Self) SendKnown(to, known int, numbers ...float64) (arrived bool) {
	n, t, link := s.network, s.trial, s.linkTo(to)
	if n.hearing || known < 0 {
		s.refuse("sends when it may not: only in Act, and with a count of known numbers that is not negative")
	}
	t.Charge(1, int64(known+len(numbers)))
	arrived = t.Links.Reliable() || n.isUp(link)
	if t.watcher != nil {
		s.noteSend(to, known, numbers, arrived)
	}
	if arrived {
		start := len(n.carried)
		carried := slices.Grow(n.carried, len(numbers))[:start+len(numbers)]
		for k, number := range numbers { // for so few, this is faster than a call of copy
			carried[start+k] = number
		}
		n.carried = carried
		receiver := n.selfOf(to)
		receiver.inbox = append(receiver.inbox, Message{s.id, slices.Clip(n.carried[start:])})
	}
	return arrived
}

func (s *Self) noteSend(to, known int, numbers []float64, arrived bool) {
	s.network.events = append(s.network.events, Event{
		Step: s.trial.Step, Sensor: s.sensorOnLinkTo(to), Kind: SentMessage, Preference: None, Messages: 1,
		To: to, Known: known, Arrived: arrived, Packed: packNumbers(numbers),
	})
}

func (s *Self) sensorOnLinkTo(to int) int {
	if s.id == Centre {
		return to
	}
	return s.id
}

// linkTo returns the number of an edge, or of the sensor that a centre talks to.
func (s *Self) linkTo(to int) int {
	if n := s.network; n.centre == nil {
		links := s.links // in order of neighbour
		for len(links) > 4 {
			if half := len(links) / 2; links[half].To > to {
				links = links[:half]
			} else {
				links = links[half:]
			}
		}
		for k := range links {
			if links[k].To == to {
				return links[k].Edge
			}
		}
	} else if (s.id == Centre) != (to == Centre) && to >= Centre && to < n.sensors {
		return s.sensorOnLinkTo(to)
	}
	s.refuse("sends to %s, which it has no link to", nodeName(to))
	return 0
}
