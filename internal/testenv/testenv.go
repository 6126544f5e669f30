// Package testenv holds what the tests of several packages share: the way to the
// public matrices, and a record of what a process prints.
package testenv

import (
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

// Path returns a path under the folder that LANCZOS_TESTDATA names, and skips
// the test if that variable is not set.
func Path(tb testing.TB, elem ...string) string {
	tb.Helper()
	root := os.Getenv("LANCZOS_TESTDATA")
	if root == "" {
		tb.Skip("LANCZOS_TESTDATA is not set")
	}
	return filepath.Join(root, filepath.Join(elem...))
}

// Reference is a row of matrices/REFERENCE.tsv.
type Reference struct {
	Matrix string
	Mass   string // "-" for a standard problem
	Which  string // "smallest" or "largest"
	Values []float64
}

// References returns every row of matrices/REFERENCE.tsv.
func References(tb testing.TB) []Reference {
	tb.Helper()
	text, err := os.ReadFile(Path(tb, "matrices", "REFERENCE.tsv"))
	if err != nil {
		tb.Fatal(err)
	}
	var rows []Reference
	for _, line := range strings.Split(strings.TrimSpace(string(text)), "\n")[1:] {
		cells := strings.Split(line, "\t")
		row := Reference{Matrix: cells[0], Mass: cells[1], Which: cells[2]}
		for _, word := range strings.Fields(cells[4]) {
			v, err := strconv.ParseFloat(word, 64)
			if err != nil {
				tb.Fatal(err)
			}
			row.Values = append(row.Values, v)
		}
		rows = append(rows, row)
	}
	return rows
}

// Eigenvalues returns the reference values of a standard problem, most wanted
// first.
func Eigenvalues(tb testing.TB, matrix, which string) []float64 {
	tb.Helper()
	for _, row := range References(tb) {
		if row.Matrix == matrix && row.Mass == "-" && row.Which == which {
			return row.Values
		}
	}
	tb.Fatalf("no reference for the %s eigenvalues of %s", which, matrix)
	return nil
}
