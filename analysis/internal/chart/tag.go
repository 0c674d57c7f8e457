package chart

import (
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// A tag is a few words beside a series. Each in turn takes the place that covers
// the least of what is already drawn, and is the farthest from other series.

const (
	tagGap       = vg.Length(3.2) // between a point and its tag
	tagClearance = vg.Length(7)   // beyond this, other series do not matter
	inkSquare    = vg.Length(1.5)
	lineRadius   = vg.Length(0.7)
	markerRadius = vg.Length(2.5)
)

// ink is what covers one square of a panel.
type ink struct {
	at     vg.Point
	radius vg.Length
	// amount adds up the radii of the spots, and is 0 where there are none.
	amount float64
	// series is nil where several have drawn.
	series *Series
}

// inkGrid merges the spots that fall in one square, so that the time to place a
// tag does not grow with what is drawn.
type inkGrid struct {
	corner        vg.Point
	columns, rows int
	squares       []ink
}

func newInkGrid(area vg.Rectangle) *inkGrid {
	size := area.Size()
	g := &inkGrid{corner: area.Min, columns: 1 + int(max(size.X, 0)/inkSquare), rows: 1 + int(max(size.Y, 0)/inkSquare)}
	g.squares = make([]ink, g.columns*g.rows)
	return g
}

// square returns the square that is nearest to a point.
func (g *inkGrid) square(at vg.Point) (column, row int) {
	at = at.Sub(g.corner).Scale(1 / inkSquare)
	return min(max(int(at.X), 0), g.columns-1), min(max(int(at.Y), 0), g.rows-1)
}

// add notes a spot. A nil grid, of a panel with no tags, notes nothing.
func (g *inkGrid) add(s *Series, at vg.Point, radius vg.Length) {
	if g == nil {
		return
	}
	column, row := g.square(at)
	square := &g.squares[row*g.columns+column]
	if square.amount > 0 && square.series != s {
		s = nil
	}
	if radius > square.radius {
		square.at, square.radius = at, radius
	}
	square.amount, square.series = square.amount+float64(radius), s
}

// cover notes a line, as spots a little apart.
func (p *painter) cover(s *Series, path ...vg.Point) {
	for k := 1; k < len(path); k++ {
		along := path[k].Sub(path[k-1])
		spots := 1 + int(math.Hypot(float64(along.X), float64(along.Y))/2)
		for spot := range spots + 1 {
			p.inked.add(s, path[k-1].Add(along.Scale(vg.Length(spot)/vg.Length(spots))), lineRadius)
		}
	}
}

func (p *painter) tag(s *Series) {
	anchors := p.anchors(s)
	if s.Tag == "" || len(anchors) == 0 {
		return
	}
	style := noteStyle
	style.XAlign, style.YAlign = draw.XCenter, draw.YCenter
	ink := s.colour(0xff) // darker, since small text in a light colour is hard to read
	ink.R, ink.G, ink.B = ink.R/3*2, ink.G/3*2, ink.B/3*2
	style.Color = ink
	text := wrap(s.Tag, style, p.canvas.Size().X/2, 1)
	half := vg.Point{X: style.Width(text) / 2, Y: 0.4 * style.Font.Size}

	var best vg.Point
	least := math.Inf(1)
	for k, anchor := range anchors {
		for _, side := range []vg.Point{
			{X: 1}, {X: -1}, {Y: 1}, {Y: -1}, {X: 1, Y: 1}, {X: -1, Y: -1}, {X: 1, Y: -1}, {X: -1, Y: 1},
		} {
			gap := tagGap / vg.Length(math.Hypot(float64(side.X), float64(side.Y)))
			centre := anchor.Add(vg.Point{X: side.X * (half.X + gap), Y: side.Y * (half.Y + gap)})
			crowding := p.crowding(s, centre, half)
			if k > 0 && k < len(anchors)-1 { // the ends are easier to follow
				crowding++
			}
			if crowding < least {
				best, least = centre, crowding
			}
		}
	}
	p.canvas.FillText(style, best, text)
	for _, y := range []vg.Length{-half.Y, 0, half.Y} {
		p.cover(s, best.Add(vg.Point{X: -half.X, Y: y}), best.Add(vg.Point{X: half.X, Y: y}))
	}
}

// anchors returns the places that a tag may stand beside.
func (p *painter) anchors(s *Series) (anchors []vg.Point) {
	for _, point := range s.Points {
		switch {
		case s.Style == Across:
			start := p.acrossStart(point)
			for _, x := range []vg.Length{start.X, p.canvas.Center().X, p.canvas.Max.X} {
				anchors = append(anchors, vg.Point{X: x, Y: start.Y})
			}
		case p.drawable(point):
			anchors = append(anchors, p.at(point.X, point.Y))
		}
	}
	return anchors
}

// crowding scores a box for a series' tag. Less is better.
func (p *painter) crowding(s *Series, centre, half vg.Point) float64 {
	const covered, outside = 10, 1e6
	score, nearest := 0.0, tagClearance
	if !p.canvas.Contains(centre.Sub(half)) || !p.canvas.Contains(centre.Add(half)) {
		score = outside
	}
	reach := half.Add(vg.Point{X: tagClearance + markerRadius, Y: tagClearance + markerRadius})
	left, bottom := p.inked.square(centre.Sub(reach))
	right, top := p.inked.square(centre.Add(reach))
	for row := bottom; row <= top; row++ {
		for _, spot := range p.inked.squares[row*p.inked.columns:][left : right+1] {
			if spot.amount == 0 {
				continue
			}
			away := spot.at.Sub(centre)
			dx, dy := max(max(away.X, -away.X)-half.X, 0), max(max(away.Y, -away.Y)-half.Y, 0)
			distance := vg.Length(math.Sqrt(float64(dx*dx+dy*dy))) - spot.radius
			if distance < 0 {
				score += covered * spot.amount
			}
			if spot.series != s {
				nearest = min(nearest, distance)
			}
		}
	}
	return score + float64(tagClearance-nearest)
}
