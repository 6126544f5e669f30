package matfile

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"compress/gzip"
	"compress/zlib"
	"encoding/binary"
	"fmt"
	"io"
	"slices"
	"strings"
)

// This file writes small files of the binary formats, independently of the readers.

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func closed(w io.Closer, out *bytes.Buffer) string {
	must(0, w.Close())
	return out.String()
}

func raw(order binary.ByteOrder, data any) string {
	return string(must(binary.Append(nil, order, data)))
}

func gzipped(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	must(io.WriteString(w, text))
	return closed(w, &out)
}

// tarred takes names and contents in turn, as zipped does.
func tarred(members ...string) string {
	var out bytes.Buffer
	w := tar.NewWriter(&out)
	for m := range slices.Chunk(members, 2) {
		must(0, w.WriteHeader(&tar.Header{Name: m[0], Size: int64(len(m[1]))}))
		must(io.WriteString(w, m[1]))
	}
	return closed(w, &out)
}

func zipped(members ...string) string {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for m := range slices.Chunk(members, 2) {
		must(io.WriteString(must(w.CreateHeader(&zip.FileHeader{Name: m[0] + ".npy"})), m[1]))
	}
	return closed(w, &out)
}

func npy(descr, shape string, data any) string {
	var order binary.ByteOrder = binary.LittleEndian
	if descr[0] == '>' {
		order = binary.BigEndian
	}
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': False, 'shape': (%s), }\n", descr, shape)
	return "\x93NUMPY\x01\x00" + raw(binary.LittleEndian, uint16(len(header))) + header + raw(order, data)
}

func byColumns(file string) string { return strings.Replace(file, "False", "True ", 1) }

func ints(v ...int32) string     { return npy("<i4", fmt.Sprint(len(v), ","), v) }
func floats(v ...float64) string { return npy("<f8", fmt.Sprint(len(v), ","), v) }

func sparseNpz(format string, members ...string) string {
	return zipped(append(members, "format", npy("|S3", "", []byte(format)), "shape", ints(2, 2))...)
}

// matWriter writes the elements of a MATLAB file.
type matWriter struct{ order binary.ByteOrder }

var matlab = matWriter{binary.LittleEndian}

func (w matWriter) file(variables ...string) string {
	return fmt.Sprintf("%-124s", "MATLAB 5.0 MAT-file") + raw(w.order, []uint16{0x0100, 'M'<<8 | 'I'}) + strings.Join(variables, "")
}

func (w matWriter) element(kind uint32, data any) string {
	body := raw(w.order, data)
	if n := len(body); n > 0 && n <= 4 {
		return raw(w.order, uint32(n)<<16|kind) + body + strings.Repeat("\x00", 4-n)
	}
	return raw(w.order, []uint32{kind, uint32(len(body))}) + body + strings.Repeat("\x00", -len(body)&7)
}

func (w matWriter) array(name string, flags uint32, rows, cols int32, parts ...string) string {
	head := w.element(6, []uint32{flags, 0}) + w.element(5, []int32{rows, cols}) + w.element(1, []byte(name))
	return w.element(miMatrix, []byte(head+strings.Join(parts, "")))
}

func (w matWriter) dense(name string, n int32, values ...float64) string {
	return w.array(name, 6, n, int32(len(values))/n, w.element(9, values))
}

func (w matWriter) sparse(name string, rows, pointers []int32, values ...float64) string {
	return w.array(name, mxSparse, 2, 2, w.element(5, rows), w.element(5, pointers), w.element(9, values))
}

func (w matWriter) compressed(variable string) string {
	var out bytes.Buffer
	z := zlib.NewWriter(&out)
	must(io.WriteString(z, variable))
	body := closed(z, &out)
	return raw(w.order, []uint32{miCompressed, uint32(len(body))}) + body
}

func boeing(kind string, entries int, formats, body string) string {
	return fmt.Sprintf("%-72sKEY\n 3 1 1 1\n%-14s 2 2 %d 0\n%s\n%s\n", "A title", kind, entries, formats, strings.ReplaceAll(body, "|", "\n"))
}
