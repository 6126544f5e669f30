package main

import (
	"context"
	"fmt"
	"time"

	"gonum.org/v1/gonum/mat"

	"github.com/lanczos/lanczos/eigen"
	"github.com/lanczos/lanczos/ks"
	"github.com/lanczos/lanczos/lc"
)

const (
	// firstSeed selects the start vector of every experiment that uses only one.
	firstSeed = 1
	// ksPrefix and the restart length name a Krylov-Schur method.
	ksPrefix = "KS-"
	// beatEvery is the longest that a run stays silent.
	beatEvery = 15 * time.Second
)

// method is a method with the name that it has in files and figures.
type method struct {
	name string
	eigen.Method
	tol float64 // sets the method's own tolerances; zero means the default
}

// The names of the two compressing methods.
var paperName, defaultName = lc.Paper{}.String(), lc.Method{}.String()

func paperVariant(name string, m lc.Paper) method { return method{name: name, Method: m} }

func paperMethod(tolRA float64) method { return paperVariant(paperName, lc.Paper{TolRA: tolRA}) }

// paperMethodAt is paperMethod where several tolerances are compared.
func paperMethodAt(tolRA float64) method {
	return paperVariant(paperName+", tol_ra "+power(tolRA), lc.Paper{TolRA: tolRA})
}

func defaultMethod() method { return method{name: defaultName, Method: lc.Method{}} }

func krylovSchur(keep int) method {
	return method{name: fmt.Sprint(ksPrefix, keep), Method: ks.Method{Keep: keep}}
}

// baselineFor returns the paper's baseline, which keeps half of the basis.
func baselineFor(basis int) method { return krylovSchur(basis / 2) }

// threeMethods returns the baseline, the paper's method, and the default with its
// own settings.
func threeMethods(basis int, tolRA float64) []method {
	return []method{baselineFor(basis), paperMethod(tolRA), defaultMethod()}
}

// run is one method on one problem from one start vector.
type run struct {
	problem *problem
	method  method
	k       int
	basis   int
	seed    uint64
	limit   int // the most products
}

func (r run) String() string {
	return fmt.Sprintf("%s, n = %d, k = %d, start %d, %s", r.problem.name, r.problem.op.Dim(), r.k, r.seed, r.method.name)
}

// with returns a copy of r for each method.
func (r run) with(methods ...method) []run {
	runs := make([]run, len(methods))
	for i, m := range methods {
		r.method = m
		runs[i] = r
	}
	return runs
}

// trace calls visit after each product, until it returns false or the limit.
func (l *lab) trace(ctx context.Context, r run, visit func(*eigen.Snapshot) bool) error {
	start, beat := r.problem.start(r.seed), l.heartbeat(r.String())
	settings := &eigen.Settings{
		Method: r.method.Method, Basis: r.basis, Tol: r.method.tol, Threads: l.threads,
		Start: mat.NewVecDense(len(start), start),
	}
	return eigen.Trace(ctx, r.problem.op, r.k, settings, func(s *eigen.Snapshot) bool {
		beat(s.Matvecs)
		return visit(s) && s.Matvecs < r.limit
	})
}

// history returns the error after each product, until it is below goal.
func (l *lab) history(ctx context.Context, r run, goal float64) ([]float64, error) {
	var history []float64
	err := l.trace(ctx, r, func(s *eigen.Snapshot) bool {
		e := r.problem.errorOf(s.Values(), r.k)
		history = append(history, e)
		return !(e < goal)
	})
	return history, err
}

// heartbeat returns a function that reports a count of products now and then.
func (l *lab) heartbeat(what string) func(products int) {
	last := time.Now()
	return func(products int) {
		if time.Since(last) >= beatEvery {
			l.log.Printf("... %s: %d products", what, products)
			last = time.Now()
		}
	}
}
