package plugin

import (
	"context"
	"errors"
	"fmt"
	"io"
	"math"
	"sync"
	"sync/atomic"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/lanczos/lanczos/operator/plugin/internal/pb"
	"github.com/lanczos/lanczos/operator/plugin/internal/shm"
)

// proxy is the host's stand-in for the plugin's operator.
type proxy struct {
	session *session
	props   *pb.Properties
	n       int
	host    *shm.Host             // nil over gRPC
	spoiled atomic.Pointer[error] // from a method that cannot return an error

	mu          sync.Mutex // held for a whole product, and for the staging area
	stage       []float64  // dst and x, for vectors that are not in shared memory
	ghosts      []float64  // the caller's buffer
	ghostStage  []float64  // its shared copy, if it is not shared itself
	needsGhosts bool
	scratches   []*shm.Region // the memory of stage and ghostStage

	fetching sync.Mutex
	cache    map[pb.FetchRequest_Property]*fetched
}

func newProxy(s *session, props *pb.Properties, host *shm.Host) *proxy {
	return &proxy{
		session: s, props: props, n: int(props.Dim), host: host,
		needsGhosts: props.Block.GetGhosts() > 0,
		cache:       map[pb.FetchRequest_Property]*fetched{},
	}
}

func (p *proxy) Dim() int        { return p.n }
func (p *proxy) IsComplex() bool { return p.props.Complex }

func (p *proxy) Bounds() (lo, hi float64) {
	if b := p.props.Bounds; b != nil {
		return b.Lo, b.Hi
	}
	return math.Inf(-1), math.Inf(1)
}

func (p *proxy) Apply(dst, x []float64) error {
	if p.Lanes() == 1 {
		return p.ApplyLane(0, dst, x, 0, p.n)
	}
	return p.compute(dst, x, false, 0)
}

func (p *proxy) SolveShifted(dst, x []float64, sigma float64) error {
	if !p.props.SolvesShifted {
		return errors.ErrUnsupported
	}
	return p.compute(dst, x, true, sigma)
}

func (p *proxy) compute(dst, x []float64, solve bool, sigma float64) error {
	if err := p.ready(dst, x); err != nil || p.n == 0 {
		return err
	}
	p.mu.Lock()
	defer p.mu.Unlock()
	var err error
	if p.host != nil {
		err = p.staged(dst, x, 0, p.n, func(dst, x uint64) error { return p.host.Call(dst, x, solve, sigma) })
	} else {
		err = p.stream(dst, x, solve, sigma)
	}
	switch {
	case err == nil:
		return nil
	case solve && (errors.Is(err, errors.ErrUnsupported) || status.Code(err) == codes.Unimplemented):
		return errors.ErrUnsupported
	}
	return p.session.failure(err)
}

// ready returns the reason why a product cannot start, if there is one.
func (p *proxy) ready(dst, x []float64) error {
	switch spoiled := p.spoiled.Load(); {
	case p.session.closed.Load():
		return ErrClosed
	case spoiled != nil:
		return *spoiled
	case len(dst) != p.n || len(x) != p.n:
		return fmt.Errorf("the vectors have lengths %d and %d: %s needs %d", len(dst), len(x), p.session.name, p.n)
	case p.needsGhosts:
		return errors.New("a block needs UseGhosts before its first product")
	}
	return nil
}

// spoil makes every later product fail with the first error given.
func (p *proxy) spoil(err error) { p.spoiled.CompareAndSwap(nil, &err) }

// busy reports whether a product is under way.
func (p *proxy) busy() bool {
	if !p.mu.TryLock() {
		return true
	}
	defer p.mu.Unlock()
	return p.host != nil && p.host.Busy()
}

// stream computes a product over gRPC.
func (p *proxy) stream(dst, x []float64, solve bool, sigma float64) error {
	ctx, cancel := context.WithCancel(p.session.ctx)
	defer cancel()
	call, err := p.session.rpc.Apply(ctx)
	if err != nil {
		return err
	}
	send := func(b []byte) error { return call.Send(&pb.ApplyRequest{Values: b, Solve: solve, Sigma: sigma}) }
	if err = sendValues(x, send); err == nil {
		err = sendValues(p.ghosts, send)
	}
	if err == nil {
		err = call.CloseSend()
	}
	if err != nil && !errors.Is(err, io.EOF) { // at EOF, Recv has the cause
		return err
	}
	return receiveValues(dst, func() ([]byte, error) {
		m, err := call.Recv()
		return m.GetValues(), err
	})
}

// blockProxy is the proxy of one block of rows among several ranks.
type blockProxy struct{ *proxy }

func (b blockProxy) Rows() (first, total int) {
	return int(b.props.Block.First), int(b.props.Block.Total)
}

func (b blockProxy) Ghosts() []int { return b.fetch(pb.FetchRequest_GHOSTS).indices }

func (b blockProxy) UseGhosts(buf []float64) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if want := int(b.props.Block.Ghosts); len(buf) != want {
		b.spoil(fmt.Errorf("the ghost buffer has length %d: %s needs %d", len(buf), b.session.name, want))
		return
	}
	b.ghosts, b.needsGhosts = buf, false
	offset, err := b.shareGhosts()
	if err == nil {
		_, err = b.session.rpc.UseGhosts(b.session.ctx, &pb.GhostBuffer{Offset: offset})
	}
	if err != nil {
		b.spoil(b.session.failure(err))
	}
}
