package plugin

import (
	"context"
	"errors"
	"io"
	"os"
	"runtime"
	"sync"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/lanczos/lanczos/internal/definite"
	"github.com/lanczos/lanczos/operator"
	"github.com/lanczos/lanczos/operator/plugin/internal/pb"
	"github.com/lanczos/lanczos/operator/plugin/internal/shm"
)

// server is the plugin's side of the protocol.
type server struct {
	pb.UnimplementedOperatorServer
	spec           Spec
	restoreStreams func()
	guest          *shm.Guest // nil without shared memory

	objects objects

	mu      sync.Mutex // held for every call but those of the lanes
	threads int
	sharing bool        // the host uses the shared memory
	lanes   int         // how many have been started
	procs   int         // the Ps that makeRoomForThreads has asked for
	pool    *rowPool    // for whole products of operators that compute rows
	in, out []float64   // the vectors of a call over gRPC
	dst, x  [][]float64 // the vectors of the current call
}

func newServer(spec Spec) *server {
	// go-plugin is about to divert the standard streams through gRPC, which would
	// lose the last words of a plugin that exits. The first call undoes that.
	stdout, stderr := os.Stdout, os.Stderr
	return &server{
		spec:           spec,
		guest:          shm.Inherit(),
		restoreStreams: sync.OnceFunc(func() { os.Stdout, os.Stderr = stdout, stderr }),
	}
}

func (s *server) Describe(context.Context, *pb.Empty) (*pb.Description, error) {
	s.restoreStreams()
	if s.spec.New == nil && s.spec.NewRectangular == nil {
		return nil, errors.New("its Spec has no New function")
	}
	return s.spec.describe().encode(), nil
}

func (s *server) Configure(_ context.Context, m *pb.Configuration) (*pb.Properties, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.threads != 0 {
		return nil, status.Error(codes.FailedPrecondition, "it is configured already")
	}
	config := newConfig(s.spec.Params, m)
	runtime.GOMAXPROCS(config.Threads)
	op, err := s.spec.build(config, m.Rectangular)
	warnings, loaded, mistake := config.finish()
	switch {
	case mistake != nil:
		return nil, mistake
	case err != nil:
		return nil, status.Error(codes.InvalidArgument, err.Error())
	case op == nil:
		return nil, errors.New("its New function returned neither an operator nor an error")
	}
	s.threads, s.sharing = config.Threads, m.SharedMemory && s.guest != nil
	props := s.serve(rootHandle, &object{op: op}, m.Ranks > 1)
	props.Warnings, props.Loaded = warnings, loaded
	if side, ok := op.(*rectangularSide); ok {
		s.serveAdjoint(side, props)
	} else if pencil, ok := op.(operator.Pencil); ok {
		if mass := pencil.Mass(); mass != nil {
			props.Mass = s.serve(massHandle, &object{op: mass}, m.Ranks > 1)
		}
	}
	if s.sharing {
		go s.guest.ServePipe(s.answerWhole)
	}
	return props, nil
}

// serve gives an operator its handle, and returns what the host must know of it.
func (s *server) serve(handle uint32, o *object, split bool) *pb.Properties {
	props := properties(o.op, split)
	o.n, o.ghosts = int(props.Dim), int(props.Block.GetGhosts())
	o.rows, _ = o.op.(operator.RowApplier)
	if s.sharing && o.rows != nil {
		if s.lanes == 0 && s.guest.ServeLanes(s.threads, s.answerLane) == nil {
			s.lanes = s.threads
		}
		props.Lanes = uint32(s.lanes)
	}
	props.SharedMemory = s.sharing
	props.WholeOnLane = s.lanes > 0 && (o.rows != nil || handle > massHandle)
	s.objects.put(handle, o)
	return props
}

func properties(op operator.Operator, split bool) *pb.Properties {
	lo, hi := operator.Bounds(op)
	props := &pb.Properties{Dim: uint64(max(0, op.Dim())), Complex: operator.IsComplex(op), Bounds: &pb.Bounds{Lo: lo, Hi: hi}}
	if b, ok := op.(operator.Block); ok && split {
		first, total := b.Rows()
		props.Block = &pb.Block{First: uint64(first), Total: uint64(total), Ghosts: uint64(len(b.Ghosts()))}
	}
	if c, ok := op.(operator.Coster); ok {
		props.Cost = c.Cost()
	}
	// The SDK supplies these two itself. A block's ghosts belong to one vector, and
	// would have to be exchanged between the products of a polynomial.
	props.Multi, props.Polynomial = props.Block.GetGhosts() == 0, props.Block == nil
	_, props.SolvesShifted = op.(operator.ShiftSolver)
	_, props.Preconditioner = op.(operator.PreconditionerBuilder)
	_, props.Factorization = op.(operator.Factorizer)
	props.Definite = definite.ByConstruction(op)
	return props
}

func (s *server) UseGhosts(_ context.Context, m *pb.GhostBuffer) (*pb.Empty, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	o, err := s.objects.get(m.Handle)
	if err != nil {
		return nil, err
	}
	block, ok := o.op.(operator.Block)
	var buf []float64
	switch {
	case !ok:
		return nil, status.Error(codes.FailedPrecondition, "the operator is no block")
	case o.ghosts == 0:
	case m.Offset == 0 || s.guest == nil:
		o.sentGhosts = make([]float64, o.ghosts)
		buf = o.sentGhosts
	default:
		if buf, err = s.guest.Vector(m.Offset, o.ghosts); err != nil {
			return nil, err
		}
	}
	block.UseGhosts(buf)
	return &pb.Empty{}, nil
}

func (s *server) Map(_ context.Context, m *pb.Region) (*pb.Empty, error) {
	if s.guest == nil {
		return nil, errors.ErrUnsupported
	}
	return &pb.Empty{}, s.guest.Map(m.Offset, m.Size)
}

func (s *server) Unmap(_ context.Context, m *pb.Region) (*pb.Empty, error) {
	if s.guest != nil {
		s.guest.Unmap(m.Offset)
	}
	return &pb.Empty{}, nil
}

// close closes the operator and all that came from it, unless one is in use.
func (s *server) close() error {
	if !s.mu.TryLock() {
		return nil
	}
	defer s.mu.Unlock()
	if root, err := s.objects.get(rootHandle); err == nil {
		root.closer, _ = root.op.(io.Closer)
	}
	return s.objects.release(rootHandle)
}

// makeRoomForThreads lets a whole product run on s.threads goroutines at once,
// although each lane keeps its P through short waits, as do the threads of
// another pool that stand by.
func (s *server) makeRoomForThreads() {
	if procs := s.lanes + 2*s.threads - 1; s.lanes > 0 && procs > s.procs {
		s.procs = procs
		runtime.GOMAXPROCS(max(procs, runtime.GOMAXPROCS(0)))
	}
}
