package shm

import (
	"errors"
	"runtime"
	"sync"
	"sync/atomic"
	"unsafe"
)

const slotSize = 1024

// slot is one lane's doorbell, as both processes see it. The host fills in a
// request and advances request; the plugin fills in the outcome and sets reply
// to the same number.
type slot struct {
	request, reply          atomic.Uint32 // futex words
	guestAsleep, hostAsleep atomic.Uint32 // 1 while that side may need a wake-up
	dst, x                  uint64
	lo, hi                  uint64
	cpu                     int32  // where the host's thread runs, or −1
	crowded                 uint32 // 1 if yielding would give the core to a stranger
	status, length          uint32
	message                 [slotSize - 64]byte
}

func controlSize(lanes int) uint64 { return roundUp(uint64(lanes)*slotSize, granule) }

func slotOf(control *Region, lane int) *slot {
	return (*slot)(unsafe.Add(control.start(), lane*slotSize))
}

type hostLane struct {
	mu     sync.Mutex // held during a request, so that Close can wait for it
	slot   *slot
	number uint32
	waiter hostWaiter
	_      [128]byte // keeps lanes on separate cache lines
}

// Ring has the plugin compute the rows [lo, hi) on a lane, and waits for them.
func (h *Host) Ring(lane int, dst, x uint64, lo, hi int) error {
	l := &h.lanes[lane]
	l.mu.Lock()
	defer l.mu.Unlock()
	if h.gone.Load() {
		return ErrGone
	}
	s := l.slot
	s.dst, s.x, s.lo, s.hi = dst, x, uint64(lo), uint64(hi)
	l.waiter.advise(s)
	l.number++
	signal(&s.request, l.number, &s.guestAsleep)
	if !l.waiter.await(s, l.number-1, &h.gone) {
		return ErrGone
	}
	if s.status != statusDone {
		return errors.New(string(s.message[:min(s.length, uint32(len(s.message)))]))
	}
	return nil
}

// ServeLanes starts a thread for each lane, to answer requests for rows of
// vectors of length n for as long as the process lives.
func (g *Guest) ServeLanes(lanes, n int, applyRows func(dst, x []float64, lo, hi int) error) error {
	control, err := mapRegion(g.file, 0, controlSize(lanes))
	if err != nil {
		return err
	}
	// A lane keeps its P through short waits, so the other goroutines need one more.
	runtime.GOMAXPROCS(lanes + 1)
	for lane := range lanes {
		go g.serveLane(slotOf(control, lane), n, applyRows)
	}
	return nil
}

func (g *Guest) serveLane(s *slot, n int, applyRows func(dst, x []float64, lo, hi int) error) {
	runtime.LockOSThread()
	waiter := newGuestWaiter()
	for number := uint32(0); ; {
		waiter.await(s, number)
		number = s.request.Load()
		dst, x, err := g.vectors(s.dst, s.x, n)
		if err == nil {
			err = applyRows(dst, x, int(s.lo), int(s.hi))
		}
		s.status = statusDone
		if err != nil {
			s.status, s.length = statusFailed, uint32(copy(s.message[:], err.Error()))
		}
		signal(&s.reply, number, &s.hostAsleep)
	}
}

// signal publishes a number, and wakes the other side if it sleeps.
func signal(word *atomic.Uint32, number uint32, asleep *atomic.Uint32) {
	word.Store(number)
	if asleep.Load() != 0 {
		futexWake(word)
	}
}
