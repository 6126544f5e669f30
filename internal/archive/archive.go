// Package archive encodes the solver's state.
//
// One function describes a type in both directions: it passes the address of
// each field to an Archive, which writes the field or reads into it. Every field
// is a run of 8-byte little-endian words, a list begins with its length, and the
// file ends with the CRC-32C of all that went before.
package archive

import (
	"bufio"
	"encoding/binary"
	"errors"
	"hash"
	"hash/crc32"
	"io"
	"math"
	"slices"
)

// ErrDamaged means that the content is not what was written.
var ErrDamaged = errors.New("its checksum or its structure is wrong")

const (
	wordSize   = 8
	chunkWords = 1 << 13
)

// Archive reads or writes fields. After an error it does nothing, and reads
// zeros.
type Archive struct {
	w    *bufio.Writer
	r    io.Reader
	sum  hash.Hash32
	left int64 // words not yet read, which limits the length of any list
	buf  [chunkWords * wordSize]byte
	err  error
}

func newSum() hash.Hash32 { return crc32.New(crc32.MakeTable(crc32.Castagnoli)) }

// Write writes the fields that describe names, and their checksum.
func Write(w io.Writer, describe func(*Archive)) error {
	a := &Archive{w: bufio.NewWriter(w), sum: newSum()}
	describe(a)
	sum := uint64(a.sum.Sum32())
	a.Uint(&sum)
	return errors.Join(a.err, a.w.Flush())
}

// Read verifies the checksum of the size bytes of r, and then reads the fields
// that describe names, which must be all of them.
func Read(r io.ReaderAt, size int64, describe func(*Archive)) error {
	body := size - wordSize
	if body < 0 || size%wordSize != 0 {
		return ErrDamaged
	}
	sum := newSum()
	var want [wordSize]byte
	if _, err := io.Copy(sum, io.NewSectionReader(r, 0, body)); err != nil {
		return err
	}
	if _, err := r.ReadAt(want[:], body); err != nil {
		return err
	}
	if binary.LittleEndian.Uint64(want[:]) != uint64(sum.Sum32()) {
		return ErrDamaged
	}
	a := &Archive{r: bufio.NewReader(io.NewSectionReader(r, 0, body)), left: body / wordSize}
	describe(a)
	a.Require(a.left == 0)
	return a.err
}

// Reading reports whether fields are being read.
func (a *Archive) Reading() bool { return a.r != nil }

// Fail stops the archive with an error, unless it has one already.
func (a *Archive) Fail(err error) {
	if a.err == nil {
		a.err = err
	}
}

// Failed reports whether the archive has stopped.
func (a *Archive) Failed() bool { return a.err != nil }

// Require fails unless what was read makes sense.
func (a *Archive) Require(ok bool) {
	if !ok {
		a.Fail(ErrDamaged)
	}
}

// transfer moves the first words of buf.
func (a *Archive) transfer(words int) {
	b := a.buf[:words*wordSize]
	if !a.Reading() {
		if a.err == nil {
			_, a.err = io.MultiWriter(a.w, a.sum).Write(b)
		}
		return
	}
	a.left -= int64(words)
	if a.Require(a.left >= 0); a.err == nil {
		_, a.err = io.ReadFull(a.r, b)
	}
	if a.err != nil {
		clear(b)
	}
}

// Uint transfers a word.
func (a *Archive) Uint(x *uint64) {
	binary.LittleEndian.PutUint64(a.buf[:], *x)
	a.transfer(1)
	*x = binary.LittleEndian.Uint64(a.buf[:])
}

// Int transfers integers.
func (a *Archive) Int(xs ...*int) {
	for _, x := range xs {
		word := uint64(*x)
		a.Uint(&word)
		*x = int(word)
	}
}

// Bool transfers truth values, as 0 and 1.
func (a *Archive) Bool(xs ...*bool) {
	for _, x := range xs {
		var word uint64
		if *x {
			word = 1
		}
		a.Uint(&word)
		*x = word != 0
	}
}

// Float transfers numbers.
func (a *Archive) Float(xs ...*float64) {
	for _, x := range xs {
		word := math.Float64bits(*x)
		a.Uint(&word)
		*x = math.Float64frombits(word)
	}
}

// Array transfers numbers whose count both sides know.
func (a *Archive) Array(x []float64) {
	for chunk := range slices.Chunk(x, chunkWords) {
		if a.Reading() {
			a.transfer(len(chunk))
			for i := range chunk {
				chunk[i] = math.Float64frombits(binary.LittleEndian.Uint64(a.buf[i*wordSize:]))
			}
			continue
		}
		for i, v := range chunk {
			binary.LittleEndian.PutUint64(a.buf[i*wordSize:], math.Float64bits(v))
		}
		a.transfer(len(chunk))
	}
}

// Floats transfers lists of numbers.
func (a *Archive) Floats(lists ...*[]float64) {
	for _, x := range lists {
		List(a, x, func(v *float64) { a.Float(v) })
	}
}

// String transfers text, as a list of its bytes.
func (a *Archive) String(s *string) {
	text := []byte(*s)
	List(a, &text, func(b *byte) {
		word := uint64(*b)
		a.Uint(&word)
		*b = byte(word)
	})
	*s = string(text)
}

// List transfers a length, and then each element by the given function.
func List[T any](a *Archive, list *[]T, element func(*T)) {
	n := len(*list)
	if a.Int(&n); a.Reading() {
		a.Require(0 <= n && int64(n) <= a.left)
		*list = nil
	}
	for i := 0; i < n && a.err == nil; i++ {
		if a.Reading() {
			*list = append(*list, *new(T))
		}
		element(&(*list)[i])
	}
}

// Optional transfers whether a value is there, and then the value by the given
// function.
func Optional[T any](a *Archive, value **T, describe func(*T)) {
	present := *value != nil
	if a.Bool(&present); !present {
		return
	}
	if a.Reading() {
		*value = new(T)
	}
	describe(*value)
}
