package results

import (
	"io"
	"strings"

	"github.com/chernoff/chernoff/experiments"
)

type csvWriter struct {
	to      io.Writer
	dialect Dialect
	fixed   []column
	varying []column
	values  [][]experiments.Value // by varying column
	text    []byte
}

func newCSVWriter(to io.Writer, hypotheses int, dialect Dialect) (*csvWriter, error) {
	w := &csvWriter{to: to, dialect: dialect}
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
			axes = append(w.dialect.AppendField(axes, c.fixed(batches[b].Cell)), ',')
		}
		for k := range w.varying {
			w.values[k] = w.varying[k].values(w.values[k][:0], &batches[b])
		}
		for row := range batches[b].Trials {
			w.text = append(w.text, axes...)
			for _, values := range w.values {
				w.text = append(w.dialect.AppendField(w.text, values[row]), ',')
			}
			w.text[len(w.text)-1] = '\n'
		}
	}
	_, err := w.to.Write(w.text)
	return err
}

func (w *csvWriter) close() error { return nil }
