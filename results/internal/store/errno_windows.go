package store

import "golang.org/x/sys/windows"

// Windows has its own codes for what errno_other.go lists. It never returns ENOSPC or ENOLCK.
var (
	errsNoLocks  = []error{windows.ERROR_INVALID_FUNCTION} // as on the shares of WSL
	errsDiskFull = []error{
		windows.ERROR_DISK_FULL, windows.ERROR_HANDLE_DISK_FULL,
		windows.ERROR_DISK_QUOTA_EXCEEDED, windows.ERROR_FILE_TOO_LARGE,
	}
	errsInUse = []error{windows.ERROR_SHARING_VIOLATION, windows.ERROR_ACCESS_DENIED}
)
