package problem

import (
	"archive/zip"
	"encoding/binary"
	"fmt"
	"io"
	"slices"

	"github.com/lanczos/lanczos/internal/atomicfile"
	"github.com/lanczos/lanczos/matfile"
)

// npyHeader is the length of the text that describes an array, so that its data begin at
// byte 128.
const npyHeader = 118

func readMatrix(path string) (*Matrix, error) {
	file, err := matfile.Read(path)
	if err != nil {
		return nil, err
	}
	return &Matrix{convert[int32](file.RowPtr), file.ColIdx, file.Values, file.Imag}, nil
}

func convert[To, From int | int32 | int64](x []From) []To {
	y := make([]To, len(x))
	for i, value := range x {
		y[i] = To(value)
	}
	return y
}

// Write writes the matrix as scipy.sparse.save_npz does, without compression. Every release
// of lcrun reads that quickly, and so do the peers.
func (m *Matrix) Write(path string) error {
	entryType, entries := "<f8", m.values
	if m.imag != nil {
		entryType, entries = "<c16", make([]float64, 0, 2*len(m.values))
		for p, re := range m.values {
			entries = append(entries, re, m.imag[p])
		}
	}
	length := func(n int) string { return fmt.Sprintf("(%d,)", n) }
	return atomicfile.Write(path, func(w io.Writer) error {
		archive := zip.NewWriter(w)
		for _, array := range []struct {
			name, kind, shape string
			data              any
		}{
			{"format", "|S3", "()", []byte("csr")},
			{"shape", "<i4", length(2), slices.Repeat([]int32{int32(m.Order())}, 2)},
			{"indptr", "<i4", length(len(m.rowPtr)), m.rowPtr},
			{"indices", "<i4", length(len(m.columns)), m.columns},
			{"data", entryType, length(len(m.values)), entries},
		} {
			member, err := archive.CreateHeader(&zip.FileHeader{Name: array.name + ".npy"})
			if err != nil {
				return err
			}
			header := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': %s, }", array.kind, array.shape)
			if _, err := io.WriteString(member, fmt.Sprintf("\x93NUMPY\x01\x00%c\x00%-*s\n", npyHeader, npyHeader-1, header)); err != nil {
				return err
			}
			if err := binary.Write(member, binary.LittleEndian, array.data); err != nil {
				return err
			}
		}
		return archive.Close()
	})
}
