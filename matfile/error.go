package matfile

import (
	"archive/tar"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"slices"
	"strconv"
	"unicode/utf8"

	"github.com/klauspost/compress/flate"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zip"
	"github.com/klauspost/compress/zlib"
)

// Error reports bad input: a file that cannot be read, is broken or ambiguous,
// or holds a matrix that is unfit for what was asked.
type Error struct {
	File string // empty for a matrix that came from no file
	Line int    // counted from 1; 0 if no one line is at fault
	Err  error  // the cause
}

func (e *Error) Error() string {
	text := e.Err.Error()
	if e.Line > 0 {
		text = fmt.Sprintf("line %d: %s", e.Line, text)
	}
	if e.File != "" {
		text = e.File + ": " + text
	}
	return text
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

// atLine returns an error whose file [inFile] fills in.
func atLine(line int, format string, args ...any) error {
	return &Error{Line: line, Err: fmt.Errorf(format, args...)}
}

// inFile makes err an [*Error] that names a file, unless it is nil or names one.
func inFile(name string, err error) error {
	if err == nil {
		return nil
	}
	if e, ok := errors.AsType[*Error](err); ok {
		if e.File == "" {
			e.File = name
		}
		return e
	}
	if e, ok := errors.AsType[*fs.PathError](err); ok {
		err = e.Err // its text would repeat the name
	}
	if errors.Is(err, io.ErrUnexpectedEOF) || errors.Is(err, io.EOF) {
		err = fmt.Errorf("the file is cut short; copy or save it again (%w)", io.ErrUnexpectedEOF)
	} else if damaged(err) {
		err = fmt.Errorf("the file is damaged; copy or save it again (%w)", err)
	}
	return &Error{File: name, Err: err}
}

// damaged reports whether err comes from unpacking.
func damaged(err error) bool {
	if _, ok := errors.AsType[flate.CorruptInputError](err); ok {
		return true
	}
	unpacking := []error{gzip.ErrChecksum, gzip.ErrHeader, zlib.ErrChecksum, zlib.ErrHeader, zip.ErrChecksum, zip.ErrFormat, tar.ErrHeader}
	return slices.ContainsFunc(unpacking, func(target error) bool { return errors.Is(err, target) })
}

// maxQuoted keeps a message that quotes the input on about one line.
const maxQuoted = 60

// quote shows a piece of the input, safely for a terminal.
func quote[T string | []byte](text T) string {
	if utf8.RuneCountInString(string(text)) > maxQuoted {
		return fmt.Sprintf("%.*q…", maxQuoted, text)
	}
	return strconv.Quote(string(text))
}
