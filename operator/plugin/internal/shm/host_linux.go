package shm

import (
	"errors"
	"fmt"
	"os"
	"sync"
	"sync/atomic"

	"golang.org/x/sys/unix"
)

// Host is the solver's end of the transport. Bequest, Watch and Close accept nil.
type Host struct {
	regions regions
	gone    atomic.Bool // the plugin has ended, or Close has begun
	lanes   []hostLane

	mu      sync.Mutex // for the fields below
	file    *os.File   // nil once closed
	end     uint64     // the file's size; offsets are never used twice
	control *Region    // the lanes' slots
	theirs  []*os.File // the plugin's ends of the pipes, until it has them

	calling           sync.Mutex
	requests, replies *os.File
	buffer            [requestSize]byte // a local one would escape in a build with the race detector
}

// NewHost makes the file, with slots for the given number of lanes, and the pipes.
func NewHost(lanes int) (*Host, error) {
	h := &Host{end: controlSize(lanes)}
	if err := h.open(lanes); err != nil {
		h.Close()
		return nil, err
	}
	return h, nil
}

func (h *Host) open(lanes int) error {
	fd, err := unix.MemfdCreate("lanczos", unix.MFD_CLOEXEC|unix.MFD_ALLOW_SEALING)
	if err != nil {
		return os.NewSyscallError("memfd_create", err)
	}
	h.file = os.NewFile(uintptr(fd), "shared memory")
	// A file that shrank would make the host's next access a bus error.
	_, err = unix.FcntlInt(uintptr(fd), unix.F_ADD_SEALS, unix.F_SEAL_SHRINK|unix.F_SEAL_SEAL)
	if err = errors.Join(err, h.file.Chmod(0o600), h.file.Truncate(int64(h.end))); err != nil {
		return err
	}
	if h.control, err = mapRegion(fd, 0, h.end); err != nil {
		return err
	}
	h.lanes = make([]hostLane, lanes)
	for i := range h.lanes {
		h.lanes[i].slot = slotOf(h.control, i)
	}
	r, w, err := blockingPipe()
	if err != nil {
		return err
	}
	h.theirs, h.requests = []*os.File{r}, w
	if r, w, err = blockingPipe(); err != nil {
		return err
	}
	h.theirs, h.replies = append(h.theirs, w), r
	return nil
}

// Bequest returns the files for the plugin to inherit, as descriptors from first
// on, and the environment variable that names them.
func (h *Host) Bequest(first int) (files []*os.File, variable string) {
	if h == nil {
		return nil, descriptorsVar + "="
	}
	return append([]*os.File{h.file}, h.theirs...), fmt.Sprintf("%s=%d,%d,%d", descriptorsVar, first, first+1, first+2)
}

// Watch is called once the plugin runs, with a channel that closes at its end.
func (h *Host) Watch(exited <-chan struct{}) {
	if h == nil {
		return
	}
	closeAll(h.theirs...)
	go func() {
		<-exited
		h.abandon()
	}()
}

// abandon fails every request, present and future.
func (h *Host) abandon() {
	h.gone.Store(true)
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.control != nil {
		for i := range h.lanes {
			futexWake(&h.lanes[i].slot.reply)
		}
	}
}

// Alloc returns a region of at least n zeros.
func (h *Host) Alloc(n int) (*Region, error) {
	size := regionSize(n)
	if total := machineMemory(); size > total {
		return nil, fmt.Errorf("the vectors need %d MiB and this machine has %d: use a smaller basis or problem", size>>20, total>>20)
	}
	region, err := h.extend(size)
	if err != nil {
		return nil, err
	}
	if eager(size) {
		region.populate()
	}
	h.regions.add(region)
	return region, nil
}

func (h *Host) extend(size uint64) (*Region, error) {
	h.mu.Lock()
	defer h.mu.Unlock()
	if h.file == nil {
		return nil, ErrGone
	}
	offset := roundUp(h.end, hugePage)
	if err := h.file.Truncate(int64(offset + size)); err != nil {
		return nil, fmt.Errorf("%w: check ulimit -f, or use the transport grpc", err)
	}
	h.end = offset + size
	return mapRegion(int(h.file.Fd()), offset, size)
}

// Free returns a region's pages to the system. It works after Close too.
func (h *Host) Free(region *Region) {
	if h.regions.remove(region.Offset) != nil {
		_ = unix.Madvise(region.bytes(), unix.MADV_REMOVE) // else they go with the last mapping
		region.unmap()
	}
}

// Locate returns the offset of v, or 0 if v is not within one region.
func (h *Host) Locate(v []float64) uint64 { return h.regions.locate(v) }

// Busy reports whether a lane waits for the plugin.
func (h *Host) Busy() bool {
	for i := range h.lanes {
		if !h.lanes[i].mu.TryLock() {
			return true
		}
		h.lanes[i].mu.Unlock()
	}
	return false
}

// Close fails all requests and releases everything but the regions.
func (h *Host) Close() {
	if h == nil {
		return
	}
	h.abandon()
	h.calling.Lock()
	defer h.calling.Unlock()
	h.mu.Lock()
	defer h.mu.Unlock()
	for i := range h.lanes {
		h.lanes[i].mu.Lock()
		h.lanes[i].slot = nil
		h.lanes[i].mu.Unlock()
	}
	if h.control != nil {
		h.control.unmap()
	}
	closeAll(append(h.theirs, h.file, h.requests, h.replies)...)
	h.control, h.file = nil, nil
}

// closeAll accepts files that are nil or closed.
func closeAll(files ...*os.File) {
	for _, f := range files {
		_ = f.Close()
	}
}
