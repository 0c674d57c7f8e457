package results

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// repair leaves trials/ and errors/ with nothing but sound parts, each with its receipt.
// Other shards may be doing the same, so a file that is already gone is no error.
func (w *Writer) repair(ctx context.Context, split string) error {
	if err := cmp.Or(w.removeLeftovers(trialsDir, split), w.removeLeftovers(errorsDir, split)); err != nil {
		return err
	}
	if err := w.refresh(ctx); err != nil {
		return err
	}
	if err := w.requireFetched(); err != nil {
		return err
	}
	for _, problem := range w.Problems {
		// The receipt goes first: a part with no receipt is harmless.
		if err := ignoreMissing(os.Remove(w.receiptPath(problem.folder(), problem.Part))); err != nil {
			return err
		}
		note := problem.String()
		if !problem.Missing {
			if err := w.setAside(problem.folder(), problem.Part); err != nil {
				return err
			}
			note += "; it was moved to " + setAsideDir + "/"
		}
		parts, contents := w.parts, "trials"
		if problem.dir == errorsDir {
			parts, contents = w.estimateParts, "estimates"
		}
		delete(parts, problem.Part)
		w.Notes = append(w.Notes, note+"; any "+contents+" that this leaves missing are computed again")
	}
	w.Problems = nil
	receipts, err := w.visible(receiptsDir)
	for dir, parts := range map[string]map[string]*part{trialsDir: w.parts, errorsDir: w.estimateParts} {
		for name := range parts {
			if _, found := slices.BinarySearch(receipts, filepath.Base(w.receiptPath(dir, name))); err == nil && !found {
				err = w.writeReceipt(dir, name)
			}
		}
	}
	return err
}

// requireFetched refuses a folder whose data is elsewhere, which a repair would
// compute all over again.
func (r *Run) requireFetched() error {
	for _, problem := range r.Problems {
		if problem.Unfetched {
			return folderError(r.Dir, "%v; or delete such files, to compute their trials again", problem)
		}
	}
	return nil
}

// removeLeftovers deletes the half-written parts of killed runs. Those of this
// split's other shards may be live.
func (w *Writer) removeLeftovers(dir, split string) error {
	entries, err := os.ReadDir(filepath.Join(w.Dir, dir))
	for _, entry := range entries {
		owner, temporary := strings.CutPrefix(entry.Name(), temporaryPrefix)
		if err == nil && temporary && (strings.HasPrefix(owner, w.owner+".") || !strings.HasPrefix(owner, split+"-")) {
			err = ignoreMissing(os.Remove(filepath.Join(w.Dir, dir, entry.Name())))
		}
	}
	return ignoreMissing(err)
}

// setAside never overwrites a file that was set aside before.
func (w *Writer) setAside(from, name string) error {
	dir := filepath.Join(w.Dir, setAsideDir)
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return describeWrite(dir, err)
	}
	target := filepath.Join(dir, name)
	for n := 2; ; n++ {
		if _, err := os.Lstat(target); err != nil {
			return ignoreMissing(os.Rename(filepath.Join(w.Dir, from, name), target))
		}
		target = filepath.Join(dir, fmt.Sprintf("%s.%d", name, n))
	}
}
