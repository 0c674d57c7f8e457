// Package chart draws figures that are fit to print at column width, as PDF,
// SVG and PNG. The same figure always gives the same bytes.
package chart

import (
	"math"
	"slices"
)

// Figure is panels stacked on one x axis, with a title above and a legend below.
type Figure struct {
	Title string
	// Note is small print under the legend.
	Note string
	// Warning stands before the note, and stays when that is removed.
	Warning string
	X       Axis
	Panels  []Panel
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
	// From, if set, is where the bottom axis starts if some points lie further left.
	// Their curves run off the panel, and an arrow stands for one that lies wholly there.
	From *float64
	// Names, if set, label the values 0, 1, 2 and so on.
	Names []string
	// FromZero makes a linear axis reach 0.
	FromZero bool
	// Whole keeps ticks to whole numbers.
	Whole  bool
	Hidden bool
	// Time marks an axis whose scale [Figure.SetTimeScale] chooses.
	Time bool
}

// SetTimeScale makes each axis of time logarithmic, or linear from 0.
func (f *Figure) SetTimeScale(log bool) {
	f.Panels = slices.Clone(f.Panels)
	axes := []*Axis{&f.X}
	for k := range f.Panels {
		axes = append(axes, &f.Panels[k].Y)
	}
	for _, axis := range axes {
		if axis.Time {
			axis.Log, axis.FromZero = log, !log
		}
	}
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
	// Label, if set, puts it in the legend.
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
	Across      // a line across the panel, at the height of the one point
	Nodes       // discs that hold each point's Text
)

// Series is one curve.
type Series struct {
	// Name identifies the series in the figure's data. Label, if set, puts it
	// in the legend. Tag, if set, is written beside it in the panel.
	Name, Label, Tag string
	// Colour also chooses the marker, unless that is set, so that no meaning
	// rests on colour alone.
	Colour int
	Marker Marker
	Hollow bool
	// Dashes chooses the pattern of a line that has markers. At 0 it is solid.
	Dashes int
	Style  Style
	// Skip is the number of points after each marker that get none.
	Skip int
	// Joined draws a line to its first point from the last of the series before it.
	Joined bool
	Points []Point
}

// Limit says that a point's coordinate is only a limit. An arrow points to where the true value lies.
type Limit int

// The limits. The zero value is none.
const (
	XAtMost Limit = iota + 1
	YAtMost
	YAtLeast
)

// Point is one value with its interval. A NaN leaves a gap.
type Point struct {
	X, Y, Low, High float64
	Trials          int64
	// Truncated counts trials that were cut off. Such a point is no estimate,
	// so only a cross at the top of the panel marks it.
	Truncated int64
	Limit     Limit
	Text      string

	cut bool // it is only where a curve leaves the panel
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }
