package plugin

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strconv"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hashicorp/go-hclog"
	goplugin "github.com/hashicorp/go-plugin"
	"github.com/hashicorp/go-plugin/runner"
	"google.golang.org/grpc"
	"google.golang.org/grpc/codes"
	"google.golang.org/grpc/status"

	"github.com/lanczos/lanczos/operator/plugin/internal/pb"
	"github.com/lanczos/lanczos/operator/plugin/internal/process"
	"github.com/lanczos/lanczos/operator/plugin/internal/shm"
)

const (
	// defaultStartTimeout lets an interpreter import its libraries from a cold disk.
	defaultStartTimeout = 20 * time.Second
	// stopGrace is the time that a plugin has to exit before it is killed.
	stopGrace = 250 * time.Millisecond
	// exitPatience bounds the wait for the end of a process that is dying.
	exitPatience = 700 * time.Millisecond
	// maxTempDir leaves room for a folder and a socket in the 104 bytes that some
	// systems allow a socket's path.
	maxTempDir = 60
)

// session is a running plugin, from the handshake to its end.
type session struct {
	name        string
	description *Description
	process     *process.Process
	client      *goplugin.Client
	rpc         pb.OperatorClient
	ctx         context.Context // ends with the process
	cancel      context.CancelFunc
	closed      atomic.Bool
	stopping    sync.Once
	calls       callCounter
}

// startSession starts a plugin, with shared memory if host is not nil, and has it
// describe itself.
func startSession(ctx context.Context, path string, opts *Options, host *shm.Host) (*session, error) {
	abs, err := filepath.Abs(path) // so that it is not looked for on the PATH
	if err != nil {
		return nil, err
	}
	cmd := exec.Command(abs)
	cmd.Env = slices.DeleteFunc(os.Environ(), isHandshakeSetting)
	if opts.Threads > 0 && os.Getenv("OMP_NUM_THREADS") == "" {
		cmd.Env = append(cmd.Env, "OMP_NUM_THREADS="+strconv.Itoa(opts.Threads))
	}
	var variable string
	cmd.ExtraFiles, variable = host.Bequest(process.FirstExtraFile)
	cmd.Env = append(cmd.Env, variable)
	s := &session{name: path, process: process.New(cmd, opts.Output)}
	s.ctx, s.cancel = context.WithCancel(context.Background())

	timeout := cmp.Or(opts.StartTimeout, defaultStartTimeout)
	starting, cancel := context.WithTimeout(ctx, timeout)
	defer cancel()
	spare := context.AfterFunc(starting, s.kill)
	err = s.connect(starting, cmd, timeout)
	if spare() && err == nil {
		return s, nil
	}
	switch {
	case ctx.Err() != nil:
		err = context.Cause(ctx)
	case starting.Err() != nil:
		err = s.report(fmt.Sprintf("it did not answer within %v: %s", timeout, notPluginAdvice), 0)
	default:
		err = s.startFailure(err)
	}
	s.stop(true)
	return nil, err
}

const notPluginAdvice = "it is not an operator plugin, or it fails before it starts to serve"

