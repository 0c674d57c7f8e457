package chart

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"hash/crc32"
	"image/png"
	"io"
	"math"
	"slices"
	"strings"

	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

// Render writes the figure as "pdf", "svg" or "png".
func (f *Figure) Render(to io.Writer, format string) error {
	l := f.layOut()
	switch format {
	case "pdf":
		canvas := newPDFCanvas(l.width, l.height)
		l.draw(canvas)
		return canvas.doc.Output(to)
	case "png":
		canvas := newPNGCanvas(l.width, l.height)
		l.draw(canvas)
		return canvas.write(to)
	case "svg":
		canvas := &svgCanvas{Canvas: vgsvg.New(l.width, l.height)}
		l.draw(canvas)
		return canvas.write(to)
	}
	return fmt.Errorf("unknown figure format %q", format)
}

const pngDPI = 300

type pngCanvas struct{ *vgimg.Canvas }

func newPNGCanvas(width, height vg.Length) pngCanvas {
	return pngCanvas{vgimg.NewWith(vgimg.UseWH(width, height), vgimg.UseDPI(pngDPI))}
}

func (c pngCanvas) FillString(face font.Face, at vg.Point, text string) {
	c.Canvas.FillString(face, at, boxed(text))
}

// write records the resolution, so that LaTeX and Word place the image at its
// true size. The standard encoder cannot, so a pHYs chunk is put in after the header.
func (c pngCanvas) write(to io.Writer) error {
	const (
		headerLength  = 8 + 25 // the signature, and the IHDR chunk
		metresPerInch = 0.0254
		unitIsMetre   = 1
	)
	var plain bytes.Buffer
	if err := png.Encode(&plain, c.Image()); err != nil {
		return err
	}
	number := func(n uint32) []byte { return binary.BigEndian.AppendUint32(nil, n) }
	perMetre := number(uint32(math.Round(pngDPI / metresPerInch)))
	data := slices.Concat(perMetre, perMetre, []byte{unitIsMetre})
	named := append([]byte("pHYs"), data...)
	chunk := slices.Concat(number(uint32(len(data))), named, number(crc32.ChecksumIEEE(named)))
	_, err := to.Write(slices.Insert(plain.Bytes(), headerLength, chunk...))
	return err
}

// svgCanvas gives each text its measured width, so that nothing is clipped when
// a viewer lacks the font and takes a wider one.
type svgCanvas struct {
	*vgsvg.Canvas
	widths []vg.Length
}

func (c *svgCanvas) FillString(face font.Face, at vg.Point, text string) {
	c.widths = append(c.widths, face.Width(text))
	c.Canvas.FillString(face, at, text)
}

func (c *svgCanvas) write(to io.Writer) error {
	var plain, fitted strings.Builder
	if _, err := c.WriteTo(&plain); err != nil {
		return err
	}
	for k, piece := range strings.Split(plain.String(), "<text ") {
		if k > 0 {
			fmt.Fprintf(&fitted, `<text xml:space="preserve" textLength="%.2f" lengthAdjust="spacingAndGlyphs" `,
				c.widths[k-1].Points())
			piece = strings.Replace(piece, "Liberation Sans;", "Liberation Sans,Arial,Helvetica,sans-serif;", 1)
		}
		fitted.WriteString(piece)
	}
	_, err := io.WriteString(to, fitted.String())
	return err
}
