package plugin

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"strings"
	"time"

	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/lanczos/lanczos/internal/kernel"
	"github.com/lanczos/lanczos/internal/launch"
	"github.com/lanczos/lanczos/operator"
	"github.com/lanczos/lanczos/operator/plugin/internal/pb"
	"github.com/lanczos/lanczos/operator/plugin/internal/shm"
)

const (
	// maxThreads is beyond any machine, and stops a typing error from exhausting
	// the system's threads.
	maxThreads = 4096
	// maxDim keeps sizes in bytes, and their sums, within an int.
	maxDim = math.MaxInt >> 8
)

// Transport is the way that vectors reach a plugin.
type Transport string

// The transports.
const (
	Auto         Transport = "auto" // SharedMemory if both sides can, otherwise GRPC
	SharedMemory Transport = "shm"
	GRPC         Transport = "grpc"
)

// Options configures a plugin.
type Options struct {
	Params    map[string]string // the operator's parameters; those left out take their defaults
	Threads   int               // zero means all cores
	Transport Transport         // zero means Auto
	// Output receives what the plugin prints, on either stream, one write at a
	// time and from other goroutines. Nil discards it.
	Output io.Writer
	// Rank and Ranks ask for one block of the rows. Zero Ranks means one.
	Rank, Ranks int
	// StartTimeout limits the wait for the plugin's first answer, which comes
	// before it builds its operator. Zero means 20 s.
	StartTimeout time.Duration
	// Rectangular asks for the operator of [Client.Rectangular], on one rank.
	Rectangular bool
}

// Client is a running plugin.
type Client struct {
	proxy *proxy
}

// Open starts the executable at path and has it build its operator. Nil options
// mean the defaults. The context limits Open alone: to interrupt a product, call
// [Client.Close].
//
// An error matches [ErrInput] if the user is at fault, and is a [*Failure] if the
// plugin is.
func Open(ctx context.Context, path string, opts *Options) (*Client, error) {
	o, err := opts.withDefaults()
	if err != nil {
		return nil, err
	}
	var host *shm.Host
	if o.Transport != GRPC {
		if host, err = shm.NewHost(o.Threads); err != nil && o.Transport == SharedMemory {
			return nil, optionErrorf("Transport", "shared memory is not available (%v): use the transport auto or grpc", err)
		}
	}
	s, err := startSession(ctx, path, o, host)
	if err != nil {
		host.Close()
		return nil, err
	}
	host.Watch(s.process.Exited())
	spare := context.AfterFunc(ctx, s.kill)
	props, err := s.configure(ctx, o, host != nil)
	if !spare() {
		err = context.Cause(ctx)
	}
	if err != nil {
		s.stop(false)
		host.Close()
		return nil, err
	}
	if !props.SharedMemory {
		host.Close()
		host = nil
	}
	return &Client{newProxy(&link{session: s, host: host, threads: o.Threads}, rootHandle, props)}, nil
}

func (opts *Options) withDefaults() (*Options, error) {
	o := *cmp.Or(opts, &Options{})
	o.Threads = cmp.Or(o.Threads, kernel.Cores())
	o.Transport = cmp.Or(o.Transport, Auto)
	o.Ranks = cmp.Or(o.Ranks, 1)
	switch {
	case o.Threads < 0 || o.Threads > maxThreads:
		return nil, optionErrorf("Threads", "the number of threads is %d: it must be from 1 to %d, or 0 for all cores", o.Threads, maxThreads)
	case o.Transport != Auto && o.Transport != SharedMemory && o.Transport != GRPC:
		return nil, optionErrorf("Transport", "unknown transport %q: use auto, shm or grpc", o.Transport)
	case o.Rank < 0 || o.Rank >= o.Ranks:
		return nil, optionErrorf("Rank", "there is no rank %d among %d: ranks count from 0", o.Rank, o.Ranks)
	case o.Rectangular && o.Ranks > 1:
		return nil, optionErrorf("Ranks", "a rectangular operator cannot be split among %d ranks: run it on one", o.Ranks)
	case o.StartTimeout < 0:
		return nil, optionErrorf("StartTimeout", "the start timeout is %v: it must be positive, or 0 for the default", o.StartTimeout)
	}
	return &o, nil
}

