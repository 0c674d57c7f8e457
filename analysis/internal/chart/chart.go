// Package chart draws figures that are fit to print at column width, as PDF,
// SVG and PNG. The same figure always gives the same bytes.
package chart

import (
	"image/color"
	"math"
)

// Figure is panels stacked on one x axis, with a title above and a legend below.
type Figure struct {
	Title string
	// Note is small print under the legend.
	Note   string
	X      Axis
	Panels []Panel
	// Keys are legend entries for line styles, beside those of labelled series.
	Keys []Series
	// Inches is the width. At 0 it is that of a column in a two-column journal.
	Inches float64
}

// Axis describes a scale.
type Axis struct {
	Label string
	Log   bool
	// LeastDecades keeps a Log axis from magnifying a difference that means nothing.
	LeastDecades float64
	// Exponents says that the values on a Log axis are given as their log₁₀, since
	// they may underflow.
	Exponents bool
	// Names, if set, label the values 0, 1, 2 and so on.
	Names []string
	// FromZero makes a linear axis reach 0.
	FromZero bool
	// Whole keeps ticks to whole numbers.
	Whole  bool
	Hidden bool
}

// Panel is one set of axes.
type Panel struct {
	Y      Axis
	Series []Series
	Rules  []Rule
	// Short panels are about half as tall.
	Short bool
	// Square gives both axes the same scale, for a drawing.
	Square bool
}

// Rule is a thin line across a panel.
type Rule struct {
	Vertical bool
	At       float64
	// Label, if set, puts a vertical rule in the legend.
	Label string
}

// Style is how a series is drawn.
type Style int

// The styles.
const (
	Measured Style = iota // a line with markers, and a band from Low to High
	Dashed                // the same without markers, as are the next two
	Dotted
	Plain
	Approximate // dashes and dots
	Across      // a dashed line across the panel, at the height of the one point
	Limits      // arrowheads with no line: the true x lies to the left
	Nodes       // discs that hold each point's Text
)

// Grey is the colour of things that belong to no one series.
const Grey = -1

// Series is one curve.
type Series struct {
	// Name identifies the series in the figure's data. Label, if set, puts it
	// in the legend.
	Name, Label string
	// Colour also chooses the marker, so that no meaning rests on colour alone.
	Colour int
	Style  Style
	// Sparse keeps the marker to the first point.
	Sparse bool
	Points []Point
}

// Point is one value with its interval. A NaN leaves a gap.
type Point struct {
	X, Y, Low, High float64
	Trials          int64
	// Truncated counts trials that were cut off. Such a point is no estimate,
	// so only a cross at the top of the panel marks it.
	Truncated int64
	Text      string
}

// palette is that of Okabe and Ito, which people with any common colour
// blindness can tell apart.
var palette = []color.NRGBA{
	{0x00, 0x72, 0xb2, 0xff}, {0xd5, 0x5e, 0x00, 0xff}, {0x00, 0x9e, 0x73, 0xff},
	{0xcc, 0x79, 0xa7, 0xff}, {0xe6, 0x9f, 0x00, 0xff}, {0x56, 0xb4, 0xe9, 0xff},
}

// Colours is the number of series that can be told apart by their lines alone.
// As many again repeat the colours with hollow markers.
const Colours = 6

func (s *Series) colour(opacity uint8) color.NRGBA {
	c := color.NRGBA{R: 0x44, G: 0x44, B: 0x44}
	if s.Colour != Grey {
		c = palette[s.Colour%Colours]
	}
	c.A = opacity
	return c
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
