package sheet

import (
	"fmt"
	"os"
	"path/filepath"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
)

func TestIsNumberFollowsItsGrammar(t *testing.T) {
	grammar := regexp.MustCompile(`^[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d+)?$`)
	var check func(field string)
	check = func(field string) {
		if IsNumber(field) != grammar.MatchString(field) {
			t.Fatalf("IsNumber(%q) is %v", field, IsNumber(field))
		}
		for _, next := range "7-.,ex" {
			if len(field) < 6 {
				check(field + string(next))
			}
		}
	}
	check("")
}

func scanRows(t *testing.T, content string) (rows []Row, err error) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "x.csv")
	if err := os.WriteFile(path, []byte(content), 0o600); err != nil {
		t.Fatal(err)
	}
	err = Scan(path, func(table *Table) error {
		rows = slices.Collect(table.Rows())
		return nil
	})
	return rows, err
}

func TestScanGivesTheRowsOfTheWholeText(t *testing.T) {
	var text strings.Builder
	for k := 0; text.Len() < 2*pieceBytes+100; k++ {
		fmt.Fprintf(&text, "%d;%s\n", k, strings.Repeat("café ", k%200))
	}
	want := slices.Collect(NewTable("", text.String()).Rows())
	for end, code := range map[string]encoding.Encoding{
		"\n": unicode.UTF8BOM, "\r": charmap.Windows1252, "\r\n": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
	} {
		saved, _ := code.NewEncoder().String(strings.ReplaceAll(text.String(), "\n", end))
		if got, err := scanRows(t, saved); err != nil || !reflect.DeepEqual(got, want) {
			t.Errorf("%v: %d rows of %d, %v", code, len(got), len(want), err)
		}
	}
}

func TestScanRefusesWhatIsNoTable(t *testing.T) {
	for content, want := range map[string]string{
		"\x1f\x8b\x08":                                "gzip",
		"\x93NUMPY\x01":                               "numpy.savetxt",
		strings.Repeat("1", pieceBytes+1):             "a line is longer",
		strings.Repeat("\n", pieceBytes+1) + "1,\x00": "not a text file",
	} {
		if _, err := scanRows(t, content); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
