package protocol

import "github.com/chernoff/chernoff/bench/protocol/internal/probe"

// fusion is the exchange between sensors and a fusion centre: capabilities up,
// their total down, preferences up, and the halt down.
type fusion struct {
	sensors      int
	simultaneous bool
	zeroEstimate bool
	// A set-up vector has this many numbers, in this many packets.
	vector, packets int64

	waiting []int   // sensors whose link has yet to carry the current message
	known   []int64 // the preference that the centre holds, or that is being sent to it
	votes   []int   // how many sensors are known to hold None, hypothesis 0, …
	retries []int   // latched sensors whose newest preference was lost
	queued  []bool  // whether a sensor is among the retries
}

func newFusion(c *Config, bank *probe.Bank, vector int) *fusion {
	if !c.Simultaneous {
		bank.Latch()
	}
	n := c.Model.Sensors()
	return &fusion{
		sensors: n, simultaneous: c.Simultaneous, vector: int64(vector), packets: int64(c.Channel.Packets(vector)),
		waiting: make([]int, 0, n), retries: make([]int, 0, n), queued: make([]bool, n),
		known: make([]int64, n), votes: make([]int, c.Model.Hypotheses()+1),
	}
}

func (f *fusion) play(t *trial) {
	for l := range f.known {
		f.known[l] = None
	}
	clear(f.votes)
	clear(f.queued)
	f.votes[0], f.retries = f.sensors, f.retries[:0]

	if !f.exchange(t, SentCapability, f.packets, f.vector) || !f.returnTotal(t) {
		return
	}
	t.initialized()
	if f.zeroEstimate {
		t.result.Outcome = ZeroEstimate
		return
	}
	for !f.unanimous(t) {
		if !f.listen(t, untilChange) {
			return
		}
	}
	t.decide(None, int(f.known[0]))
	f.exchange(t, SentHalt, 1, 1)
}

// exchange sends a message over every link, again in each step until it gets
// through. It reports whether it did so in time.
func (f *fusion) exchange(t *trial, kind EventKind, packets, numbers int64) bool {
	for part := range packets {
		share := (numbers + part) / packets // the shares sum to numbers
		if t.links.reliable() && t.watcher == nil {
			if !t.tick() {
				return false
			}
			t.charge(int64(f.sensors), int64(f.sensors)*share)
			continue
		}
		for f.awaitAll(); len(f.waiting) > 0; {
			if !t.tick() {
				return false
			}
			f.attempt(t, kind, share, func(int) {})
		}
	}
	return true
}

func (f *fusion) awaitAll() {
	f.waiting = f.waiting[:f.sensors]
	for l := range f.waiting {
		f.waiting[l] = l
	}
}

func (f *fusion) attempt(t *trial, kind EventKind, numbers int64, arrived func(sensor int)) {
	lost := f.waiting[:0]
	for _, l := range f.waiting {
		if t.send(l, kind, 1, numbers); t.links.up() {
			arrived(l)
		} else {
			lost = append(lost, l)
		}
	}
	f.waiting = lost
}

// returnTotal sends I to the sensors. Each probes from the step after it hears.
func (f *fusion) returnTotal(t *trial) bool {
	if t.links.reliable() || f.zeroEstimate {
		heard := f.exchange(t, SentTotal, f.packets, f.vector)
		t.bank.StartAll()
		return heard
	}
	for f.awaitAll(); len(f.waiting) > 0; {
		if !f.listen(t, 1) {
			return false
		}
		f.attempt(t, SentTotal, f.vector, t.bank.Start)
	}
	return true
}

// listen lets the sensors probe, and carries their preferences to the centre.
func (f *fusion) listen(t *trial, limit int64) bool {
	if len(f.retries) > 0 || f.agreed() { // a lost message is sent again in the next step
		limit = 1
	}
	steps := t.probe(limit)
	switch {
	case steps == 0:
		return false
	case f.simultaneous:
		f.sendAlways(t, steps)
	default:
		f.sendChanges(t)
	}
	return true
}

func (f *fusion) note(l int, preference int64) {
	f.votes[f.known[l]+1]--
	f.votes[preference+1]++
	f.known[l] = preference
}

// sendChanges is the latched rule: a sensor sends a preference that differs
// from the last one that it delivered.
func (f *fusion) sendChanges(t *trial) {
	newest := t.bank.Preferences()
	if t.links.reliable() {
		for l := range t.bank.Changed {
			t.send(l, SentPreference, 1, 1)
			f.note(l, newest[l])
		}
		return
	}
	for l := range t.bank.Changed {
		if !f.queued[l] {
			f.queued[l], f.retries = true, append(f.retries, l)
		}
	}
	lost := f.retries[:0]
	for _, l := range f.retries {
		if newest[l] != f.known[l] {
			if t.send(l, SentPreference, 1, 1); !t.links.up() {
				lost = append(lost, l)
				continue
			}
			f.note(l, newest[l])
		}
		f.queued[l] = false
	}
	f.retries = lost
}

// sendAlways is the simultaneous rule: a sensor sends in every step in which it
// has a preference. Only the last of the steps changed any.
func (f *fusion) sendAlways(t *trial, steps int64) {
	sent := int64(f.sensors-f.votes[0]) * (steps - 1)
	for l := range t.bank.Changed {
		f.note(l, t.bank.Preferences()[l])
	}
	sent += int64(f.sensors - f.votes[0])
	t.charge(sent, sent)
	if t.watcher == nil {
		return
	}
	for l, preference := range f.known {
		if preference != None {
			t.report(l, SentPreference, None, 1)
		}
	}
}

func (f *fusion) agreed() bool { return f.known[0] != None && f.votes[f.known[0]+1] == f.sensors }

// unanimous reports whether the centre decides in this step. Under the
// simultaneous rule a loss matters only when all agree, so it is drawn here.
func (f *fusion) unanimous(t *trial) bool {
	if !f.agreed() {
		return false
	}
	for l := 0; f.simultaneous && l < f.sensors; l++ {
		if !t.links.up() {
			return false
		}
	}
	return true
}
