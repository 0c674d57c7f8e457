package results

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"syscall"
	"time"

	"github.com/gofrs/flock"
)

// Shard is one of Count workers on a folder. Index counts from 1. The zero
// value does all the work.
type Shard struct{ Index, Count int }

// Whole returns the shard with the zero value spelt out as 1 of 1.
func (s Shard) Whole() Shard { return Shard{max(s.Index, 1), max(s.Count, 1)} }

// ErrBusy says that another process is writing trials that this one might.
var ErrBusy = errors.New("another run is using the folder")

// The locks are empty files that are never written. The system releases them
// when their process dies, so none is ever stale.
const (
	lockPoll = 20 * time.Millisecond
	// lockPatience outlasts another process's mere look at a lock.
	lockPatience = 500 * time.Millisecond
)

// shardLock matches a split's digest, its number of shards, and one of them.
var shardLock = regexp.MustCompile(`^[0-9a-f]+-\d+-\d+$`)

// locker takes the locks of a folder. Some cluster file systems have none; it
// then goes on without, and says so.
type locker struct {
	dir         string
	unsupported bool
}

func (l *locker) take(ctx context.Context, name string, shared bool) (*flock.Flock, error) {
	lock := flock.New(filepath.Join(l.dir, locksDir, name), flock.SetPermissions(0o666), flock.SetFlag(os.O_CREATE|os.O_RDWR))
	try := lock.TryLockContext
	if shared {
		try = lock.TryRLockContext
	}
	_, err := try(ctx, lockPoll)
	if meansNoLocks(err) {
		l.unsupported, err = true, nil
	}
	return lock, describeLock(lock, err)
}

// errKernelUnsupported is Linux's internal ENOTSUPP. Cray's DVS answers flock with it.
const errKernelUnsupported = syscall.Errno(524)

func meansNoLocks(err error) bool {
	return errors.Is(err, errors.ErrUnsupported) || errors.Is(err, syscall.ENOLCK) || errors.Is(err, errKernelUnsupported)
}

func describeLock(lock *flock.Flock, err error) error {
	if err == nil {
		return nil
	}
	if pathError, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathError.Err
	}
	return fmt.Errorf("cannot lock %s: %w", lock.Path(), err)
}

func (l *locker) takeBriefly(ctx context.Context, name string, shared bool) (*flock.Flock, error) {
	patient, cancel := context.WithTimeout(ctx, lockPatience)
	defer cancel()
	lock, err := l.take(patient, name, shared)
	if errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil {
		err = fmt.Errorf("%s: %w; wait for it to end, or stop it", l.dir, ErrBusy)
	}
	return lock, err
}

// claim locks one shard of a split. Shards of the same split never overlap, but
// those of different splits do, so no other split may be running.
func (l *locker) claim(ctx context.Context, split string, index int) (lock *flock.Flock, owner string, err error) {
	owner = fmt.Sprintf("%s-%d", split, index)
	if lock, err = l.takeBriefly(ctx, owner, false); err != nil {
		return nil, "", err
	}
	entries, err := os.ReadDir(filepath.Join(l.dir, locksDir))
	for _, entry := range entries {
		if name := entry.Name(); err == nil && shardLock.MatchString(name) && !strings.HasPrefix(name, split+"-") {
			var other *flock.Flock
			if other, err = l.takeBriefly(ctx, name, true); err == nil {
				err = describeLock(other, other.Unlock())
			}
		}
	}
	if err != nil {
		return nil, "", errors.Join(err, lock.Unlock())
	}
	return lock, owner, nil
}
