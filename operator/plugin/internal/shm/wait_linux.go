package shm

import (
	"sync/atomic"
	"time"
)

const (
	napTime   = 10 * time.Millisecond
	checkTime = 100 * time.Millisecond
)

type hostWaiter struct{}

func (w *hostWaiter) advise(s *slot) { s.cpu, s.crowded = currentCPU(), 1 }

func (w *hostWaiter) await(s *slot, old uint32, gone *atomic.Bool) bool {
	if s.reply.Load() != old {
		return true
	}
	s.hostAsleep.Store(1)
	defer s.hostAsleep.Store(0)
	futexNap(&s.reply, old, napTime)
	for s.reply.Load() == old {
		if gone.Load() {
			return false
		}
		futexSleep(&s.reply, old, checkTime)
	}
	return true
}

type guestWaiter struct{ affinity }

func newGuestWaiter() guestWaiter { return guestWaiter{newAffinity()} }

func (w *guestWaiter) await(s *slot, old uint32) {
	s.guestAsleep.Store(1)
	futexNap(&s.request, old, napTime)
	for s.request.Load() == old {
		futexSleep(&s.request, old, 0)
	}
	s.guestAsleep.Store(0)
	w.moveTo(s.cpu)
}
