package console

import (
	"bytes"
	"fmt"
	"strings"
	"sync"
	"time"
)

const (
	// A plugin may print burstLines at once and linesPerSecond after that, which is
	// more than anyone reads and too few to fill a disk or slow the solve.
	burstLines, linesPerSecond = 500, 20
	// maxLine is the number of bytes kept of a line.
	maxLine = 1000
)

// Relay passes a plugin's output to a console, line by line under the plugin's
// name, and thins out a flood.
type Relay struct {
	con  *Console
	name string

	mu      sync.Mutex
	began   time.Time
	line    []byte
	printed int
	dropped int
}

// Relay returns a writer for the output of the plugin with a name.
func (c *Console) Relay(name string) *Relay { return &Relay{con: c, name: name, began: time.Now()} }

// Write implements io.Writer, and never fails.
func (r *Relay) Write(b []byte) (int, error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	allowed := burstLines + int(linesPerSecond*time.Since(r.began).Seconds())
	for piece := range bytes.Lines(b) {
		r.line = append(r.line, piece[:min(len(piece), maxLine-len(r.line))]...)
		if piece[len(piece)-1] == '\n' {
			r.endLine(r.printed < allowed)
		}
	}
	return len(b), nil
}

// Flush prints a last line that has no end, and the number of lines left out.
func (r *Relay) Flush() {
	r.mu.Lock()
	defer r.mu.Unlock()
	if len(r.line) > 0 {
		r.endLine(true)
	}
	if r.dropped > 0 {
		r.con.Note(fmt.Sprintf("%s printed too fast, and %d of its lines were left out", r.name, r.dropped))
		r.dropped = 0
	}
}

func (r *Relay) endLine(show bool) {
	if show {
		r.con.print("[" + r.name + "] " + strings.TrimRight(string(r.line), "\r\n"))
		r.printed++
	} else {
		r.dropped++
	}
	r.line = r.line[:0]
}
