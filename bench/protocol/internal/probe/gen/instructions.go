//go:build generate

package main

import (
	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// instructions is what differs between AVX-512 and AVX2. Lanes are signed
// 64-bit integers. A mask is a mask register in one and a vector in the other.
type instructions interface {
	width() uint8
	vector() reg.Register
	move(from, to operand.Op)
	and(a, b reg.Register) reg.Register
	or(a, b reg.Register) reg.Register
	xor(a, b reg.Register) reg.Register
	rotate(left uint8, a reg.Register) reg.Register
	asMask(a reg.Register) reg.Register
	greater(a, b reg.Register) reg.Register
	equal(a, b reg.Register) reg.Register
	choose(mask, yes, no reg.Register) reg.Register
	bits(mask reg.Register) reg.GPVirtual
	// gather returns base[index] in the mask's lanes, and 0 in the others.
	gather(base, index, mask reg.Register) reg.Register
	// raise sets target to max(target, a).
	raise(target, a reg.Register)
	// keepLarger is raise, and returns the smaller of the two.
	keepLarger(target, a reg.Register) reg.Register
}

// into emits an instruction whose last operand is the result, and returns that.
func into(result reg.Register, instruction func(...operand.Op), operands ...operand.Op) reg.Register {
	instruction(append(operands, result)...)
	return result
}

type avx512 struct{}

func (avx512) width() uint8                           { return 8 }
func (avx512) vector() reg.Register                   { return build.ZMM() }
func (avx512) move(from, to operand.Op)               { build.VMOVDQU64(from, to) }
func (avx512) and(a, b reg.Register) reg.Register     { return into(build.ZMM(), build.VPANDQ, a, b) }
func (avx512) or(a, b reg.Register) reg.Register      { return into(build.ZMM(), build.VPORQ, a, b) }
func (avx512) xor(a, b reg.Register) reg.Register     { return into(build.ZMM(), build.VPXORQ, a, b) }
func (avx512) greater(a, b reg.Register) reg.Register { return into(build.K(), build.VPCMPGTQ, b, a) }
func (avx512) equal(a, b reg.Register) reg.Register   { return into(build.K(), build.VPCMPEQQ, b, a) }
func (avx512) raise(target, a reg.Register)           { build.VPMAXSQ(a, target, target) }

func (avx512) rotate(left uint8, a reg.Register) reg.Register {
	return into(build.ZMM(), build.VPROLQ, operand.U8(left), a)
}

func (avx512) asMask(a reg.Register) reg.Register {
	mask := build.K()
	build.VPMOVQ2M(a, mask)
	return mask
}

func (avx512) choose(mask, yes, no reg.Register) reg.Register {
	return into(build.ZMM(), build.VPBLENDMQ, yes, no, mask)
}

func (avx512) bits(mask reg.Register) reg.GPVirtual {
	result := build.GP64()
	build.KMOVB(mask, result.As32())
	return result
}

func (avx512) gather(base, index, mask reg.Register) reg.Register {
	spent, result := build.K(), build.ZMM()
	build.KMOVB(mask, spent)
	build.VPXORQ(result, result, result)
	build.VPGATHERQQ(operand.Mem{Base: base, Index: index, Scale: 8}, spent, result)
	return result
}

func (set avx512) keepLarger(target, a reg.Register) reg.Register {
	smaller := into(build.ZMM(), build.VPMINSQ, a, target)
	set.raise(target, a)
	return smaller
}

type avx2 struct{}

func (avx2) width() uint8                           { return 4 }
func (avx2) vector() reg.Register                   { return build.YMM() }
func (avx2) move(from, to operand.Op)               { build.VMOVDQU(from, to) }
func (avx2) asMask(a reg.Register) reg.Register     { return a }
func (avx2) and(a, b reg.Register) reg.Register     { return three(build.VPAND, a, b) }
func (avx2) or(a, b reg.Register) reg.Register      { return three(build.VPOR, a, b) }
func (avx2) xor(a, b reg.Register) reg.Register     { return three(build.VPXOR, a, b) }
func (avx2) greater(a, b reg.Register) reg.Register { return into(build.YMM(), build.VPCMPGTQ, b, a) }
func (avx2) equal(a, b reg.Register) reg.Register   { return into(build.YMM(), build.VPCMPEQQ, b, a) }

func three(instruction func(a, b, result operand.Op), a, b reg.Register) reg.Register {
	result := build.YMM()
	instruction(a, b, result)
	return result
}

func (set avx2) rotate(left uint8, a reg.Register) reg.Register {
	return set.or(into(build.YMM(), build.VPSLLQ, operand.U8(left), a), into(build.YMM(), build.VPSRLQ, operand.U8(64-left), a))
}

func (avx2) choose(mask, yes, no reg.Register) reg.Register {
	result := build.YMM()
	build.VBLENDVPD(mask, yes, no, result)
	return result
}

func (avx2) bits(mask reg.Register) reg.GPVirtual {
	result := build.GP64()
	build.VMOVMSKPD(mask, result.As32())
	return result
}

func (avx2) gather(base, index, mask reg.Register) reg.Register {
	spent, result := build.YMM(), build.YMM()
	build.VMOVDQA(mask, spent)
	build.VPXOR(result, result, result)
	build.VPGATHERQQ(spent, operand.Mem{Base: base, Index: index, Scale: 8}, result)
	return result
}

func (set avx2) raise(target, a reg.Register) {
	build.VBLENDVPD(set.greater(a, target), a, target, target)
}

func (set avx2) keepLarger(target, a reg.Register) reg.Register {
	swap := set.and(set.greater(a, target), set.xor(a, target))
	build.VPXOR(swap, target, target)
	return set.xor(swap, a)
}
