package matfile_test

import (
	"fmt"
	"log"
	"strings"

	"github.com/lanczos/lanczos/matfile"
)

func ExampleMatrix_Laplacian() {
	const roads = "from,to,weight\nBern,Basel,2\nBasel,Zug,1\n"
	graph, err := matfile.Decode(strings.NewReader(roads), "roads.csv")
	if err != nil {
		log.Fatal(err)
	}
	l, err := graph.Laplacian()
	if err != nil {
		log.Fatal(err)
	}
	for i, label := range l.Labels {
		lo, hi := l.RowPtr[i], l.RowPtr[i+1]
		fmt.Println(label, l.ColIdx[lo:hi], l.Values[lo:hi])
	}
	// Output:
	// Bern [0 1] [2 -2]
	// Basel [0 1 2] [-2 3 -1]
	// Zug [1 2] [-1 1]
}
