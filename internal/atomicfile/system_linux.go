package atomicfile

import (
	"os"
	"strconv"

	"golang.org/x/sys/unix"
)

// descriptors is the only way to link an unnamed file that needs no privilege.
const descriptors = "/proc/self/fd/"

// openUnnamed opens a file in folder that vanishes with its last descriptor. It
// fails where the file system has no such files, or /proc is missing.
func openUnnamed(folder string) (*os.File, error) {
	if _, err := os.Stat(descriptors); err != nil {
		return nil, err
	}
	return os.OpenFile(folder, os.O_WRONLY|unix.O_TMPFILE, 0o666)
}

// linkUnnamed gives a name to a file from openUnnamed.
func linkUnnamed(f *os.File, name string) error {
	return unix.Linkat(unix.AT_FDCWD, descriptors+strconv.Itoa(int(f.Fd())), unix.AT_FDCWD, name, unix.AT_SYMLINK_FOLLOW)
}

// hasNoWriter reports whether it is certain that no process has f open for writing,
// which is when the kernel grants a lease to read it. Closing f ends the lease.
func hasNoWriter(f *os.File) bool {
	_, err := unix.FcntlInt(f.Fd(), unix.F_SETLEASE, unix.F_RDLCK)
	return err == nil
}
