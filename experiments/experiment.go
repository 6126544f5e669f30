package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strconv"

	"github.com/lanczos/lanczos/experiments/internal/chart"
	"github.com/lanczos/lanczos/experiments/internal/table"
	"github.com/lanczos/lanczos/internal/atomicfile"
)

// experiment is a measurement, and the table and the figure made from it.
type experiment struct {
	number      int
	name, title string
	schema      table.Schema
	measure     func(context.Context, *lab) (rows, error)
	summarize   func(*table.Table) *table.Table
	draw        func(*table.Table) []chart.Panel
}

var experiments = []*experiment{
	{1, "restart", "the L-shape, against Krylov-Schur with each restart length", historySchema, measureRestart, summarizeRestart, drawRestart},
	{2, "sizes", "the improvement as the matrix grows", countSchema, measureSizes, summarizeSizes, drawSizes},
	{3, "starts", "the improvement over many Gaussian start vectors", countSchema, measureStarts, summarizeStarts, drawStarts},
	{4, "estimate", "the estimated residual, the true one, and plain Lanczos", residualSchema, measureEstimate, summarizeEstimate, drawEstimate},
	{5, "tolerance", "stagnation as tol_ra is loosened", historySchema, measureTolerance, summarizeLeast, drawTolerance},
	{6, "dft", "matrices from density functional theory", historySchema, measureDFT, summarizeDFT, drawDFT},
	{7, "fillin", "backward stability with and without fill-in", fillInSchema, measureFillIn, summarizeFillIn, drawFillIn},
	{8, "stagnation", "where the paper's method stagnates, and the default does not", residualSchema, measureStagnation, summarizeStagnation, drawStagnation},
}

// errSkipped marks an experiment that has nothing to work on, which is no failure.
var errSkipped = errors.New("skipped")

// id begins the names of the experiment's files.
func (e *experiment) id() string { return fmt.Sprintf("%d-%s", e.number, e.name) }

// choose returns the experiments with the given numbers or names, or all.
func choose(names []string) ([]*experiment, error) {
	if len(names) == 0 {
		return experiments, nil
	}
	var chosen []*experiment
	for _, name := range names {
		i := slices.IndexFunc(experiments, func(e *experiment) bool {
			return name == e.name || name == strconv.Itoa(e.number) || name == e.id()
		})
		if i < 0 {
			return nil, fmt.Errorf("there is no experiment %q: give a number from 1 to %d, or a name such as %q",
				name, len(experiments), experiments[0].name)
		}
		if !slices.Contains(chosen, experiments[i]) {
			chosen = append(chosen, experiments[i])
		}
	}
	return chosen, nil
}

// perform measures, unless it is only to redraw, and presents the data file.
func (o *options) perform(ctx context.Context, e *experiment, stdout io.Writer) error {
	stem := filepath.Join(o.out, e.id())
	if !o.redraw {
		if err := e.record(ctx, &o.lab, stem+".csv"); err != nil {
			return err
		}
	}
	data, err := table.Read(stem+".csv", e.schema)
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%w: there is no %s.csv; run without -redraw to make it", errSkipped, stem)
	} else if err != nil {
		return fmt.Errorf("%w; run without -redraw to replace the file", err)
	}
	summary := e.summarize(data)
	fmt.Fprintf(stdout, "\n%s: %s (%s.png)\n", e.id(), e.title, stem)
	return errors.Join(summary.Print(stdout), summary.Write(stem+"-summary.csv"), chart.Write(stem+".png", e.draw(data)))
}

// record measures into a file, having first made sure that it can be written.
func (e *experiment) record(ctx context.Context, l *lab, path string) error {
	err := os.MkdirAll(filepath.Dir(path), os.ModePerm)
	if err == nil {
		err = atomicfile.Check(path)
	}
	if err != nil {
		return fmt.Errorf("%w; give -out a folder that can be written", err)
	}
	measured, err := e.measure(ctx, l)
	if err != nil {
		return err
	}
	return e.schema.Table(measured).Write(path)
}
