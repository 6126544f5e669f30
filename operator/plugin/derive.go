package plugin

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync/atomic"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/lanczos/lanczos/operator"
	"github.com/lanczos/lanczos/operator/plugin/internal/pb"
)

// handlesPerDerivation leaves room for the two halves of a factor.
const handlesPerDerivation = 3

func (p *proxy) Polynomial(poly operator.Polynomial, threads int) (operator.Derived, error) {
	if !p.props.Polynomial || p.props.Block != nil {
		return nil, p.lacks("polynomial of its matrix")
	}
	if poly.Weights != nil && len(poly.Weights) != p.n {
		return nil, fmt.Errorf("the polynomial has %d weights: %s needs %d", len(poly.Weights), p.session.name, p.n)
	}
	return p.deriveOperator(context.Background(), &pb.DeriveRequest{
		Kind: pb.DeriveRequest_POLYNOMIAL, Threads: p.threadsFor(threads),
		Centre: poly.Centre, Radius: poly.Radius, Coefficients: uint64(len(poly.Coef)),
	}, poly.Coef, poly.Weights)
}

func (p *proxy) Preconditioner(ctx context.Context, shift float64, threads int) (operator.Derived, error) {
	if !p.props.Preconditioner {
		return nil, p.lacks("preconditioner")
	}
	return p.deriveOperator(ctx, &pb.DeriveRequest{Kind: pb.DeriveRequest_PRECONDITIONER, Threads: p.threadsFor(threads), Sigma: shift})
}

func (p *proxy) lacks(capability string) error {
	return unsupportedError(p.session.name + " offers no " + capability)
}

func (l *link) threadsFor(threads int) uint32 { return uint32(min(max(threads, 1), l.threads)) }

func (p *proxy) deriveOperator(ctx context.Context, m *pb.DeriveRequest, values ...[]float64) (operator.Derived, error) {
	reply, err := p.derive(ctx, m, nil, values...)
	if err != nil {
		return nil, err
	}
	derived, err := p.adopt(m.Handle, reply.Properties)
	if err != nil {
		p.abandon(m.Handle)
		return nil, err
	}
	return &derivedProxy{proxy: derived}, nil
}

// derive has the plugin build something from p, under a new handle that it
// enters in m.
func (p *proxy) derive(ctx context.Context, m *pb.DeriveRequest, progress func(float64), values ...[]float64) (*pb.DeriveReply, error) {
	if ctx.Err() != nil {
		return nil, ctx.Err()
	}
	p.deriving.Add(1)
	defer p.deriving.Add(-1)
	m.Parent, m.Handle = p.handle, massHandle+1+handlesPerDerivation*(p.handles.Add(1)-1)
	for _, v := range values {
		m.Length += uint64(len(v))
	}
	// The caller's deadline stays on this side, so that only ctx.Err reports it.
	calling, cancel := context.WithCancel(p.session.ctx)
	defer cancel()
	defer context.AfterFunc(ctx, cancel)()
	reply, err := p.converse(calling, m, progress, values)
	switch {
	case err == nil:
		return reply, nil
	case ctx.Err() != nil:
		p.abandon(m.Handle)
		return nil, ctx.Err()
	case status.Code(err) == codes.Unimplemented:
		return nil, unsupportedError(status.Convert(err).Message())
	}
	return nil, p.session.failure(err)
}

func (l *link) converse(ctx context.Context, m *pb.DeriveRequest, progress func(float64), values [][]float64) (*pb.DeriveReply, error) {
	call, err := l.session.rpc.Derive(ctx)
	if err != nil {
		return nil, err
	}
	if err = call.Send(m); err == nil {
		err = sendValues(func(b []byte) error { return call.Send(&pb.DeriveRequest{Values: b}) }, values...)
	}
	if err == nil {
		err = call.CloseSend()
	}
	if err != nil && !errors.Is(err, io.EOF) { // at EOF, Recv has the cause
		return nil, err
	}
	for {
		switch reply, err := call.Recv(); {
		case errors.Is(err, io.EOF):
			return nil, errors.New("it ended a call of Derive without a result")
		case err != nil || reply.Done:
			return reply, err
		case progress != nil:
			progress(reply.Progress)
		}
	}
}

// abandon releases whatever the plugin may still build under a handle, and does
// not wait for that.
func (l *link) abandon(handle uint32) {
	go func() { _, _ = l.session.rpc.Release(l.session.ctx, &pb.Handle{Handle: handle}) }()
}

// adopt returns the proxy of an operator that was derived from p.
func (p *proxy) adopt(handle uint32, props *pb.Properties) (*proxy, error) {
	if props == nil || props.Dim != p.props.Dim {
		return nil, p.session.failure(fmt.Errorf("it derived an operator of dimension %d from one of %d", props.GetDim(), p.n))
	}
	props.Complex, props.Block, props.Lanes = p.props.Complex, nil, min(props.Lanes, uint32(p.threads))
	return newProxy(p.link, handle, props), nil
}

// derivedProxy is the proxy of an operator that Derive built.
type derivedProxy struct {
	*proxy
	closed atomic.Bool
}

// DefiniteByConstruction is for package definite.
func (d *derivedProxy) DefiniteByConstruction() bool { return d.props.Definite }

// Close may be called more than once. After the plugin's end nothing is left to free.
func (d *derivedProxy) Close() error {
	if d.closed.Swap(true) {
		return nil
	}
	_, err := d.session.rpc.Release(d.session.ctx, &pb.Handle{Handle: d.handle})
	if code := status.Code(err); err == nil || code == codes.Canceled || code == codes.Unavailable {
		return nil
	}
	return d.session.failure(err)
}
