package store

import (
	"bufio"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"
)

const temporaryPrefix = ".tmp-"

// WriteFile is [Replace] for a path that a user chose: it writes through links, and into devices and pipes.
func WriteFile(path string, write func(io.Writer) error) error {
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return describeWrite(path, writeInPlace(path, write)) // a device or a pipe must not be replaced
	}
	if target, err := filepath.EvalSymlinks(path); err == nil {
		path = target
	}
	return Replace(path, write)
}

// Replace writes a file so that it appears whole or not at all, even after a crash or on a full disk.
func Replace(path string, write func(io.Writer) error) error { return writeAtomically(path, "", write) }

func writeInPlace(path string, write func(io.Writer) error) error {
	file, err := os.OpenFile(path, os.O_WRONLY, 0)
	if err != nil {
		return err
	}
	return errors.Join(write(file), file.Close())
}

// writeAtomically names its temporary file after the owner, who can then tell
// it from those of other shards.
func writeAtomically(path, owner string, write func(io.Writer) error) error {
	temporary := filepath.Join(filepath.Dir(path), temporaryPrefix+owner+"."+rand.Text())
	file, err := os.OpenFile(temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return describeWrite(path, err)
	}
	buffered := bufio.NewWriterSize(file, 1<<16)
	err = write(buffered)
	for _, step := range []func() error{buffered.Flush, file.Sync} {
		if err == nil {
			err = step()
		}
	}
	if closeErr := file.Close(); err == nil {
		err = closeErr
	}
	if err == nil {
		err = rename(temporary, path)
	}
	if err != nil {
		_ = os.Remove(temporary) // the first error is the one to report
	}
	return describeWrite(path, err)
}

// rename moves a file for good. It waits a little for a reader, such as a virus scanner, that is in the way.
func rename(from, to string) error {
	const patience = 2 * time.Second // the pauses double, so they add up to about this
	err := os.Rename(from, to)
	for pause := time.Millisecond; isAny(err, errsInUse) && pause < patience; pause *= 2 {
		time.Sleep(pause)
		err = os.Rename(from, to)
	}
	if err == nil {
		syncDir(filepath.Dir(to))
	}
	return err
}

// syncDir makes the names in a folder outlast a power cut, which syncing the files does not. Windows and
// some network file systems cannot sync a folder, and fail in many ways, so a failure is no error.
func syncDir(path string) {
	if dir, err := os.Open(path); err == nil {
		_ = errors.Join(dir.Sync(), dir.Close())
	}
}

func isAny(err error, kinds []error) bool {
	return slices.ContainsFunc(kinds, func(kind error) bool { return errors.Is(err, kind) })
}

// MakeDir makes a folder and its parents, unless they exist.
func MakeDir(path string) error { return describeWrite(path, os.MkdirAll(path, 0o777)) }

// Bytes returns a function that writes the given bytes.
func Bytes(raw []byte) func(io.Writer) error {
	return func(w io.Writer) error {
		_, err := w.Write(raw)
		return err
	}
}

func describeWrite(path string, err error) error {
	if err == nil {
		return nil
	}
	for _, full := range errsDiskFull {
		if errors.Is(err, full) {
			return fmt.Errorf("cannot write %s: %w; the disk is full or a limit was reached, "+
				"so free some space and run the command again", path, full)
		}
	}
	if pathError, ok := errors.AsType[*fs.PathError](err); ok && filepath.Dir(pathError.Path) == filepath.Dir(path) {
		err = pathError.Err // the temporary name would only confuse
	}
	return fmt.Errorf("cannot write %s: %w", path, err)
}