func (s *session) connect(ctx context.Context, cmd *exec.Cmd, timeout time.Duration) error {
	// Once connected, nobody needs the socket's name, and nothing is left on disk.
	removeFolder := func() {}
	defer func() { removeFolder() }()
	s.client = goplugin.NewClient(&goplugin.ClientConfig{
		HandshakeConfig:  handshake,
		Plugins:          goplugin.PluginSet{serviceKey: binding{}},
		AllowedProtocols: []goplugin.Protocol{goplugin.ProtocolGRPC},
		Logger:           hclog.NewNullLogger(),
		SyncStdout:       s.process.Output(),
		SyncStderr:       s.process.Output(),
		StartTimeout:     timeout + exitPatience, // ctx expires first
		SkipHostEnv:      true,
		AutoMTLS:         useTLS,
		UnixSocketConfig: &goplugin.UnixSocketConfig{TempDir: socketParent()},
		GRPCDialOptions: []grpc.DialOption{
			grpc.WithStatsHandler(&s.calls),
			grpc.WithIdleTimeout(0), // the connection cannot be made again
			grpc.WithInitialWindowSize(flowWindow), grpc.WithInitialConnWindowSize(flowWindow),
		},
		RunnerFunc: func(_ hclog.Logger, wanted *exec.Cmd, folder string) (runner.Runner, error) {
			removeFolder = process.GuardFolder(folder)
			cmd.Env = append(cmd.Env, wanted.Env...)
			return checkedRunner{s.process}, nil
		},
	})
	protocol, err := s.client.Client()
	if err != nil {
		return err
	}
	service, err := protocol.Dispense(serviceKey)
	if err != nil {
		return err
	}
	s.rpc = service.(pb.OperatorClient)
	go func() {
		<-s.process.Exited()
		s.cancel()
	}()
	m, err := s.rpc.Describe(ctx, &pb.Empty{})
	if err != nil {
		return err
	}
	s.description = decodeDescription(m)
	s.name = cmp.Or(m.Name, filepath.Base(s.name))
	s.description.Name = s.name
	return checkParams(s.description.Params)
}

func socketParent() string {
	dir := os.TempDir()
	if _, err := os.Stat(dir); runtime.GOOS != "windows" && (err != nil || len(dir) > maxTempDir) {
		return "/tmp"
	}
	return dir
}

// startFailure explains why connect failed.
func (s *session) startFailure(err error) error {
	var pathErr *fs.PathError
	fields := strings.Split(s.process.Handshake(), "|")
	switch {
	case errors.As(err, &pathErr) && pathErr.Path == s.process.Name():
		return inputErrorf("cannot run %s: %v; an operator is an executable for this system, or a script whose #! line names an installed interpreter", s.name, pathErr.Err)
	case !s.process.Started():
		return fmt.Errorf("starting %s: %w", s.name, err)
	case len(fields) == 1:
		return s.report("it ended without a handshake: "+notPluginAdvice, exitPatience)
	case wantsUnofferedTLS(s.process.Handshake()):
		return &Failure{Plugin: s.name, Reason: "it asks for TLS, which the host did not offer: do not set PLUGIN_CLIENT_CERT for it"}
	case fields[1] != strconv.Itoa(protocolVersion):
		return &Failure{Plugin: s.name, Reason: fmt.Sprintf(
			"it speaks protocol version %s and this host version %d: build both from the same release", fields[1], protocolVersion)}
	}
	return s.failure(err)
}

// failure turns the error of a call into one for the user.
func (s *session) failure(err error) error {
	if s.closed.Load() {
		return ErrClosed
	}
	reason, code := status.Convert(err).Message(), status.Code(err)
	if code != codes.Unavailable && code != codes.Canceled && !errors.Is(err, shm.ErrGone) {
		return s.report(reason, 0)
	}
	f := s.report("the connection to it was lost: "+reason, exitPatience)
	if f.Exit != "" {
		f.Reason = "it ended unexpectedly"
	}
	return f
}

func (s *session) report(reason string, patience time.Duration) *Failure {
	f := &Failure{Plugin: s.name, Reason: reason}
	f.Exit, f.Stderr = s.process.Outcome(patience)
	return f
}

func (s *session) kill() { _ = s.process.Kill(context.Background()) }

// stop ends the plugin: by asking first, unless now is set.
func (s *session) stop(now bool) {
	s.stopping.Do(func() {
		s.closed.Store(true)
		defer s.cancel()
		if !s.process.Started() {
			return
		}
		if now {
			s.kill()
		}
		defer time.AfterFunc(stopGrace, s.kill).Stop()
		go s.client.Kill()
		select {
		case <-s.process.Exited():
		case <-time.After(stopGrace + exitPatience): // stuck in the kernel, or in Options.Output
		}
	})
}
