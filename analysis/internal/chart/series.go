package chart

import (
	"image/color"
	"math"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

const bandOpacity = 0x38

var (
	gridLine = draw.LineStyle{Color: color.Gray{Y: 0xe8}, Width: 0.4}
	ruleLine = draw.LineStyle{Color: color.Gray{Y: 0x60}, Width: 0.5}
)

// painter draws one panel's contents.
type painter struct {
	panel *Panel
	x, y  *scale
	// Set by Plot:
	canvas   draw.Canvas
	toX, toY func(float64) vg.Length
}

// Plot implements plot.Plotter.
func (p *painter) Plot(canvas draw.Canvas, axes *plot.Plot) {
	p.canvas = canvas
	p.toX, p.toY = axes.Transforms(&canvas)
	for _, tick := range axes.Y.Tick.Marker.Ticks(p.y.low, p.y.high) {
		if !tick.IsMinor() {
			canvas.StrokeLine2(gridLine, canvas.Min.X, p.toY(tick.Value), canvas.Max.X, p.toY(tick.Value))
		}
	}
	for _, layer := range []func(*Series){p.band, p.line, p.markers} {
		for k := range p.panel.Series {
			layer(&p.panel.Series[k])
		}
	}
	for _, rule := range p.panel.Rules {
		p.rule(rule)
	}
}

// at returns a point's place, with y held within the panel.
func (p *painter) at(x, y float64) vg.Point {
	place := p.y.place(y)
	if math.IsNaN(place) { // below 0 on a log axis
		place = p.y.low
	}
	return vg.Point{X: p.toX(p.x.place(x)), Y: p.toY(min(max(place, p.y.low), p.y.high))}
}

func (p *painter) drawable(point Point) bool {
	return point.Truncated == 0 && finite(p.x.place(point.X)) && finite(p.y.place(point.Y))
}

// stretches splits a series at the points that cannot be drawn.
func (p *painter) stretches(s *Series, usable func(Point) bool) [][]Point {
	var all [][]Point
	start := 0
	for k := range len(s.Points) + 1 {
		if k == len(s.Points) || !p.drawable(s.Points[k]) || !usable(s.Points[k]) {
			if k > start {
				all = append(all, s.Points[start:k])
			}
			start = k + 1
		}
	}
	return all
}

func (p *painter) band(s *Series) {
	fill := s.colour(bandOpacity)
	if s.Style != Measured {
		fill = s.colour(bandOpacity / 3)
	}
	for _, points := range p.stretches(s, func(point Point) bool { return point.Low <= point.High }) {
		outline := make([]vg.Point, 2*len(points))
		for k, point := range points {
			outline[k], outline[len(outline)-1-k] = p.at(point.X, point.Low), p.at(point.X, point.High)
		}
		if len(points) == 1 {
			p.canvas.StrokeLines(draw.LineStyle{Color: fill, Width: 6}, outline)
		} else {
			p.canvas.FillPolygon(fill, outline)
		}
	}
}

func (s *Series) lineStyle() draw.LineStyle {
	style := draw.LineStyle{Color: s.colour(0xff), Width: 0.9}
	switch s.Style {
	case Dashed, Across:
		style.Dashes = []vg.Length{4, 2}
	case Dotted:
		style.Dashes = []vg.Length{1, 1.5}
	case Approximate:
		style.Width, style.Dashes = 0.7, []vg.Length{6, 1.5, 1, 1.5}
	case Plain:
		style.Width = 0.7
	}
	return style
}

func (p *painter) line(s *Series) {
	if s.Style == Nodes || s.Style == Limits {
		return
	}
	if s.Style == Across {
		y := p.toY(p.y.place(s.Points[0].Y))
		p.canvas.StrokeLine2(s.lineStyle(), p.canvas.Min.X, y, p.canvas.Max.X, y)
		return
	}
	for _, points := range p.stretches(s, func(Point) bool { return true }) {
		var path []vg.Point
		for _, point := range points {
			path = append(path, p.at(point.X, point.Y))
		}
		if len(path) == 1 && s.Style != Measured { // a dash, or nothing would show
			path = []vg.Point{path[0].Add(vg.Point{X: -5}), path[0].Add(vg.Point{X: 5})}
		}
		p.canvas.StrokeLines(s.lineStyle(), path)
	}
}

func (p *painter) markers(s *Series) {
	for k, point := range s.Points {
		switch {
		case point.Truncated > 0 && finite(p.x.place(point.X)):
			drawCross(p.canvas, s, vg.Point{X: p.toX(p.x.place(point.X)), Y: p.canvas.Max.Y - 3})
		case !p.drawable(point) || s.Sparse && k > 0:
		case s.Style == Measured:
			drawMarker(p.canvas, s, p.at(point.X, point.Y))
		case s.Style == Limits:
			drawLimit(p.canvas, s, p.at(point.X, point.Y))
		case s.Style == Nodes:
			label := textStyle(8)
			label.Color, label.XAlign, label.YAlign = color.White, draw.XCenter, draw.YCenter
			p.canvas.FillPolygon(s.colour(0xff), polygon(p.at(point.X, point.Y), 8, 32, 0))
			p.canvas.FillText(label, p.at(point.X, point.Y), point.Text)
		}
	}
}

func (p *painter) rule(r Rule) {
	if c := p.canvas; r.Vertical {
		x := p.toX(p.x.place(r.At))
		c.StrokeLine2(ruleLine, x, c.Min.Y, x, c.Max.Y)
	} else {
		y := p.toY(p.y.place(r.At))
		c.StrokeLine2(ruleLine, c.Min.X, y, c.Max.X, y)
	}
}

// markerShapes are regular polygons: a disc, a square, a triangle, a diamond, a
// triangle on its point, and a pentagon.
var markerShapes = [Colours]struct {
	radius vg.Length
	sides  int
	turn   float64
}{{1.8, 16, 0}, {2.2, 4, 0.125}, {2.5, 3, 0.25}, {2.3, 4, 0}, {2.5, 3, 0.75}, {2.1, 5, 0.25}}

func drawMarker(c draw.Canvas, s *Series, at vg.Point) {
	shape := markerShapes[max(s.Colour, 0)%Colours]
	c.FillPolygon(s.colour(0xff), polygon(at, shape.radius, shape.sides, shape.turn))
	if s.Colour >= Colours {
		c.FillPolygon(color.White, polygon(at, 0.55*shape.radius, shape.sides, shape.turn))
	}
}

// drawLimit draws a bar with an arrow that points left from it.
func drawLimit(c draw.Canvas, s *Series, at vg.Point) {
	from := func(x, y vg.Length) vg.Point { return at.Add(vg.Point{X: x, Y: y}) }
	c.StrokeLines(draw.LineStyle{Color: s.colour(0xff), Width: 0.9},
		[]vg.Point{from(0, -2.5), from(0, 2.5)}, []vg.Point{at, from(-6, 0)}, []vg.Point{from(-4, -2), from(-6, 0), from(-4, 2)})
}

func drawCross(c draw.Canvas, s *Series, at vg.Point) {
	corners := polygon(at, 3, 4, 0.125)
	c.StrokeLines(draw.LineStyle{Color: s.colour(0xff), Width: 0.9}, []vg.Point{corners[0], corners[2]}, []vg.Point{corners[1], corners[3]})
}

func polygon(centre vg.Point, radius vg.Length, sides int, turn float64) []vg.Point {
	corners := make([]vg.Point, sides)
	for k := range corners {
		sin, cos := math.Sincos(2 * math.Pi * (turn + float64(k)/float64(sides)))
		corners[k] = centre.Add(vg.Point{X: radius * vg.Length(cos), Y: radius * vg.Length(sin)})
	}
	return corners
}
