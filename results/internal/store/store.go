// Package store keeps immutable files, called parts, in the sub-folders of a run folder, so that no crash, full
// disk, careless copy or second process can turn them into wrong data. It does not know what the parts hold.
//
//   - A part's name is its checksum. So it can be checked, and moved between folders, by itself.
//   - A part is written under a temporary name and then renamed, so it appears whole or not at all.
//   - A receipt, an empty file in receipts/, is written after each part. By it a lost part can be named.
//   - A writer holds a [Claim], which keeps out any process that might write the same things.
//   - [Store.Repair] moves what is not data to set-aside/. It never deletes a finished file.
package store

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"

	"golang.org/x/sync/errgroup"
)

const receiptsDir = "receipts"

// mostReaders bounds the memory of a scan, since each reader holds a whole part.
const mostReaders = 8

var buffers = sync.Pool{New: func() any { return new(bytes.Buffer) }}

// Store is one sub-folder of parts.
type Store[Index any] struct {
	// Root is the run folder, and Name the sub-folder.
	Root, Name string
	// ReceiptPrefix tells this store's receipts from those of the folder's other stores.
	ReceiptPrefix string
	// ReadIndex says what a part with a good checksum holds. If it fails, the part is not data, and the error's
	// text follows the part's name in a message.
	ReadIndex func(raw []byte) (Index, error)

	// What the last scan found, in order of name.
	parts    []*Part[Index]
	problems []Problem

	mutex   sync.Mutex
	written []string // the parts that Write has added
}

// Problem is a part that cannot be used.
type Problem struct {
	Store, Part, Reason string
	Missing             bool
	// Unfetched says that the file only stands for the data, as a Git LFS pointer does.
	Unfetched bool
}

// Dir returns the path of the sub-folder.
func (s *Store[Index]) Dir() string { return filepath.Join(s.Root, s.Name) }

func (s *Store[Index]) path(part string) string { return filepath.Join(s.Dir(), part) }

// Scan checks the parts that are new since the last scan. It then offers every sound part, in order of name, to
// admit, which takes it or returns the reason for refusing it.
func (s *Store[Index]) Scan(ctx context.Context, admit func(*Part[Index]) (refusal string)) error {
	// A part is written before its receipt, so this order never sees a receipt alone.
	receipted, err := s.receipted()
	if err != nil {
		return err
	}
	names, err := Visible(s.Dir())
	if err != nil {
		return err
	}
	if err := s.inspectNew(ctx, names); err != nil {
		return err
	}
	s.problems = nil
	for _, name := range receipted {
		if _, found := slices.BinarySearch(names, name); !found {
			s.problems = append(s.problems, s.absence(name))
		}
	}
	for _, p := range s.parts {
		reason := p.damage
		if reason == "" {
			reason = admit(p)
		}
		if reason != "" {
			problem := Problem{Store: s.Name, Part: p.Name, Reason: reason, Unfetched: p.unfetched}
			s.problems = append(s.problems, problem)
		}
	}
	return nil
}

// inspectNew makes the named parts the store's, and reads those that it has not seen.
func (s *Store[Index]) inspectNew(ctx context.Context, names []string) error {
	known := make(map[string]*Part[Index], len(s.parts))
	for _, p := range s.parts {
		known[p.Name] = p
	}
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(min(runtime.GOMAXPROCS(0), mostReaders))
	parts := make([]*Part[Index], len(names))
	for k, name := range names {
		if parts[k] = known[name]; parts[k] != nil {
			continue
		}
		parts[k] = &Part[Index]{Name: name}
		group.Go(func() error {
			if err := ctx.Err(); err != nil {
				return err
			}
			return parts[k].inspect(s.path(name), s.ReadIndex)
		})
	}
	if err := group.Wait(); err != nil {
		return err
	}
	s.parts = parts
	return nil
}

// absence describes a part that has a receipt and no file.
func (s *Store[Index]) absence(name string) Problem {
	problem := Problem{Store: s.Name, Part: name, Missing: true, Reason: "is missing"}
	if standIn := standInFor(s.path(name)); standIn != nil {
		problem.Reason, problem.Unfetched = standIn.Error(), true
	}
	return problem
}

// Problems lists the parts that the last scan found missing, and then those that were damaged or refused.
func (s *Store[Index]) Problems() []Problem { return s.problems }

// Sound lists the parts that the last scan found undamaged, even if they were refused.
func (s *Store[Index]) Sound() []*Part[Index] {
	return slices.DeleteFunc(slices.Clone(s.parts), func(p *Part[Index]) bool { return p.damage != "" })
}

// Read passes a part's bytes to decode, which must not keep them, unless they have changed since the scan.
func (s *Store[Index]) Read(p *Part[Index], decode func(raw []byte) error) error {
	buffer := buffers.Get().(*bytes.Buffer)
	defer buffers.Put(buffer)
	err := p.reread(s.path(p.Name), buffer)
	if err == nil {
		err = decode(buffer.Bytes())
	}
	if err != nil {
		return fmt.Errorf("%s: %w", s.path(p.Name), err)
	}
	return nil
}

// Write adds a part, which the next scan will see. It is safe for concurrent use.
func (s *Store[Index]) Write(claim *Claim, encode func(io.Writer) error) error {
	buffer := buffers.Get().(*bytes.Buffer)
	defer buffers.Put(buffer)
	buffer.Reset()
	if err := cmp.Or(encode(buffer), MakeDir(s.Dir())); err != nil {
		return err
	}
	name := partName(buffer.Bytes())
	if err := writeAtomically(s.path(name), claim.owner, Bytes(buffer.Bytes())); err != nil {
		return err
	}
	s.mutex.Lock()
	s.written = append(s.written, name)
	s.mutex.Unlock()
	return s.writeReceipt(name)
}

// Lost returns a part that Write added and that has gone again. It reads
// no part, so it is cheap even where many shards write.
func (s *Store[Index]) Lost() (path string, found bool) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	for _, name := range s.written {
		if _, err := os.Stat(s.path(name)); errors.Is(err, fs.ErrNotExist) {
			return s.path(name), true
		}
	}
	return "", false
}

func (s *Store[Index]) receiptPath(part string) string {
	return filepath.Join(s.Root, receiptsDir, s.ReceiptPrefix+strings.TrimSuffix(part, partSuffix))
}

func (s *Store[Index]) writeReceipt(part string) error {
	return describeWrite(s.receiptPath(part), os.WriteFile(s.receiptPath(part), nil, 0o666))
}

// receipted lists the parts that have receipts, in order of name.
func (s *Store[Index]) receipted() (parts []string, err error) {
	receipts, err := Visible(filepath.Join(s.Root, receiptsDir))
	for _, receipt := range receipts {
		if name, own := strings.CutPrefix(receipt+partSuffix, s.ReceiptPrefix); own && partPattern.MatchString(name) {
			parts = append(parts, name)
		}
	}
	return parts, err
}
