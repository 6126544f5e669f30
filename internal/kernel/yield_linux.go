package kernel

import "golang.org/x/sys/unix"

// yield offers this thread's core to any other that is waiting for it.
func yield() { unix.RawSyscallNoError(unix.SYS_SCHED_YIELD, 0, 0, 0) }
