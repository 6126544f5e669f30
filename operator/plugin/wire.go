package plugin

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"

	goplugin "github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"

	"github.com/lanczos/lanczos/operator/plugin/internal/pb"
)

const (
	protocolVersion = 1
	serviceKey      = "operator"
	// chunkValues keeps a message far below gRPC's default limit of 4 MiB, and
	// small enough that sending overlaps receiving.
	chunkValues = 1 << 15
	// flowWindow lets several chunks be under way at once.
	flowWindow = 4 << 20
)

var handshake = goplugin.HandshakeConfig{
	ProtocolVersion:  protocolVersion,
	MagicCookieKey:   "LANCZOS_PLUGIN",
	MagicCookieValue: "operator",
}

// binding ties the service to go-plugin, on either side.
type binding struct {
	goplugin.NetRPCUnsupportedPlugin
	server pb.OperatorServer
}

func (b binding) GRPCServer(_ *goplugin.GRPCBroker, s *grpc.Server) error {
	pb.RegisterOperatorServer(s, b.server)
	return nil
}

func (binding) GRPCClient(_ context.Context, _ *goplugin.GRPCBroker, c *grpc.ClientConn) (any, error) {
	return pb.NewOperatorClient(c), nil
}

// sendValues sends a vector in chunks.
func sendValues(v []float64, send func([]byte) error) error {
	for len(v) > 0 {
		chunk := v[:min(len(v), chunkValues)]
		b := make([]byte, 8*len(chunk))
		for i, f := range chunk {
			binary.LittleEndian.PutUint64(b[8*i:], math.Float64bits(f))
		}
		if err := send(b); err != nil {
			return err
		}
		v = v[len(chunk):]
	}
	return nil
}

// receiveValues fills v from a stream that must hold exactly that many values.
func receiveValues(v []float64, receive func() ([]byte, error)) error {
	for filled := 0; ; {
		b, err := receive()
		switch {
		case errors.Is(err, io.EOF) && filled == len(v):
			return nil
		case errors.Is(err, io.EOF):
			return fmt.Errorf("a vector has the wrong length: %d values, not %d", filled, len(v))
		case err != nil:
			return err
		case len(b)%8 != 0:
			return fmt.Errorf("a chunk has the wrong length: %d bytes are no whole number of float64 values", len(b))
		case len(b)/8 > len(v)-filled:
			return fmt.Errorf("a vector has the wrong length: more than %d values", len(v))
		}
		for ; len(b) > 0; b, filled = b[8:], filled+1 {
			v[filled] = math.Float64frombits(binary.LittleEndian.Uint64(b))
		}
	}
}

func convert[To, From int | uint64](from []From) []To {
	if len(from) == 0 {
		return nil
	}
	to := make([]To, len(from))
	for i, v := range from {
		to[i] = To(v)
	}
	return to
}
