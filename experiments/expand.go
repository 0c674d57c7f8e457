package experiments

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"slices"
	"sort"
	"strings"

	"github.com/chernoff/chernoff/theory"
	"github.com/chernoff/chernoff/theory/network"
	"github.com/chernoff/chernoff/theory/sensor"
)

// narrowed yields the block of each model and protocol, without the axes that do
// not concern it, and with the defaults of its parameters.
func (e *Experiment) narrowed(b Block) iter.Seq[Block] {
	return func(yield func(Block) bool) {
		for ofModel := range e.byModel(b) {
			for k, protocol := range b.Protocol {
				own := ofModel
				if own.Protocol = b.Protocol[k : k+1]; e.scheme(protocol).Alone {
					own.Sensors = []int{1}
				}
				for _, axis := range e.gridAxes {
					if !e.concerns(&own, axis.concerns) {
						axis.list.drop(&own)
					} else if axis.Parameter {
						axis.list.fill(e, &own)
					}
				}
				if !yield(own) {
					return
				}
			}
		}
	}
}

// size returns the cells of one instance of a narrowed block.
func (e *Experiment) size(b *Block) float64 {
	size := 1.0
	for _, axis := range e.gridAxes {
		size *= float64(max(axis.list.count(b), 1))
	}
	if betas, weights := len(b.Beta), len(b.Weights); betas > 1 { // only constant weights take each β
		size = size / float64(betas*weights) * float64(weights+betas-1)
	}
	return size
}

func (e *Experiment) expand() error {
	for k, block := range e.Spec.Grid {
		for own := range e.narrowed(block) {
			cells, err := e.expandBlock(blockKey(k, len(e.Spec.Grid))+".", own)
			if err != nil {
				return err
			}
			if e.Cells == nil {
				e.Cells = cells
			} else {
				e.Cells = append(e.Cells, cells...)
			}
		}
	}
	sort.Slice(e.Cells, func(a, b int) bool { return e.Cells[a].Compare(&e.Cells[b].Axes) < 0 })
	e.Cells = slices.CompactFunc(e.Cells, func(a, b Cell) bool { return a.Axes == b.Axes })
	for k := range e.Cells {
		e.Cells[k].ID = e.Cells[k].id(e.edgesDigest)
	}
	return nil
}

// expandBlock checks each instance as soon as the axes that shape it are known,
// while the cells are still few.
func (e *Experiment) expandBlock(key string, b Block) ([]Cell, error) {
	cross := func(cells []Cell, shaping bool) []Cell {
		for _, axis := range e.gridAxes {
			if axis.shapesInstance == shaping {
				cells = axis.list.cross(cells, &b)
			}
		}
		return cells
	}
	declaration, declared := e.known.Protocol(b.Protocol[0])
	first := Axes{declared: declared, version: declaration.Version, traits: declaration.Traits, shown: e.shown[b.modelName()]}
	shapes := cross([]Cell{{Axes: first}}, true)
	if err := e.checkBits(key, shapes, b.Bits); err != nil {
		return nil, err
	}
	var cells []Cell
	for instance := 1; instance <= e.Spec.Instances; instance++ {
		for _, cell := range shapes {
			cell.Instance = instance
			if err := cmp.Or(e.resolveGraph(key, &cell), e.checkSensors(key, &cell)); err != nil {
				return nil, err
			}
			cells = append(cells, cell)
		}
	}
	return cross(cells, false), nil
}

func (e *Experiment) checkBits(key string, cells []Cell, choices []int) error {
	for _, cell := range cells {
		hypotheses := e.ModelOf(&cell.Axes).Hypotheses
		least := hypotheses + theory.CounterBits(cell.Scheme(), cell.Sensors)
		if at := slices.IndexFunc(choices, func(bits int) bool { return bits > 0 && bits < least }); at >= 0 {
			return keyError(key+"bits", "%d is too few bits for %s with %d sensors: "+
				"each of the %d hypotheses needs one; give at least %d",
				choices[at], cell.Protocol, cell.Sensors, hypotheses, least)
		}
	}
	return nil
}

// resolveGraph checks a cell's weights against its graph, and fills in β.
func (e *Experiment) resolveGraph(key string, cell *Cell) error {
	if cell.Topology == "" || cmp.Or(cell.Weights, WeightsMetropolis) == WeightsMetropolis && cell.Instance > 1 {
		return nil
	}
	graph, err := e.graph(&cell.Axes)
	if err != nil {
		return keyError(key+"topology", "%s with %d sensors: %v", cell.Topology, cell.Sensors, err)
	}
	switch cell.Weights {
	case WeightsFastest:
		key, err = key+"weights", network.CheckFastest(graph)
	case WeightsConstant:
		if cell.Beta == 0 {
			cell.Beta, cell.DefaultBeta = network.DefaultBeta(graph), true
		}
		key += "beta"
		_, err = network.Constant(graph, cell.Beta)
	}
	if err != nil {
		return keyError(key, "on the %s graph with %d sensors, %v", cell.Topology, cell.Sensors, err)
	}
	return nil
}

// checkSensors has nothing to do for the random bands, where every action tells
// every two hypotheses apart.
func (e *Experiment) checkSensors(key string, cell *Cell) error {
	spec, scheme := e.ModelOf(&cell.Axes), cell.Scheme()
	if len(spec.Table) == 0 || cell.Instance > 1 {
		return nil
	}
	_, err := e.table(&cell.Axes) // it is sound as it is written
	if err != nil && cell.SNR != 0 {
		return keyError(key+"snr_db", "%v makes the sensors invalid, so give a value nearer to 0. It gives %v", cell.SNR, err)
	} else if err != nil {
		return keyError(key+"contrast", "%v makes the sensors invalid, so give a value nearer to 1. It gives %v",
			cell.Contrast, err)
	}
	model, err := e.Model(&cell.Axes)
	if err != nil {
		return keyError(key+"sensors", "%s with only the first %d of the sensors: %v", cell.Protocol, cell.Sensors, err)
	}
	if entry, ok := errors.AsType[*sensor.TableError](model.RequireEachIdentifies()); ok && !scheme.Pooled {
		entry.Problem += fmt.Sprintf(". %s needs every sensor to; %s need only the network as a whole to",
			cell.Protocol, strings.Join(e.schemesThat(func(s theory.Scheme) bool { return s.Pooled }), ", "))
		return locateEntry(entry, keyOfModel(cell.Model), spec.keyOfValues(keyOfModel(cell.Model)))
	}
	if !scheme.NeedsDrift {
		return nil
	}
	strategy, err := model.Joint()
	if err == nil {
		err = model.RequireDrift(strategy)
	}
	if err != nil {
		return keyError(key+"protocol", "%s with %d sensors: %v", cell.Protocol, cell.Sensors, err)
	}
	return nil
}
