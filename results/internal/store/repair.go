package store

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// SetAsideDir is the sub-folder that takes the files which are not data.
const SetAsideDir = "set-aside"

// Repair acts on the last scan, and leaves the store with nothing but admitted parts, each with its receipt. Other
// shards may be doing the same, so a file that is already gone is no error.
func (s *Store[Index]) Repair(claim *Claim) error {
	if err := cmp.Or(s.removeLeftovers(claim), MakeDir(filepath.Join(s.Root, receiptsDir))); err != nil {
		return err
	}
	removed := map[string]bool{}
	for _, problem := range s.problems {
		// The receipt goes first: a part with no receipt is harmless.
		if err := ignoreMissing(os.Remove(s.receiptPath(problem.Part))); err != nil {
			return err
		}
		if !problem.Missing {
			if err := s.setAside(problem.Part); err != nil {
				return err
			}
		}
		removed[problem.Part] = true
	}
	s.problems = nil
	s.parts = slices.DeleteFunc(s.parts, func(p *Part[Index]) bool { return removed[p.Name] })
	return s.writeMissingReceipts()
}

func (s *Store[Index]) writeMissingReceipts() error {
	receipted, err := s.receipted()
	if err != nil {
		return err
	}
	for _, p := range s.parts {
		if _, found := slices.BinarySearch(receipted, p.Name); !found {
			if err := s.writeReceipt(p.Name); err != nil {
				return err
			}
		}
	}
	return nil
}

// removeLeftovers deletes the half-written parts of killed runs. Those of this
// split's other shards may be live.
func (s *Store[Index]) removeLeftovers(claim *Claim) error {
	entries, err := os.ReadDir(s.Dir())
	if err != nil {
		return ignoreMissing(err)
	}
	for _, entry := range entries {
		owner, temporary := strings.CutPrefix(entry.Name(), temporaryPrefix)
		mayBeLive := claim.isOfSplit(owner) && !strings.HasPrefix(owner, claim.owner+".")
		if temporary && !mayBeLive {
			if err := ignoreMissing(os.Remove(s.path(entry.Name()))); err != nil {
				return err
			}
		}
	}
	return nil
}

// Remove deletes a part whose contents are in another, or are not wanted. As in a repair, its receipt goes first.
func (s *Store[Index]) Remove(p *Part[Index]) error {
	if err := ignoreMissing(os.Remove(s.receiptPath(p.Name))); err != nil {
		return err
	}
	return ignoreMissing(os.Remove(s.path(p.Name)))
}

// setAside never overwrites a file that was set aside before.
func (s *Store[Index]) setAside(name string) error {
	dir := filepath.Join(s.Root, SetAsideDir)
	if err := MakeDir(dir); err != nil {
		return err
	}
	target := filepath.Join(dir, name)
	for n := 2; ; n++ {
		if _, err := os.Lstat(target); err != nil {
			return ignoreMissing(rename(s.path(name), target))
		}
		target = filepath.Join(dir, fmt.Sprintf("%s.%d", name, n))
	}
}

func ignoreMissing(err error) error {
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	return err
}
