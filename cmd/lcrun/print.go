package main

import (
	"fmt"
	"io"

	"github.com/lanczos/lanczos/cmd/lcrun/internal/report"
)

// printResult prints a run that ended with the error outcome, which may be nil.
func printResult(stdout io.Writer, run *report.Run, outcome error, asJSON bool) error {
	if run.Status = exitStatus(outcome); outcome != nil {
		run.Error = explain(outcome)
	}
	if asJSON {
		return printText(stdout, run.JSON())
	}
	return printText(stdout, run.Table())
}

// printText writes to standard output, where a full disk must not pass for success.
func printText(stdout io.Writer, text string) error {
	if text == "" {
		return nil
	}
	if _, err := io.WriteString(stdout, text); err != nil {
		return lostOutput(fmt.Errorf("cannot print the result: %w", err))
	}
	return nil
}
