package process

import (
	"bytes"
	"io"
	"regexp"
	"slices"
	"strings"
	"sync"
	"time"
)

const (
	// maxHandshake exceeds any handshake line, certificate included.
	maxHandshake = 8 << 10
	// tailLines and tailWidth keep the end of standard error to one screen.
	tailLines, tailWidth = 24, 400
	// crashLines is how much of a crash report is kept. Go names the cause first
	// and may then list every goroutine, which would push the cause out.
	crashLines = 14
	// crashTime is how long a crash report takes at most. A process that prints
	// after that has not crashed.
	crashTime = time.Second
)

var (
	// The handshake may follow a print that did not end its line.
	handshakeLine = regexp.MustCompile(`1\|\d+\|(unix|tcp)\|.*\n`)
	crashHeading  = regexp.MustCompile(`^(panic|fatal error|SIG[A-Z]+): `)
)

// sink lets several streams share a writer. It hides the writer's errors, so
// that the process is never blocked or ended by them.
type sink struct {
	mu sync.Mutex
	w  io.Writer
}

func (s *sink) Write(b []byte) (int, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.w != nil && len(b) > 0 {
		_, _ = s.w.Write(b)
	}
	return len(b), nil
}

// handshake picks the handshake line out of standard output, for its reader,
// and passes on all the rest.
type handshake struct {
	rest    io.Writer
	pending []byte
	done    bool
	ready   chan struct{} // closed once line is final
	line    string
	read    int
}

func newHandshake(rest io.Writer) *handshake {
	return &handshake{rest: rest, ready: make(chan struct{})}
}

func (h *handshake) Write(b []byte) (int, error) {
	if h.done {
		return h.rest.Write(b)
	}
	h.pending = append(h.pending, b...)
	if at := handshakeLine.FindIndex(h.pending); at != nil {
		h.line = string(h.pending[at[0]:at[1]])
		h.pending = slices.Delete(h.pending, at[0], at[1])
		h.end()
		return len(b), nil
	}
	cut := max(bytes.LastIndexByte(h.pending, '\n')+1, len(h.pending)-maxHandshake)
	_, _ = h.rest.Write(h.pending[:cut])
	h.pending = slices.Delete(h.pending, 0, cut)
	return len(b), nil
}

// end stops the search.
func (h *handshake) end() {
	if !h.done {
		h.done = true
		close(h.ready)
		_, _ = h.rest.Write(h.pending)
	}
}

func (h *handshake) Read(b []byte) (int, error) {
	<-h.ready
	if h.read == len(h.line) {
		return 0, io.EOF
	}
	n := copy(b, h.line[h.read:])
	h.read += n
	return n, nil
}

func (h *handshake) found() string {
	select {
	case <-h.ready:
		return strings.TrimSpace(h.line)
	default:
		return ""
	}
}

// tail remembers the last lines written to it.
type tail struct {
	mu      sync.Mutex
	kept    []string
	partial []byte
	crashed time.Time // when the last crash report began
	since   int       // lines of that report
}

func (t *tail) Write(b []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	for line := range bytes.Lines(b) {
		t.partial = append(t.partial, line[:min(len(line), tailWidth-len(t.partial))]...)
		if line[len(line)-1] == '\n' {
			t.add(strings.TrimRight(string(t.partial), "\r\n"))
			t.partial = t.partial[:0]
		}
	}
	return len(b), nil
}

func (t *tail) add(line string) {
	switch {
	case line == "":
		return
	case time.Since(t.crashed) < crashTime:
		if t.since++; t.since > crashLines {
			return
		}
	case crashHeading.MatchString(line):
		t.crashed, t.since = time.Now(), 1
	}
	t.kept = append(t.kept, line)
	t.kept = t.kept[max(0, len(t.kept)-tailLines):]
}

func (t *tail) lines() []string {
	t.mu.Lock()
	defer t.mu.Unlock()
	lines := slices.Clone(t.kept)
	if len(t.partial) > 0 {
		lines = append(lines, string(t.partial))
	}
	return lines
}
