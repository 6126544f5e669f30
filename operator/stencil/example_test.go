package stencil_test

import (
	"fmt"
	"log"

	"github.com/lanczos/lanczos/operator/stencil"
)

func ExampleNewBox() {
	op, err := stencil.NewBox(stencil.Box{NX: 32, NY: 32, NZ: 32, Order: 8})
	if err != nil {
		log.Fatal(err)
	}
	lo, _ := op.Bounds() // 3π², to the accuracy of the stencil
	fmt.Printf("%d rows, λ ≥ %.6f\n", op.Dim(), lo)
	// Output: 32768 rows, λ ≥ 29.608813
}
