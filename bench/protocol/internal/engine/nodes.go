package engine

import "github.com/chernoff/chernoff/theory/network"

// Node is protocol.Node. S and M are the types under which the node knows its [Self] and a
// [Message], so that a user's node is called with no adapter in between.
type Node[S any, M message] interface {
	Reset()
	Act(self *S)
	Hear(self *S, inbox []M)
}

type message interface {
	~struct {
		From    int
		Numbers []float64
	}
}

// nodes plays a protocol that is written as a [Node] for each sensor.
type nodes[S any, M message] struct {
	nodeNetwork
	// Each node's rules, and its Self as those know it.
	rules []Node[S, M]
	faces []*S
	inbox []M // of the node that is hearing
}

// nodeNetwork is what the nodes of a trial share.
type nodeNetwork struct {
	trial            *Trial
	sensors, actions int
	// The sensors, and then any centre.
	selves []Self
	centre *Star // for the halt; nil on a graph

	running   int // sensors that have not decided; 0 once the centre has
	halting   bool
	hearing   bool
	probingIn int64     // this step, from its first probe until the nodes hear; or else 0
	carried   []float64 // the numbers in this step's messages
	events    []Event   // this step's, if watched
	// By link: whether it is up, and the step for which that was drawn.
	up      []bool
	drawnAt []int64
}

// FromNodes returns the player of a protocol that is written as nodes. face converts a Self.
func FromNodes[S any, M message](c *Config, newNode func(id int) Node[S, M], face func(*Self) *S) Player {
	sensors := c.Model.Sensors()
	n := &nodes[S, M]{nodeNetwork: nodeNetwork{sensors: sensors, actions: c.Model.Actions()}}
	add := func(id int, links []network.Link) {
		n.rules = append(n.rules, newNode(id))
		n.selves = append(n.selves, Self{network: &n.nodeNetwork, id: id, links: links})
	}
	links := sensors
	if c.Scheme().OnGraph {
		graph := c.Weights.Graph()
		for id := range sensors {
			add(id, graph.Links(id))
		}
		links = len(graph.Edges())
	} else {
		for id := range sensors {
			add(id, nil)
		}
		add(Centre, nil)
		n.centre = NewStar(sensors)
	}
	n.up, n.drawnAt = make([]bool, links), make([]int64, links)
	for k := range n.selves {
		n.faces = append(n.faces, face(&n.selves[k]))
	}
	return n
}

func (*nodeNetwork) playAlone() {}

func (n *nodeNetwork) selfOf(id int) *Self {
	if id == Centre {
		id = n.sensors
	}
	return &n.selves[id]
}

// Begin plays the whole trial, since nodes probe one at a time.
func (n *nodes[S, M]) Begin(t *Trial) int64 {
	for k := 0; n.trial != t && k < len(n.selves); k++ { // only before the first trial
		s := &n.selves[k]
		s.trial, s.own = t, t.Bank.Sensor(max(s.id, 0))
	}
	n.trial, n.running, n.halting, n.probingIn = t, n.sensors, false, 0
	clear(n.drawnAt)
	for k, rules := range n.rules {
		s := &n.selves[k]
		s.seededAt, s.decided, s.probedAt, s.inbox = 0, false, 0, s.inbox[:0]
		s.own.Reset()
		rules.Reset()
	}
	for n.running > 0 && t.Tick() {
		n.step()
	}
	for k := range n.selves {
		n.selves[k].own.Finish()
	}
	if n.halting {
		n.centre.Exchange(t, SentHalt, 1, 1)
	}
	return 0
}

func (*nodes[S, M]) Resume(*Trial, int64) int64 { return 0 }

func (n *nodes[S, M]) step() {
	n.carried, n.events, n.hearing = n.carried[:0], n.events[:0], false
	selves, faces := n.selves[:len(n.rules)], n.faces[:len(n.rules)]
	for k, rules := range n.rules {
		rules.Act(faces[k])
	}
	n.hearing, n.probingIn = true, 0
	for k, rules := range n.rules {
		s := &selves[k]
		var inbox []M
		if len(s.inbox) > 0 {
			inbox = n.inbox[:0]
			for _, m := range s.inbox {
				inbox = append(inbox, M(m))
			}
			n.inbox, s.inbox = inbox, s.inbox[:0]
		}
		rules.Hear(faces[k], inbox)
	}
	for k := range n.events {
		n.trial.watcher(n.events[k])
	}
}

// beginProbing comes before the first probe of each step.
func (n *nodeNetwork) beginProbing() {
	n.probingIn = n.trial.Step
	n.trial.Bank.BeginStep()
	if n.centre != nil {
		n.selfOf(Centre).own.Leader = None
	}
}

// isUp draws a link once in a step, for both directions.
func (n *nodeNetwork) isUp(link int) bool {
	if t := n.trial; n.drawnAt[link] != t.Step {
		n.drawnAt[link], n.up[link] = t.Step, t.Links.Up(link)
	}
	return n.up[link]
}

func (n *nodeNetwork) decide(id, hypothesis int) {
	t := n.trial
	if t.DecidedAt == 0 {
		t.DecidedAt, t.Result.Decision, t.Result.InitSteps = t.Step, hypothesis, min(t.Result.InitSteps, t.Step)
	}
	t.Result.Disagreed = t.Result.Disagreed || hypothesis != t.Result.Decision
	n.running--
	if id == Centre {
		n.running, n.halting = 0, true
	}
	if t.watcher != nil {
		n.events = append(n.events, Event{Step: t.Step, Sensor: id, Kind: MadeDecision, Preference: hypothesis})
	}
}
