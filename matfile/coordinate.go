package matfile

import (
	"bytes"
	"errors"
	"io"
	"runtime"
	"sync"
	"sync/atomic"
)

const (
	// chunkSize is the text that one worker parses at a time: enough to hide the
	// hand-over, and little enough to stay in its cache.
	chunkSize = 1 << 18
	// maxWorkers is about as many parsers as one reader can feed.
	maxWorkers = 8
)

// chunk is a run of whole lines of a coordinate file, and what came of them.
type chunk struct {
	text    []byte // ends in a line feed
	lines   int    // parsed without error
	found   int
	largest float64
	batches []batch
	err     error // about the line after those
}

// readCoordinates reads the body of a coordinate file and returns how many
// entries it has. This goroutine reads, and so inflates, while others parse.
func (h banner) readCoordinates(l *lines, b *builder, declared int) (int, error) {
	workers := min(runtime.GOMAXPROCS(0), maxWorkers)
	// Enough buffers that the reader need not wait for a worker to wake up.
	free := make(chan []byte, 4*workers)
	for range cap(free) {
		free <- nil
	}
	work := make(chan *chunk, cap(free))
	var (
		group  sync.WaitGroup
		found  atomic.Int64
		failed atomic.Bool
	)
	for range workers {
		group.Go(func() {
			own := *b
			for c := range work {
				h.parseChunk(c, &own)
				if found.Add(int64(c.found)) > int64(declared) {
					c.batches = nil // only the count matters now
				}
				if c.err != nil {
					failed.Store(true)
				}
				free <- c.text
				c.text = nil
			}
		})
	}
	var (
		chunks []*chunk
		err    error
	)
	for source := (chunker{r: l.r}); err == nil && !failed.Load(); {
		c := new(chunk)
		if c.text, err = source.next(<-free); len(c.text) > 0 {
			chunks = append(chunks, c)
			work <- c
		}
	}
	close(work)
	group.Wait()

	line := l.number + 1
	for _, c := range chunks {
		if line += c.lines; c.err != nil {
			return 0, &Error{Line: line, Err: c.err}
		}
		b.seen += c.found
		b.largest = max(b.largest, c.largest)
		b.batches = append(b.batches, c.batches...)
	}
	if errors.Is(err, errLongLine) {
		return 0, longLine(line)
	}
	if !errors.Is(err, io.EOF) {
		return 0, err
	}
	return b.seen, nil
}

// parseChunk parses c with a builder of the worker's own.
func (h banner) parseChunk(c *chunk, b *builder) {
	b.seen, b.batches = 0, nil
	powers := powersOfTen()
	var word [][]byte
	for text := c.text; len(text) > 0; c.lines++ {
		i, j, v, end := h.scanEntry(text, powers)
		if end != declined {
			c.err = b.add(i-1, j-1, v)
		} else {
			end = bytes.IndexByte(text, '\n')
			if word = words(word[:0], text[:end], marketComments); len(word) > 0 {
				c.err = h.parseEntry(word, b)
			}
		}
		if c.err != nil {
			return
		}
		text = text[end+1:]
	}
	b.flush()
	c.found, c.largest, c.batches = b.seen, b.largest, b.batches
}

// scanEntry is the fast path for the usual line. It returns the place of the
// line feed, which text must have, or declined.
func (h banner) scanEntry(text []byte, powers *powerTable) (i, j int, v complex128, end int) {
	if i, end = scanIndex(text, skipBlanks(text, 0)); end == declined {
		return 0, 0, 0, declined
	}
	if j, end = scanIndex(text, skipBlanks(text, end)); end == declined {
		return 0, 0, 0, declined
	}
	parts := [2]float64{1, 0}
	for k := range h.values {
		at := skipBlanks(text, end)
		if at == end {
			return 0, 0, 0, declined
		}
		if parts[k], end = scanFloat(text, at, powers); end == declined {
			return 0, 0, 0, declined
		}
	}
	if end = skipBlanks(text, end); text[end] != '\n' {
		return 0, 0, 0, declined
	}
	return i, j, complex(parts[0], parts[1]), end
}

func skipBlanks(text []byte, at int) int {
	for text[at] == ' ' || text[at] == '\t' || text[at] == '\r' {
		at++
	}
	return at
}

// parseEntry takes every line that scanEntry declines, and finds what is wrong.
func (h banner) parseEntry(word [][]byte, b *builder) error {
	if err := h.checkCount(word); err != nil {
		return err
	}
	i, err := parseInt(word[0])
	if err != nil {
		return err
	}
	j, err := parseInt(word[1])
	if err != nil {
		return err
	}
	v, err := h.value(word[2:])
	if err != nil {
		return err
	}
	return b.add(i-1, j-1, v)
}

var errLongLine = errors.New("line too long")

// chunker cuts a text at line breaks.
type chunker struct {
	r    io.Reader
	rest []byte // the start of the next line
}

// next returns some whole lines, in buf if that is large enough. The last of
// them come with [io.EOF].
func (c *chunker) next(buf []byte) ([]byte, error) {
	if size := max(chunkSize, min(2*len(c.rest), maxLine+1)); cap(buf) < size {
		buf = make([]byte, size)
	}
	buf = buf[:cap(buf)]
	n := copy(buf, c.rest)
	// Not io.ReadFull, which reports a short text as gzip reports a broken one.
	for n < len(buf) {
		more, err := c.r.Read(buf[n:])
		if n += more; errors.Is(err, io.EOF) {
			return append(buf[:n], '\n'), io.EOF
		} else if err != nil {
			return nil, err
		}
	}
	end := bytes.LastIndexByte(buf, '\n') + 1
	if c.rest = append(c.rest[:0], buf[end:]...); len(c.rest) > maxLine {
		return nil, errLongLine
	}
	if end == 0 {
		return c.next(buf)
	}
	return buf[:end], nil
}
