// Package report holds what a benchmark measured, and writes it as JSON, Markdown and a chart.
package report

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"

	"github.com/lanczos/lanczos/bench/internal/measure"
)

// Solver is a column of the comparison.
type Solver struct {
	Name  string // as in -solvers and in the JSON
	Title string
}

// The solvers that the ratios speak of.
const (
	Default = "auto"
	Simple  = "simple"
)

// The columns, in order. The name of one that is Forced is that of its acceleration.
var (
	Forced = []Solver{
		{"none", "--accelerate none"}, {"filter", "--accelerate filter"},
		{"factor", "--accelerate factor"}, {"precondition", "--accelerate precondition"},
	}
	Ours  = slices.Concat([]Solver{{Default, "lcrun"}, {Simple, "lcrun --assume-simple"}}, Forced)
	Peers = []Solver{
		{"slepc", "SLEPc"}, {"arpack", "ARPACK"}, {"spectra", "Spectra"},
		{"cholmod", "SLEPc, CHOLMOD"}, {"mumps", "SLEPc, MUMPS"}, {"petsc", "SLEPc, PETSc's Cholesky"},
		{"lobpcg", "SLEPc's LOBPCG"}, {"gd", "SLEPc's Davidson"},
	}
	Solvers = slices.Concat(Ours, Peers)
)

// Names returns the name of each solver.
func Names(solvers []Solver) (names []string) {
	for _, s := range solvers {
		names = append(names, s.Name)
	}
	return names
}

func title(name string) string { return Solvers[slices.Index(Names(Solvers), name)].Title }

// Results is a whole benchmark. It holds measurements, from which every ratio is computed anew.
type Results struct {
	Command string       `json:"command"`
	Quick   bool         `json:"quick"`
	Seconds float64      `json:"seconds"`
	Tol     float64      `json:"tol"`
	Plan    measure.Plan `json:"plan"`
	// Machine lists the hardware and the versions, as names and values.
	Machine  [][2]string `json:"machine"`
	Rows     []Row       `json:"rows"`
	Sections []Section   `json:"sections"`
	// Skipped says what could not be run here, and Failed what broke.
	Skipped []string `json:"skipped"`
	Failed  []string `json:"failed"`
}

// Row is one problem, solved by several solvers.
type Row struct {
	Name  string           `json:"name"`
	Title string           `json:"title"`
	N     int              `json:"n"`
	K     int              `json:"k"`
	Cells map[string]*Cell `json:"cells"`
}

// Cell is one solver on one problem.
type Cell struct {
	Seconds  []float64 `json:"seconds"`
	Products int       `json:"products"`
	Peak     float64   `json:"peak_bytes"`
	Residual float64   `json:"residual"`
	Setting  string    `json:"setting"`
	// Stopped says that the time limit ended the run, whose time is then a lower bound.
	Stopped bool `json:"stopped,omitempty"`
	// Trials says how each setting that was tried fared.
	Trials []string `json:"trials,omitempty"`
	// Wrong says what is wrong with the answer, if anything.
	Wrong string `json:"wrong,omitempty"`
}

// Median returns the cell's time.
func (c *Cell) Median() float64 { return measure.Median(c.Seconds) }

// Section is the findings on one question.
type Section struct {
	Title    string    `json:"title"`
	Note     string    `json:"note"`
	Findings []Finding `json:"findings"`
}

// Finding is one figure, with the measurements that it comes from.
type Finding struct {
	What   string  `json:"what"`
	Detail string  `json:"detail"`
	Value  float64 `json:"value"`
	Unit   string  `json:"unit"`
}

// Read reads the JSON that Save wrote.
func Read(path string) (*Results, error) {
	text, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	r := new(Results)
	if err := json.Unmarshal(text, r); err != nil {
		return nil, fmt.Errorf("%s is not the results.json of a benchmark: %w", path, err)
	}
	if r.Command == "" {
		return nil, fmt.Errorf("%s is not the results.json of a benchmark: it names no command", path)
	}
	return r, nil
}

// Save writes results.json in a folder.
func (r *Results) Save(dir string) error {
	text, err := json.MarshalIndent(r, "", " ")
	if err != nil {
		return err
	}
	return writeFile(dir, "results.json", text)
}

// Draw writes report.md and chart.png in a folder.
func (r *Results) Draw(dir string) error {
	if err := writeFile(dir, "report.md", []byte(r.Markdown())); err != nil {
		return err
	}
	chart := filepath.Join(dir, chartFile)
	if len(r.Rows) > 0 {
		return r.drawChart(chart)
	}
	if err := os.Remove(chart); !errors.Is(err, os.ErrNotExist) { // that of an earlier run
		return err
	}
	return nil
}

func writeFile(dir, name string, text []byte) error {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return err
	}
	return os.WriteFile(filepath.Join(dir, name), text, 0o644)
}
