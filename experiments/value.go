package experiments

import (
	"math"
	"strconv"
)

// Kind is the type of a column.
type Kind int

// The kinds of column.
const (
	Text Kind = iota
	Integer
	Real
	Boolean
)

// Value is one entry of a table.
type Value struct {
	Kind Kind
	Null bool
	Str  string
	Int  int64 // also a Boolean, as 0 or 1
	Real float64
}

// TextValue returns text as a value, which is null if the text is empty.
func TextValue(text string) Value { return Value{Kind: Text, Str: text, Null: text == ""} }

// IntValue returns an integer as a value.
func IntValue[T ~int | ~int32 | ~int64](n T) Value { return Value{Kind: Integer, Int: int64(n)} }

// RealValue returns a number as a value, which is null if the number is NaN.
func RealValue(x float64) Value {
	if math.IsNaN(x) {
		return Value{Kind: Real, Null: true}
	}
	return Value{Kind: Real, Real: x}
}

// BoolValue returns a truth value as a value.
func BoolValue(b bool) Value {
	if b {
		return Value{Kind: Boolean, Int: 1}
	}
	return Value{Kind: Boolean}
}

// If returns the value, or a null of its kind unless present.
func (v Value) If(present bool) Value {
	if present {
		return v
	}
	return Value{Kind: v.Kind, Null: true}
}

// Text returns the value at full precision. A null is empty.
func (v Value) Text() string { return string(v.Append(nil)) }

// Append appends the value's [Value.Text].
func (v Value) Append(text []byte) []byte {
	switch {
	case v.Null:
		return text
	case v.Kind == Integer:
		return strconv.AppendInt(text, v.Int, 10)
	case v.Kind == Real && math.Abs(v.Real) >= 1 && math.Abs(v.Real) < 1e15:
		return strconv.AppendFloat(text, v.Real, 'f', -1, 64)
	case v.Kind == Real:
		return strconv.AppendFloat(text, v.Real, 'g', -1, 64)
	case v.Kind == Boolean:
		return strconv.AppendBool(text, v.Int != 0)
	}
	return append(text, v.Str...)
}
