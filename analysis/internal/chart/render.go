package chart

import (
	"fmt"
	"image/png"
	"io"

	"gonum.org/v1/plot/vg/vgimg"
	"gonum.org/v1/plot/vg/vgsvg"
)

const pngDPI = 300

// Render writes the figure as "pdf", "svg" or "png".
func (f *Figure) Render(to io.Writer, format string) error {
	l := f.layOut()
	switch format {
	case "pdf":
		canvas := newPDFCanvas(l.width, l.height)
		l.draw(canvas)
		return canvas.doc.Output(to)
	case "png":
		canvas := vgimg.NewWith(vgimg.UseWH(l.width, l.height), vgimg.UseDPI(pngDPI))
		l.draw(canvas)
		return png.Encode(to, canvas.Image())
	case "svg":
		canvas := &svgCanvas{Canvas: vgsvg.New(l.width, l.height)}
		l.draw(canvas)
		return canvas.write(to)
	}
	return fmt.Errorf("unknown figure format %q", format)
}
