// Package table holds the measurements of an experiment, as its CSV file does.
package table

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
)

// digits is the precision of a measurement. Errors and residuals span many
// decades, and their later digits are rounding noise.
const digits = 6

// Table is rows of text under named columns. Naming a column that it does not
// have is a bug in the caller, and panics.
type Table struct {
	Columns []string
	Rows    [][]string
}

// New returns a table with no rows.
func New(columns ...string) *Table { return &Table{Columns: columns} }

// Row formats cells. A NaN, which stands for "not measured", becomes empty.
func Row(cells ...any) []string {
	row := make([]string, len(cells))
	for i, cell := range cells {
		if x, ok := cell.(float64); !ok {
			row[i] = fmt.Sprint(cell)
		} else if !math.IsNaN(x) {
			row[i] = strconv.FormatFloat(x, 'g', digits, 64)
		}
	}
	return row
}

// Add appends a row.
func (t *Table) Add(cells ...any) { t.Rows = append(t.Rows, Row(cells...)) }

func (t *Table) index(column string) int {
	i := slices.Index(t.Columns, column)
	if i < 0 {
		panic(fmt.Sprintf("table: no column %q among %q", column, t.Columns))
	}
	return i
}

// First returns the first row's cell in a column, which names a group.
func (t *Table) First(column string) string { return t.Rows[0][t.index(column)] }

// Floats returns a column, with NaN for each cell that holds no number.
func (t *Table) Floats(column string) []float64 {
	j, values := t.index(column), make([]float64, len(t.Rows))
	for i, row := range t.Rows {
		x, err := strconv.ParseFloat(row[j], 64)
		if err != nil {
			x = math.NaN()
		}
		values[i] = x
	}
	return values
}

// Where returns the rows that have a value in a column.
func (t *Table) Where(column string, value any) *Table {
	j, want, found := t.index(column), Row(value)[0], New(t.Columns...)
	for _, row := range t.Rows {
		if row[j] == want {
			found.Rows = append(found.Rows, row)
		}
	}
	return found
}

// GroupBy splits the rows into those that agree in the given columns, in the
// order in which the groups first appear.
func (t *Table) GroupBy(columns ...string) []*Table {
	var groups []*Table
	byKey := map[string]*Table{}
	for _, row := range t.Rows {
		cells := make([]string, len(columns))
		for i, column := range columns {
			cells[i] = row[t.index(column)]
		}
		key := strings.Join(cells, "\x00")
		if byKey[key] == nil {
			byKey[key] = New(t.Columns...)
			groups = append(groups, byKey[key])
		}
		byKey[key].Rows = append(byKey[key].Rows, row)
	}
	return groups
}
