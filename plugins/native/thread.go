package main

import "runtime"

// A library is written for a program's main thread: its thread-local data, its
// OpenMP team and, on macOS, the only large stack belong to that thread. So the
// main goroutine keeps it, and does nothing but call the library.
func init() { runtime.LockOSThread() }

var calls = make(chan func())

// serveMainThread runs the calls of onMainThread for good.
func serveMainThread() {
	for call := range calls {
		call()
	}
}

func onMainThread(call func() error) error {
	result := make(chan error)
	calls <- func() { result <- call() }
	return <-result
}
