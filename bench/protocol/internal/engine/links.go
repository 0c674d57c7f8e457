package engine

import "github.com/chernoff/chernoff/theory/random"

// Links draws erasures. A link's number is that of its edge on a graph, and otherwise
// that of its sensor. The zero value is reliable.
type Links struct {
	stream random.Stream
	loss   uint64 // ε·2⁶⁴
	tape   Tape
}

// Reliable reports whether no link ever fails.
func (l *Links) Reliable() bool { return l.loss == 0 }

// Up draws whether one link works in one step.
func (l *Links) Up(link int) bool { return l.loss == 0 || l.draw(link) >= l.loss }

func (l *Links) draw(link int) uint64 {
	if l.tape != nil {
		return l.tape.Link(link)
	}
	return l.stream.Uint64()
}

// Star is the links between the sensors and a fusion centre.
type Star struct {
	sensors int
	waiting []int // sensors whose link has yet to carry the current message
}

// NewStar returns the links of so many sensors.
func NewStar(sensors int) *Star { return &Star{sensors, make([]int, 0, sensors)} }

// Exchange sends a message over every link, again in each step until it gets
// through. It reports whether it did so in time.
func (s *Star) Exchange(t *Trial, kind EventKind, packets, numbers int64) bool {
	for part := range packets {
		share := numbers
		if packets > 1 {
			share = (numbers + part) / packets // the shares sum to numbers
		}
		if t.Links.Reliable() && t.watcher == nil {
			if !t.Tick() {
				return false
			}
			t.Charge(int64(s.sensors), int64(s.sensors)*share)
			continue
		}
		for s.AwaitAll(); len(s.waiting) > 0; {
			if !t.Tick() {
				return false
			}
			s.Attempt(t, kind, share, func(int) {})
		}
	}
	return true
}

// AwaitAll begins a message that every link must carry.
func (s *Star) AwaitAll() {
	s.waiting = s.waiting[:s.sensors]
	for l := range s.waiting {
		s.waiting[l] = l
	}
}

// Forget drops a message that the last trial left on its way.
func (s *Star) Forget() { s.waiting = s.waiting[:0] }

// Waiting reports whether some link has yet to carry it.
func (s *Star) Waiting() bool { return len(s.waiting) > 0 }

// Attempt sends it over those links in this step.
func (s *Star) Attempt(t *Trial, kind EventKind, numbers int64, arrived func(sensor int)) {
	lost := s.waiting[:0]
	for _, l := range s.waiting {
		if t.Send(l, kind, 1, numbers); t.Links.Up(l) {
			arrived(l)
		} else {
			lost = append(lost, l)
		}
	}
	s.waiting = lost
}
