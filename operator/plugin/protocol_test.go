package plugin

import (
	"context"
	"errors"
	"io"
	"os"
	"strconv"
	"testing"

	goplugin "github.com/hashicorp/go-plugin"

	"github.com/lanczos/lanczos/operator"
	"github.com/lanczos/lanczos/operator/plugin/internal/pb"
)

const replyBytesVar = "PLUGIN_TEST_REPLY_BYTES"

// minimal is a plugin written without the SDK: order 4, no shared memory, and a
// reply of any length.
type minimal struct{ pb.UnimplementedOperatorServer }

func init() {
	roles["minimal"] = func() {
		goplugin.Serve(&goplugin.ServeConfig{
			HandshakeConfig: handshake,
			Plugins:         goplugin.PluginSet{serviceKey: binding{server: minimal{}}},
			GRPCServer:      goplugin.DefaultGRPCServer,
		})
	}
}

func (minimal) Describe(context.Context, *pb.Empty) (*pb.Description, error) {
	return &pb.Description{Name: "minimal"}, nil
}

func (minimal) Configure(context.Context, *pb.Configuration) (*pb.Properties, error) {
	return &pb.Properties{Dim: 4}, nil
}

func (minimal) Apply(stream pb.Operator_ApplyServer) error {
	for {
		if _, err := stream.Recv(); errors.Is(err, io.EOF) {
			size, _ := strconv.Atoi(os.Getenv(replyBytesVar))
			return stream.Send(&pb.Chunk{Values: make([]byte, size)})
		} else if err != nil {
			return err
		}
	}
}

func TestPluginWithoutTheSDK(t *testing.T) {
	for size, want := range map[string]string{"32": "", "24": "3 values, not 4", "40": "more than 4", "31": "31 bytes"} {
		t.Setenv(replyBytesVar, size)
		c, err := Open(t.Context(), as(t, "minimal"), nil)
		must(t, err)
		if c.Transport() != GRPC || c.Operator().(operator.Labeler).Labels() != nil {
			t.Error("it is credited with what it does not offer")
		}
		dst := []float64{1, 1, 1, 1}
		if err = c.Operator().Apply(dst, make([]float64, 4)); want == "" {
			must(t, err)
			sameBits(t, dst, make([]float64, 4))
		} else {
			wantFailure(t, err, "wrong length", want)
		}
		must(t, c.Close())
	}
	_, err := Open(t.Context(), as(t, "minimal"), &Options{Transport: SharedMemory})
	wantInput(t, err, "shared memory", "auto or grpc")
}

func TestBadPropertyFailsLaterProducts(t *testing.T) {
	op := open(t, "n=2 fault=diagonal", Options{}).Operator()
	if entries, _ := op.(operator.Diagonaler).Diagonal(); entries != nil {
		t.Errorf("diagonal %v", entries)
	}
	wantFailure(t, op.Apply(make([]float64, 2), make([]float64, 2)), "1 entries, not 2")
}

func TestImpossibleProperties(t *testing.T) {
	for want, props := range map[string]*pb.Properties{
		"dimension 0":   {},
		"odd dimension": {Dim: 3, Complex: true},
		"does not fit":  {Dim: 3, Block: &pb.Block{First: 2, Total: 4}},
		"not offered":   {Dim: 3, SharedMemory: true, Lanes: 3},
	} {
		mentions(t, checkProperties(props, 2, true), want)
	}
	p := &proxy{n: 2, props: &pb.Properties{Block: &pb.Block{First: 2, Total: 6, Ghosts: 2}}}
	for _, ghosts := range [][]int{{1}, {1, 2}, {4, 1}, {1, 6}} {
		mentions(t, p.validate(pb.FetchRequest_GHOSTS, &fetched{indices: ghosts}), "ghost")
	}
	mentions(t, p.validate(pb.FetchRequest_LABELS, &fetched{labels: []string{"a"}}), "1 labels")
	mentions(t, p.validateGrid(&operator.Grid{Shape: []int{5}}, nil), "one point for each row")
	mentions(t, p.validateGrid(&operator.Grid{Shape: []int{5}}, []int{0, 5}), "outside")
}
