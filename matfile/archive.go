package matfile

import (
	"archive/tar"
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"regexp"
	"strings"

	"github.com/klauspost/compress/gzip"
)

const (
	gzipMagic = "\x1f\x8b"
	zipMagic  = "PK\x03\x04"
	// maxNesting allows a gzipped matrix in a tar archive that a download gzipped
	// twice, and stops an archive that contains itself.
	maxNesting = 3
	// inflateBuffer makes the system calls cheap beside the inflating.
	inflateBuffer = 1 << 16
)

// inflate gives read the content of r, inflated if it is gzipped, and its first
// bytes. It then reads to the end, where the checksum is.
func inflate(r io.Reader, read func(in *bufio.Reader, head []byte, compressed bool) error) error {
	in, head, err := sniff(r)
	if err != nil {
		return err
	}
	if !bytes.HasPrefix(head, []byte(gzipMagic)) {
		return read(in, head, false)
	}
	z, err := gzip.NewReader(bufio.NewReaderSize(in, inflateBuffer))
	if err == nil {
		in, head, err = sniff(z)
	}
	if err == nil {
		err = read(in, head, true)
	}
	if err == nil {
		err = drain(in)
	}
	return err
}

// withFile is [inflate] for a path, and returns an [*Error].
func withFile(name string, read func(in *bufio.Reader, head []byte) error) error {
	f, err := os.Open(name)
	if err != nil {
		return inFile(name, err)
	}
	defer f.Close() //nolint:errcheck // it was only read
	return inFile(name, inflate(f, func(in *bufio.Reader, head []byte, _ bool) error { return read(in, head) }))
}

// drain reads to the end, so that a decompressor checks its sum.
func drain(r io.Reader) error {
	_, err := io.Copy(io.Discard, r)
	return err
}

// readZip reads the archive in place if source is a regular file, and otherwise
// from a copy of the stream.
func readZip(source, stream io.Reader, s share) (*builder, error) {
	if f, ok := source.(*os.File); ok {
		if info, err := f.Stat(); err == nil && info.Mode().IsRegular() {
			return readNpz(f, info.Size(), s)
		}
	}
	data, err := io.ReadAll(stream)
	if err != nil {
		return nil, err
	}
	return readNpz(bytes.NewReader(data), int64(len(data)), s)
}

// isTar finds the magic word, and the zeros that pad the name and no text has.
func isTar(head []byte) bool {
	const magicAt = 257
	return len(head) > magicAt && bytes.HasPrefix(head[magicAt:], []byte("ustar")) && bytes.IndexByte(head[:magicAt], 0) >= 0
}

// notAMatrix matches the names of the other files that come in an archive.
var notAMatrix = regexp.MustCompile(`(?i)^(\.|readme|licen[cs]e)|\.(md|html|pdf|png|jpg|gif)$`)

// readTar reads the member that is asked for; or the one named after its folder,
// as in the SuiteSparse collection; or the only one.
func readTar(r io.Reader, s share, depth int) (*builder, error) {
	var (
		archive  = tar.NewReader(r)
		names    []string
		first    *builder
		firstErr error
	)
	for {
		header, err := archive.Next()
		if errors.Is(err, io.EOF) {
			break
		} else if err != nil {
			return nil, err
		}
		base := path.Base(header.Name)
		if header.Typeflag != tar.TypeReg || notAMatrix.MatchString(base) {
			continue
		}
		names = append(names, base)
		stem := strings.TrimSuffix(base, ".gz")
		stem = strings.TrimSuffix(stem, path.Ext(stem))
		chosen := s.member == base || s.member == header.Name ||
			s.member == "" && stem == path.Base(path.Dir(header.Name)) && path.Ext(base) != ".txt"
		if !chosen && (len(names) > 1 || s.member != "") {
			first = nil
			continue
		}
		inner := s
		inner.path, inner.member = header.Name, ""
		first, firstErr = gather(archive, inner, depth+1)
		if firstErr = inFile(fmt.Sprintf("%s:%s", s.path, strings.Trim(quote(base), `"`)), firstErr); chosen {
			return first, firstErr
		}
	}
	switch {
	case len(names) == 0:
		return nil, errors.New("the tar archive holds no matrix file")
	case len(names) > 1 || s.member != "":
		return nil, chooseOne(s, names)
	}
	return first, firstErr
}
