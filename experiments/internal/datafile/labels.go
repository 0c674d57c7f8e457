package datafile

import (
	"fmt"
	"math"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/chernoff/chernoff/experiments/sheet"
)

// LongestLabel is the limit on a name, in characters.
const LongestLabel = 200

// CheckLength refuses a name beyond [LongestLabel].
func CheckLength(what, label string) error {
	if utf8.RuneCountInString(label) <= LongestLabel {
		return nil
	}
	return fmt.Errorf("%s = %.40q… is longer than the limit of %d characters; shorten it", what, label, LongestLabel)
}

var (
	missing = regexp.MustCompile(`^(|NA|<NA>|(?i:nan|n/a)|#([A-Z/0]+[!?]|N/A|NV))$`)
	formula = regexp.MustCompile(`^'*[=+@-]`)
)

// IsMissing reports whether a field is empty, or is what pandas, R or a
// spreadsheet writes for a missing value.
func IsMissing(field string) bool {
	return field == "" || strings.IndexByte("Nn<#", field[0]) >= 0 && missing.MatchString(field)
}

// IsWhole reports whether a label is a whole number.
func IsWhole(label string) bool {
	digits := strings.TrimPrefix(label, "-")
	isOther := func(c rune) bool { return c < '0' || c > '9' }
	return digits == "0" || digits != "" && digits[0] != '0' && !strings.ContainsFunc(digits, isOther)
}

// Label returns the one spelling of a field that names something: 1.0e+00 is 1.
// It undoes [Field].
func Label(field string) string {
	if IsWhole(field) && field != "-0" {
		return field
	}
	if number := strings.Replace(field, "\u2212", "-", 1); sheet.IsNumber(number) {
		number = strings.Replace(number, ",", ".", 1)
		value, err := strconv.ParseFloat(number, 64)
		if err == nil && value == math.Trunc(value) && math.Abs(value) < 1<<53 {
			return strconv.FormatInt(int64(value), 10)
		}
		return number
	}
	if strings.HasPrefix(field, "'") && formula.MatchString(field) {
		field = field[1:]
	}
	return norm.NFC.String(strings.Join(strings.Fields(field), " "))
}

// Field returns a label as a field of CSV, which no spreadsheet takes for a formula.
func Field(label string) string {
	if formula.MatchString(label) && !sheet.IsNumber(label) {
		label = "'" + label
	}
	if strings.ContainsAny(label, "\",;|\t#{") || strings.HasSuffix(label, "'") {
		return `"` + strings.ReplaceAll(label, `"`, `""`) + `"`
	}
	return label
}

// ReadLabel returns the label in field k of a row.
func ReadLabel(table *sheet.Table, row sheet.Row, k int, what string) (string, error) {
	field := row.Field(k)
	switch err := CheckLength(what, field); {
	case field == "":
		return "", table.Errorf(row.Line, "the row has no %s; fill in its number or name", what)
	case err != nil:
		return "", table.Errorf(row.Line, "%v", err)
	case sheet.IsNumber(field):
		// The table knows whether a mark separates thousands, or notes that it may.
		value, err := table.Number(row, k, what)
		if err == nil && strings.Contains(field, ",") && value == math.Trunc(value) {
			return Label(strconv.FormatFloat(value, 'f', -1, 64)), nil
		}
	}
	return Label(field), nil
}

// Labels are what a file calls its sensors, hypotheses, actions or nodes, in
// the order in which they are numbered.
type Labels []string

// CountFrom returns n labels that count from first.
func CountFrom(first, n int) Labels {
	labels := make(Labels, n)
	for k := range labels {
		labels[k] = strconv.Itoa(first + k)
	}
	return labels
}

// Whole reports whether every label is a whole number.
func (l Labels) Whole() bool {
	return !slices.ContainsFunc(l, func(label string) bool { return !IsWhole(label) })
}

