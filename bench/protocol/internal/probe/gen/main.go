//go:build kernelgen

// Command gen writes the vector kernels of package probe. Each makes the passes
// of portable.go and continuous.go.
package main

import (
	"fmt"
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func main() {
	build.Package("github.com/chernoff/chernoff/bench/protocol/internal/probe")
	build.ConstraintExpr("!purego")
	constants := map[uint64]operand.Mem{}
	(&kernel{instructions: avx512{}, constants: constants}).function("advanceAVX512")
	(&kernel{instructions: avx2{}, constants: constants}).function("advanceAVX2")
	build.Generate()
}

// kernel emits one function, in one instruction set.
type kernel struct {
	instructions
	constants map[uint64]operand.Mem
	state     reg.Register
	lane      reg.GPVirtual            // the first lane of the current vector
	held      map[string]reg.GPVirtual // arrays whose address stays in a register
	labels    int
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
	if base, held := k.held[name]; held {
		return operand.Mem{Base: base, Index: k.lane, Scale: 8}
	}
	return k.firstOf(name)
}

// firstOf is lanesOf with a base that the caller may move on to later rows.
func (k *kernel) firstOf(name string) operand.Mem {
	return operand.Mem{Base: k.load(name), Index: k.lane, Scale: 8}
}

// ofHolders is firstOf for the lanes that hold the current vector's scores and leaders.
func (k *kernel) ofHolders(name string) operand.Mem {
	holder := k.load("holderMask")
	build.ANDQ(k.lane, holder)
	return operand.Mem{Base: k.load(name), Index: holder, Scale: 8}
}

func (k *kernel) read(source operand.Op) vector {
	result := k.vector()
	k.move(source, result)
	return result
}

func (k *kernel) do(instruction func(...operand.Op), operands ...operand.Op) vector {
	return into(k.vector(), instruction, operands...)
}

func (k *kernel) add(a operand.Op, b vector) vector { return k.do(build.VPADDQ, a, b) }

func (k *kernel) and(a vector, b operand.Op) vector { return k.do(build.VANDPD, b, a) }
func (k *kernel) or(a vector, b operand.Op) vector  { return k.do(build.VORPD, b, a) }
func (k *kernel) xor(a vector, b operand.Op) vector { return k.do(build.VXORPD, b, a) }

// spread returns a field of the state in every lane.
func (k *kernel) spread(name string) vector { return k.do(build.VPBROADCASTQ, k.field(name)) }

// integer returns a constant in every lane. The linker aligns data to only 32 bytes, so a wider
// vector is broadcast: read whole, it would straddle two cache lines in half of all builds.
func (k *kernel) integer(value uint64) operand.Op {
	if _, known := k.constants[value]; !known {
		k.constants[value] = build.GLOBL(fmt.Sprintf("x%x", value), build.RODATA|build.NOPTR)
		for lane := range 4 {
			build.DATA(8*lane, operand.U64(value))
		}
	}
	if k.width() > 4 {
		return k.do(build.VPBROADCASTQ, k.constants[value])
	}
	return k.constants[value]
}

func (k *kernel) number(value float64) operand.Op { return k.integer(math.Float64bits(value)) }

// indices is a vector of indices into a table, one lane at a time.
type indices func(lane int) reg.Register

// indicesAt reads indices from memory: once, if there are registers enough to keep them.
func (k *kernel) indicesAt(vector operand.Mem) indices {
	read := func(lane int) reg.Register {
		index := build.GP64()
		build.MOVQ(vector.Offset(8*lane), index)
		return index
	}
	if k.width() > 4 {
		return read
	}
	kept := []reg.Register{read(0), read(1), read(2), read(3)}
	return func(lane int) reg.Register { return kept[lane] }
}

// lookUp returns table[skip + index], and the word after it. Plain loads are as fast
// as the gather instructions on AMD's processors, and get the second word for nothing.
func (k *kernel) lookUp(table reg.Register, skip int, index indices) (first, second func() vector) {
	everyOther := func(from int) vector {
		return k.join(func(pair int) operand.Mem {
			return operand.Mem{Base: table, Disp: 8 * skip, Index: index(from + 2*pair), Scale: 8}
		})
	}
	even, odd := everyOther(0), everyOther(1)
	return func() vector { return k.do(build.VPUNPCKLQDQ, odd, even) },
		func() vector { return k.do(build.VPUNPCKHQDQ, odd, even) }
}

func (k *kernel) newLabel(name string) operand.LabelRef {
	k.labels++
	return operand.LabelRef(fmt.Sprint(name, k.labels))
}

func mark(label operand.LabelRef) operand.LabelRef {
	build.Label(string(label))
	return label
}

// pass emits a loop over the vectors of lanes.
func (k *kernel) pass(name string, body func(), held ...string) {
	k.passOver("lanes", name, body, held...)
}

// passOver is pass for as many lanes as a field of the state says.
func (k *kernel) passOver(count, name string, body func(), held ...string) {
	k.lane, k.held = build.GP64(), map[string]reg.GPVirtual{}
	for _, array := range held {
		k.held[array] = k.load(array)
	}
	build.XORL(k.lane.As32(), k.lane.As32())
	again := mark(k.newLabel(name))
	body()
	build.ADDQ(operand.U8(k.width()), k.lane)
	build.CMPQ(k.lane, k.field(count))
	build.JLT(again)
}

// alternatives emits the case whose number is in a byte of the state.
func (k *kernel) alternatives(name string, cases ...func()) {
	end := k.newLabel(name + "_end")
	for number, emit := range cases[:len(cases)-1] {
		other := k.newLabel(name)
		build.CMPB(k.field(name), operand.U8(number))
		build.JNE(other)
		emit()
		build.JMP(end)
		mark(other)
	}
	cases[len(cases)-1]()
	mark(end)
}

// function emits advancePortably.
func (k *kernel) function(name string) {
	build.TEXT(name, build.NOSPLIT, "func(s *state, limit int64) int64")
	k.state = build.Load(build.Param("s"), build.GP64())
	steps, changes := build.GP64(), build.GP64()
	build.XORL(steps.As32(), steps.As32())

	step, done := mark("step"), operand.LabelRef("done")
	k.alternatives("direct", k.pickOutcomes, k.drawWords)
	addDiscrete := func() { k.alternatives("direct", k.addGains, k.addDirectly) }
	k.alternatives("family", addDiscrete, k.addGaussian, k.addExponential)
	build.XORL(changes.As32(), changes.As32())
	k.alternatives("rule",
		func() { k.conclude(k.judgeByLeader, changes) },
		func() { k.conclude(k.judgeByRivals, changes) },
		func() {})
	build.INCQ(steps)
	build.TESTQ(changes, changes)
	build.JNE(done)
	build.CMPQ(steps, build.Load(build.Param("limit"), build.GP64()))
	build.JLT(step)

	mark(done)
	build.MOVQ(changes, k.field("changes"))
	build.VZEROUPPER()
	build.Store(steps, build.ReturnIndex(0))
	build.RET()
}
