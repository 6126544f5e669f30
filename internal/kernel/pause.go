package kernel

import (
	"sync/atomic"
	"time"
)

const (
	// lateTime is below the shortest time slice. In a pass that takes so long, and
	// lateFactor times as long as one lane would have, some thread lost its core.
	lateTime, lateFactor = 750 * time.Microsecond, 3
	// A pause starts at minPause, and grows by pauseGrowth up to maxPause while the
	// lane is late again within probation of its end.
	minPause, maxPause = time.Millisecond / 2, 250 * time.Millisecond
	pauseGrowth        = 8
	probation          = 60 * time.Millisecond
)

// pause takes a lane that shares its core with another program out of the pool for
// a while. The caller doing two parts is then quicker than all waiting for a time
// slice. Only the caller writes it.
type pause struct {
	active atomic.Bool
	length time.Duration
	end    time.Time
}

// pauseLateLane looks at a slow pass. If it is the caller who was late, another
// lane makes way, and the system can move the caller to its core.
func (p *Pool) pauseLateLane(took time.Duration) {
	slowest, quickest := 0, p.workers[0].took
	for i := range p.workers {
		if quickest = min(quickest, p.workers[i].took); p.workers[i].took > p.workers[slowest].took {
			slowest = i
		}
	}
	if took > lateFactor*time.Duration(len(p.workers))*quickest {
		p.workers[max(slowest, 1)].pause.begin(time.Now())
	}
}

func (p *pause) begin(now time.Time) {
	if p.active.Load() {
		return
	}
	if now.Sub(p.end) > probation {
		p.length = 0
	}
	p.length = min(max(pauseGrowth*p.length, minPause), maxPause)
	p.end = now.Add(p.length)
	p.active.Store(true)
}

// over reports whether the lane works at the given time.
func (p *pause) over(now time.Time) bool {
	if p.active.Load() && now.After(p.end) {
		p.active.Store(false)
	}
	return !p.active.Load()
}