func (s *session) configure(ctx context.Context, o *Options, offerMemory bool) (*pb.Properties, error) {
	unsplittable := optionErrorf("Ranks", "%s cannot split its rows among %d ranks: run it on one, or have it declare itself splittable and serve a block of rows", s.name, o.Ranks)
	if o.Ranks > 1 && !s.description.Splittable {
		return nil, unsplittable
	}
	params := map[string]string{}
	maps.Copy(params, o.Params)
	if more := launch.From(ctx).MoreParams; more != nil {
		maps.Copy(params, more(launch.Declaration{Name: s.description.Name, Params: s.description.paramNames()}))
	}
	settings, err := s.description.settle(params)
	if err != nil {
		return nil, err
	}
	props, err := s.rpc.Configure(s.ctx, &pb.Configuration{
		Settings: settings, Threads: uint32(o.Threads), Rank: uint32(o.Rank), Ranks: uint32(o.Ranks), SharedMemory: offerMemory,
		Rectangular: o.Rectangular,
	})
	switch {
	case status.Code(err) == codes.InvalidArgument:
		return nil, inputErrorf("%s: %s", s.name, status.Convert(err).Message())
	case err != nil:
		return nil, s.failure(err)
	case o.Ranks > 1 && props.Block == nil:
		return nil, unsplittable
	case o.Transport == SharedMemory && !props.SharedMemory:
		return nil, optionErrorf("Transport", "%s does not offer shared memory: use the transport auto or grpc", s.name)
	case o.Ranks == 1:
		props.Block = nil
		if props.Mass != nil {
			props.Mass.Block = nil
		}
	}
	if err := checkProperties(props, o.Threads, offerMemory); err != nil {
		return nil, s.failure(err)
	}
	return props, nil
}

func checkProperties(p *pb.Properties, threads int, offeredMemory bool) error {
	switch b := p.Block; {
	case p.Dim > maxDim || p.Dim == 0 && b == nil:
		return fmt.Errorf("its operator has the dimension %d: it must be from 1 to %d", p.Dim, maxDim)
	case p.Complex && p.Dim%2 != 0:
		return fmt.Errorf("its operator is complex with the odd dimension %d: count real and imaginary parts", p.Dim)
	case p.Columns > maxDim || p.Complex && p.Columns%2 != 0:
		return fmt.Errorf("its operator has %d columns: they must be at most %d, and count real and imaginary parts", p.Columns, maxDim)
	case b != nil && (b.Total > maxDim || b.First > b.Total || p.Dim > b.Total-b.First || b.Ghosts > b.Total-p.Dim):
		return fmt.Errorf("its block of %d rows from row %d, with %d ghosts, does not fit in %d rows", p.Dim, b.First, b.Ghosts, b.Total)
	case p.SharedMemory && !offeredMemory || p.Lanes > uint32(threads):
		return errors.New("it claims shared memory or lanes that were not offered")
	case p.Multi && b.GetGhosts() > 0:
		return errors.New("it claims products with several vectors for a block that has ghosts")
	case p.Mass != nil:
		if err := checkProperties(p.Mass, threads, offeredMemory); err != nil {
			return fmt.Errorf("as to its mass matrix, %w", err)
		}
	}
	return nil
}

// Operator returns the plugin's operator. It has the optional capabilities of
// package operator, which give their "not known" answers where the plugin lacks
// them, and it is an operator.Block when there are several ranks. Labels, grid
// and diagonal are fetched on first use, which must come before Close; [Client.Err]
// tells whether that failed. Its mass matrix and the operators derived from it
// work in the same memory, and end with the client.
//
// Memory from its Alloc stays valid until it is freed, even after a crash or Close.
func (c *Client) Operator() operator.Operator {
	return c.proxy.public()
}

// Name returns the name that the plugin gives itself.
func (c *Client) Name() string { return c.proxy.session.name }

// Transport returns the transport in use, SharedMemory or GRPC.
func (c *Client) Transport() Transport {
	if c.proxy.host != nil {
		return SharedMemory
	}
	return GRPC
}

// Warnings returns what the plugin warned of while it built its operator.
func (c *Client) Warnings() []string { return c.proxy.props.Warnings }

// Loaded returns the line in which the plugin says what it loaded, or "".
func (c *Client) Loaded() string {
	return strings.NewReplacer("\r", " ", "\n", " ").Replace(strings.TrimSpace(c.proxy.props.Loaded))
}

// Err returns the first failure of a method of the operator that cannot return
// one, such as Grid, Labels or Diagonal, or nil. That method answered "not known",
// and every later product fails with this error.
func (c *Client) Err() error {
	if err := c.proxy.spoiled.Load(); err != nil {
		return *err
	}
	return nil
}

// Close ends the plugin, by force if it is busy or does not answer. It may be
// called from any goroutine and more than once. A product under way returns
// [ErrClosed]. The error is always nil.
func (c *Client) Close() error {
	c.proxy.session.stop(c.proxy.busy())
	c.proxy.release()
	return nil
}
