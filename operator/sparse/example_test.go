package sparse_test

import (
	"fmt"
	"log"

	"github.com/lanczos/lanczos/operator/sparse"
)

func ExampleNew() {
	a, err := sparse.New(sparse.CSR{
		N:      3,
		RowPtr: []int{0, 2, 5, 7},
		ColIdx: []int32{0, 1, 0, 1, 2, 1, 2},
		Values: []float64{2, -1, -1, 2, -1, -1, 2},
	})
	if err != nil {
		log.Fatal(err)
	}
	y := make([]float64, a.Dim())
	if err := a.Apply(y, []float64{1, 2, 3}); err != nil {
		log.Fatal(err)
	}
	fmt.Println(y)
	// Output: [0 0 4]
}
