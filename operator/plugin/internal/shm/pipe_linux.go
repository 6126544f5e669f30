package shm

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"os"
	"runtime"

	"golang.org/x/sys/unix"
)

// The pipe doorbell. A request is four 64-bit words: what to do, the offsets of
// dst and x, and σ. A reply is two 32-bit words, a status and the length of the
// message that follows.
const (
	requestSize = 32
	replySize   = 8
	// maxMessage keeps a reply within PIPE_BUF, so that it is written whole.
	maxMessage = 4096 - replySize

	doApply, doSolve = 1, 2

	statusDone, statusFailed, statusUnsupported = 0, 1, 2

	// pollMillis is how often a waiting host checks that the plugin exists, in
	// case a process that outlives it holds the pipe open.
	pollMillis = 100
)

var le = binary.LittleEndian

// blockingPipe returns a pipe that Go's poller does not manage: a thread that
// sleeps in the kernel is woken directly.
func blockingPipe() (r, w *os.File, err error) {
	var fds [2]int
	if err := unix.Pipe2(fds[:], unix.O_CLOEXEC); err != nil {
		return nil, nil, os.NewSyscallError("pipe2", err)
	}
	return os.NewFile(uintptr(fds[0]), "doorbell"), os.NewFile(uintptr(fds[1]), "doorbell"), nil
}

// Call has the plugin compute a whole product, or a solve, and waits for it.
func (h *Host) Call(dst, x uint64, solve bool, sigma float64) error {
	h.calling.Lock()
	defer h.calling.Unlock()
	if h.gone.Load() {
		return ErrGone
	}
	b := &h.buffer
	le.PutUint64(b[0:], doApply)
	if solve {
		le.PutUint64(b[0:], doSolve)
	}
	le.PutUint64(b[8:], dst)
	le.PutUint64(b[16:], x)
	le.PutUint64(b[24:], math.Float64bits(sigma))
	if _, err := h.requests.Write(b[:]); err != nil || !h.read(b[:replySize]) {
		return ErrGone
	}
	status, length := le.Uint32(b[0:]), le.Uint32(b[4:])
	if status > statusUnsupported || length > maxMessage {
		h.gone.Store(true) // the next reply cannot be found
		return fmt.Errorf("its reply is malformed: status %d with a message of %d bytes", status, length)
	}
	var message []byte
	if length > 0 {
		if message = make([]byte, length); !h.read(message) {
			return ErrGone
		}
	}
	switch {
	case status == statusDone:
		return nil
	case status == statusUnsupported && solve:
		return errors.ErrUnsupported
	}
	return errors.New(string(message))
}

// read fills b from the replies, unless the plugin ends first.
func (h *Host) read(b []byte) bool {
	fds := [1]unix.PollFd{{Fd: int32(h.replies.Fd()), Events: unix.POLLIN}}
	for len(b) > 0 {
		if ready, _ := unix.Poll(fds[:], pollMillis); ready > 0 {
			n, err := h.replies.Read(b)
			if err != nil {
				return false
			}
			b = b[n:]
		} else if h.gone.Load() {
			return false
		}
	}
	return true
}

// ServePipe answers requests for vectors of length n, always on the same thread,
// until the host closes the pipe.
func (g *Guest) ServePipe(n int, compute func(dst, x []float64, solve bool, sigma float64) error) {
	runtime.LockOSThread()
	requests, replies := os.NewFile(uintptr(g.requests), "requests"), os.NewFile(uintptr(g.replies), "replies")
	defer closeAll(requests, replies)
	var b [replySize + maxMessage]byte
	for {
		// A write below PIPE_BUF arrives whole.
		if got, _ := requests.Read(b[:requestSize]); got != requestSize {
			return
		}
		dst, x, err := g.vectors(le.Uint64(b[8:]), le.Uint64(b[16:]), n)
		if err == nil {
			err = compute(dst, x, le.Uint64(b[0:]) == doSolve, math.Float64frombits(le.Uint64(b[24:])))
		}
		status, length := uint32(statusDone), 0
		if err != nil {
			status, length = statusFailed, copy(b[replySize:], err.Error())
			if errors.Is(err, errors.ErrUnsupported) {
				status = statusUnsupported
			}
		}
		le.PutUint32(b[0:], status)
		le.PutUint32(b[4:], uint32(length))
		if _, err := replies.Write(b[:replySize+length]); err != nil {
			return
		}
	}
}
