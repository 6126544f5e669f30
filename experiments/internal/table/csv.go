package table

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"io"
	"os"
	"slices"
	"strconv"
	"strings"
	"text/tabwriter"

	"github.com/lanczos/lanczos/internal/atomicfile"
)

// Schema lists the columns of a file: first those of text, then those of numbers.
type Schema struct {
	Text, Numbers []string
}

// Columns returns all the names in order.
func (s Schema) Columns() []string { return slices.Concat(s.Text, s.Numbers) }

// Table puts rows under the schema's columns.
func (s Schema) Table(rows [][]string) *Table { return &Table{Columns: s.Columns(), Rows: rows} }

// Read reads a CSV file that has the schema's columns and at least one row.
func Read(path string, schema Schema) (*Table, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close() //nolint:errcheck // It was only read.
	records, err := csv.NewReader(file).ReadAll()
	if err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	columns := schema.Columns()
	if len(records) < 2 || !slices.Equal(records[0], columns) {
		return nil, fmt.Errorf("%s: expected rows under the header %s", path, strings.Join(columns, ","))
	}
	for i, row := range records[1:] {
		for j := len(schema.Text); j < len(row); j++ {
			if _, err := strconv.ParseFloat(row[j], 64); err != nil && row[j] != "" {
				return nil, fmt.Errorf("%s:%d: %s is %q, which is not a number", path, i+2, columns[j], row[j])
			}
		}
	}
	return schema.Table(records[1:]), nil
}

// Write writes the table as CSV. If it fails, path is as it was.
func (t *Table) Write(path string) error {
	return atomicfile.Write(path, func(w io.Writer) error {
		return csv.NewWriter(w).WriteAll(t.records())
	})
}

// Print aligns the table for a terminal, with a dash in each empty cell.
func (t *Table) Print(w io.Writer) error {
	const padding = 2
	aligned := tabwriter.NewWriter(w, 0, 0, padding, ' ', tabwriter.AlignRight)
	for _, row := range t.records() {
		for _, cell := range row {
			fmt.Fprint(aligned, cmp.Or(cell, "-"), "\t")
		}
		fmt.Fprintln(aligned)
	}
	return aligned.Flush()
}

func (t *Table) records() [][]string { return append([][]string{t.Columns}, t.Rows...) }
