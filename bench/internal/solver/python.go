package solver

import (
	"context"
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/lanczos/lanczos/bench/internal/measure"
	"github.com/lanczos/lanczos/internal/kernel"
)

// python is the interpreter that sees Debian's packages.
const python = "/usr/bin/python3"

// SpectraFlags compile Spectra for this processor, with threads and the BLAS.
const SpectraFlags = "-O3 -march=native -DNDEBUG -DEIGEN_USE_BLAS -fopenmp"

// BestBLAS names the fastest OpenBLAS kernels that this processor can run.
// OpenBLAS itself goes by the model, and takes slow ones on a model newer than it.
func BestBLAS() string {
	return map[kernel.Level]string{kernel.AVX512: "SkylakeX", kernel.AVX2: "Haswell"}[kernel.Best()]
}

func (w *Workshop) script(name string) string { return filepath.Join(w.Root, "bench", "peers", name) }

// petscBuild returns the variables that select Debian's PETSc and SLEPc for "real" or "complex"
// scalars, as far as those are installed.
func petscBuild(scalars string) (env []string) {
	for _, name := range []string{"petsc", "slepc"} {
		if found, _ := filepath.Glob("/usr/lib/" + name + "dir/*/*-" + scalars); len(found) > 0 {
			env = append(env, strings.ToUpper(name)+"_DIR="+found[len(found)-1])
		}
	}
	return env
}

// runPython runs bench/peers/run.py with more variables in its environment, on several ranks
// unless that is zero. The user's own PETSC_DIR and SLEPC_DIR hold unless env sets them.
func (w *Workshop) runPython(ctx context.Context, ranks int, env []string, args ...string) (string, error) {
	argv, blasThreads := append([]string{python, "-B", w.script("run.py")}, args...), w.Threads
	if ranks > 0 {
		argv, blasThreads = append(mpirun(ranks), argv...), w.Threads/ranks
	}
	cmd := measure.Command(ctx, argv...)
	cmd.Env = slices.DeleteFunc(slices.Concat(petscBuild("real"), os.Environ(), env), func(v string) bool { return strings.HasPrefix(v, "OPENBLAS_") })
	cmd.Env = append(cmd.Env, "OPENBLAS_NUM_THREADS="+strconv.Itoa(blasThreads), "SPECTRA_LIBRARY="+w.spectraLibrary())
	if ranks > 0 {
		// CHOLMOD would start four OpenMP threads, which fight those of the BLAS for the cores.
		cmd.Env = append(cmd.Env, "OMP_THREAD_LIMIT=1")
	}
	if w.BLAS != "" {
		cmd.Env = append(cmd.Env, "OPENBLAS_CORETYPE="+w.BLAS)
	}
	return measure.Output(cmd)
}

// spectraLibrary names the compiled Spectra after what it is made from and for,
// since compiling it takes too long to do on every run.
func (w *Workshop) spectraLibrary() string {
	source, _ := os.ReadFile(w.script("spectra.cpp")) // the compiler reports its absence
	version, _ := os.ReadFile("/usr/include/Spectra/Util/Version.h")
	key := sha256.Sum256(fmt.Append(source, string(version), SpectraFlags, measure.ProcField("cpuinfo", "flags")))
	return w.program(fmt.Sprintf("spectra-%.6x.so", key))
}

func (w *Workshop) buildSpectra(ctx context.Context) error {
	library := w.spectraLibrary()
	if _, err := os.Stat(library); err == nil {
		return nil
	}
	partial := library + ".part"
	argv := slices.Concat([]string{"g++"}, strings.Fields(SpectraFlags),
		[]string{"-shared", "-fPIC", "-I/usr/include/eigen3", w.script("spectra.cpp"), "-o", partial, "-lopenblas"})
	if err := run(ctx, argv...); err != nil {
		return err
	}
	return os.Rename(partial, library)
}

// BLASVersion returns the version of OpenBLAS and the kernels that it runs.
func (w *Workshop) BLASVersion(ctx context.Context) (string, error) {
	version, err := w.runPython(ctx, 0, nil, "blas")
	if err != nil {
		return "", missing("OpenBLAS", "python3-numpy libopenblas0-pthread", err)
	}
	return version, nil
}

// missing gives the cure, and of the cause only its last line.
func missing(what, packages string, cause error) error {
	text := cause.Error()
	return fmt.Errorf("%s does not run (%s): apt-get install %s", what, text[strings.LastIndexByte(text, '\n')+1:], packages)
}
