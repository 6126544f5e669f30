package main

import (
	"context"
	"fmt"
	"log"
	"slices"
	"sync/atomic"

	"golang.org/x/sync/errgroup"
)

// lab is what the experiments share: the user's choices, and where progress goes.
type lab struct {
	scale    scale
	matrices string // a folder, or empty
	jobs     int    // runs at a time
	threads  int    // for each run
	log      *log.Logger
}

// scale is all that differs between the quick and the full mode.
type scale struct {
	nx     int   // the side of the L-shape, which has n = ¾·nx² points
	sides  []int // the sides as the size grows
	starts int   // the number of start vectors for the statistics
	box    int   // the side of the Schrödinger operator's cube
	large  bool  // whether to take on the matrices that need minutes
}

var (
	fullScale  = scale{nx: 300, sides: []int{100, 200, 300, 500, 700, 1000}, starts: 100, box: 40, large: true}
	quickScale = scale{nx: 100, sides: []int{50, 100, 150, 200}, starts: 20, box: 24}
)

// rows is a part of an experiment's CSV file.
type rows = [][]string

// each measures independent runs, several at a time, and joins their rows in the
// order of the runs. The first failure stops the others.
func (l *lab) each(ctx context.Context, runs []run, measure func(context.Context, run) (rows, error)) (rows, error) {
	group, ctx := errgroup.WithContext(ctx)
	group.SetLimit(l.jobs)
	parts := make([]rows, len(runs))
	var done atomic.Int64
	for i, r := range runs {
		group.Go(func() (err error) {
			if err := ctx.Err(); err != nil {
				return err
			}
			if parts[i], err = measure(ctx, r); err != nil {
				return fmt.Errorf("%v: %w", r, err)
			}
			l.log.Printf("%d/%d  %v", done.Add(1), len(runs), r)
			return nil
		})
	}
	if err := group.Wait(); err != nil {
		return nil, err
	}
	return slices.Concat(parts...), nil
}
