package chart

import (
	"image/color"
	"math"
	"slices"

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
	inked    *inkGrid
}

// Plot implements plot.Plotter.
func (p *painter) Plot(canvas draw.Canvas, axes *plot.Plot) {
	p.canvas = canvas
	p.toX, p.toY = axes.Transforms(&canvas)
	if slices.ContainsFunc(p.panel.Series, func(s Series) bool { return s.Tag != "" }) {
		p.inked = newInkGrid(canvas.Rectangle)
	}
	for _, tick := range axes.Y.Tick.Marker.Ticks(p.y.low, p.y.high) {
		if !tick.IsMinor() {
			canvas.StrokeLine2(gridLine, canvas.Min.X, p.toY(tick.Value), canvas.Max.X, p.toY(tick.Value))
		}
	}
	for _, rule := range p.panel.Rules {
		p.rule(rule)
	}
	for k, s := range p.panel.Series {
		if s.Joined {
			p.join(&p.panel.Series[k-1], &p.panel.Series[k])
		}
	}
	for _, layer := range []func(*Series){p.band, p.line, p.markers, p.tag} {
		for k := range p.panel.Series {
			layer(&p.panel.Series[k])
		}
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

// path returns the places of some points, at one height of each.
func (p *painter) path(points []Point, height func(Point) float64) (path []vg.Point) {
	for _, point := range points {
		path = append(path, p.at(point.X, height(point)))
	}
	return path
}

func (p *painter) band(s *Series) {
	fill := s.colour(bandOpacity)
	if s.Style != Measured {
		fill = s.colour(bandOpacity / 3)
	}
	hasBand := func(point Point) bool { return point.Low <= point.High && (point.Limit == 0 || point.Limit == XAtMost) }
	for _, points := range p.stretches(s, hasBand) {
		if s.Style == Across {
			low, high := p.at(0, points[0].Low).Y, p.at(0, points[0].High).Y
			left, right := p.canvas.Min.X, p.canvas.Max.X
			p.canvas.FillPolygon(fill, []vg.Point{{X: left, Y: low}, {X: right, Y: low}, {X: right, Y: high}, {X: left, Y: high}})
			continue
		}
		low := p.path(points, func(point Point) float64 { return point.Low })
		high := p.path(points, func(point Point) float64 { return point.High })
		slices.Reverse(high)
		if len(points) == 1 {
			p.canvas.StrokeLines(draw.LineStyle{Color: fill, Width: 6}, append(low, high...))
		} else {
			p.canvas.FillPolygon(fill, append(low, high...))
		}
	}
}

func (p *painter) stroke(s *Series, path ...vg.Point) {
	p.canvas.StrokeLines(s.lineStyle(), path)
	p.cover(s, path...)
}

func (p *painter) join(before, s *Series) {
	if from, to := before.Points[len(before.Points)-1], s.Points[0]; p.drawable(from) && p.drawable(to) {
		p.stroke(s, p.at(from.X, from.Y), p.at(to.X, to.Y))
	}
}

func (p *painter) line(s *Series) {
	switch s.Style {
	case Nodes:
	case Across:
		y := p.toY(p.y.place(s.Points[0].Y))
		p.stroke(s, vg.Point{X: p.canvas.Min.X, Y: y}, vg.Point{X: p.canvas.Max.X, Y: y})
	default:
		for _, points := range p.stretches(s, func(Point) bool { return true }) {
			path := p.path(points, func(point Point) float64 { return point.Y })
			if len(path) == 1 && s.Style != Measured { // a dash, or nothing would show
				path = []vg.Point{path[0].Add(vg.Point{X: -5}), path[0].Add(vg.Point{X: 5})}
			}
			p.stroke(s, path...)
			if (s.Style == Dashed || s.Style == Dotted) && s.Colour != Grey { // to tell whose it is, without colour
				drawMarker(p.canvas, s, path[len(path)-1], 0.65)
			}
		}
	}
}

func (p *painter) markers(s *Series) {
	for k, point := range s.Points {
		switch {
		case point.Truncated > 0 && finite(p.x.place(point.X)):
			drawCross(p.canvas, s, vg.Point{X: p.toX(p.x.place(point.X)), Y: p.canvas.Max.Y - 3})
		case s.Style == Across: // a marker would claim a place along the bottom
			p.arrow(s, point, p.acrossStart(point))
		case !p.drawable(point), point.cut, k%(s.Skip+1) != 0:
		case s.Style == Measured:
			p.mark(s, point, p.at(point.X, point.Y))
		case s.Style == Nodes:
			label := textStyle(8)
			label.Color, label.XAlign, label.YAlign = color.White, draw.XCenter, draw.YCenter
			p.canvas.FillPolygon(s.colour(0xff), moved(polygon(8, 32, 0), p.at(point.X, point.Y)))
			p.canvas.FillText(label, p.at(point.X, point.Y), point.Text)
		}
	}
}

// acrossStart returns a place on a line that runs across the panel: just clear of the axis.
func (p *painter) acrossStart(point Point) vg.Point {
	return vg.Point{X: p.canvas.Min.X + 5, Y: p.toY(p.y.place(point.Y))}
}

// arrow draws an arrow if the point is a limit.
func (p *painter) arrow(s *Series, point Point, at vg.Point) {
	if direction, isLimit := arrowDirections[point.Limit]; isLimit {
		drawArrow(p.canvas, s, at, direction)
		p.cover(s, at, at.Add(direction.Scale(arrowLength)))
	}
}

// mark draws a point's marker, with any arrow.
func (p *painter) mark(s *Series, point Point, at vg.Point) {
	p.arrow(s, point, at)
	drawMarker(p.canvas, s, at, 1)
	p.inked.add(s, at, markerRadius)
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
