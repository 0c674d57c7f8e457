package fit

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/BurntSushi/toml"

	"github.com/chernoff/chernoff/experiments"
	"github.com/chernoff/chernoff/experiments/internal/datafile"
	"github.com/chernoff/chernoff/experiments/sheet"
	"github.com/chernoff/chernoff/theory"
)

// experimentText returns the experiment file, given the names of its tables.
func (s *Study) experimentText(sensorsFile, heldOutFile string) string {
	var text strings.Builder
	line := func(format string, args ...any) { fmt.Fprintf(&text, format+"\n", args...) }
	line("# Written by `chernoff fit`.")
	for _, said := range s.Summary {
		line("# %s", said)
	}
	for _, warning := range s.Warnings {
		line("# warning: %s", strings.Map(printable, warning))
	}
	title := fmt.Sprintf("%s%s sensors fitted to %s",
		strings.ToUpper(s.family.Name[:1]), s.family.Name[1:], filepath.Base(s.path))
	line("\ntitle = %s\nseed = 1\ntrials = 1000", tomlText(title))
	line("max_steps = %d # modest, since one sensor that is wrong can keep dct, pairwise or cct from stopping",
		s.maxSteps)
	model := fmt.Sprintf("family = %q\nfile = %s", s.family.Name, tomlText(sensorsFile))
	line("\n[models.fitted]\n%s", model)
	if s.options.Holdout > 0 {
		line("\n# The test that was designed for the fitted model, fed with the held-out rows. Its errors are counted.")
		line("[models.measured]\n%s\n\n[models.measured.actual]\nmeasurements = %s", model, tomlText(heldOutFile))
	}
	mayStall := func(protocol string) bool { return slices.Contains(s.stalling, protocol) }
	everywhere := slices.DeleteFunc(slices.Clone(s.protocols), mayStall)
	text.WriteString(gridText(everywhere))
	if s.stalling != nil {
		text.WriteString(gridText(s.stalling))
		line("model = \"fitted\" # on the measured rows their trials may all run to max_steps; remove this line to see")
	}
	return text.String()
}

func gridText(protocols []string) string {
	text := fmt.Sprintf("\n[[grid]]\nprotocol = [\"%s\"]\n", strings.Join(protocols, `", "`))
	if slices.ContainsFunc(protocols, func(name string) bool { return schemeOf(name).OnGraph }) {
		text += fmt.Sprintf("topology = %q # for your own links, write \"custom\" and add [network] with a file\n",
			topology)
	}
	return text + fmt.Sprintf("target_error = %s\n", strings.ReplaceAll(fmt.Sprint(targets), " ", ", "))
}

func printable(c rune) rune {
	if strconv.IsPrint(c) {
		return c
	}
	return ' '
}

func tomlText(text string) string {
	quoted, _ := toml.Marshal(strings.ToValidUTF8(text, "?")) // text always encodes
	return string(quoted)
}

const (
	topology = "tree"
	// headroom is how many times its predicted mean a trial may probe. A weak
	// sensor gives DCT's time a long tail.
	headroom = 60
	// smallCost stands for the thresholds that are yet to be found. Changing it could change
	// max_steps, and a new fit of the same table could then not extend an earlier run.
	smallCost = 1e-8
	// mostQuickWork bounds L·M·(M − 1) times the steps of probing, with which the time
	// of an error's estimate grows. Up to here a run takes a few minutes at most.
	mostQuickWork = 20_000
	// mostAveraging is the most sensors for which a protocol may average. Consensus on a tree takes
	// about L rounds for each digit, and predicting it needs eigenvalues, whose cost grows as L³.
	mostAveraging = 256
)

var (
	// targets span the errors at which `compare --error` can then rank, by interpolating between them.
	targets    = []float64{0.1, 1e-3, 1e-6, 1e-9}
	roundSteps = []float64{1e3, 2e3, 5e3, 1e4, 2e4, 5e4, 1e5, 2e5, 5e5, 1e6, 1e7, 1e8}
)

func schemeOf(protocol string) theory.Scheme {
	scheme, _ := theory.SchemeNamed(protocol)
	return scheme
}

