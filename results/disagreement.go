package results

// A record holds only the first decision of a trial. Whether a later one differed is kept
// beside it, in the index of its part, so the columns and the records of every release stay
// as they are, and the counts are known without decoding a row.

// disagreements says which trials of a [partSpan] had nodes that decided differently.
type disagreements struct {
	// Compared says that this was measured.
	Compared bool `json:"compared,omitempty"`
	// Bits has one for each trial, lowest first, up to the last that is set.
	Bits []byte `json:"disagreed,omitempty"`
}

// record notes some trials, of which the first is so far into the span.
func (d *disagreements) record(offset int64, disagreed []bool) {
	for k, set := range disagreed {
		if at := int(offset) + k; set {
			d.Bits = append(d.Bits, make([]byte, at/8+1-len(d.Bits))...)
			d.Bits[at/8] |= 1 << (at % 8)
		}
	}
}

// disagreed returns [Batch.Disagreed] for some of the span's trials.
func (s *partSpan) disagreed(trials Range) []bool {
	if !s.Compared {
		return nil
	}
	disagreed := make([]bool, trials.Len())
	for k := range disagreed {
		disagreed[k] = s.disagreedIn(trials.From + int64(k))
	}
	return disagreed
}

func (s *partSpan) disagreedIn(trial int64) bool {
	at := int(trial - s.First)
	return at/8 < len(s.Bits) && s.Bits[at/8]>>(at%8)&1 == 1
}

func (s *partSpan) countDisagreed(trials Range) (count int64) {
	for trial := trials.From; trial < min(trials.To, s.First+8*int64(len(s.Bits))); trial++ {
		if s.disagreedIn(trial) {
			count++
		}
	}
	return count
}
