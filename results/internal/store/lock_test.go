package store

import (
	"context"
	"errors"
	"io/fs"
	"log"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"syscall"
	"testing"
	"testing/synctest"
	"time"

	"github.com/gofrs/flock"
)

func TestFileSystemsWithoutLocksAreRecognised(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("these are the codes of Unix")
	}
	for errno, want := range map[syscall.Errno]bool{
		524: true, syscall.ENOLCK: true, syscall.ENOSYS: true, syscall.EOPNOTSUPP: true, syscall.EIO: false,
	} {
		if meansNoLocks(errno) != want {
			t.Errorf("meansNoLocks(errno %d) = %v, want %v", errno, !want, want)
		}
	}
}

func TestLockErrorsNameTheirPathOnce(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, locksDir, "manifest.json")
	if err := os.MkdirAll(path, 0o777); err != nil {
		t.Fatal(err)
	}
	_, cannotOpen := (&Claim{dir: dir}).take(t.Context(), "manifest.json", false)
	for _, err := range []error{cannotOpen, describeLock(flock.New(path), syscall.EIO)} {
		if err == nil || strings.Count(err.Error(), path) != 1 {
			t.Errorf("a lock failed with %q, want an error that names %s once", err, path)
		}
	}
}

// deadNode takes a claim and the manifest's lock, and releases neither while the test runs.
func deadNode(t *testing.T) (dir string) {
	t.Helper()
	if runtime.GOOS == "windows" {
		t.Skip("an open file cannot be removed")
	}
	dir = t.TempDir()
	claim, err := NewClaim(t.Context(), dir, "ab", 1, 2)
	if err != nil {
		t.Fatal(err)
	}
	lock, err := claim.Lock(t.Context(), "manifest.json")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = errors.Join(lock.Close(), claim.Release()) })
	return dir
}

func followAdvice(t *testing.T, message string) {
	t.Helper()
	_, path, _ := strings.Cut(strings.TrimSpace(message), ": remove ")
	if err := os.Remove(path); err != nil {
		t.Errorf("the advice %q cannot be followed: %v", message, err)
	}
}

func TestARefusedClaimNamesTheFileToRemove(t *testing.T) {
	for _, shards := range []int{2, 3} { // the same shard, and one of another split
		synctest.Test(t, func(t *testing.T) {
			dir := deadNode(t)
			_, err := NewClaim(t.Context(), dir, "ab", 1, shards)
			if !errors.Is(err, ErrBusy) {
				t.Fatalf("shard 1/%d beside 1/2 gave %v, want ErrBusy", shards, err)
			}
			followAdvice(t, err.Error())
			claim, err := NewClaim(t.Context(), dir, "ab", 1, shards)
			if err != nil || claim.Release() != nil {
				t.Errorf("once the file was removed, shard 1/%d gave %v", shards, err)
			}
		})
	}
}

// adviceFollower is a user who reads the log.
type adviceFollower struct{ t *testing.T }

func (f adviceFollower) Write(message []byte) (int, error) {
	followAdvice(f.t, string(message))
	return len(message), nil
}

func TestAWaitForALockIsToldAndEndsWhenItsFileIsRemoved(t *testing.T) {
	defer log.SetOutput(log.Writer())
	synctest.Test(t, func(t *testing.T) {
		log.SetOutput(adviceFollower{t})
		waiting := &Claim{dir: deadNode(t)}
		ctx, cancel := context.WithTimeout(t.Context(), 2*lockSilence)
		defer cancel()
		lock, err := waiting.Lock(ctx, "manifest.json")
		if err != nil || lock.Close() != nil {
			t.Errorf("the wait ended with %v, want the lock", err)
		}
	})
}

// A file that is yet to come stands in for one that a reader has open on Windows.
func TestARenameIsTriedAgainButNotForEver(t *testing.T) {
	defer func(kinds []error) { errsInUse = kinds }(errsInUse)
	errsInUse = []error{fs.ErrNotExist}
	synctest.Test(t, func(t *testing.T) {
		from, to := filepath.Join(t.TempDir(), "from"), filepath.Join(t.TempDir(), "to")
		time.AfterFunc(time.Second/2, func() { _ = os.WriteFile(from, nil, 0o600) })
		if err := rename(from, to); err != nil {
			t.Errorf("a rename that was hindered for half a second gave %v", err)
		}
		start := time.Now()
		if err := rename(from, to); err == nil || time.Since(start) > 3*time.Second {
			t.Errorf("a rename that cannot succeed gave %v after %v, want an error within 3s", err, time.Since(start))
		}
	})
}
