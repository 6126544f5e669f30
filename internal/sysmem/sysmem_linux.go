package sysmem

import (
	"os"
	"path"
	"strconv"
	"strings"
	"unsafe"

	"golang.org/x/sys/unix"
)

// hugePage is the size of a huge page, below which the heap does as well.
const hugePage = 2 << 20

// Alloc returns n zeros, and a function that gives them back at once. Large
// blocks get huge pages, which save most of the faults of a first pass.
func Alloc(n int) (buf []float64, free func()) {
	if 8*n < hugePage {
		return heap(n)
	}
	b, err := unix.Mmap(-1, 0, 8*n, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANONYMOUS)
	if err != nil {
		return heap(n)
	}
	_ = unix.Madvise(b, unix.MADV_HUGEPAGE) // only a hint
	return unsafe.Slice((*float64)(unsafe.Pointer(&b[0])), n), func() { _ = unix.Munmap(b) }
}

// Available returns the bytes that this process could still use, within its
// control group and its address space, or 0 if that is not known.
func Available() int64 {
	least := int64(0)
	limit := func(bytes int64) {
		if bytes > 0 && (least == 0 || bytes < least) {
			least = bytes
		}
	}
	limit(1024 * numberAfter("/proc/meminfo", "MemAvailable:"))
	limit(numberAfter("/sys/fs/cgroup/memory/memory.limit_in_bytes", ""))
	for group := wordAfter("/proc/self/cgroup", "0::"); path.IsAbs(group); group = path.Dir(group) {
		limit(numberAfter(path.Join("/sys/fs/cgroup", group, "memory.max"), ""))
		if group == "/" {
			break
		}
	}
	var space unix.Rlimit
	if unix.Getrlimit(unix.RLIMIT_AS, &space) == nil && int64(space.Cur) > 0 {
		limit(max(int64(space.Cur)-1024*numberAfter("/proc/self/status", "VmSize:"), 1))
	}
	return least
}

// wordAfter returns the first word after key in a file, or "".
func wordAfter(file, key string) string {
	text, _ := os.ReadFile(file) // a missing file has no words
	_, rest, _ := strings.Cut(string(text), key)
	for word := range strings.FieldsSeq(rest) {
		return word
	}
	return ""
}

func numberAfter(file, key string) int64 {
	n, _ := strconv.ParseInt(wordAfter(file, key), 10, 64) // "max" is no limit
	return n
}
