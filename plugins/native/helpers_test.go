package main

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/lanczos/lanczos/operator/plugin"
)

// TestMain lets the test binary be the plugin.
func TestMain(m *testing.M) {
	if os.Getenv("LANCZOS_PLUGIN") != "" {
		main()
	}
	m.Run()
}

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// compile returns the path of a library built from a source file.
func compile(t *testing.T, source string, flags ...string) string {
	t.Helper()
	compiler := "gcc"
	if filepath.Ext(source) == ".f90" {
		compiler = "gfortran"
	}
	if _, err := exec.LookPath(compiler); err != nil || runtime.GOOS != "linux" {
		t.Skipf("this needs %s on Linux", compiler)
	}
	dir := t.TempDir()
	cmd := exec.Command(compiler, "-O2", "-Wall", "-Wextra", "-Werror", "-fopenmp", "-shared", "-fPIC",
		"-I", must(os.Getwd()), "-o", "operator.so", must(filepath.Abs(source)), "-lm")
	cmd.Args, cmd.Dir = append(cmd.Args, flags...), dir
	if out, err := cmd.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, out)
	}
	return filepath.Join(dir, "operator.so")
}

// open starts the plugin with parameters such as "n=3 flux=0". What it prints may
// be read once it is closed.
func open(t *testing.T, library, line string, transport plugin.Transport) (*plugin.Client, *bytes.Buffer, error) {
	params, out := map[string]string{"library": library}, &bytes.Buffer{}
	for word := range strings.FieldsSeq(line) {
		name, value, _ := strings.Cut(word, "=")
		params[name] = value
	}
	c, err := plugin.Open(t.Context(), must(os.Executable()), &plugin.Options{Params: params, Threads: 2, Transport: transport, Output: out})
	if err == nil {
		t.Cleanup(func() { _ = c.Close() })
	}
	return c, out, err
}

func start(t *testing.T, library, line string, transport plugin.Transport) (*plugin.Client, *bytes.Buffer) {
	t.Helper()
	c, out, err := open(t, library, line, transport)
	if err != nil {
		t.Fatal(err)
	}
	return c, out
}

func contains(t *testing.T, got any, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if text := fmt.Sprint(got); !strings.Contains(text, want) {
			t.Errorf("no %q in: %s", want, text)
		}
	}
}
