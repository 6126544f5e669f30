package main

import (
	"context"
	"fmt"
	"os"
	"path/filepath"

	"github.com/lanczos/lanczos/matfile"
	"github.com/lanczos/lanczos/operator/sparse"
)

// extensions are those under which the SuiteSparse collection offers a matrix,
// packed or unpacked, in the order of preference.
var extensions = []string{".mtx", ".mtx.gz", ".tar.gz", ".tgz", ".tar", ".rb", ".rb.gz", ".rsa", ".rsa.gz", ".mat"}

// findMatrix returns the file of a matrix, which lies in the folder itself or in
// the subfolder that the collection's archive unpacks to.
func findMatrix(folder, name string) (string, error) {
	if folder == "" {
		return "", fmt.Errorf("%s is absent: name its folder with -matrices", name)
	}
	for _, dir := range []string{folder, filepath.Join(folder, name)} {
		for _, extension := range extensions {
			path := filepath.Join(dir, name+extension)
			if _, err := os.Lstat(path); err == nil {
				return path, nil
			}
		}
	}
	return "", fmt.Errorf("%s is absent: put %[1]s.mtx, %[1]s.tar.gz or %[1]s.mat in %[2]s", name, folder)
}

// collected returns the problem of a matrix from the collection. If it is absent,
// it says so and returns nil.
func (l *lab) collected(ctx context.Context, name string, k int) (*problem, error) {
	path, err := findMatrix(l.matrices, name)
	if err != nil {
		l.log.Printf("skipped: %v", err)
		return nil, nil
	}
	op, err := l.readOperator(path)
	if err != nil {
		return nil, fmt.Errorf("%w; replace the file with the collection's %s, or remove it", err, name)
	}
	return l.newProblem(ctx, name, op, k)
}

func (l *lab) readOperator(path string) (*sparse.Matrix, error) {
	a, err := matfile.Read(path)
	if err != nil {
		return nil, err
	}
	if err := a.Symmetrize(); err != nil {
		return nil, err
	}
	for _, warning := range a.Warnings {
		l.log.Printf("warning: %s: %s", path, warning)
	}
	if a.Imag != nil {
		return nil, fmt.Errorf("%s: the matrix is complex", path)
	}
	return sparse.New(sparse.CSR{N: a.Rows, RowPtr: a.RowPtr, ColIdx: a.ColIdx, Values: a.Values})
}
