package protocol

// unanimity lets the stopping rule skip its counters in most steps on reliable
// links.
//
// A node's d can pass the limit only if, that many steps before, all nodes had
// the same preference. So until they do, the counters may as well be 0. While
// they do, every d and run is the number of such steps. And if that ends so soon
// that all nodes hear of it before their d can pass the limit, it had no effect.
type unanimity struct {
	counting   bool  // the counters are kept, and the rest is not
	preference int64 // that all nodes have had,
	agreed     int64 // for this many steps
	apart      int64 // while counting: the steps since all nodes last agreed
}

// commonPreference returns the preference that all sensors share, or None.
func commonPreference(preferences []int64) int64 {
	differences := int64(0)
	for _, preference := range preferences {
		differences |= preference ^ preferences[0]
	}
	if differences != 0 {
		return None
	}
	return preferences[0]
}

// skip accounts for a step without the counters, if it can. If not, it leaves
// them ready for that step.
func (s *stopping) skip(preferences []int64) bool {
	common := commonPreference(preferences)
	switch {
	case s.counting:
		if s.apart++; common != None {
			s.apart = 0
		}
		if s.apart > s.reach && s.running == s.nodes() {
			s.unanimity = unanimity{}
		}
	case common == None && (s.agreed == 0 || s.agreed+s.reach < int64(s.limit)):
		s.agreed = 0
	case common != None && (s.agreed == 0 || common == s.preference) && s.agreed < int64(s.limit):
		s.preference, s.agreed = common, s.agreed+1
	default:
		for node := range s.states {
			s.states[node] = stoppingNode{testing: true, d: int32(s.agreed), run: int32(s.agreed), previous: int32(s.preference + 1)}
		}
		s.unanimity = unanimity{counting: true}
	}
	return !s.counting
}

// probe lets the nodes probe for as many steps as the rule can leave them alone,
// up to a limit, and accounts for all but the last. It reports whether the trial
// gave them a step.
func (s *stopping) probe(t *trial, limit int64) bool {
	switch {
	case s.counting || !t.links.reliable():
		limit = 1
	case s.agreed > 0:
		limit = min(limit, int64(s.limit)+1-s.agreed)
	}
	t.bank.AwaitAll(s.agreed == 0)
	steps := t.probe(limit)
	if steps == 0 {
		return false
	}
	if s.chargeBroadcasts(t, steps-1); s.agreed > 0 {
		s.agreed += steps - 1
	}
	return true
}
