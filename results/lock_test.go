package results

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"github.com/gofrs/flock"
)

func TestFileSystemsWithoutLocksAreRecognised(t *testing.T) {
	for errno, want := range map[syscall.Errno]bool{524: true, syscall.ENOLCK: true, syscall.ENOSYS: true, syscall.EOPNOTSUPP: true, syscall.EIO: false} {
		if meansNoLocks(errno) != want {
			t.Errorf("errno %d: want %v", errno, want)
		}
	}
}

func TestLockErrorsNameTheirPathOnce(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, locksDir, manifestFile)
	if err := os.MkdirAll(path, 0o777); err != nil {
		t.Fatal(err)
	}
	_, cannotOpen := (&locker{dir: dir}).take(t.Context(), manifestFile, false)
	for _, err := range []error{cannotOpen, describeLock(flock.New(path), syscall.EIO)} {
		if err == nil || strings.Count(err.Error(), path) != 1 {
			t.Errorf("got %v", err)
		}
	}
}
