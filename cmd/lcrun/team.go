package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/lanczos/lanczos/cmd/lcrun/internal/console"
	"github.com/lanczos/lanczos/eigen"
	"github.com/lanczos/lanczos/operator"
)

// communicator is an *mpi.Comm, which the default build cannot name.
type communicator interface {
	eigen.Comm
	Cores() int
	Gather(x []float64) ([]float64, error)
	Distribute(block operator.Operator) (operator.Operator, error)
	Align(op, like operator.Operator) (operator.Operator, error)
	Close()
}

// team is two or more ranks on one problem. A process that is alone has a nil team.
type team struct{ communicator }

// gravity lists the exit statuses from the least grave, after those of a rank that
// has only followed another.
var gravity = []int{exitOK, exitFollowed, exitLimit, exitInterrupted, exitUsage, exitFailure}

// exitFollowed stands for the status of such a rank. No process exits with it.
const exitFollowed = -1

// leads reports whether this process prints, and writes the outputs.
func (t *team) leads() bool { return t == nil || t.Rank() == 0 }

// agree returns nil if err is nil on all ranks. Otherwise all get an error with the
// gravest status, which on rank 0 tells its cause and where that arose.
func (t *team) agree(err error) error {
	if t == nil {
		return err
	}
	status, text := exitStatus(err), ""
	if errors.Is(err, eigen.ErrPeer) || errors.Is(err, context.Canceled) {
		status = exitFollowed
	}
	if err != nil {
		text = explain(err)
	}
	grades := make([]float64, t.Size())
	grades[t.Rank()] = float64(slices.Index(gravity, status))
	sumErr := t.Sum(grades)
	texts, gatherErr := t.gatherTexts([]string{text})
	if failure := cmp.Or(sumErr, gatherErr); failure != nil {
		return errors.Join(err, failure)
	}
	worst := slices.Max(grades)
	switch status = gravity[int(worst)]; status {
	case exitOK:
		return nil
	case exitFollowed:
		status = exitFailure
	}
	if !t.leads() {
		return statusError{eigen.ErrPeer, status}
	}
	culprit := slices.Index(grades, worst)
	if text = texts[culprit]; len(slices.Compact(texts)) > 1 {
		text = fmt.Sprintf("rank %d: %s", culprit, text)
	}
	return statusError{errors.New(text), status}
}

// shareWarnings has rank 0 repeat those warnings of the others that are new to it.
func (t *team) shareWarnings(con *console.Console) error {
	var own []string // in pairs: as given, and as told to the user
	for _, warning := range con.Warnings() {
		own = append(own, warning, fmt.Sprintf("rank %d: %s", t.Rank(), warning))
	}
	all, err := t.gatherTexts(own)
	seen := con.Warnings()
	for pair := range slices.Chunk(all, 2) {
		if !slices.Contains(seen, pair[0]) {
			seen = append(seen, pair[0])
			con.Warn(pair[1])
		}
	}
	return err
}

// gatherTexts returns on rank 0 the texts of all ranks, in order. Each travels as
// its length and then its bytes.
func (t *team) gatherTexts(texts []string) (all []string, err error) {
	var values []float64
	for _, text := range texts {
		values = append(values, float64(len(text)))
		for _, b := range []byte(text) {
			values = append(values, float64(b))
		}
	}
	if values, err = t.Gather(values); err != nil {
		return nil, err
	}
	for len(values) > 0 {
		text := make([]byte, int(values[0]))
		for i := range text {
			text[i] = byte(values[1+i])
		}
		all, values = append(all, string(text)), values[1+len(text):]
	}
	return all, nil
}

// leave waits until rank 0 has printed, since a launcher ends the whole job when
// one rank exits with an error, and returns rank 0's status.
func (t *team) leave(status int) int {
	if t == nil {
		return status
	}
	defer t.Close()
	shared := []float64{0}
	if t.leads() {
		shared[0] = float64(status)
	}
	if t.Sum(shared) != nil {
		return exitFailure
	}
	return int(shared[0])
}
