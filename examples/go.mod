// A module of its own, so that "go install ./..." leaves its programs out.
module github.com/lanczos/lanczos/examples

go 1.26.0

require github.com/lanczos/lanczos v0.0.0

replace github.com/lanczos/lanczos => ../
