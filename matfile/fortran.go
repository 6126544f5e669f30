package matfile

import (
	"bytes"
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// fortranFormat matches (16I5), (1P,4D20.12) and 4(1PE20.12E3), without their
// commas, blanks and outer parentheses.
var fortranFormat = regexp.MustCompile(`^(?:(-?\d{1,2})P)?(\d{0,4})\(?(?:(-?\d{1,2})P)?(?:(\d{1,2})X)?(I|E[SN]?|D|F|G)(\d{1,3})(?:\.(\d{1,3})(?:E\d)?)?\)?$`)

// fortranFields reads numbers that were written with a Fortran format.
type fortranFields struct {
	lines *lines
	what  string
	count int // in the section
	read  int

	perLine, width int
	decimals       int // that Fortran implies where there is no point
	scale          int // the power of ten by which a number with no exponent is too large

	words [][]byte // of the current line
	at    int
}

func newFortranFields(l *lines, format []byte, count int, what string) (*fortranFields, error) {
	bare := strings.NewReplacer(" ", "", ",", "").Replace(strings.ToUpper(string(format[1 : len(format)-1])))
	part := fortranFormat.FindStringSubmatch(bare)
	number := func(k int) int {
		n, _ := strconv.Atoi(part[k]) // 0 if it is left out
		return n
	}
	if part == nil || number(6) == 0 {
		return nil, fmt.Errorf("the Fortran format %s of the %s is not read; use one such as (16I5) or (1P,4E20.12)", quote(format), what)
	}
	f := &fortranFields{lines: l, what: what, count: count, perLine: max(1, number(2)), width: number(4) + number(6)}
	if part[5] != "I" {
		f.scale, f.decimals = number(1)+number(3), number(7)
	}
	return f, nil
}

func (f *fortranFields) next() ([]byte, error) {
	if f.at == len(f.words) {
		if !f.lines.scanFilled() {
			return nil, f.lines.missing(fmt.Sprintf("the last of its %d %s, after %d", f.count, f.what, f.read))
		}
		if err := f.split(f.lines.text, min(f.perLine, f.count-f.read)); err != nil {
			return nil, err
		}
	}
	f.at++
	f.read++
	return f.words[f.at-1], nil
}

// split finds the n numbers of a line. Blanks decide if they give that many,
// since some writers miss the widths that they declare. Otherwise numbers touch,
// and the widths decide.
func (f *fortranFields) split(line []byte, n int) error {
	if f.words, f.at = words(f.words[:0], line, ""), 0; len(f.words) == n && !slices.ContainsFunc(f.words, endsInLetter) {
		return nil
	}
	f.words, line = f.words[:0], bytes.TrimRight(line, " \t")
	width := f.width
	if len(line) == n*(width-1) && width > 1 {
		width-- // as SciPy writes them
	}
	for field := range slices.Chunk(line, width) {
		if len(f.words) < n {
			f.words = append(f.words, bytes.TrimSpace(field))
		}
	}
	if len(f.words) < n {
		return fmt.Errorf("the format calls for %d %s of %d characters each, but the line is %s", n, f.what, f.width, quote(line))
	}
	return nil
}

// endsInLetter finds the first half of 1.0E 02.
func endsInLetter(word []byte) bool { return isMark(word[len(word)-1], "EeDd") }

func (f *fortranFields) integer() (int, error) {
	word, err := f.next()
	if err != nil {
		return 0, err
	}
	return parseInt(word)
}

func (f *fortranFields) float() (float64, error) {
	word, err := f.next()
	if err != nil {
		return 0, err
	}
	if at := bytes.IndexByte(word, ' '); at > 0 && endsInLetter(word[:at]) {
		word[at] = '+' // old compilers write 1.0E 02
	}
	v, err := parseFloat(word)
	if err != nil || v == 0 || !finite(complex(v, 0)) {
		return v, err
	}
	if f.decimals > 0 && bytes.IndexByte(word, '.') < 0 {
		return 0, fmt.Errorf("%s has no decimal point, and Fortran would take its last %d digits for decimals; add the point", quote(word), f.decimals)
	}
	if f.scale != 0 && !bytes.ContainsAny(word[1:], "EeDdQq+-") {
		v /= math.Pow10(f.scale)
	}
	return v, nil
}
