package main

import (
	"cmp"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/lanczos/lanczos/cmd/lcrun/internal/console"
	"github.com/lanczos/lanczos/internal/lane"
	"github.com/lanczos/lanczos/internal/launch"
	"github.com/lanczos/lanczos/operator"
	"github.com/lanczos/lanczos/operator/plugin"
)

const (
	// fileOperator serves a file that comes without an operator.
	fileOperator = "csr"
	// fileParam is the parameter that a file argument sets.
	fileParam = "file"
)

var transports = []plugin.Transport{plugin.Auto, plugin.SharedMemory, plugin.GRPC}

// params holds the parameters of a plugin.
type params = map[string]string

// source is an operator as the command line names it.
type source struct {
	name, file string
	sets       []string
	params     params // sets and file, once settled
}

func (s *source) given() bool { return s.name != "" || s.file != "" }

// settle gathers the parameters. Of two values for one key, the later counts.
func (s *source) settle(setFlag string) error {
	s.params = params{}
	for _, set := range s.sets {
		key, value, ok := strings.Cut(set, "=")
		if !ok || key == "" {
			return usagef("%s is %q: write it as key=value", setFlag, set)
		}
		s.params[key] = value
	}
	if s.file == "" {
		return nil
	}
	if other, ok := s.params[fileParam]; ok {
		return usagef("there are two files, %s and %s %s=%s: give one of them", s.file, setFlag, fileParam, other)
	}
	s.name, s.params[fileParam] = cmp.Or(s.name, fileOperator), s.file
	return nil
}

// hostOptions are the flags of every command that runs an operator.
type hostOptions struct {
	source
	mass        source // the B of Ax = λBx, if it is given
	buckling    string // the file of B, if that is a geometric stiffness
	team        *team  // nil unless the rows are spread over several ranks
	rectangular bool   // singular values are wanted
	threads     int
	transport   string
	timeout     time.Duration
	quiet       bool
	loaded      []string // what each plugin has said of its input, the operator first
}

func (h *hostOptions) declareOperator(cmd *cobra.Command) {
	f := cmd.Flags()
	f.StringVar(&h.name, "operator", "", "the `PLUGIN`: a name, an executable or a Go source folder")
	f.StringArrayVar(&h.sets, "set", nil, "a parameter of the operator, as `KEY=VALUE`; repeatable")
	complete(cmd, "operator", completeOperator)
}

func (h *hostOptions) declareHost(cmd *cobra.Command) {
	f := cmd.Flags()
	f.DurationVar(&h.timeout, "timeout", 0, "stop after `TIME`, such as 90s or 2h, loading included")
	f.IntVar(&h.threads, "threads", 0, "use `N` threads (default: all cores, or a rank's share)")
	f.StringVar(&h.transport, "transport", string(plugin.Auto), "the `WAY` to the plugin: "+list(names(transports)))
	f.BoolVarP(&h.quiet, "quiet", "q", false, "show no progress and nothing that the plugin prints")
	complete(cmd, "transport", cobra.FixedCompletions(names(transports), cobra.ShellCompDirectiveNoFileComp))
}

func (h *hostOptions) settle(f *pflag.FlagSet, args []string) (err error) {
	// An empty value is most often a script's unset variable.
	f.Visit(func(flag *pflag.Flag) {
		if flag.Value.String() == "" {
			err = usagef("--%s is empty: give it a value, or leave it out", flag.Name)
		}
	})
	if len(args) > 0 {
		h.file = args[0]
	}
	switch {
	case err != nil:
		return err
	case len(args) > 1:
		return usagef("there are %d arguments (%s): give one file, and a mass matrix with --mass", len(args), strings.Join(args, ", "))
	case !h.given():
		return usagef("there is no matrix: give a file or --operator, as in\n  lcrun matrix.mtx\n  lcrun --operator plugins/laplacian\nSee lcrun --help")
	}
	_, err = choose("transport", h.transport, transports)
	return cmp.Or(err, positive(f, "threads", h.threads), positive(f, "timeout", h.timeout), h.source.settle("--set"), h.settleMass())
}

// open starts the plugin of a source, and has the stopper close it. The function more
// adds the parameters that depend on what the plugin declares.
func (h *hostOptions) open(stop *stopper, s *source, con *console.Console, more func(launch.Declaration) params) (*plugin.Client, error) {
	ctx := launch.With(stop.ctx, launch.Hooks{MoreParams: more, Building: func(dir string) {
		if !h.quiet {
			con.Note("building " + dir)
		}
	}})
	path, err := plugin.Find(ctx, s.name)
	if err != nil {
		return nil, err
	}
	opts := plugin.Options{Params: s.params, Threads: h.threads, Transport: plugin.Transport(h.transport), Rectangular: h.rectangular}
	if h.team != nil {
		opts.Rank, opts.Ranks = h.team.Rank(), h.team.Size()
	}
	flush := func() {}
	if !h.quiet {
		relay := con.Relay(filepath.Base(path))
		opts.Output, flush = relay, relay.Flush
	}
	client, err := plugin.Open(ctx, path, &opts)
	if err != nil {
		flush()
		return nil, err
	}
	stop.add(client.Operator().(lane.Remote).IsComputing, func() {
		_ = client.Close() // it never fails
		flush()
	})
	for _, warning := range client.Warnings() {
		con.Warn(warning)
	}
	if loaded := client.Loaded(); loaded != "" && s != &h.source {
		h.loaded = append(h.loaded, "mass: "+loaded)
	} else if loaded != "" {
		h.loaded = append(h.loaded, loaded)
	}
	return client, nil
}

// extent returns the rows [lo, hi) that op computes, and the order of the whole
// matrix. All count a complex entry once.
func extent(op operator.Operator) (lo, hi, n int) {
	n = op.Dim()
	if block, ok := op.(operator.Block); ok {
		lo, n = block.Rows()
	}
	if hi = lo + op.Dim(); operator.IsComplex(op) {
		return lo / 2, hi / 2, n / 2
	}
	return lo, hi, n
}
