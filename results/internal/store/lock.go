package store

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"time"

	"github.com/gofrs/flock"
)

// ErrBusy says that another process is writing trials that this one might.
var ErrBusy = errors.New("another run is using the folder")

// The locks are empty files that are never written. The system releases them when their process dies. But an
// NFS server may keep those of a node that has died, and then only removing the file frees the name.
const (
	locksDir = ".locks"
	lockPoll = 20 * time.Millisecond
	// lockPatience outlasts another process's mere look at a lock.
	lockPatience = 500 * time.Millisecond
	// lockSilence is how long a process waits for a lock before it says so.
	lockSilence = 2 * time.Second
	staleAdvice = "if none is running, a node that died has kept its lock: remove "
)

// shardLock matches a split's digest, its number of shards, and one of them.
var shardLock = regexp.MustCompile(`^[0-9a-f]+-\d+-\d+$`)

// Claim is one shard's right to write to a run folder. A split is one way of dividing one experiment among
// shards. The shards of a split never overlap, but those of different splits do.
type Claim struct {
	// Unenforced says that the file system has no locks, as on some clusters. The work goes on without.
	Unenforced bool

	dir   string
	split string // a digest of the experiment, and the number of shards
	owner string // the split, and the shard's index
	lock  *flock.Flock
}

// NewClaim locks shard index of count, of the experiment with the given hexadecimal digest. It returns
// [ErrBusy] if that shard is running already, or any shard of another split.
func NewClaim(ctx context.Context, dir, digest string, index, count int) (*Claim, error) {
	if err := MakeDir(filepath.Join(dir, locksDir)); err != nil {
		return nil, err
	}
	c := &Claim{dir: dir, split: fmt.Sprintf("%s-%d", digest, count)}
	c.owner = fmt.Sprintf("%s-%d", c.split, index)
	var err error
	if c.lock, err = c.takeBriefly(ctx, c.owner, false); err != nil {
		return nil, err
	}
	if err := c.requireNoOtherSplit(ctx); err != nil {
		return nil, errors.Join(err, c.Release())
	}
	return c, nil
}

func (c *Claim) requireNoOtherSplit(ctx context.Context) error {
	names, err := Visible(filepath.Join(c.dir, locksDir))
	if err != nil {
		return err
	}
	for _, name := range names {
		if !shardLock.MatchString(name) || c.isOfSplit(name) {
			continue
		}
		other, err := c.takeBriefly(ctx, name, true)
		if err != nil {
			return err
		}
		if err := other.Unlock(); err != nil {
			return describeLock(other, err)
		}
	}
	return nil
}

func (c *Claim) isOfSplit(owner string) bool { return strings.HasPrefix(owner, c.split+"-") }

// Release gives the claim up.
func (c *Claim) Release() error { return describeLock(c.lock, c.lock.Unlock()) }

// Lock waits until no other shard holds the lock of that name, and holds it until the result is closed.
// A wait may rightly be long, as among a thousand shards, so it has no limit, but the standard logger tells of it.
func (c *Claim) Lock(ctx context.Context, name string) (io.Closer, error) {
	notice := time.AfterFunc(lockSilence, func() {
		log.Printf("waiting for another run on %s to release a lock; %s%s", c.dir, staleAdvice, c.lockPath(name))
	})
	defer notice.Stop()
	return c.take(ctx, name, false)
}

func (c *Claim) lockPath(name string) string { return filepath.Join(c.dir, locksDir, name) }

func (c *Claim) take(ctx context.Context, name string, shared bool) (*flock.Flock, error) {
	lock := flock.New(c.lockPath(name), flock.SetPermissions(0o666), flock.SetFlag(os.O_CREATE|os.O_RDWR))
	try := lock.TryLockContext
	if shared {
		try = lock.TryRLockContext
	}
	_, err := try(ctx, lockPoll)
	if meansNoLocks(err) {
		c.Unenforced, err = true, nil
	}
	return lock, describeLock(lock, err)
}

func meansNoLocks(err error) bool {
	return errors.Is(err, errors.ErrUnsupported) || isAny(err, errsNoLocks)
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

func (c *Claim) takeBriefly(ctx context.Context, name string, shared bool) (*flock.Flock, error) {
	patient, cancel := context.WithTimeout(ctx, lockPatience)
	defer cancel()
	lock, err := c.take(patient, name, shared)
	if errors.Is(err, context.DeadlineExceeded) && ctx.Err() == nil {
		err = fmt.Errorf("%s: %w; wait for it to end, or stop it; %s%s", c.dir, ErrBusy, staleAdvice, lock.Path())
	}
	return lock, err
}
