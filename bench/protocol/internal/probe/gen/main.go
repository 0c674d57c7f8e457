//go:build generate

// Command gen writes the vector kernels of package probe. Each does for a
// vector of sensors what portable.go does for one.
package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const aliasMask = 1<<20 - 1 // as in alias.go

func main() {
	build.Package("github.com/chernoff/chernoff/bench/protocol/internal/probe")
	build.ConstraintExpr("!purego")
	laneNumbers := build.GLOBL("laneNumbers", build.RODATA|build.NOPTR)
	for lane := range 8 {
		build.DATA(8*lane, operand.U64(lane))
	}
	for _, target := range []struct {
		name string
		set  instructions
	}{{"advanceAVX512", avx512{}}, {"advanceAVX2", avx2{}}} {
		build.TEXT(target.name, build.NOSPLIT, "func(s *state, limit int64) int64")
		(&kernel{instructions: target.set, laneNumbers: laneNumbers}).function()
	}
	build.Generate()
}

// kernel emits one function, in one instruction set.
type kernel struct {
	instructions
	laneNumbers operand.Mem
	state       reg.Register
	lane        reg.GPVirtual // the first lane of the current vector
	// The same in every lane.
	slotBits, slotMask, aliasMask, indexMask, hypotheses reg.Register
}

// field returns the address of a field of the state, or of a slice's pointer.
func (k *kernel) field(name string) operand.Mem {
	component := build.Param("s").Dereference(k.state).Field(name)
	if _, err := component.Resolve(); err != nil {
		component = component.Base()
	}
	basic, err := component.Resolve()
	if err != nil {
		panic(err)
	}
	return basic.Addr
}

func (k *kernel) load(name string) reg.GPVirtual {
	value := build.GP64()
	build.MOVQ(k.field(name), value)
	return value
}

// lanesOf returns the address of the current vector in one of the state's arrays.
func (k *kernel) lanesOf(name string) operand.Mem {
	return operand.Mem{Base: k.load(name), Index: k.lane, Scale: 8}
}

func (k *kernel) broadcast(source operand.Op) reg.Register {
	vector := k.vector()
	build.VPBROADCASTQ(source, vector)
	return vector
}

func (k *kernel) constant(value reg.Register) reg.Register {
	low := build.XMM()
	build.VMOVQ(value, low)
	return k.broadcast(low)
}

func (k *kernel) function() {
	k.state = build.Load(build.Param("s"), build.GP64())
	k.slotBits, k.indexMask, k.hypotheses = k.broadcast(k.field("slotBits")), k.broadcast(k.field("indexMask")), k.broadcast(k.field("hypotheses"))
	mask := build.GP64()
	build.MOVQ(operand.U32(aliasMask), mask)
	k.aliasMask = k.constant(mask)
	build.BZHIQ(k.load("slotBits"), mask, mask)
	k.slotMask = k.constant(mask)

	steps := build.GP64()
	build.XORQ(steps, steps)
	build.CMPB(k.field("perRival"), operand.U8(0))
	build.JNE(operand.LabelRef("rivals_step"))
	k.loop("single", steps, false)
	k.loop("rivals", steps, true)
	build.Label("done")
	build.VZEROUPPER()
	build.Store(steps, build.ReturnIndex(0))
	build.RET()
}

// loop probes until a preference changes or the limit is reached.
func (k *kernel) loop(name string, steps reg.GPVirtual, perRival bool) {
	anyChange, numbers := build.GP64(), k.vector()
	k.lane = build.GP64()
	build.Label(name + "_step")
	build.XORQ(k.lane, k.lane)
	build.XORQ(anyChange, anyChange)
	k.move(k.laneNumbers, numbers)

	build.Label(name + "_vector")
	changed := k.probe(name, numbers, perRival)
	build.ORQ(changed, anyChange)
	word := build.GP64()
	build.MOVQ(k.lane, word)
	build.SHRQ(operand.U8(6), word)
	build.SHLXQ(k.lane, changed, changed)
	build.ORQ(changed, operand.Mem{Base: k.load("changed"), Index: word, Scale: 8})

	build.ADDQ(operand.U8(k.width()), k.lane)
	build.VPADDQ(k.constant(k.lane), k.read(k.laneNumbers), numbers)
	build.CMPQ(k.lane, k.field("lanes"))
	build.JLT(operand.LabelRef(name + "_vector"))

	build.INCQ(steps)
	build.TESTQ(anyChange, anyChange)
	build.JNE(operand.LabelRef("done"))
	build.CMPQ(steps, build.Load(build.Param("limit"), build.GP64()))
	build.JLT(operand.LabelRef(name + "_step"))
	build.JMP(operand.LabelRef("done"))
}

