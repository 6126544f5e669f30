package matfile

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
)

// dictWeight finds the weight among NetworkX's attributes of an edge.
var dictWeight = regexp.MustCompile(`['"]weight['"]\s*:\s*(?:np\.\w+\()?([^,})]*)`)

// secondPass asks for the file to be read again: a share of the rows is known
// only once all the nodes are.
type secondPass struct {
	nodes    *nodes
	warnings []string
}

func (*secondPass) Error() string { return "the edge list must be read again" }

// edgeReader reads an edge list as the adjacency matrix of an undirected graph.
type edgeReader struct {
	edgeLayout
	table   *table
	nodes   *nodes
	builder *builder

	firstLine  int
	bareLine   int  // the first with no weight
	weighted   bool // some line has one
	firstRecur bool // a node of the first edge is in another
}

func readEdges(l *lines, head []byte, s share) (*builder, error) {
	t, sample := newTable(l, head)
	r := &edgeReader{edgeLayout: findLayout(sample), table: t, nodes: &nodes{byText: map[string]int32{}}}
	// Until the nodes are counted the whole is kept, or else nothing.
	b := &builder{rows: maxOrder, cols: maxOrder, share: s}
	if s.again != nil {
		r.nodes = s.again.nodes
		b.rows, b.cols = len(r.nodes.labels), len(r.nodes.labels)
		b.lo, b.hi = s.rows(b.rows)
	}
	r.builder, b.symmetry = b, symmetric
	order := r.sizeLine(sample)
	if err := r.readRows(); err != nil {
		if order > 0 && b.seen == 1 {
			return nil, missingBanner(r.firstLine)
		}
		return nil, err
	}
	if b.seen == 0 {
		return nil, errors.New("the file is empty, or has only comments and a header")
	}
	if s.again != nil {
		r.warnings = s.again.warnings
	} else if err := r.finishNodes(order, sample); err != nil {
		return nil, err
	} else if s.parts > 1 {
		return nil, &secondPass{r.nodes, r.warnings}
	}
	b.labels, b.unweighted, b.warnings = r.nodes.labels, !r.weighted, slices.Clip(r.warnings)
	b.rows, b.cols = len(b.labels), len(b.labels)
	return b, nil
}

// sizeLine returns n if the first row reads "n n" or "n n entries", as in a Matrix
// Market file that has lost its banner, and otherwise 0.
func (r *edgeReader) sizeLine(sample [][]string) int {
	if r.skip > 0 || len(sample) == 0 || r.table.separator != blanks && r.table.separator != '\t' {
		return 0
	}
	row := sample[0]
	if len(row) < 2 || row[0] != row[1] || len(row) == 2 && (len(sample) == 1 || len(sample[1]) != 1) {
		return 0
	}
	if _, err := strconv.Atoi(row[len(row)-1]); err != nil {
		return 0
	}
	n, _ := strconv.Atoi(row[0]) // 0 if it is text
	return n
}

func (r *edgeReader) readRows() error {
	for row := 0; r.table.scan(); row++ {
		if row < r.skip {
			continue
		}
		if row == r.skip {
			r.firstLine = r.table.lines.number
		}
		if err := r.readEdge(r.table.cells); err != nil {
			return r.table.lines.fail(err)
		}
	}
	return r.table.err
}

func (r *edgeReader) readEdge(cells [][]byte) error {
	if len(cells) <= max(r.source, r.target) || len(cells[r.source]) == 0 || len(cells[r.target]) == 0 {
		return fmt.Errorf("the file is in no matrix format that is known, and as an edge list it needs two nodes on each line, not %s; start a comment with #",
			quote(r.table.lines.text))
	}
	if len(cells) > r.width {
		return fmt.Errorf(`an edge has %d columns where at most %d are expected; name them all in a header row, with "source", "target" and "weight" among them, `+
			"or save a dense matrix as .npy or Matrix Market", len(cells), r.width)
	}
	i, err := r.nodes.number(cells[r.source])
	if err != nil {
		return err
	}
	j, err := r.nodes.number(cells[r.target])
	if err != nil {
		return err
	}
	w, err := r.readWeight(cells)
	if err != nil {
		return fmt.Errorf("the weight: %w", err)
	}
	r.firstRecur = r.firstRecur || r.builder.seen > 0 && min(i, j) < 2
	return r.builder.add(i, j, complex(w, 0))
}

func (r *edgeReader) readWeight(cells [][]byte) (float64, error) {
	dict := r.table.dict
	var cell []byte
	if r.weight != absent && r.weight < len(cells) {
		cell = cells[r.weight]
	}
	if len(dict) > len("{}") {
		if match := dictWeight.FindSubmatch(dict); match != nil {
			cell = bytes.TrimSpace(match[1])
		}
	}
	if len(cell) > 0 {
		r.weighted = true
		return finiteCell(cell)
	}
	if r.bareLine == 0 && dict == nil {
		r.bareLine = r.table.lines.number
	}
	return 1, nil
}

// finishNodes sorts labels that are all numbers, and notes what was doubtful.
func (r *edgeReader) finishNodes(order int, sample [][]string) error {
	warn := func(format string, args ...any) { r.warnings = append(r.warnings, fmt.Sprintf(format, args...)) }
	if r.weighted && r.bareLine > 0 {
		warn("some edges have no weight, first on line %d: they get the weight 1", r.bareLine)
	}
	if r.table.doubtful > 0 {
		warn("line %d is taken for a comment; if it is an edge, put its first label in double quotes", r.table.doubtful)
	}
	values := r.nodes.values()
	if values == nil {
		r.warnings = append(r.warnings, r.nodes.doubts()...)
		if r.skip == 0 && !r.weighted && !r.firstRecur && len(sample) > 1 {
			warn("line %d is taken for an edge, whose nodes are in no other; if it is a header, start it with #", r.firstLine)
		}
		return nil
	}
	if order > 0 && slices.Min(values) >= 1 && slices.Max(values) <= float64(order) {
		return missingBanner(r.firstLine)
	}
	renumbered, warnings := r.nodes.sort(values)
	r.warnings = append(r.warnings, warnings...)
	r.builder.flush()
	r.builder.eachIndex(func(i *int32) { *i = renumbered[*i] })
	return nil
}
