package graphfile

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/chernoff/chernoff/experiments/internal/limits"
	"github.com/chernoff/chernoff/experiments/sheet"
)

// market reads a MatrixMarket file: a banner, a line of sizes, and then entries,
// either with their coordinates or column by column.
type market struct {
	*sheet.Table
	links          *links
	dense, pattern bool
	symmetry       string
	nodes, entries int
	i, j           int // the last entry's row and column, from 1
}

func (l *links) readMatrixMarket() error {
	banner, _, _ := strings.Cut(strings.TrimSpace(l.file.Text), "\n")
	words := strings.FieldsFunc(strings.ToLower(banner), func(c rune) bool {
		return unicode.IsSpace(c) || strings.ContainsRune(`%,;"`, c)
	})
	if len(words) != 5 || words[1] != "matrix" || !slices.Contains([]string{"coordinate", "array"}, words[2]) ||
		!slices.Contains([]string{"real", "double", "integer", "unsigned-integer", "pattern"}, words[3]) ||
		!slices.Contains([]string{"general", "symmetric", "skew-symmetric"}, words[4]) {
		return l.errorf(1, "this kind of MatrixMarket file is not read; give a real, integer or pattern matrix, "+
			"under a line such as %%%%MatrixMarket matrix coordinate pattern symmetric")
	}
	plain := strings.ReplaceAll(percentMark.ReplaceAllString(l.file.Text, "##$2"), "\t", " ")
	m := &market{Table: sheet.NewTable(l.file.Path, plain), links: l}
	m.dense, m.pattern, m.symmetry = words[2] == "array", words[3] == "pattern", words[4]
	l.format, l.dropsLoops, l.directed = "a MatrixMarket "+strings.Join(words[2:], " ")+" matrix", true, m.symmetry == "general"
	read := 0
	for row := range m.Rows() {
		var err error
		if m.nodes == 0 {
			err = m.readSizes(row)
		} else if read++; read <= m.entries {
			err = m.readEntry(row)
		}
		if err != nil {
			return err
		}
	}
	if read != m.entries {
		return l.errorf(0, "the MatrixMarket file declares %d entries, but has %d; save it again", m.entries, read)
	}
	return nil
}

func (m *market) readSizes(row sheet.Row) error {
	nodes, rowsErr := m.Integer(row, 0, "the number of rows", 1, limits.Sensors)
	columns, columnsErr := m.Integer(row, 1, "the number of columns", 1, limits.Sensors)
	if err := cmp.Or(rowsErr, columnsErr); err != nil {
		return err
	}
	if columns != nodes {
		return m.Errorf(row.Line, "the matrix has %d rows and %d columns; "+
			"an adjacency matrix has one of each for every node",
			nodes, columns)
	}
	m.nodes, m.i, m.j = nodes, m.firstRow(1)-1, 1
	for node := 1; node <= nodes; node++ {
		m.links.nodes.Add(strconv.Itoa(node))
		m.entries += nodes + 1 - m.firstRow(node)
	}
	var err error
	if !m.dense {
		m.entries, err = m.Integer(row, 2, "the number of entries", 0, limits.Sensors*limits.Sensors)
	}
	return err
}

// firstRow returns where a column of a dense matrix starts: a symmetric one
// stores only its lower triangle.
func (m *market) firstRow(column int) int {
	switch m.symmetry {
	case "symmetric":
		return column
	case "skew-symmetric":
		return column + 1
	}
	return 1
}

func (m *market) readEntry(row sheet.Row) error {
	var rowErr, columnErr, weightErr error
	weight, width := 1.0, 0
	if m.dense {
		if m.i++; m.i > m.nodes {
			m.i, m.j = m.firstRow(m.j+1), m.j+1
		}
	} else {
		m.i, rowErr = m.Integer(row, 0, "row", 1, m.nodes)
		m.j, columnErr = m.Integer(row, 1, "column", 1, m.nodes)
		width = 2
	}
	if !m.pattern {
		weight, weightErr = m.Number(row, width, "the entry")
		width++
	}
	switch err := cmp.Or(rowErr, columnErr, weightErr); {
	case err != nil:
		return err
	case len(row.Fields) > width:
		return m.Errorf(row.Line, "the row has %d fields, but the first line of this MatrixMarket file allows %d; "+
			"correct one of them", len(row.Fields), width)
	case m.dense && weight == 0:
		return nil
	}
	return m.links.add(row.Line, strconv.Itoa(m.i), strconv.Itoa(m.j), weight)
}
