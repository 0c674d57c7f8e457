package chart

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
)

// scale is an axis with its range. A log axis is drawn as a linear axis of
// log₁₀, because the library's own panics on zeros and on empty or constant data.
type scale struct {
	Axis
	low, high float64
}

func newScale(axis Axis) *scale { return &scale{axis, math.Inf(1), math.Inf(-1)} }

// place returns a value's position, which is not finite if it has none.
func (s *scale) place(value float64) float64 {
	if s.Log && !s.Exponents {
		return math.Log10(value)
	}
	return value
}

func (s *scale) include(value float64) {
	if at := s.place(value); finite(at) {
		s.low, s.high = min(s.low, at), max(s.high, at)
	}
}

// pad gives the range some width, and a margin on each side.
func (s *scale) pad(margin float64) {
	if s.low > s.high {
		s.low, s.high = 0, 1
	}
	zero := s.FromZero && !s.Log && s.low >= 0
	if zero {
		s.low = 0
	}
	if s.Names != nil {
		s.low, s.high = -0.5, float64(len(s.Names))-0.5
		return
	}
	if short := s.LeastDecades - (s.high - s.low); s.Log && short > 0 {
		s.low, s.high = s.low-short/2, s.high+short/2
	}
	room := (s.high - s.low) * margin
	if s.high-s.low <= 1e-9*math.Abs(s.high) {
		room = max(0.1*math.Abs(s.high), 0.5)
		if s.Log {
			room = 0.3
		}
	}
	if s.high += room; !zero {
		s.low -= room
	}
}

// ticks returns about the given number of labelled ticks, or a few more.
func (s *scale) ticks(wanted float64) []plot.Tick {
	if !s.Log {
		return s.evenTicks(s.low, s.high, wanted)
	}
	if s.Exponents && s.high-s.low < 2 { // so that there are powers of ten to label
		s.low, s.high = math.Floor(s.low)-0.05, math.Ceil(s.high)+0.05
	}
	decades := s.high - s.low
	if decades < 0.7 {
		return s.evenTicks(math.Pow(10, s.low), math.Pow(10, s.high), wanted)
	}
	var ticks []plot.Tick
	every := int(max(niceStep(decades/(wanted+2), false), 1))
	stride := 1
	if every > 5 {
		stride = every
	}
	for power := stride * int(math.Floor(s.low/float64(stride))); float64(power) <= s.high; power += stride {
		for digit := 1; digit < 10 && (digit == 1 || every == 1); digit++ {
			tick := plot.Tick{Value: float64(power) + math.Log10(float64(digit))}
			// A short axis also labels some multiples, and a modest one writes its powers out.
			multiple := digit == 1 || digit == 2 || digit == 5 || digit == 3 && decades < wanted/4
			switch {
			case tick.Value < s.low || tick.Value > s.high:
				continue
			case decades < wanted/2 && !s.Exponents && multiple, s.low > -2 && s.high < 4 && digit == 1:
				tick.Label = Number(float64(digit) * math.Pow10(power))
			case digit == 1 && power%every == 0:
				tick.Label = Power(power)
			}
			ticks = append(ticks, tick)
		}
	}
	return ticks
}

// nameTicks gives each name an equal share of the axis's length.
func (s *scale) nameTicks(length vg.Length) (ticks []plot.Tick) {
	every := 1 + int(vg.Length(len(s.Names))*leastNameRoom/length)
	for k := 0; k < len(s.Names); k += every {
		room := length*vg.Length(every)/vg.Length(len(s.Names)) - 2
		ticks = append(ticks, plot.Tick{Value: float64(k), Label: wrap(s.Names[k], smallStyle, room, 1)})
	}
	return ticks
}

func (s *scale) evenTicks(low, high, wanted float64) []plot.Tick {
	step := niceStep((high-low)/wanted, true)
	if s.Whole {
		step = max(step, 1)
	}
	var ticks []plot.Tick
	for k := math.Ceil(low / step); k*step <= high && len(ticks) < 20; k++ {
		ticks = append(ticks, plot.Tick{Value: s.place(k * step), Label: Number(k * step)})
	}
	return ticks
}

// niceStep returns 1, 2 or 5 times a power of ten: the nearest, or the next.
func niceStep(rough float64, nearest bool) float64 {
	if nearest {
		rough /= 1.4
	}
	unit := math.Pow(10, math.Floor(math.Log10(rough)))
	for _, digit := range []float64{1, 2, 5} {
		if digit*unit >= rough {
			return digit * unit
		}
	}
	return 10 * unit
}

// Power returns 10 with a raised exponent, for use in any label.
func Power(exponent int) string {
	return "10" + raise + strings.Replace(strconv.Itoa(exponent), "-", "−", 1) + lower
}

// Number writes a value for a label.
func Number(value float64) string {
	if size := math.Abs(value); size != 0 && (size < 1e-3 || size >= 1e6) {
		digits, power, _ := strings.Cut(fmt.Sprintf("%.6e", value), "e")
		exponent, _ := strconv.Atoi(power)
		digits = strings.Replace(strings.TrimRight(strings.TrimRight(digits, "0"), "."), "-", "−", 1)
		return strings.TrimPrefix(digits+"×", "1×") + Power(exponent)
	}
	return strings.Replace(strconv.FormatFloat(value+0, 'g', 7, 64), "-", "−", 1)
}
