package matfile

import (
	"bufio"
	"errors"
	"fmt"
	"io"
	"os"
)

// ReadArray fills dst with the values first, first+1, … of a real .npy array of any
// number of dimensions, plain or gzipped, and returns its shape. The values are
// finite, and the last index runs fastest whichever order the file has. The part of
// dst beyond the array's end is left alone, so check the shape.
//
// It holds no other values, and of a plain file in C order it reads no others.
// Every error is an [*Error].
func ReadArray(dst []float64, path string, first int) (shape []int, err error) {
	if first < 0 {
		return nil, inFile(path, fmt.Errorf("there is no value %d: they count from 0", first))
	}
	read := func(r io.Reader) error {
		a, err := openNpy(r)
		if err != nil {
			return err
		}
		shape = a.shape
		return a.readRange(dst, first)
	}
	if f := openPlainNpy(path); f != nil {
		defer f.Close() //nolint:errcheck // it is only read
		err = inFile(path, read(f))
	} else {
		err = withFile(path, func(r *bufio.Reader, _ []byte) error { return read(r) })
	}
	if err != nil {
		return nil, err
	}
	return shape, nil
}

// openPlainNpy returns nil unless path is a regular file that is not compressed.
func openPlainNpy(path string) *os.File {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil
	}
	f, err := os.Open(path)
	if err != nil {
		return nil
	}
	var magic [len(npyMagic)]byte
	if _, err := f.ReadAt(magic[:], 0); err != nil || string(magic[:]) != npyMagic {
		_ = f.Close() // it was only read
		return nil
	}
	return f
}

func (a *npyArray) readRange(dst []float64, first int) error {
	if a.kind == 'c' {
		return errors.New("the array is complex, and a real one is needed; save its real part")
	}
	lo, hi := 0, a.count
	if file, ok := a.r.(io.Seeker); ok && !a.fortran {
		lo = min(first, a.count)
		hi = min(lo+len(dst), a.count)
		if _, err := file.Seek(int64(lo*a.size), io.SeekCurrent); err != nil {
			return err
		}
		a.unread = hi - lo
	}
	for p := lo; p < hi; p++ {
		v, err := a.nextFinite(p)
		if err != nil {
			return err
		}
		if at := a.place(p) - first; at >= 0 && at < len(dst) {
			dst[at] = real(v)
		}
	}
	return nil
}
