package results

import (
	"bytes"
	"io"
	"strings"

	"github.com/chernoff/chernoff/experiments"
)

// csvWriter needs no quoting: every field is a number or one of our own names.
type csvWriter struct {
	to      io.Writer
	fixed   []column
	varying []column
	values  [][]experiments.Value // by varying column
	text    []byte
}

func newCSVWriter(to io.Writer, hypotheses int) (*csvWriter, error) {
	w := &csvWriter{to: to}
	var names []string
	for _, c := range recordColumns(hypotheses) {
		if names = append(names, c.name); c.fixed != nil {
			w.fixed = append(w.fixed, c)
		} else {
			w.varying = append(w.varying, c)
		}
	}
	w.values = make([][]experiments.Value, len(w.varying))
	_, err := io.WriteString(to, strings.Join(names, ",")+"\n")
	return w, err
}

func (w *csvWriter) writeGroup(batches []Batch) error {
	w.text = w.text[:0]
	for b := range batches {
		var axes []byte
		for _, c := range w.fixed {
			axes = appendField(axes, c.fixed(batches[b].Cell))
		}
		for k := range w.varying {
			w.values[k] = w.varying[k].values(w.values[k][:0], &batches[b])
		}
		for row := range batches[b].Trials {
			w.text = append(w.text, axes...)
			for _, values := range w.values {
				w.text = appendField(w.text, values[row])
			}
			w.text[len(w.text)-1] = '\n'
		}
	}
	_, err := w.to.Write(w.text)
	return err
}

// appendField writes a whole real as 1.0, since readers guess a column's type
// from its first rows.
func appendField(text []byte, value experiments.Value) []byte {
	start := len(text)
	if text = value.Append(text); value.Kind == experiments.Real && !value.Null && !bytes.ContainsAny(text[start:], ".e") {
		text = append(text, ".0"...)
	}
	return append(text, ',')
}

func (w *csvWriter) close() error { return nil }
