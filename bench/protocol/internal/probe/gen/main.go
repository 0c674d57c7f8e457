//go:build kernelgen

// Command gen writes the vector kernels of package probe. Each does for a
// vector of sensors what portable.go does for one, when all are active.
package main

import (
	"fmt"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	aliasMask = 1<<20 - 1 // as in alias.go
	// anyNumber of hypotheses is served by a loop. A few small numbers are
	// unrolled, since the loop's bookkeeping would cost as much as their work.
	anyNumber = 0
)

func main() {
	build.Package("github.com/chernoff/chernoff/bench/protocol/internal/probe")
	build.ConstraintExpr("!purego")
	(&kernel{instructions: avx512{}}).function("advanceAVX512")
	(&kernel{instructions: avx2{}}).function("advanceAVX2")
	build.Generate()
}

// kernel emits one function, in one instruction set.
type kernel struct {
	instructions
	state reg.Register
	// The same in every lane.
	slotBits, slotMask, aliasMask, indexMask, forget reg.Register

	// The variant being emitted.
	label      string
	hypotheses int
	perRival   bool
	lane       reg.GPVirtual // the first lane of the current vector
	held       map[string]reg.GPVirtual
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
	base, held := k.held[name]
	if !held {
		base = k.load(name)
	}
	return operand.Mem{Base: base, Index: k.lane, Scale: 8}
}

func (k *kernel) broadcast(source operand.Op) reg.Register {
	return into(k.vector(), build.VPBROADCASTQ, source)
}

func (k *kernel) constant(value reg.Register) reg.Register {
	low := build.XMM()
	build.VMOVQ(value, low)
	return k.broadcast(low)
}

func (k *kernel) read(source operand.Op) reg.Register {
	vector := k.vector()
	k.move(source, vector)
	return vector
}

func (k *kernel) add(a, b operand.Op) reg.Register { return into(k.vector(), build.VPADDQ, a, b) }

func (k *kernel) function(name string) {
	build.TEXT(name, build.NOSPLIT, "func(s *state, limit int64) int64")
	k.state = build.Load(build.Param("s"), build.GP64())
	k.slotBits, k.indexMask, k.forget = k.broadcast(k.field("slotBits")), k.broadcast(k.field("indexMask")), k.broadcast(k.field("forget"))
	mask, steps := build.GP64(), build.GP64()
	build.MOVQ(operand.U32(aliasMask), mask)
	k.aliasMask = k.constant(mask)
	build.BZHIQ(k.load("slotBits"), mask, mask)
	k.slotMask = k.constant(mask)
	k.held = map[string]reg.GPVirtual{}
	for _, array := range []string{"s0", "s1", "leader"} {
		k.held[array] = k.load(array)
	}
	build.XORQ(steps, steps)

	build.CMPB(k.field("perRival"), operand.U8(0))
	build.JNE(operand.LabelRef("rivals"))
	for _, k.perRival = range []bool{false, true} {
		if k.perRival {
			build.Label("rivals")
		}
		for _, k.hypotheses = range []int{3, 2, 4, anyNumber} {
			k.label = fmt.Sprintf("m%d_%t", k.hypotheses, k.perRival)
			if k.hypotheses == anyNumber {
				k.loop(steps)
				continue
			}
			build.CMPQ(k.field("hypotheses"), operand.U8(k.hypotheses))
			build.JNE(operand.LabelRef(k.label + "_not"))
			k.loop(steps)
			build.Label(k.label + "_not")
		}
	}
	build.Label("done")
	build.VZEROUPPER()
	build.Store(steps, build.ReturnIndex(0))
	build.RET()
}

// loop probes until Advance must return.
func (k *kernel) loop(steps reg.GPVirtual) {
	changes := build.GP64()
	k.lane = build.GP64()
	build.Label(k.label + "_step")
	build.XORQ(k.lane, k.lane)
	build.XORQ(changes, changes)
	signs := k.read(k.aliasMask) // a sign gets set if some sensor has no preference

	build.Label(k.label + "_vector")
	leader := k.read(k.lanesOf("leader"))
	row := k.add(k.lanesOf("firstRow"), leader) // into the tables that are kept by leader
	best, bar := k.addGains(k.draw(row), row)
	k.conclude(leader, best, bar, changes, signs)
	build.ADDQ(operand.U8(k.width()), k.lane)
	build.CMPQ(k.lane, k.field("lanes"))
	build.JLT(operand.LabelRef(k.label + "_vector"))

	build.ADDQ(changes, k.field("changes"))
	build.INCQ(steps)
	lacking := k.negative(signs)
	build.TESTQ(lacking, k.field("patience"))
	build.MOVL(operand.U32(0), lacking.As32())
	build.CMOVQNE(lacking, changes)
	build.TESTQ(changes, changes)
	build.JNE(operand.LabelRef("done"))
	build.CMPQ(steps, build.Load(build.Param("limit"), build.GP64()))
	build.JLT(operand.LabelRef(k.label + "_step"))
	build.JMP(operand.LabelRef("done"))
}