// Counted reports whether the labels count from 0 or from 1, with no gap.
func (l Labels) Counted() bool {
	return slices.Equal(l, CountFrom(1, len(l))) || slices.Equal(l, CountFrom(0, len(l)))
}

// Names returns the labels, or nil if they only repeat the numbers from 1.
func (l Labels) Names() []string {
	if slices.Equal(l, CountFrom(1, len(l))) {
		return nil
	}
	return l
}

// String lists the first few labels, for a message.
func (l Labels) String() string {
	const most = 16
	shown := make([]string, min(len(l), most))
	for k := range shown {
		shown[k] = Quote(l[k])
	}
	if len(l) > most {
		return fmt.Sprintf("%s and %d more", strings.Join(shown, ", "), len(l)-most)
	}
	return strings.Join(shown, ", ")
}

// Quote returns a label for a message: a number as it is, and a name in quotes.
func Quote(label string) string {
	if IsWhole(label) {
		return label
	}
	return fmt.Sprintf("%.40q", label)
}

// Count returns "1 row" or "2 rows".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return fmt.Sprint(n, " ", noun)
}

// Index collects labels as they appear. Its zero value is empty.
type Index struct {
	places map[string]int
	seen   Labels
}

// Add returns the place of a label in order of first appearance.
func (x *Index) Add(label string) int {
	place, known := x.places[label]
	if !known {
		if x.places == nil {
			x.places = map[string]int{}
		}
		label = strings.Clone(label) // a field keeps its whole text alive
		place, x.places[label], x.seen = len(x.seen), len(x.seen), append(x.seen, label)
	}
	return place
}

// AddNew adds a label, and reports whether it is new.
func (x *Index) AddNew(label string) bool {
	before := len(x.seen)
	return x.Add(label) == before
}

// Has reports whether a label has been added.
func (x *Index) Has(label string) bool {
	_, known := x.places[label]
	return known
}

// Seen returns the labels in order of first appearance.
func (x *Index) Seen() Labels { return x.seen }

// Numbered returns the labels in the order of their numbers: whole numbers by
// size, and names by first appearance.
func (x *Index) Numbered() Labels {
	labels := slices.Clone(x.seen)
	if labels.Whole() {
		slices.SortFunc(labels, func(a, b string) int {
			first, _ := new(big.Int).SetString(a, 10)
			second, _ := new(big.Int).SetString(b, 10)
			return first.Cmp(second)
		})
	}
	return labels
}

// Places returns where each wanted label stands among these, or −1. Letter case
// counts only where two labels differ in nothing else.
func (l Labels) Places(wanted Labels) []int {
	exact, folded := map[string]int{}, map[string]int{}
	for k, label := range l {
		exact[label] = k + 1
		folded[strings.ToLower(label)] = k + 1
	}
	places, taken := make([]int, len(wanted)), map[int]bool{-1: true}
	for k, label := range wanted {
		places[k] = exact[label] - 1
		taken[places[k]] = true
	}
	for k, label := range wanted {
		if place := folded[strings.ToLower(label)] - 1; places[k] < 0 && !taken[place] {
			places[k], taken[place] = place, true
		}
	}
	return places
}

// Pick returns the items at some places.
func Pick[T any](items []T, places []int) []T {
	picked := make([]T, len(places))
	for k, place := range places {
		picked[k] = items[place]
	}
	return picked
}

// Lacks returns the wanted labels that are not among these.
func (l Labels) Lacks(wanted Labels) (lacking Labels) {
	for k, place := range l.Places(wanted) {
		if place < 0 {
			lacking = append(lacking, wanted[k])
		}
	}
	return lacking
}

// MatchByName reports whether two files' labels are meant to be the same ones.
// Otherwise they can be paired only in order: one file may count from 0 and the
// other from 1, or one have names and the other numbers.
func MatchByName(a, b Labels) bool {
	if a.Lacks(b) == nil || b.Lacks(a) == nil {
		return true
	}
	return a.Whole() == b.Whole() && !slices.ContainsFunc([]Labels{a, b}, Labels.Counted)
}
