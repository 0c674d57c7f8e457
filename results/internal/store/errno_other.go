//go:build !windows

package store

import "syscall"

var (
	// errsNoLocks come from a file system without locks. Cray's DVS answers with 524, Linux's internal ENOTSUPP.
	errsNoLocks  = []error{syscall.ENOLCK, syscall.Errno(524)}
	errsDiskFull = []error{syscall.ENOSPC, syscall.EDQUOT, syscall.EFBIG}
	// errsInUse come from renaming a file that another program has open, which only Windows forbids.
	errsInUse []error
)
