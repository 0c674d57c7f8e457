package chart

import (
	"cmp"
	"image/color"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// Sizes, in points.
const (
	columnWidth = 3.5 * vg.Inch
	margin      = vg.Length(5)
	tallPanel   = vg.Length(145)
	shortPanel  = vg.Length(88)
	panelGap    = vg.Length(4)
	xAxisHeight = vg.Length(22)
	// exponentRoom keeps the exponents along the bottom clear of the ticks.
	exponentRoom  = vg.Length(2)
	leastNameRoom = vg.Length(20)
)

// roomyPadding is the share of an axis that tags and arrows need at each end.
const roomyPadding = 0.09

var (
	titleStyle = textStyle(8.5)
	labelStyle = textStyle(8)
	smallStyle = textStyle(7)
	noteStyle  = textStyle(6.5)
)

// layout is a figure with everything measured.
type layout struct {
	title, note   string
	plots         []*plot.Plot
	heights       []vg.Length
	legend        []legendEntry
	legendRows    int
	width, height vg.Length
}

func (f *Figure) layOut() *layout {
	width := cmp.Or(vg.Length(f.Inches)*vg.Inch, columnWidth)
	textWidth := width - 2*margin
	// Text keeps its size, and the panels grow taller more slowly than wider.
	growth := vg.Length(math.Sqrt(float64(width / columnWidth)))
	l := &layout{
		width: width, title: wrap(f.Title, titleStyle, textWidth-8, 3),
		note: wrap(strings.TrimSpace(f.Warning+" "+f.Note), noteStyle, textWidth-8, 12),
	}
	x := f.bottomScale()
	if f.X.From != nil {
		f = f.within(x)
	}
	for k := range f.Panels {
		panel, height, ticks := &f.Panels[k], growth*tallPanel, 5.0
		if panel.Short {
			height, ticks = growth*shortPanel, 4
		}
		y := newScale(panel.Y)
		panel.extend(newScale(f.X), y)
		y.pad(f.padding(0.07))
		if panel.Square {
			x.pad(0.04)
			height = textWidth*vg.Length((y.high-y.low)/(x.high-x.low)) - xAxisHeight
		}
		p := plot.New()
		p.BackgroundColor = nil
		configure(&p.X, x, 5*float64(min(width/columnWidth, growth)), textWidth-40)
		p.X.Tick.Label.Handler = sunk{smallStyle.Handler, exponentRoom}
		p.X.Label.Padding += exponentRoom
		configure(&p.Y, y, ticks, height-4)
		if k < len(f.Panels)-1 {
			p.X.Label.Text, p.X.Tick.Label.Font.Size = "", 1
			p.X.Tick.Label.Handler = silent{p.X.Tick.Label.Handler}
		} else {
			height += xAxisHeight
		}
		p.Add(&painter{panel: panel, x: x, y: y})
		l.plots, l.heights = append(l.plots, p), append(l.heights, height)
		l.height += height + panelGap
	}
	l.layOutLegend(f.legendEntries())
	l.height += 2*margin + l.titleHeight() + panelGap + vg.Length(l.legendRows)*legendRow
	if l.note != "" {
		l.height += noteStyle.Height(l.note) + 2
	}
	return l
}

func (f *Figure) bottomScale() *scale {
	x, padding := newScale(f.X), f.padding(0.04)
	for k := range f.Panels {
		f.Panels[k].extend(x, newScale(Axis{}))
	}
	if from := f.X.From; from != nil && x.low < x.place(*from) {
		x.low, padding = x.place(*from), roomyPadding
	}
	x.pad(padding)
	return x
}

// within returns the figure without what lies to the left of a scale.
func (f *Figure) within(x *scale) *Figure {
	cut := *f
	cut.Panels = slices.Clone(f.Panels)
	for k := range cut.Panels {
		panel := &cut.Panels[k]
		panel.Series = slices.Clone(panel.Series)
		for j, s := range panel.Series {
			panel.Series[j].Points = cutOff(s.Points, x, panel.Y.Log)
		}
	}
	return &cut
}

// cutOff ends a curve where its line leaves the panel on the left. The values of
// x must be its places, as they are on a linear axis or one of exponents.
func cutOff(points []Point, x *scale, logY bool) (kept []Point) {
	beyond := func(p Point) bool { return p.X < x.low }
	for k, point := range points {
		if k > 0 && beyond(point) != beyond(points[k-1]) {
			last := points[k-1]
			share := (x.low - last.X) / (point.X - last.X)
			between := func(a, b float64) float64 {
				if logY {
					return a * math.Pow(b/a, share)
				}
				return a + (b-a)*share
			}
			kept = append(kept, Point{
				X: x.low, Y: between(last.Y, point.Y), Low: between(last.Low, point.Low), High: between(last.High, point.High),
				cut: true,
			})
		}
		if !beyond(point) {
			kept = append(kept, point)
		}
	}
	if len(kept) == 0 && len(points) > 0 {
		kept = []Point{points[0]}
		kept[0].X, kept[0].Limit = *x.From, XAtMost
	}
	return kept
}

// padding returns the share of an axis to leave free at each end. Tags and arrows need more than usual.
func (f *Figure) padding(usual float64) float64 {
	for _, s := range f.Panels[0].Series {
		if s.Tag != "" || slices.ContainsFunc(s.Points, func(p Point) bool { return p.Limit != 0 }) {
			return roomyPadding
		}
	}
	return usual
}

func (l *layout) titleHeight() vg.Length {
	if l.title == "" {
		return 0
	}
	return titleStyle.Height(l.title)
}

// extend makes the scales hold the panel's contents.
func (p *Panel) extend(x, y *scale) {
	for _, s := range p.Series {
		for _, point := range s.Points {
			if x.include(point.X); point.Truncated > 0 || !finite(y.place(point.Y)) {
				continue
			}
			y.include(point.Y)
			y.include(point.High)
			if !y.Log || point.Low > point.Y/10 { // a band that nears 0 runs off a log panel
				y.include(point.Low)
			}
		}
	}
	for _, rule := range p.Rules {
		if rule.Vertical {
			x.include(rule.At)
		} else {
			y.include(rule.At)
		}
	}
}

func configure(axis *plot.Axis, s *scale, ticks float64, room vg.Length) {
	marks := s.ticks(ticks) // which may widen the scale
	if s.Names != nil {
		marks = s.nameTicks(room)
	}
	axis.Min, axis.Max, axis.Padding = s.low, s.high, 0
	axis.Label.Text, axis.Label.Padding = wrap(s.Label, labelStyle, room, 3), 3
	axis.Label.TextStyle.Font, axis.Label.TextStyle.Handler = labelStyle.Font, labelStyle.Handler
	axis.Tick.Label.Font, axis.Tick.Label.Handler = smallStyle.Font, sunk{Handler: smallStyle.Handler}
	axis.Width, axis.Tick.Width, axis.Tick.Length, axis.Tick.Marker = 0.5, 0.5, 3, plot.ConstantTicks(marks)
	if s.Hidden {
		axis.Width, axis.Tick.Marker = 0, plot.ConstantTicks(nil)
	}
}

func (l *layout) draw(canvas vg.CanvasSizer) {
	c := draw.New(canvas)
	c.SetColor(color.White)
	c.Fill(c.Path())
	hanging := func(style draw.TextStyle) draw.TextStyle {
		style.YAlign = draw.YTop
		return style
	}
	top := l.height - margin
	c.FillText(hanging(titleStyle), vg.Point{X: margin, Y: top}, l.title)
	top -= l.titleHeight() + panelGap

	// Every panel's data area gets the same left and right edges.
	areas := make([]draw.Canvas, len(l.plots))
	var left, right vg.Length
	for k, p := range l.plots {
		areas[k] = draw.Crop(c, margin, -margin, top-l.heights[k], top-l.height)
		data := p.DataCanvas(areas[k])
		left, right, top = max(left, data.Min.X), max(right, l.width-data.Max.X), top-l.heights[k]-panelGap
	}
	for k, p := range l.plots {
		for range 3 { // the library's padding depends on the area, so this takes a few passes
			data := p.DataCanvas(areas[k])
			areas[k] = draw.Crop(areas[k], left-data.Min.X, l.width-right-data.Max.X, 0, 0)
		}
		p.Draw(areas[k])
	}
	for _, entry := range l.legend {
		entry.draw(c, vg.Point{X: margin + entry.x, Y: top - (vg.Length(entry.row)+0.5)*legendRow})
	}
	note := hanging(noteStyle)
	note.Color = color.Gray{Y: 0x50}
	c.FillText(note, vg.Point{X: margin, Y: top - vg.Length(l.legendRows)*legendRow - 2}, l.note)
}
