// Experiments reproduces the numerical results of A. A. Casulli, D. Kressner and
// N. Shao, "Lanczos with compression for symmetric eigenvalue problems", with
// the default method beside the paper's.
//
//	go run ./experiments                      # all eight, small
//	go run ./experiments -full -jobs 2 starts # one, at the paper's size
//	go run ./experiments -redraw              # figures from the CSV files
//
// Each experiment has a file of its own, named as it is, which measures, sums up
// and draws. The last two work from the CSV file alone. Methods run bare under
// eigen.Trace, so a count holds their own products and no others.
//
// docs/paper.md discusses the results.
package main