// candidates returns the protocols for so many sensors: first those that pool their evidence, and then those in
// which all must agree. Of each kind, those that average come last.
func candidates(sensors int) (protocols []string) {
	for _, pooled := range []bool{true, false} {
		var direct, averaging []string
		for _, scheme := range theory.Schemes() {
			switch {
			case scheme.Pooled != pooled || scheme.Alone != (sensors == 1):
			case !scheme.OnGraph || scheme.Unweighted:
				direct = append(direct, scheme.Name)
			case sensors <= mostAveraging:
				averaging = append(averaging, scheme.Name)
			}
		}
		protocols = slices.Concat(protocols, direct, averaging)
	}
	return protocols
}

// chooseProtocols keeps each protocol that accepts the fitted sensors, and sets max_steps.
func (s *Study) chooseProtocols() error {
	var slowest outlook
	var refused []string
	var firstRefusal error
	var dissenters datafile.Index
	for _, protocol := range candidates(len(s.sensors)) {
		found, err := s.try(protocol)
		if err != nil {
			refused, firstRefusal = append(refused, protocol), cmp.Or(firstRefusal, err)
			continue
		}
		s.protocols = append(s.protocols, protocol)
		slowest.steps, slowest.probing = max(slowest.steps, found.steps), max(slowest.probing, found.probing)
		if found.dissenters != nil {
			s.stalling = append(s.stalling, protocol)
		}
		for _, d := range found.dissenters {
			dissenters.Add(s.sensors[d.Sensor-1])
		}
	}
	if refusal, ok := errors.AsType[*sheet.Error](firstRefusal); ok {
		firstRefusal = errors.New(refusal.Problem) // without a key of a file that the user never wrote
	}
	if s.protocols == nil {
		return s.errorf(0, "the fitted sensors (%v) make no valid model: %v", s.sensors, firstRefusal)
	}
	if refused != nil {
		s.warn("left out %s, for which the fitted sensors will not do: %v", strings.Join(refused, ", "), firstRefusal)
	}
	if s.stalling != nil {
		s.warn("only the fitted model gets %s: every sensor must agree there, "+
			"and the held-out rows of sensor %v can favour a wrong label",
			strings.Join(s.stalling, ", "), dissenters.Numbered())
	}
	at, _ := slices.BinarySearch(roundSteps, slowest.steps)
	s.maxSteps = int64(roundSteps[min(at, len(roundSteps)-1)])
	work := float64(len(s.sensors)*len(s.labels)*(len(s.labels)-1)) * slowest.probing
	if work > mostQuickWork || len(s.sensors) > mostAveraging {
		s.protocols = slices.DeleteFunc(s.protocols, func(name string) bool {
			return schemeOf(name).Stops == theory.OnAverages // its errors take tens of times as long as all the others'
		})
		s.warn("thresholds take long to find for so many sensors, labels or steps, so the slowest protocols are " +
			"left out; look at `chernoff plan` before you run, or add one")
	}
	return nil
}

// outlook is what a protocol needs and meets, under any truth at [smallCost].
type outlook struct {
	steps      float64 // enough for nearly every trial of the fitted model
	probing    float64 // in the mean
	dissenters []experiments.Dissenter
}

func (s *Study) try(protocol string) (found outlook, err error) {
	model := experiments.Model{Family: s.family.Name, Table: s.table}
	if s.heldOut != nil {
		model.Actual = &experiments.Actual{Rows: s.heldOut}
	}
	block := experiments.Block{Protocol: []string{protocol}, Cost: []float64{smallCost}}
	if schemeOf(protocol).OnGraph {
		block.Topology = []string{topology}
	}
	e, err := experiments.Compile(experiments.Spec{Model: model, Grid: []experiments.Block{block}})
	if err != nil {
		return found, err
	}
	for _, cell := range e.Cells {
		setting, settingErr := e.Predictable(&cell.Axes)
		dissenters, dissentErr := e.Dissenters(&cell.Axes)
		if err := cmp.Or(settingErr, dissentErr); err != nil {
			return found, err
		}
		found.dissenters = append(found.dissenters, dissenters...)
		time, _ := setting.Time()
		if steps := time.Steps() + float64((headroom-1)*time.Probing); steps > found.steps && !math.IsInf(steps, 1) {
			found.steps, found.probing = steps, time.Probing
		}
	}
	return found, nil
}
