package matfile

import (
	"bytes"
	"io"
	"os"

	"github.com/klauspost/compress/gzip"
)

// Read reads the matrix in a file, whose format it finds from the content.
// Entries that share a place are summed, and a triangle that the file leaves out
// is filled in. The matrix need not be square or symmetric: see
// [Matrix.Symmetrize]. Every error is an [*Error].
func Read(path string) (*Matrix, error) {
	return readShare(share{path: path, parts: 1})
}

// Decode is [Read] for a stream. The name is for messages.
func Decode(r io.Reader, name string) (*Matrix, error) {
	return decode(r, share{path: name, parts: 1})
}

func readShare(s share) (*Matrix, error) {
	f, err := os.Open(s.path)
	if err != nil {
		return nil, inFile(s.path, err)
	}
	defer f.Close() //nolint:errcheck // it was only read
	return decode(f, s)
}

type nodes struct{}

func decode(r io.Reader, s share) (*Matrix, error) {
	b, err := gather(r, s)
	if err != nil {
		return nil, inFile(s.path, err)
	}
	m, err := b.matrix(s.path)
	return m, inFile(s.path, err)
}

func gather(r io.Reader, s share) (*builder, error) {
	in, head, err := sniff(r)
	if err != nil {
		return nil, err
	}
	r = in
	if bytes.HasPrefix(head, []byte("\x1f\x8b")) {
		if r, err = gzip.NewReader(in); err != nil {
			return nil, err
		}
	}
	text, head, err := asText(r)
	if err != nil {
		return nil, err
	}
	if !isMarket(head) {
		return nil, missingBanner(1)
	}
	return readMarket(&lines{r: text}, s)
}
