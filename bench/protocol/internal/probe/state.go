package probe

// The rules by which a sensor's preference and next leader follow from its
// scores. The vector kernels know them by number.
const (
	byLeader uint8 = iota // one threshold for each leader
	byRival               // one for each leader and rival
	noRule                // the protocol sets the leaders, and wants no preferences
)

// idle is the shift that turns every gain into 0.
const idle = 64

// state is what a kernel reads and writes. The generator names its fields.
//
// The arrays are padded to whole vectors. A padding lane is idle and has zeros
// elsewhere, so it leads with, clears and prefers hypothesis 0, and never changes.
type state struct {
	lanes int
	// A probe follows the leader, and adds to the scores, of its lane & holderMask.
	// That is the lane itself unless it is pooled. The holders come first.
	holderMask, holders int
	hypotheses          int
	stride              int // of the rows of score, in lanes
	slotBits            uint
	slotMask, indexMask int64
	forget              int64 // None, or 0 to keep the newest preference
	family, rule        uint8

	s0, s1     []uint64
	shift      []uint64 // turns a gain's digits into a score
	leader     []int64
	preference []int64
	score      []int64 // [hypothesis][lane]
	threshold  []int64 // [leader][lane], or [rival][lane][leader] if byRival
	// changed[:changes] tells whose preference the last step changed. An entry is
	// 256 times a lane, plus one bit for that lane and each of the next seven.
	changed []int
	changes int

	// The tables, and where each lane's sensor starts in them.
	alias, gain                          []int64
	laws                                 []float64
	factor                               []float64
	firstAlias, firstOutcome, firstRival []int64
	// If direct, a vector kernel reads byLane in their place; see [Group.copyByLane].
	direct    bool
	byLane    []int64
	laneBytes int
	// The sizes of a row of scores and of them all, of an outcome, and of a rival's thresholds.
	scoreBytes, scoreWords, outcomeWords, thresholdBytes int

	// What one pass of a step leaves for the next, by lane.
	word                   []uint64
	outcome, interim       []int64
	point, series, stretch []float64

	// Only the portable kernel uses the rest. After any change above, run go generate.
	digits []int64
	tail   []float64
	weight []int64 // 1 << shift; in Go a product is cheaper than a shift that may be idle
	tile   *tile   // holds some of the arrays above, unless it is nil
}

func (s *state) setShift(lane int, shift uint64) { s.shift[lane], s.weight[lane] = shift, 1<<shift }
