//go:build kernelgen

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
	xor3(a, b, c reg.Register) reg.Register // may overwrite a
	orInto(target, a reg.Register)
	greater(a, b reg.Register) reg.Register
	// equalAndAtMost is the mask of a = b and c ≤ d.
	equalAndAtMost(a, b, c, d reg.Register) reg.Register
	choose(mask, yes, no reg.Register) reg.Register
	// negative and different return one bit for each lane.
	negative(a reg.Register) reg.GPVirtual
	different(a, b reg.Register) reg.GPVirtual
	gather(base, index reg.Register) reg.Register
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
func (avx512) raise(target, a reg.Register)           { build.VPMAXSQ(a, target, target) }

func (avx512) rotate(left uint8, a reg.Register) reg.Register {
	return into(build.ZMM(), build.VPROLQ, operand.U8(left), a)
}

func (avx512) choose(mask, yes, no reg.Register) reg.Register {
	return into(build.ZMM(), build.VPBLENDMQ, yes, no, mask)
}

func (set avx512) keepLarger(target, a reg.Register) reg.Register {
	smaller := into(build.ZMM(), build.VPMINSQ, a, target)
	set.raise(target, a)
	return smaller
}

func (avx512) orInto(target, a reg.Register) { build.VPORQ(a, target, target) }

func (avx512) xor3(a, b, c reg.Register) reg.Register {
	return into(a, build.VPTERNLOGQ, operand.U8(0x96), c, b)
}

// Predicates of VPCMPQ.
const (
	atMost   = operand.U8(2)
	notEqual = operand.U8(4)
)

func (avx512) equalAndAtMost(a, b, c, d reg.Register) reg.Register {
	return into(build.K(), build.VPCMPQ, atMost, d, c, into(build.K(), build.VPCMPEQQ, a, b))
}

func maskBits(mask reg.Register) reg.GPVirtual {
	result := build.GP64()
	build.KMOVB(mask, result.As32())
	return result
}

func (avx512) negative(a reg.Register) reg.GPVirtual {
	mask := build.K()
	build.VPMOVQ2M(a, mask)
	return maskBits(mask)
}

func (avx512) different(a, b reg.Register) reg.GPVirtual {
	return maskBits(into(build.K(), build.VPCMPQ, notEqual, a, b))
}

func (avx512) gather(base, index reg.Register) reg.Register {
	all, result := build.K(), build.ZMM()
	build.KXNORB(reg.K0, reg.K0, all)
	build.VPXORQ(result, result, result) // or it would wait for the register's last value
	build.VPGATHERQQ(operand.Mem{Base: base, Index: index, Scale: 8}, all, result)
	return result
}

type avx2 struct{}

func (avx2) width() uint8                           { return 4 }
func (avx2) vector() reg.Register                   { return build.YMM() }
func (avx2) move(from, to operand.Op)               { build.VMOVDQU(from, to) }
func (avx2) and(a, b reg.Register) reg.Register     { return three(build.VPAND, a, b) }
func (avx2) or(a, b reg.Register) reg.Register      { return three(build.VPOR, a, b) }
func (avx2) xor(a, b reg.Register) reg.Register     { return three(build.VPXOR, a, b) }
func (avx2) greater(a, b reg.Register) reg.Register { return into(build.YMM(), build.VPCMPGTQ, b, a) }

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

func (set avx2) raise(target, a reg.Register) {
	build.VBLENDVPD(set.greater(a, target), a, target, target)
}

func (set avx2) keepLarger(target, a reg.Register) reg.Register {
	swap := set.and(set.greater(a, target), set.xor(a, target))
	build.VPXOR(swap, target, target)
	return set.xor(swap, a)
}

func (avx2) orInto(target, a reg.Register) { build.VPOR(a, target, target) }

func (set avx2) xor3(a, b, c reg.Register) reg.Register { return set.xor(set.xor(a, b), c) }

func (set avx2) equalAndAtMost(a, b, c, d reg.Register) reg.Register {
	return three(build.VPANDN, into(build.YMM(), build.VPCMPEQQ, a, b), set.greater(c, d))
}

func (avx2) negative(a reg.Register) reg.GPVirtual {
	result := build.GP64()
	build.VMOVMSKPD(a, result.As32())
	return result
}

func (set avx2) different(a, b reg.Register) reg.GPVirtual {
	same := set.negative(into(build.YMM(), build.VPCMPEQQ, a, b))
	build.XORL(operand.U8(0xf), same.As32())
	return same
}

func (avx2) gather(base, index reg.Register) reg.Register {
	all, result := build.YMM(), build.YMM()
	build.VPCMPEQQ(index, index, all)
	build.VPXOR(result, result, result)
	build.VPGATHERQQ(all, operand.Mem{Base: base, Index: index, Scale: 8}, result)
	return result
}
