// Bench measures the solver beside SLEPc, ARPACK and Spectra. Run it
// in the source tree, on Linux, on a machine with nothing else to do:
//
//	go run ./bench -matrices DIR                        # everything
//	go run ./bench -rows lshape-4 -solvers auto,simple  # one row, our side alone
//	go run ./bench -rows factor -solvers auto,peers     # a group of rows
//	go run ./bench -solvers auto,forced                 # the automatic choice
//	go run ./bench -sections plugin,mpi                 # some sections
//	go run ./bench -quick                               # tiny sizes, to test the harness
//	go run ./bench -redraw results/bench/results.json
//
// The folder of -work keeps the programs, the matrices, and the peers' eigenvalues where no
// formula gives any. Each result is printed as it comes, and appended to log.txt there.
//
// It writes results.json, report.md and chart.png. A peer that is not installed,
// or a problem whose data is absent, is skipped with a word on the cure. The exit
// status is 1 if a run failed or one of our answers was wrong.
package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"strings"
	"syscall"
	"time"

	"github.com/lanczos/lanczos/bench/internal/problem"
	"github.com/lanczos/lanczos/bench/internal/report"
	"github.com/lanczos/lanczos/bench/internal/solver"
)

// bench is one run of the benchmark.
type bench struct {
	options
	ctx      context.Context
	workshop *solver.Workshop
	suite    suite
	results  report.Results
	log      *os.File
	missing  map[string]bool    // the solvers that are selected and cannot run here
	history  map[string]peerRun // by row and peer
}

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, parseFlags())
	stop()
	if err != nil {
		logf("bench: %v", err)
		os.Exit(1)
	}
}

func logf(format string, args ...any) { fmt.Fprintf(os.Stderr, format+"\n", args...) }

func run(ctx context.Context, o options) (err error) {
	if o.redraw != "" {
		results, err := report.Read(o.redraw)
		if err != nil {
			return err
		}
		return draw(results, cmp.Or(o.out, filepath.Dir(o.redraw)))
	}

	w := &solver.Workshop{Threads: o.threads, BLAS: o.blas}
	if w.Root, err = solver.FindRoot(ctx); err != nil {
		return err
	}
	if w.Work, err = filepath.Abs(cmp.Or(o.work, filepath.Join(w.Root, "results", "bench-work"))); err != nil {
		return err
	}
	if w.Temp, err = os.MkdirTemp("", "bench"); err != nil {
		return err
	}
	defer func() { err = errors.Join(err, os.RemoveAll(w.Temp)) }()
	if err := w.Build(ctx); err != nil {
		return err
	}
	b := &bench{
		options: o, ctx: ctx, workshop: w, suite: newSuite(problem.FindData(o.matrices), o.quick),
		results: report.Results{Command: o.command, Quick: o.quick, Tol: problem.Tol, Plan: o.plan},
		missing: map[string]bool{}, history: map[string]peerRun{},
	}
	b.out = cmp.Or(o.out, filepath.Join(w.Root, "results", o.defaultFolder()))
	if b.log, err = os.OpenFile(filepath.Join(w.Work, "log.txt"), os.O_APPEND|os.O_CREATE|os.O_WRONLY, 0o644); err != nil {
		return err
	}
	b.print(time.Now().Format(time.DateTime) + " " + o.command + "\n")
	return errors.Join(b.measure(), b.log.Close())
}

// print shows a result, and adds it to the log.
func (b *bench) print(text string) { fmt.Fprintln(io.MultiWriter(os.Stdout, b.log), text) }

// assemble returns a problem with its matrices, from the cache if they are there.
func (b *bench) assemble(p problem.Problem) (*problem.Instance, error) {
	return p.Assemble(filepath.Join(b.workshop.Work, "matrices"))
}

// measure runs what is selected, and saves the results after each part.
func (b *bench) measure() error {
	start := time.Now()
	b.survey()
	type part struct {
		name string
		run  func() error
	}
	var parts []part
	for _, r := range b.suite.rows {
		if b.sections.has(compareSection) && b.rows.has(r.name) {
			parts = append(parts, part{r.name, func() error { return b.compare(r) }})
		}
	}
	if b.sections.has(compareSection) {
		parts = append(parts, part{"scaling", func() error { return b.study(scaling) }})
	}
	for _, s := range sections {
		if b.sections.has(s.name) {
			parts = append(parts, part{s.name, func() error { return b.study(s) }})
		}
	}
	for _, p := range parts {
		logf("[%3.0f s] %s", time.Since(start).Seconds(), p.name)
		b.record(p.name, p.run())
		b.results.Seconds = time.Since(start).Seconds()
		if err := b.results.Save(b.out); err != nil {
			return err
		}
		if b.ctx.Err() != nil {
			break
		}
	}
	if err := draw(&b.results, b.out); err != nil {
		return err
	}
	if failed := b.results.Failed; len(failed) > 0 {
		return errors.New("failed:\n" + strings.Join(failed, "\n"))
	}
	return b.ctx.Err()
}

// unavailable marks the error of something that is not installed.
type unavailable struct{ error }

// record notes why a part has no results, if there is a reason.
func (b *bench) record(name string, err error) {
	if err == nil {
		return
	}
	list := &b.results.Failed
	if b.ctx.Err() != nil {
		err = errors.New("interrupted")
	} else if errors.Is(err, problem.ErrNoData) || errors.Is(err, solver.ErrRefused) || errors.As(err, new(unavailable)) {
		list = &b.results.Skipped
	}
	text := name + ": " + strings.Join(strings.Fields(err.Error()), " ")
	b.print(text)
	*list = append(*list, text)
}

func draw(results *report.Results, dir string) error {
	if err := results.Draw(dir); err != nil {
		return err
	}
	fmt.Println("See", filepath.Join(dir, "report.md"))
	return nil
}
