package shm

import (
	"sync/atomic"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// The system calls of a hand-over. The raw ones bypass Go's scheduler, which
// would otherwise start another thread on a core that is about to be needed.

const futexWaitOp, futexWakeOp = 0, 1

func futexWake(word *atomic.Uint32) {
	_, _, _ = unix.RawSyscall(unix.SYS_FUTEX, uintptr(unsafe.Pointer(word)), futexWakeOp, 1)
}

// futexNap sleeps briefly while word holds old, without telling the scheduler.
func futexNap(word *atomic.Uint32, old uint32, limit time.Duration) {
	timeout := unix.NsecToTimespec(int64(limit))
	_, _, _ = unix.RawSyscall6(unix.SYS_FUTEX, uintptr(unsafe.Pointer(word)), futexWaitOp, uintptr(old), uintptr(unsafe.Pointer(&timeout)), 0, 0)
}

// futexSleep sleeps while word holds old, up to a limit unless that is zero.
func futexSleep(word *atomic.Uint32, old uint32, limit time.Duration) {
	var timeout *unix.Timespec
	if spec := unix.NsecToTimespec(int64(limit)); limit > 0 {
		timeout = &spec
	}
	_, _, _ = unix.Syscall6(unix.SYS_FUTEX, uintptr(unsafe.Pointer(word)), futexWaitOp, uintptr(old), uintptr(unsafe.Pointer(timeout)), 0, 0)
}

func yield() { _, _, _ = unix.RawSyscall(unix.SYS_SCHED_YIELD, 0, 0, 0) }

// currentCPU returns the CPU that this thread runs on, or −1.
func currentCPU() int32 {
	cpu := int32(-1)
	_, _, _ = unix.RawSyscall(unix.SYS_GETCPU, uintptr(unsafe.Pointer(&cpu)), 0, 0)
	return cpu
}

// affinity moves the calling thread among the CPUs that it was given.
type affinity struct {
	allowed unix.CPUSet
	cpu     int32
}

func newAffinity() affinity {
	a := affinity{cpu: -1}
	_ = unix.SchedGetaffinity(0, &a.allowed) // an empty set pins nothing
	return a
}

// moveTo pins the thread to a CPU, or frees it if that CPU is not allowed.
func (a *affinity) moveTo(cpu int32) {
	if cpu == a.cpu {
		return
	}
	a.cpu = cpu
	set := a.allowed
	if cpu >= 0 && set.IsSet(int(cpu)) {
		set.Zero()
		set.Set(int(cpu))
	}
	_ = unix.SchedSetaffinity(0, &set) // only a matter of speed
}
