package main

import (
	"errors"
	"fmt"

	"github.com/lanczos/lanczos/bench/internal/measure"
	"github.com/lanczos/lanczos/bench/internal/problem"
	"github.com/lanczos/lanczos/bench/internal/report"
	"github.com/lanczos/lanczos/bench/internal/solver"
	"github.com/lanczos/lanczos/eigen"
)

// section is a question other than the comparison with the peers.
type section struct {
	name, title string
	// run sets the note and adds the findings, which are kept if it then fails.
	run func(*bench, *report.Section) error
}

var sections = []section{
	{"plugin", "The plugin's price", (*bench).pluginPrice},
	{"mpi", "MPI", (*bench).mpi},
}

func (b *bench) study(s section) error {
	found := report.Section{Title: s.title}
	err := s.run(b, &found)
	if len(found.Findings) > 0 {
		b.results.Sections = append(b.results.Sections, found)
		b.print(found.Markdown() + "\n")
	}
	return err
}

// medians interleaves some tasks and returns the median time of each.
func (b *bench) medians(tasks ...measure.Task) ([]float64, error) {
	times, errs := b.plan.Interleave(tasks...)
	medians := make([]float64, len(tasks))
	for i := range times {
		medians[i] = measure.Median(times[i])
	}
	return medians, errors.Join(append(errs, b.ctx.Err())...)
}

// solve is a problem of a section.
type solve struct{ problem.Problem }

func whole(s problem.Source) solve { return solve{s.Smallest(usualPairs)} }

func (s solve) String() string { return fmt.Sprintf("%s, k = %d", s.Title, s.K) }

// lcrun runs a solve through its plugin.
func (b *bench) lcrun(s solve, o solver.Options) (solver.Outcome, error) {
	return b.workshop.Lcrun(b.ctx, &problem.Instance{Problem: s.Problem}, o)
}

func (b *bench) lcrunTask(s solve, o solver.Options) measure.Task {
	return func() (float64, error) {
		out, err := b.lcrun(s, o)
		return out.Seconds, err
	}
}

// inProcess runs a solve on a stencil with no plugin.
func (b *bench) inProcess(s solve, settings eigen.Settings) (eigen.Stats, error) {
	op, err := s.Stencil()
	if err != nil {
		return eigen.Stats{}, err
	}
	settings.Threads = b.threads
	result, err := eigen.Solve(b.ctx, op, s.K, &settings)
	if err != nil {
		return eigen.Stats{}, err
	}
	return result.Stats, nil
}

// ratio adds the finding x/y for two times in seconds.
func ratio(s *report.Section, what string, x, y float64) {
	s.Findings = append(s.Findings, report.Finding{
		What: what, Detail: duration(x) + " against " + duration(y), Value: x / y, Unit: "×",
	})
}

func duration(seconds float64) string {
	const shortest = 0.1 // that reads well in seconds
	if seconds < shortest {
		return report.Figure(1e3*seconds) + " ms"
	}
	return report.Figure(seconds) + " s"
}
