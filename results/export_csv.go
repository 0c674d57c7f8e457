package results

import (
	"io"
	"strings"

	"github.com/chernoff/chernoff/experiments"
)

type csvWriter struct {
	to      io.Writer
	dialect Dialect
	// The fixed columns come before and after those that vary.
	leading, varying, trailing []column
	values                     [][]experiments.Value // by varying column
	text                       []byte
}

func newCSVWriter(to io.Writer, columns []column, dialect Dialect) (*csvWriter, error) {
	w := &csvWriter{to: to, dialect: dialect}
	var names []string
	for _, c := range columns {
		switch names = append(names, c.name); {
		case c.fixed == nil:
			w.varying = append(w.varying, c)
		case w.varying == nil:
			w.leading = append(w.leading, c)
		default:
			w.trailing = append(w.trailing, c)
		}
	}
	w.values = make([][]experiments.Value, len(w.varying))
	_, err := io.WriteString(to, strings.Join(names, ",")+"\n")
	return w, err
}

func (w *csvWriter) fixedFields(columns []column, cell *experiments.Cell) (text []byte) {
	for _, c := range columns {
		text = append(w.dialect.AppendField(text, c.fixed(cell)), ',')
	}
	return text
}

func (w *csvWriter) writeGroup(batches []Batch) error {
	w.text = w.text[:0]
	for b := range batches {
		leading, trailing := w.fixedFields(w.leading, batches[b].Cell), w.fixedFields(w.trailing, batches[b].Cell)
		for k := range w.varying {
			w.values[k] = w.varying[k].values(w.values[k][:0], &batches[b])
		}
		for row := range batches[b].Trials {
			w.text = append(w.text, leading...)
			for _, values := range w.values {
				w.text = append(w.dialect.AppendField(w.text, values[row]), ',')
			}
			w.text = append(w.text, trailing...)
			w.text[len(w.text)-1] = '\n'
		}
	}
	_, err := w.to.Write(w.text)
	return err
}

func (w *csvWriter) close() error { return nil }
