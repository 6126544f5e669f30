package main

import (
	"slices"
	"strconv"

	"github.com/lanczos/lanczos/operator"
	"github.com/lanczos/lanczos/operator/plugin"
)

// fetchLabels returns the labels of a plugin, or nil if it has none. A block may
// give those of its own rows or of all.
func fetchLabels(client *plugin.Client) (labels []string, err error) {
	if labeler, ok := client.Operator().(operator.Labeler); ok {
		labels = labeler.Labels()
	}
	return labels, client.Err()
}

// placedLabels is fetchLabels, with the row that the first label names.
func placedLabels(client *plugin.Client) (first int, labels []string, err error) {
	labels, err = fetchLabels(client)
	first, _, n := extent(client.Operator())
	if len(labels) == n {
		first = 0
	}
	return first, labels, err
}

// matchLabels finds the plugin's rows, from first on, among the rows of a file
// that has the given labels. Rows with no label go by their numbers.
func matchLabels(flag string, client *plugin.Client, given []string) (first int, sources []int, err error) {
	first, wanted, err := placedLabels(client)
	if err != nil {
		return 0, nil, err
	}
	if wanted == nil {
		first, wanted = 0, rowNumbers(len(given), slices.Contains(given, "0"))
	}
	// Rows that share a label keep their order.
	rows := make(map[string][]int, len(given))
	for row, label := range given {
		rows[label] = append(rows[label], row)
	}
	for _, label := range wanted {
		found := rows[label]
		if len(found) == 0 {
			return 0, nil, usagef("%s: the file has no row for the operator's row %q: correct its labels, or remove their column to take the rows in order", flag, label)
		}
		sources, rows[label] = append(sources, found[0]), found[1:]
	}
	return first, sources, nil
}

func rowNumbers(n int, fromZero bool) []string {
	base := 1
	if fromZero {
		base = 0
	}
	numbers := make([]string, n)
	for i := range numbers {
		numbers[i] = strconv.Itoa(base + i)
	}
	return numbers
}

// sameLabels refuses a mass matrix that names a row otherwise than the operator.
func sameLabels(op, mass *plugin.Client) error {
	massFirst, massLabels, err := placedLabels(mass)
	if err != nil || massLabels == nil {
		return err
	}
	first, labels, err := placedLabels(op)
	if err != nil {
		return err
	}
	for row := max(first, massFirst); row < min(first+len(labels), massFirst+len(massLabels)); row++ {
		if a, b := labels[row-first], massLabels[row-massFirst]; a != b {
			return usagef("row %d is %q in the operator and %q in the mass matrix: name the same nodes in both, in the same order of first appearance", row+1, a, b)
		}
	}
	return nil
}
