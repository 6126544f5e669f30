package eigen

import (
	"cmp"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"math"
	"os"
	"slices"
	"time"

	"github.com/lanczos/lanczos/internal/archive"
	"github.com/lanczos/lanczos/internal/atomicfile"
	"github.com/lanczos/lanczos/internal/dense"
	"github.com/lanczos/lanczos/internal/krylov"
)

const (
	// checkpointMagic is the first word of the file.
	checkpointMagic   = "LANCZOS\x00"
	checkpointVersion = 1
	// signatureTol is how far rounding, as with another number of threads, may move
	// an operator's signature.
	signatureTol = 1e-13
	// signatureLength is the count of numbers for each operator or set of vectors.
	// The first is the scale of the others.
	signatureLength = 5
	// residualGrowth allows for the part of a residual along the vectors of earlier
	// rounds, which is left out when it is locked.
	residualGrowth = 2
)

// checkpointPath returns the name of this process's file.
func (s *solver) checkpointPath() string {
	if comm := s.settings.Comm; comm != nil && comm.Size() > 1 {
		return fmt.Sprintf("%s.%d", s.settings.Checkpoint, comm.Rank())
	}
	return s.settings.Checkpoint
}

// sign adds the span of some orthonormal vectors to the signature, as the share
// that a random vector has in it.
func (s *solver) sign(vectors []*krylov.Vec) {
	signature := make([]float64, signatureLength)
	if signature[0] = 1; len(vectors) > 0 {
		x := s.space.Random()
		x.C = 1 / s.space.Norm(x)
		signature[1], _ = s.space.Orthogonalize(x, vectors)
		signature[2] = float64(len(vectors))
		s.space.Free(x)
	}
	s.signature = append(s.signature, signature...)
}

// resume sets up saving, and restores the state if there is a checkpoint.
func (s *solver) resume() (resumed bool, err error) {
	if s.settings.Checkpoint == "" {
		return false, nil
	}
	path, spent := s.checkpointPath(), s.space.Products
	err = s.readCheckpoint(path)
	if resumed = err == nil; errors.Is(err, fs.ErrNotExist) {
		err = nil
	} else if err != nil {
		err = refuseCheckpoint(path, err)
	}
	if err == nil {
		if err = atomicfile.Check(path); err != nil {
			err = invalid("the checkpoint cannot be written: %w", err)
		}
	}
	if err := s.space.All(err); err != nil {
		return false, err
	}
	if resumed {
		s.resumedAt = s.space.Products
		s.space.Products += spent
	}
	if all := s.gather(float64(s.resumedAt)); slices.Min(all) != slices.Max(all) {
		return false, invalid("%w from %s.*: the ranks' files are missing or from different moments; they are untouched, so remove them all to start afresh",
			ErrCheckpoint, s.settings.Checkpoint)
	}
	if resumed && !s.lockedPairsHold() {
		return false, cmp.Or(s.space.Err(), refuseCheckpoint(path, errOtherOperator))
	}
	s.save, s.savedAt = s.writeCheckpoint, time.Now()
	if resumed && s.near != nil { // it may have come to seek more pairs than k
		if _, err := s.size(s.search.k); err != nil {
			return false, err
		}
	}
	return resumed, s.space.Err()
}

var errOtherOperator = errors.New("it was saved with another operator, mass matrix or constraints")

func refuseCheckpoint(path string, cause error) error {
	return invalid("%w from %s: %w; the file is untouched, so remove it or name another to start afresh", ErrCheckpoint, path, cause)
}

// lockedPairsHold spends one product on the sum of the locked vectors, which sees
// a change to the operator that is too local for its signature. The pairs of a
// transformed problem are verified again at the end in any case.
func (s *solver) lockedPairsHold() bool {
	space, locked := s.space, s.search.locked
	if len(locked) == 0 || space.Op != s.a || s.afford(1) != nil {
		return true
	}
	x, weights := space.NewList(3), dense.NewMatrix(len(locked), 2)
	defer space.Free(x...)
	allowed := math.Sqrt(float64(len(locked))) * roundingError * space.Op.Norm
	for i, p := range locked {
		weights.Rows[i][0], weights.Rows[i][1] = 1, space.Op.Sign*p.Value
		allowed += residualGrowth * p.Residual
	}
	space.Combine(x[:2], krylov.Vecs(locked), weights)
	space.Apply(x[2], x[0])
	space.Mix(x[2], x[1], x[1], 1, -1, 0)
	space.Project(x[2:], krylov.Vecs(s.constraints))
	return space.Norm(x[2]) <= max(allowed, s.search.tolerance())
}

func (s *solver) readCheckpoint(path string) error {
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = f.Close() }() // it is only read
	info, err := f.Stat()
	if err != nil {
		return err
	}
	var magic [len(checkpointMagic)]byte
	if _, err := f.ReadAt(magic[:], 0); err != nil || string(magic[:]) != checkpointMagic {
		return errors.New("it is not a checkpoint")
	}
	if err = archive.Read(f, info.Size(), s.describe); errors.Is(err, archive.ErrDamaged) {
		return fmt.Errorf("it is damaged: %w", err)
	}
	return err
}

// writeCheckpoint saves the state. A failure costs only the checkpoint, so the
// solve goes on.
func (s *solver) writeCheckpoint() {
	// No process replaces its file until all have written theirs.
	agreed := false
	err := atomicfile.Write(s.checkpointPath(), func(w io.Writer) error {
		agreed = true
		return s.space.All(archive.Write(w, s.describe))
	})
	if !agreed {
		err = s.space.All(err)
	}
	s.savedAt = time.Now()
	if err == nil {
		return
	}
	const prefix = "the checkpoint was not saved, and any earlier one is intact: "
	if !s.saveFailed {
		s.progress.Warnings = append(s.progress.Warnings, prefix+err.Error())
	}
	s.saveFailed = true
}

// describeProblem saves what identifies the problem, or compares it.
func (s *solver) describeProblem(a *archive.Archive) {
	magic, version := binary.LittleEndian.Uint64([]byte(checkpointMagic)), checkpointVersion
	a.Uint(&magic)
	if a.Int(&version); version != checkpointVersion {
		a.Fail(fmt.Errorf("it has format %d, which is newer than this program", version))
	}
	set, ranks := &s.settings, 1
	if set.Comm != nil {
		ranks = set.Comm.Size()
	}
	for _, field := range []struct {
		name  string
		value any
	}{
		{"the order", s.space.Order()}, {"complex", s.space.IsComplex()},
		{"the number of ranks", ranks}, {"the rank's rows", s.space.Len()},
		{"k", s.k}, {"which", set.Which}, {"σ", set.Sigma}, {"a mass matrix", set.Mass != nil},
		{"the method", set.Method}, {"the method's options", set.Method.Plan(s.k).Options},
		{"the tolerance", set.Tol}, {"the basis", set.Basis}, {"the seed", set.Seed}, {"assume-simple", set.AssumeSimple},
	} {
		now := fmt.Sprint(field.value)
		then := now
		if a.String(&then); then != now {
			a.Fail(fmt.Errorf("it was saved with other settings: %s was %s and is now %s", field.name, then, now))
		}
	}

	then := slices.Clone(s.signature)
	a.Array(then)
	for i, now := range s.signature {
		if scale := s.signature[i-i%signatureLength]; !(math.Abs(then[i]-now) <= signatureTol*scale) {
			a.Fail(errOtherOperator)
		}
	}
}