func (k *kernel) read(source operand.Op) reg.Register {
	vector := k.vector()
	k.move(source, vector)
	return vector
}

// apply returns a new vector that holds the result of a two-operand instruction.
func (k *kernel) apply(instruction func(...operand.Op), a, b operand.Op) reg.Register {
	result := k.vector()
	instruction(a, b, result)
	return result
}

// nextWord steps xoroshiro128++ in the active lanes.
func (k *kernel) nextWord(active reg.Register) reg.Register {
	at0, at1 := k.lanesOf("s0"), k.lanesOf("s1")
	s0, s1 := k.read(at0), k.read(at1)
	word := k.apply(build.VPADDQ, s0, k.rotate(17, k.apply(build.VPADDQ, s0, s1)))
	mixed := k.xor(s0, s1)
	next0 := k.xor(k.xor(k.rotate(49, s0), mixed), k.apply(build.VPSLLQ, operand.U8(21), mixed))
	k.move(k.choose(active, next0, s0), at0)
	k.move(k.choose(active, k.rotate(28, mixed), s1), at1)
	return word
}

// probe advances one vector of sensors, and returns a bit for each whose
// preference changed.
func (k *kernel) probe(name string, numbers reg.Register, perRival bool) reg.GPVirtual {
	active := k.asMask(k.read(k.lanesOf("active")))
	word := k.nextWord(active)
	leader := k.read(k.lanesOf("leader"))
	row := k.apply(build.VPADDQ, leader, k.apply(build.VPMULUDQ, k.hypotheses, numbers))

	slot := k.and(word, k.slotMask)
	entry := k.gather(k.load("alias"), k.apply(build.VPADDQ, slot, k.apply(build.VPSLLVQ, k.slotBits, row)), active)
	outcome := k.choose(k.greater(entry, k.or(word, k.aliasMask)), slot, k.and(entry, k.aliasMask))
	gainIndex := k.apply(build.VPADDQ, outcome, k.apply(build.VPSLLVQ, k.slotBits, numbers))

	best, bar := k.addGains(name, gainIndex, row, active, perRival)
	next := k.and(best, k.indexMask)
	k.move(k.choose(active, next, leader), k.lanesOf("leader"))

	at := k.lanesOf("preference")
	before := k.read(at)
	lapsed := k.or(before, k.broadcast(k.field("forget")))
	preference := k.choose(k.greater(bar, best), lapsed, k.choose(k.equal(next, leader), leader, lapsed))
	preference = k.choose(active, preference, before)
	k.move(preference, at)
	changed := k.bits(k.equal(preference, before))
	build.XORQ(operand.U32(1<<k.width()-1), changed)
	return changed
}

// addGains updates the scores. It returns the best one, and the bar that the
// best must reach to give a preference.
func (k *kernel) addGains(name string, gainIndex, row, active reg.Register, perRival bool) (best, bar reg.Register) {
	score, gain, threshold, left := build.GP64(), k.load("gain"), k.load("threshold"), k.load("hypotheses")
	build.LEAQ(k.lanesOf("score"), score)
	scoreStride, gainStride, thresholdStride := k.load("stride"), build.GP64(), build.GP64()
	build.SHLQ(operand.U8(3), scoreStride)
	build.SHLXQ(k.load("slotBits"), scoreStride, gainStride)

	best = k.read(operand.Mem{Base: score})
	if perRival {
		build.MOVQ(scoreStride, thresholdStride)
		build.IMULQ(left, thresholdStride)
		bar = k.apply(build.VPADDQ, best, k.gather(threshold, row, active))
	} else {
		bar = k.apply(build.VPSLLQ, operand.U8(63), k.aliasMask) // the least integer; it becomes the second score
	}
	build.DECQ(left)

	build.Label(name + "_hypothesis")
	build.ADDQ(scoreStride, score)
	sum := k.apply(build.VPADDQ, operand.Mem{Base: score}, k.gather(gain, gainIndex, active))
	k.move(sum, operand.Mem{Base: score})
	build.ADDQ(gainStride, gain)
	if perRival {
		build.ADDQ(thresholdStride, threshold)
		k.raise(bar, k.apply(build.VPADDQ, sum, k.gather(threshold, row, active)))
		k.raise(best, sum)
	} else {
		k.raise(bar, k.keepLarger(best, sum))
	}
	build.DECQ(left)
	build.JNE(operand.LabelRef(name + "_hypothesis"))

	if !perRival {
		bar = k.apply(build.VPADDQ, bar, k.gather(threshold, row, active))
	}
	return best, bar
}
