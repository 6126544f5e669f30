package process

import (
	"os"

	"golang.org/x/sys/unix"
)

// killOnHangUp has the kernel send SIGKILL to a process group when the pipe
// that r reads loses its writer. That needs no help from a plugin that may be
// stopped or busy and, unlike a parent-death signal, reaches its children too.
// Where a sandbox refuses, the plugin's own watch on the pipe remains.
func killOnHangUp(r *os.File, group int) {
	fd := r.Fd()
	flags, err := unix.FcntlInt(fd, unix.F_GETFL, 0)
	for _, call := range [][2]int{
		{unix.F_SETOWN, -group},
		{unix.F_SETSIG, int(unix.SIGKILL)},
		{unix.F_SETFL, flags | unix.O_ASYNC},
	} {
		if err == nil {
			_, err = unix.FcntlInt(fd, call[0], call[1])
		}
	}
}
