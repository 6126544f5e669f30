package main

import (
	"cmp"
	"fmt"

	"github.com/lanczos/lanczos/bench/internal/measure"
	"github.com/lanczos/lanczos/bench/internal/report"
	"github.com/lanczos/lanczos/bench/internal/solver"
)

// peerRun is how a peer fared on an earlier row.
type peerRun struct {
	cell      *report.Cell
	largerWon bool
}

// peerTask times a peer. Its first run is the best of the trials.
func (c *contest) peerTask(name string, cell *report.Cell) measure.Task {
	peer := solver.Peer(name)
	var posed *solver.Posed
	var best solver.Setting
	return func() (seconds float64, err error) {
		if posed == nil {
			if posed, err = c.workshop.Pose(peer, c.in, c.row.preconditioner); err != nil {
				return 0, err
			}
			best, seconds, err = c.tryBases(peer, posed, cell)
			return seconds, err
		}
		answer, err := posed.Solve(c.ctx, best)
		if err != nil || answer.Stopped {
			return 0, cmp.Or(err, errStopped)
		}
		c.values[name] = append(c.values[name], answer.Values)
		return answer.Seconds, nil
	}
}

// tryBases fills the cell from the peer's better basis size, and returns that
// setting and its time. The first trial also chooses the threads. The second is stopped once
// it is the slower, and wins if it is not, unless it alone is wrong.
func (c *contest) tryBases(peer solver.Peer, posed *solver.Posed, cell *report.Cell) (best solver.Setting, seconds float64, err error) {
	name, bases, limit := string(peer), peer.Bases(c.in.K), c.timeLimit
	if peer != solver.SLEPc && c.history[c.row.easier+name].largerWon {
		bases = bases[:1]
	}
	if peer != peer.Library() { // of SLEPc's configurations only the fastest counts
		limit = c.limitBeside(c.fastestPeer)
	}
	threads := c.workshop.ThreadChoices(peer)
	var trials []string
	for i, basis := range bases {
		answer, err := posed.Solve(c.ctx, solver.Setting{
			Basis: basis, Threads: threads, Probe: c.suite.probeSeconds, Limit: cmp.Or(seconds, limit), Vectors: c.workshop.Vectors(),
		})
		if err != nil {
			return best, 0, err
		}
		threads = []solver.Threads{answer.Threads}
		trial := report.Cell{Products: answer.Products, Peak: answer.Peak, Setting: describe(basis, answer.Threads)}
		if answer.Stopped && i == 0 {
			*cell, c.history[c.row.name+name] = trial, peerRun{cell: cell}
			return best, 0, stop(cell, answer.Seconds)
		}
		if answer.Stopped {
			trials = append(trials, fmt.Sprintf("%s: stopped after %.3g s", trial.Setting, answer.Seconds))
			continue
		}
		if trial.Residual, trial.Wrong, err = c.in.CheckVectors(answer.Values, c.workshop.Vectors()); err != nil {
			return best, 0, err
		}
		if c.in.Want != nil {
			trial.Wrong = cmp.Or(c.in.CheckValues(answer.Values), trial.Wrong)
		}
		trials = append(trials, fmt.Sprintf("%s: %.3g s, wrong: %t", trial.Setting, answer.Seconds, trial.Wrong != ""))
		if i == 0 || answer.Seconds < seconds && (trial.Wrong == "" || cell.Wrong != "") {
			*cell, best, seconds = trial, solver.Setting{Basis: basis, Threads: threads, Limit: c.timeLimit}, answer.Seconds
			c.values[name] = [][]float64{answer.Values}
		}
	}
	if cell.Trials = trials; cell.Wrong == "" && peer != peer.Library() {
		c.fastestPeer = min(cmp.Or(c.fastestPeer, seconds), seconds)
	}
	c.history[c.row.name+name] = peerRun{cell, best.Basis == bases[0]}
	return best, seconds, nil
}

func describe(basis int, threads solver.Threads) string {
	text := "its own m"
	if basis > 0 {
		text = fmt.Sprintf("m = %d", basis)
	}
	if threads.BLAS > 1 {
		text += fmt.Sprintf(", %d BLAS threads", threads.BLAS)
	}
	if threads.Product > 1 {
		text += fmt.Sprintf(", %d product threads", threads.Product)
	}
	return text
}
