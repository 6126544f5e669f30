package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"log"
	"os"
	"os/signal"
	"syscall"
)

// The exit codes besides zero.
const (
	exitFailure = 1
	exitUsage   = 2
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	code := execute(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	os.Exit(code)
}

// options is the command line.
type options struct {
	lab    lab
	chosen []*experiment
	out    string
	redraw bool
}

// execute runs the program: tables go to stdout, and progress to stderr. One
// experiment's failure does not keep the others from running.
func execute(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	o, err := parse(args, stdout)
	if errors.Is(err, flag.ErrHelp) {
		return 0
	} else if err != nil {
		fmt.Fprintf(stderr, "experiments: %v\nRun with -help for the flags and the list of experiments.\n", err)
		return exitUsage
	}
	code := 0
	for _, e := range o.chosen {
		o.lab.log = log.New(stderr, "["+e.id()+"] ", 0)
		err := o.perform(ctx, e, stdout)
		switch {
		case err == nil:
		case errors.Is(err, errSkipped):
			fmt.Fprintf(stdout, "\n%s: %v\n", e.id(), err)
		case ctx.Err() != nil:
			fmt.Fprintf(stderr, "experiments: %s was interrupted; the files of those before it are whole\n", e.id())
			return exitFailure
		default:
			fmt.Fprintf(stderr, "experiments: %s: %v\n", e.id(), err)
			code = exitFailure
		}
	}
	return code
}

func parse(args []string, help io.Writer) (*options, error) {
	o := &options{lab: lab{scale: quickScale}}
	flags := flag.NewFlagSet("experiments", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	full := flags.Bool("full", false, "use the paper's sizes, in place of small ones")
	flags.StringVar(&o.lab.matrices, "matrices", "", "the `folder` that holds matrices from the SuiteSparse collection")
	flags.StringVar(&o.out, "out", "results", "the `folder` for the CSV files and the figures")
	flags.IntVar(&o.lab.jobs, "jobs", 1, "the number of runs at a time")
	flags.IntVar(&o.lab.threads, "threads", 1, "the number of threads in each run")
	flags.BoolVar(&o.redraw, "redraw", false, "run nothing: make the tables and figures from the CSV files")

	// Flags may follow names.
	var names []string
	for {
		if err := flags.Parse(args); err != nil {
			if errors.Is(err, flag.ErrHelp) {
				usage(help, flags)
			}
			return nil, err
		}
		if flags.NArg() == 0 {
			break
		}
		names, args = append(names, flags.Arg(0)), flags.Args()[1:]
	}
	if *full {
		o.lab.scale = fullScale
	}
	var err error
	if o.chosen, err = choose(names); err != nil {
		return nil, err
	}
	return o, o.validate()
}

func (o *options) validate() error {
	if o.lab.jobs < 1 || o.lab.threads < 1 {
		return fmt.Errorf("-jobs is %d and -threads is %d: each must be at least 1", o.lab.jobs, o.lab.threads)
	}
	if o.out == "" {
		return errors.New("-out is empty: name a folder for the results")
	}
	if o.lab.matrices != "" {
		if _, err := os.ReadDir(o.lab.matrices); err != nil {
			return fmt.Errorf("-matrices must name a folder of matrix files: %w", err)
		}
	}
	if o.redraw {
		if _, err := os.ReadDir(o.out); err != nil {
			return fmt.Errorf("-redraw needs -out to name the folder of an earlier run: %w", err)
		}
	}
	return nil
}

func usage(w io.Writer, flags *flag.FlagSet) {
	fmt.Fprint(w, "Usage: experiments [flags] [experiment ...]\n\nGive experiments by number or by name; none means all.\n\n")
	for _, e := range experiments {
		fmt.Fprintf(w, "  %d  %-12s %s\n", e.number, e.name, e.title)
	}
	fmt.Fprint(w, "\nFlags:\n")
	flags.SetOutput(w)
	flags.PrintDefaults()
}
