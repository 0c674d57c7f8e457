package datafile

import (
	"slices"
	"strings"
)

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
