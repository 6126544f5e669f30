package main

import (
	"fmt"

	"github.com/lanczos/lanczos/bench/internal/measure"
	"github.com/lanczos/lanczos/bench/internal/problem"
	"github.com/lanczos/lanczos/bench/internal/report"
	"github.com/lanczos/lanczos/bench/internal/solver"
)

// peerRun is how a peer fared on an earlier row.
type peerRun struct {
	cell      *report.Cell
	largerWon bool
}

// peerTask times a peer. Its first run is the best of the trials.
func (b *bench) peerTask(r row, in *problem.Instance, peer solver.Peer, cell *report.Cell) measure.Task {
	var posed *solver.Posed
	var best solver.Setting
	return func() (seconds float64, err error) {
		if posed == nil {
			if posed, err = b.workshop.Pose(peer, in); err != nil {
				return 0, err
			}
			best, seconds, err = b.tryBases(r, in, peer, posed, cell)
			return seconds, err
		}
		answer, err := posed.Solve(b.ctx, best)
		if err != nil {
			return 0, err
		}
		return answer.Seconds, b.check(in, answer.Values, false, cell)
	}
}

// tryBases fills the cell from the peer's better basis size, and returns that
// setting and its time. The larger basis, which usually wins, goes first and also
// chooses the threads. The second trial is stopped once it is the slower, and wins
// if it is not, unless it alone is wrong.
func (b *bench) tryBases(r row, in *problem.Instance, peer solver.Peer, posed *solver.Posed, cell *report.Cell) (best solver.Setting, seconds float64, err error) {
	usual, larger := peer.Bases(r.K)
	bases := []int{larger, usual}
	if peer != solver.SLEPc && b.history[r.easier+string(peer)].largerWon {
		bases = bases[:1]
	}
	threads := b.workshop.ThreadChoices(peer)
	var trials []string
	for i, basis := range bases {
		answer, err := posed.Solve(b.ctx, solver.Setting{
			Basis: basis, Threads: threads, Probe: b.suite.probeSeconds, Limit: seconds, Vectors: b.workshop.Vectors(),
		})
		if err != nil {
			return best, 0, err
		}
		threads = []solver.Threads{answer.Threads}
		trial := report.Cell{Products: answer.Products, Peak: answer.Peak, Setting: describe(basis, answer.Threads)}
		if answer.Stopped {
			trials = append(trials, fmt.Sprintf("%s: stopped after %.3g s", trial.Setting, answer.Seconds))
			continue
		}
		if err := b.check(in, answer.Values, true, &trial); err != nil {
			return best, 0, err
		}
		trials = append(trials, fmt.Sprintf("%s: %.3g s, wrong: %t", trial.Setting, answer.Seconds, trial.Wrong != ""))
		if i == 0 || answer.Seconds < seconds && (trial.Wrong == "" || cell.Wrong != "") {
			*cell, best, seconds = trial, solver.Setting{Basis: basis, Threads: threads}, answer.Seconds
		}
	}
	cell.Trials = trials
	b.history[r.name+string(peer)] = peerRun{cell, best.Basis == larger}
	return best, seconds, nil
}

func describe(basis int, threads solver.Threads) string {
	text := fmt.Sprintf("m = %d", basis)
	if threads.BLAS > 1 {
		text += fmt.Sprintf(", %d BLAS threads", threads.BLAS)
	}
	if threads.Product > 1 {
		text += fmt.Sprintf(", %d product threads", threads.Product)
	}
	return text
}
