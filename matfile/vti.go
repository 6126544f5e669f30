package matfile

import (
	"bufio"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/lanczos/lanczos/operator"
)

const (
	vtkAxes = 3
	// hiddenPoint, in the array vtkGhostType, makes ParaView leave out a point and
	// the cells that touch it.
	hiddenPoint = 2
	// vtkLengthSize is the bytes of the length that precedes each array.
	vtkLengthSize = 8
)

func checkGrid(g *operator.Grid) error {
	if g == nil {
		return errors.New(".vti needs a grid, and the operator has none; use .npy, .mtx or .csv")
	}
	axes := len(g.Shape)
	if axes < 1 || axes > vtkAxes || len(g.Spacing) != 0 && len(g.Spacing) != axes || len(g.Origin) != 0 && len(g.Origin) != axes {
		return fmt.Errorf("a grid needs 1 to %d axes, with a spacing and an origin for each, not %v, %v and %v", vtkAxes, g.Shape, g.Spacing, g.Origin)
	}
	points := 1
	for _, n := range g.Shape {
		if n < 1 || n > maxOrder/points {
			return fmt.Errorf("the grid's shape is %v, and it must have from 1 to %d points", g.Shape, maxOrder)
		}
		points *= n
	}
	if g.Points != nil && !backed(points, len(g.Points)) {
		return fmt.Errorf("the domain fills only %d of the grid's %d points; use .npy, .mtx or .csv", len(g.Points), points)
	}
	if i := slices.IndexFunc(g.Points, func(p int) bool { return p < 0 || p >= points }); i >= 0 {
		return fmt.Errorf("the grid has %d points, and puts row %d at point %d", points, i, g.Points[i])
	}
	return nil
}

func gridPoints(g *operator.Grid) int {
	points := 1
	for _, n := range g.Shape {
		points *= n
	}
	return points
}

func gridRows(g *operator.Grid) int {
	if g.Points != nil {
		return len(g.Points)
	}
	return gridPoints(g)
}

// vtkArray is one real value for each row.
type vtkArray struct {
	name  string
	value func(row int) float64
}

func vtkArrays(v *Vectors) (arrays []vtkArray) {
	_, k := v.dims()
	for j := range k {
		name, re := fmt.Sprint("v", j+1), func(i int) float64 { return real(v.at(i, j)) }
		if v.Complex == nil {
			arrays = append(arrays, vtkArray{name, re})
			continue
		}
		arrays = append(arrays, vtkArray{name + realSuffix, re}, vtkArray{name + imagSuffix, func(i int) float64 { return imag(v.at(i, j)) }})
	}
	return arrays
}

// writeVTI writes VTK's XML image format, with the data appended in binary.
func writeVTI(w *bufio.Writer, v *Vectors) {
	points, arrays := gridPoints(v.Grid), vtkArrays(v)
	writeVTIHeader(w, v.Grid, arrays)
	var rowAt []int // nil if the domain fills the box
	if v.Grid.Points != nil {
		rowAt = slices.Repeat([]int{absent}, points)
		for row, point := range v.Grid.Points {
			rowAt[point] = row
		}
	}
	putLength := func(n int) { _, _ = w.Write(binary.LittleEndian.AppendUint64(nil, uint64(n))) }
	for _, a := range arrays {
		putLength(8 * points)
		for p := range points {
			switch {
			case rowAt == nil:
				putFloat(w, a.value(p))
			case rowAt[p] == absent:
				putFloat(w, math.NaN())
			default:
				putFloat(w, a.value(rowAt[p]))
			}
		}
	}
	if rowAt != nil {
		putLength(points)
	}
	for _, row := range rowAt {
		var ghost byte
		if row == absent {
			ghost = hiddenPoint
		}
		_ = w.WriteByte(ghost)
	}
	fmt.Fprint(w, "\n  </AppendedData>\n</VTKFile>\n")
}

func writeVTIHeader(w *bufio.Writer, g *operator.Grid, arrays []vtkArray) {
	shape, spacing, origin := [vtkAxes]int{1, 1, 1}, [vtkAxes]float64{1, 1, 1}, [vtkAxes]float64{}
	copy(shape[:], g.Shape)
	copy(spacing[:], g.Spacing)
	copy(origin[:], g.Origin)
	extent := fmt.Sprintf("0 %d 0 %d 0 %d", shape[0]-1, shape[1]-1, shape[2]-1)
	fmt.Fprintf(w, `<?xml version="1.0"?>
<VTKFile type="ImageData" version="1.0" byte_order="LittleEndian" header_type="UInt64">
  <ImageData WholeExtent="%s" Origin="%s" Spacing="%s">
    <Piece Extent="%[1]s">
      <PointData Scalars="%[4]s">
`, extent, strings.Trim(fmt.Sprint(origin), "[]"), strings.Trim(fmt.Sprint(spacing), "[]"), arrays[0].name)
	const element = "        <DataArray type=%q Name=%q format=\"appended\" offset=\"%d\"/>\n"
	stride := vtkLengthSize + 8*gridPoints(g)
	for k, a := range arrays {
		fmt.Fprintf(w, element, "Float64", a.name, k*stride)
	}
	if g.Points != nil {
		fmt.Fprintf(w, element, "UInt8", "vtkGhostType", len(arrays)*stride)
	}
	fmt.Fprint(w, "      </PointData>\n    </Piece>\n  </ImageData>\n  <AppendedData encoding=\"raw\">\n   _")
}
