// Package python_test runs the Python package and its examples with the
// interpreter that LANCZOS_PYTHON names.
package python_test

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/lanczos/lanczos/internal/testenv"
	"github.com/lanczos/lanczos/operator/plugin"
)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

func interpreter(t *testing.T) string {
	name := os.Getenv("LANCZOS_PYTHON")
	if name == "" {
		t.Skip("LANCZOS_PYTHON is not set")
	}
	return must(exec.LookPath(name))
}

// launcher returns an executable that runs a script with the package in a folder.
func launcher(t *testing.T, script, folder string) string {
	path := filepath.Join(t.TempDir(), "plugin")
	text := fmt.Sprintf("#!/bin/sh\nPYTHONPATH=%q exec %q %q\n", must(filepath.Abs(folder)), interpreter(t), script)
	if err := os.WriteFile(path, []byte(text), 0o700); err != nil {
		t.Fatal(err)
	}
	return path
}

// open starts a plugin from a line such as "membrane.py n=3".
func open(t *testing.T, line string, transport plugin.Transport) (*plugin.Client, *testenv.Transcript, error) {
	words := strings.Fields(line)
	params, out := map[string]string{}, &testenv.Transcript{}
	for _, word := range words[1:] {
		name, value, _ := strings.Cut(word, "=")
		params[name] = value
	}
	c, err := plugin.Open(t.Context(), launcher(t, words[0], "../../python"),
		&plugin.Options{Params: params, Transport: transport, Threads: 1, Output: out})
	if err == nil {
		t.Cleanup(func() { _ = c.Close() })
	}
	return c, out, err
}

func start(t *testing.T, line string, transport plugin.Transport) (*plugin.Client, *testenv.Transcript) {
	t.Helper()
	c, out, err := open(t, line, transport)
	if err != nil {
		t.Fatal(err)
	}
	return c, out
}

func eachTransport(t *testing.T, test func(*testing.T, plugin.Transport)) {
	for _, transport := range []plugin.Transport{plugin.Auto, plugin.GRPC} {
		t.Run(string(transport), func(t *testing.T) { test(t, transport) })
	}
}

func contains(t *testing.T, got any, wanted ...string) {
	t.Helper()
	for _, want := range wanted {
		if text := fmt.Sprint(got); !strings.Contains(text, want) {
			t.Errorf("no %q in: %s", want, text)
		}
	}
}
