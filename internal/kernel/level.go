package kernel

// Level is an instruction set for which there are kernels.
type Level int

// The levels, from slowest to fastest.
const (
	Go     Level = iota // the plain Go twins
	AVX2                // AVX2 and FMA
	AVX512              // AVX-512 F, DQ, BW and VL
)

func (l Level) String() string { return [...]string{"go", "avx2", "avx512"}[l] }

// Best returns the fastest level that this processor and this build have. The
// build tag purego leaves only the Go twins.
func Best() Level { return best }

// Levels returns every level that can run here, so that tests can try them all.
func Levels() []Level { return []Level{Go, AVX2, AVX512}[:best+1] }
