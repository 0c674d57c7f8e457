//go:build kernelgen

package main

import (
	"math"

	"github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

const lawWords = 3 // as in continuous.go

// Every operation on reals here is the one that the Go code makes, in the same
// order, and none is fused. So each gives the same bits.

func (k *kernel) plus(a, b vector) vector  { return k.do(build.VADDPD, b, a) }
func (k *kernel) minus(a, b vector) vector { return k.do(build.VSUBPD, b, a) }
func (k *kernel) times(a, b vector) vector { return k.do(build.VMULPD, b, a) }
func (k *kernel) over(a, b vector) vector  { return k.do(build.VDIVPD, b, a) }

// log is portable.Log, for positive normal numbers.
func (k *kernel) log(x vector) vector {
	const ln2High = 0x1.62e42feep-1
	root := math.Float64bits(math.Sqrt2 / 2)
	shifted := k.add(x, k.integer(1023<<52-root))
	exponent := k.minus(k.or(k.do(build.VPSRLQ, operand.U8(52), shifted), k.number(0x1p52)), k.number(0x1p52+1023))
	f := k.minus(k.add(k.and(shifted, k.integer(1<<52-1)), k.integer(root)), k.number(1))
	s := k.over(f, k.plus(k.number(2), f))
	square := k.times(s, s)
	tail := k.times(k.number(2./23), square)
	for n := 21.0; n >= 3; n -= 2 {
		tail = k.times(k.plus(tail, k.number(2/n)), square)
	}
	halfSquare := k.times(k.times(k.number(0.5), f), f)
	small := k.plus(k.times(s, k.plus(halfSquare, tail)), k.times(exponent, k.number(math.Ln2-ln2High)))
	return k.minus(k.times(exponent, k.number(ln2High)), k.minus(k.minus(halfSquare, small), f))
}

// coordinate returns int32(half|1)·2⁻³¹ for the low half of each word, whose
// high half is 0. It puts the bits into a number whose last place is 2⁻³¹.
func (k *kernel) coordinate(half vector) vector {
	return k.minus(k.xor(k.or(half, k.integer(1)), k.integer(math.Float64bits(0x1p21+1))), k.number(0x1p21+1))
}

// drawPoints draws until every lane has a point in the unit disc. A lane that
// has one stays before its word, and so draws it again.
func (k *kernel) drawPoints() {
	k.pass("points", func() {
		s, again := k.readStream(), mark(k.newLabel("reject"))
		var word, a, square, outside vector
		var after stream
		for range 2 { // the branch is then mostly guessed right
			word, after = k.next(s)
			a = k.coordinate(k.and(word, k.integer(1<<32-1)))
			b := k.coordinate(k.do(build.VPSRLQ, operand.U8(32), word))
			square = k.plus(k.times(a, a), k.times(b, b))
			outside = k.greater(square, k.integer(math.Float64bits(1)-1)) // positive reals are ordered as their bits
			k.replace(outside, after.s0, s.s0)
			k.replace(outside, after.s1, s.s1)
		}
		rejected := k.bits(outside)
		build.TESTQ(rejected, rejected)
		build.JNE(again)
		k.writeStream(after)
		k.move(a, k.lanesOf("point"))
		k.move(square, k.lanesOf("observation"))
	})
}

func (k *kernel) addGaussian() {
	k.drawPoints()
	k.pass("observe", func() {
		at := k.lanesOf("observation")
		square := k.read(at)
		stretch := k.do(build.VSQRTPD, k.over(k.times(k.number(-2), k.log(square)), square))
		mean, sd := k.lookUp(k.load("laws"), 0, k.lanesOf("outcome"))
		k.move(k.plus(mean, k.times(k.times(sd(), k.read(k.lanesOf("point"))), stretch)), at)
	})
	k.addLogLikelihoods(func(z vector) vector { return k.times(k.times(z, z), k.number(-0.5)) })
}

func (k *kernel) addExponential() {
	negative := func(x vector) vector { return k.xor(x, k.integer(1<<63)) }
	k.pass("observe", func() {
		word, after := k.next(k.readStream())
		k.writeStream(after)
		// Stream.Float64 is (word>>11|1)·2⁻⁵³. This difference is exact.
		fraction := k.or(k.do(build.VPSRLQ, operand.U8(12), word), k.number(1))
		uniform := k.minus(fraction, k.number(1-0x1p-53))
		_, mean := k.lookUp(k.load("laws"), 0, k.lanesOf("outcome"))
		k.move(k.times(negative(mean()), k.log(uniform)), k.lanesOf("observation"))
	})
	k.addLogLikelihoods(negative)
}

// addLogLikelihoods weighs the observations. A log-likelihood is
// exponent((y − location)/scale) − log scale.
func (k *kernel) addLogLikelihoods(exponent func(z vector) vector) {
	const whole = 0x1.8p52 // adding this leaves an integer in the last bits
	tagBits := k.spread("tagBits")
	k.pass("weigh", func() {
		y, perUnit, laws, outcome := k.read(k.lanesOf("observation")), k.read(k.lanesOf("perUnit")), k.load("laws"), k.lanesOf("outcome")
		digits := func() vector {
			build.ADDQ(operand.U8(8*lawWords), laws)
			location, scale := k.lookUp(laws, 0, outcome)
			logScale, _ := k.lookUp(laws, 2, outcome)
			x := k.times(k.minus(exponent(k.over(k.minus(y, location), scale())), logScale), perUnit)
			// math.Round: add just under ½, with the sign of x.
			return k.truncate(k.plus(x, k.or(k.and(x, k.integer(1<<63)), k.number(math.Nextafter(0.5, 0)))))
		}
		first, score := digits(), k.scores()
		score.others(func() {
			gain := k.do(build.VPSUBQ, k.number(whole), k.plus(k.minus(digits(), first), k.number(whole)))
			k.move(k.add(score.at, k.do(build.VPSLLVQ, tagBits, gain)), score.at)
		})
	})
}
