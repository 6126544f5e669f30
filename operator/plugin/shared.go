package plugin

import (
	"errors"
	"fmt"
	"sync"

	"github.com/lanczos/lanczos/operator/plugin/internal/pb"
	"github.com/lanczos/lanczos/operator/plugin/internal/shm"
)

// The proxy's use of shared memory.

func (p *proxy) Alloc(n int) (buf []float64, free func(), err error) {
	switch {
	case p.host == nil:
		return nil, nil, errors.ErrUnsupported
	case n < 0 || n > maxDim:
		return nil, nil, fmt.Errorf("cannot allocate %d values: the number must be from 0 to %d", n, maxDim)
	case n == 0:
		return []float64{}, func() {}, nil
	case p.session.closed.Load():
		return nil, nil, ErrClosed
	}
	region, err := p.host.Alloc(n)
	if err != nil {
		return nil, nil, err
	}
	if err := p.announce(region); err != nil {
		return nil, nil, p.session.failure(err)
	}
	return region.Values[:n:n], sync.OnceFunc(func() {
		p.host.Free(region)
		// The pages are gone already, so there is no need to wait for a plugin
		// that may hang.
		go func() { _, _ = p.session.rpc.Unmap(p.session.ctx, encodeRegion(region)) }()
	}), nil
}

// announce has the plugin map a new region, and frees it if that fails.
func (p *proxy) announce(region *shm.Region) error {
	_, err := p.session.rpc.Map(p.session.ctx, encodeRegion(region))
	if err != nil {
		p.host.Free(region)
	}
	return err
}

func encodeRegion(r *shm.Region) *pb.Region {
	return &pb.Region{Offset: r.Offset, Size: 8 * uint64(len(r.Values))}
}

// scratch returns shared memory for the proxy's own use, which lasts until
// release. The caller holds p.mu.
func (p *proxy) scratch(n int) ([]float64, error) {
	region, err := p.host.Alloc(n)
	if err == nil {
		err = p.announce(region)
	}
	if err != nil {
		return nil, err
	}
	p.scratches = append(p.scratches, region)
	return region.Values[:n], nil
}

// release gives up the shared memory that the caller does not hold.
func (p *proxy) release() {
	if p.host == nil {
		return
	}
	p.host.Close()
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, region := range p.scratches {
		p.host.Free(region)
	}
	p.scratches = nil
}

func (p *proxy) Lanes() int {
	if p.host == nil {
		return 0
	}
	return int(p.props.Lanes)
}

func (p *proxy) ApplyLane(lane int, dst, x []float64, lo, hi int) error {
	if lane < 0 || lane >= p.Lanes() || lo < 0 || lo > hi || hi > p.n {
		return fmt.Errorf("no rows [%d, %d) on lane %d: %s has %d rows and %d lanes", lo, hi, lane, p.session.name, p.n, p.Lanes())
	}
	err := p.ready(dst, x)
	if err != nil || lo == hi {
		return err
	}
	dstAt, xAt := p.host.Locate(dst), p.host.Locate(x)
	if dstAt != 0 && xAt != 0 && p.ghostStage == nil {
		err = p.host.Ring(lane, dstAt, xAt, lo, hi)
	} else {
		p.mu.Lock()
		err = p.staged(dst, x, lo, hi, func(dst, x uint64) error { return p.host.Ring(lane, dst, x, lo, hi) })
		p.mu.Unlock()
	}
	if err != nil {
		return p.session.failure(err)
	}
	return nil
}

// staged calls run with the offsets of dst and x, and copies whatever is not in
// shared memory through the staging area. The caller holds p.mu.
func (p *proxy) staged(dst, x []float64, lo, hi int, run func(dst, x uint64) error) (err error) {
	if p.session.closed.Load() { // the staging area may be gone
		return ErrClosed
	}
	dstAt, xAt := p.host.Locate(dst), p.host.Locate(x)
	if (dstAt == 0 || xAt == 0) && p.stage == nil {
		if p.stage, err = p.scratch(2 * p.n); err != nil {
			return err
		}
	}
	copy(p.ghostStage, p.ghosts)
	if xAt == 0 {
		copy(p.stage[p.n:], x)
		xAt = p.host.Locate(p.stage[p.n:])
	}
	if dstAt != 0 {
		return run(dstAt, xAt)
	}
	// Copying dst in as well shows the caller any entries that the operator
	// leaves unwritten or adds to, as they would show in one process.
	copy(p.stage[lo:hi], dst[lo:hi])
	if err = run(p.host.Locate(p.stage), xAt); err == nil {
		copy(dst[lo:hi], p.stage[lo:hi])
	}
	return err
}

// shareGhosts returns the offset at which the plugin finds the ghosts, or 0 if
// they travel with x. The caller holds p.mu.
func (p *proxy) shareGhosts() (offset uint64, err error) {
	if p.host == nil || len(p.ghosts) == 0 {
		return 0, nil
	}
	if offset = p.host.Locate(p.ghosts); offset != 0 {
		return offset, nil
	}
	p.ghostStage, err = p.scratch(len(p.ghosts))
	return p.host.Locate(p.ghostStage), err
}
