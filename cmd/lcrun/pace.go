package main

import "time"

const (
	// Verifying a pair takes at most stepsPerPair steps' worth of products, and the
	// step under way counts as one more pair.
	stepsPerPair = 2
	// paceMargin allows for products that are slower than those before them.
	paceMargin = 3
	// slowDisk, in bytes a second, is the least that is expected of a disk.
	slowDisk = 20e6
	// A default basis is under usualBasis vectors and basisPerPair more for a pair.
	usualBasis, basisPerPair = 100, 4
)

// pace learns from the steps of a solve how long an orderly stop will take.
type pace struct {
	pairs       int
	saving      time.Duration // for the checkpoint, which comes before the last products
	began, last time.Time
	steps       int
	longest     time.Duration
}

func newPace(o *options, pairs, dim int) *pace {
	p := &pace{pairs: pairs, began: time.Now(), last: time.Now()}
	if o.settings.Checkpoint != "" {
		vectors := o.settings.Basis
		if vectors == 0 {
			vectors = usualBasis + basisPerPair*pairs
		}
		p.saving = time.Duration(8 * float64(dim) * float64(vectors) / slowDisk * float64(time.Second))
	}
	return p
}

// step notes that a step has ended, and returns the time to allow for a stop.
func (p *pace) step(now time.Time) time.Duration {
	p.steps++
	p.longest, p.last = max(p.longest, now.Sub(p.last)), now
	mean := now.Sub(p.began) / time.Duration(p.steps)
	return p.saving + p.longest + mean*time.Duration(paceMargin*stepsPerPair*(p.pairs+1))
}
