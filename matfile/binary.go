package matfile

import (
	"encoding/binary"
	"fmt"
	"io"
	"math"
)

// numberType is a binary number in NumPy's terms.
type numberType struct {
	kind  byte // 'i' signed, 'u' unsigned, 'f' real, 'c' complex
	size  int  // in bytes
	order binary.ByteOrder
}

func (t numberType) value(b []byte) complex128 {
	if t.kind == 'c' {
		part := numberType{'f', t.size / 2, t.order}
		return complex(real(part.value(b)), real(part.value(b[part.size:])))
	}
	var word uint64
	switch t.size {
	case 1:
		word = uint64(b[0])
	case 2:
		word = uint64(t.order.Uint16(b))
	case 4:
		word = uint64(t.order.Uint32(b))
	default:
		word = t.order.Uint64(b)
	}
	switch unused := 64 - 8*t.size; {
	case t.kind == 'u':
		return complex(float64(word), 0)
	case t.kind == 'i':
		return complex(float64(int64(word<<unused)>>unused), 0)
	case t.size == 4:
		return complex(float64(math.Float32frombits(uint32(word))), 0)
	default:
		return complex(math.Float64frombits(word), 0)
	}
}

// numbersPerRead makes the cost of a read small beside that of its numbers.
const numbersPerRead = 1 << 12

// numbers is a stream of binary numbers. After an error it gives zeros, so a
// loop may check err once for each round.
type numbers struct {
	numberType
	r      io.Reader
	count  int // as declared
	unread int // of those, not yet in buf
	buf    []byte
	at     int
	err    error
}

func newNumbers(r io.Reader, t numberType, count int) *numbers {
	return &numbers{numberType: t, r: r, count: count, unread: count}
}

func (s *numbers) next() complex128 {
	if s.at == len(s.buf) && !s.fill() {
		return 0
	}
	s.at += s.size
	return s.value(s.buf[s.at-s.size:])
}

func (s *numbers) fill() bool {
	if s.err == nil && s.unread == 0 {
		s.err = fmt.Errorf("an array has %d numbers, which is too few for the matrix", s.count)
	}
	if s.err != nil {
		return false
	}
	n := min(s.unread, numbersPerRead)
	if s.buf == nil {
		s.buf = make([]byte, n*s.size)
	}
	s.buf, s.unread, s.at = s.buf[:n*s.size], s.unread-n, 0
	if _, s.err = io.ReadFull(s.r, s.buf); s.err != nil {
		s.buf = s.buf[:0]
	}
	return s.err == nil
}

// index returns the next number, which must be whole.
func (s *numbers) index() int {
	v := real(s.next())
	if v != math.Trunc(v) || math.Abs(v) >= maxExact {
		s.err = fmt.Errorf("%v is not valid as a size or an index", v)
		return 0
	}
	return int(v)
}

// firstError returns the first error of some streams.
func firstError(streams ...*numbers) error {
	for _, s := range streams {
		if s.err != nil {
			return s.err
		}
	}
	return nil
}

// eachCompressed walks the pointers of a compressed format, which start at base
// and must not decrease or exceed limit entries. It visits each entry p of each
// row, or column, of n.
func eachCompressed(n, base, limit int, pointer func() (int, error), visit func(major, p int) error) error {
	p, err := pointer()
	if err == nil && p != base {
		err = fmt.Errorf("the first row or column pointer is %d, and must be %d", p, base)
	}
	for major := 0; major < n && err == nil; major++ {
		var end int
		if end, err = pointer(); err == nil && (end < p || end-base > limit) {
			err = fmt.Errorf("a row or column pointer is %d, and must be from %d to %d", end, p, limit+base)
		}
		for ; p < end && err == nil; p++ {
			err = visit(major, p-base)
		}
	}
	return err
}

// each returns the elements of a slice one by one, for [eachCompressed].
func each(pointers []int) func() (int, error) {
	return func() (p int, _ error) {
		p, pointers = pointers[0], pointers[1:]
		return p, nil
	}
}

// indexList holds indices until their values come, in pieces for the reason
// given at batchSize.
type indexList [][]int32

func (l *indexList) add(i int) {
	if n := len(*l); n == 0 || len((*l)[n-1]) == batchSize {
		*l = append(*l, make([]int32, 0, batchSize))
	}
	last := &(*l)[len(*l)-1]
	*last = append(*last, int32(max(-1, min(i, maxOrder)))) // out of range stays so
}

func (l indexList) at(p int) int { return int(l[p/batchSize][p%batchSize]) }
