package main

import (
	"os"

	"golang.org/x/sys/unix"
)

// hasNoWriter reports whether it is certain that no process has f open for writing,
// which is when the kernel grants a lease to read it. Closing f ends the lease.
func hasNoWriter(f *os.File) bool {
	_, err := unix.FcntlInt(f.Fd(), unix.F_SETLEASE, unix.F_RDLCK)
	return err == nil
}
