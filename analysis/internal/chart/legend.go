package chart

import (
	"slices"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Sizes, in points.
const (
	legendRow = vg.Length(10)
	keyWidth  = vg.Length(20)
	keyGap    = vg.Length(3) // between a key and its label
	entryGap  = vg.Length(8)
)

type legendEntry struct {
	Series
	// mark, if set, is drawn in place of the series' line and marker.
	mark func(c draw.Canvas, s *Series, middle vg.Point)
	x    vg.Length
	row  int
}

// legendEntries returns the labelled series, and then a key for each special mark in use.
func (f *Figure) legendEntries() (entries []legendEntry) {
	listed := map[string]bool{"": true}
	add := func(entry legendEntry) {
		if !listed[entry.Label] {
			entries, listed[entry.Label] = append(entries, entry), true
		}
	}
	key := func(label string, mark func(draw.Canvas, *Series, vg.Point)) {
		add(legendEntry{Series: Series{Label: label, Colour: Grey}, mark: mark})
	}
	var all []Series
	for _, panel := range f.Panels {
		all = append(all, panel.Series...)
	}
	for _, s := range append(all, f.Keys...) {
		add(legendEntry{Series: s})
	}
	for _, rule := range f.Panels[0].Rules {
		half := vg.Point{X: keyWidth / 2}
		if rule.Vertical {
			half = vg.Point{Y: 4}
		}
		key(rule.Label, func(c draw.Canvas, _ *Series, middle vg.Point) {
			c.StrokeLines(ruleLine, []vg.Point{middle.Sub(half), middle.Add(half)})
		})
	}
	for _, s := range all {
		for _, point := range s.Points {
			if point.Truncated > 0 {
				key("truncated trials: no estimate", drawCross)
			}
			key(limitLabels[point.Limit], arrowKey(arrowDirections[point.Limit]))
		}
	}
	return entries
}

var limitLabels = map[Limit]string{XAtMost: "upper limit", YAtMost: "upper limit", YAtLeast: "lower limit"}

func arrowKey(direction vg.Point) func(draw.Canvas, *Series, vg.Point) {
	return func(c draw.Canvas, s *Series, middle vg.Point) {
		drawArrow(c, s, middle.Sub(direction.Scale(arrowLength/2)), direction)
	}
}

// layOutLegend puts the grey keys on rows of their own, unless that takes more rows.
func (l *layout) layOutLegend(entries []legendEntry) {
	for k := range entries {
		entries[k].Label = wrap(entries[k].Label, smallStyle, l.width-2*margin-keyWidth-10, 1)
	}
	l.addToLegend(entries)
	if grey := slices.IndexFunc(entries, func(e legendEntry) bool { return e.Colour == Grey }); grey > 0 {
		apart := layout{width: l.width}
		apart.addToLegend(entries[:grey])
		apart.addToLegend(entries[grey:])
		if apart.legendRows <= l.legendRows {
			l.legend, l.legendRows = apart.legend, apart.legendRows
		}
	}
}

// addToLegend puts entries in as many aligned columns as fit, row by row.
func (l *layout) addToLegend(entries []legendEntry) {
	for columns := min(len(entries), int(l.width/keyWidth)); columns > 0; columns-- {
		widths := make([]vg.Length, columns)
		for k, entry := range entries {
			widths[k%columns] = max(widths[k%columns], keyWidth+keyGap+smallStyle.Width(entry.Label))
		}
		starts := make([]vg.Length, columns+1)
		for k, width := range widths {
			starts[k+1] = starts[k] + width + entryGap
		}
		if starts[columns]-entryGap <= l.width-2*margin {
			for k, entry := range entries {
				entry.x, entry.row = starts[k%columns], l.legendRows+k/columns
				l.legend = append(l.legend, entry)
			}
			l.legendRows += (len(entries) + columns - 1) / columns
			return
		}
	}
}

func (e *legendEntry) draw(c draw.Canvas, at vg.Point) {
	middle, end := at.Add(vg.Point{X: keyWidth / 2}), at.Add(vg.Point{X: keyWidth})
	switch {
	case e.mark != nil:
		e.mark(c, &e.Series, middle)
	case e.Style == Nodes:
		c.FillPolygon(e.colour(0xff), moved(polygon(3.5, 32, 0), middle))
	default:
		c.StrokeLines(e.lineStyle(), []vg.Point{at, end})
		if e.Style == Measured {
			drawMarker(c, &e.Series, middle, 1)
		}
	}
	style := smallStyle
	style.YAlign = draw.YCenter
	c.FillText(style, end.Add(vg.Point{X: keyGap}), e.Label)
}
