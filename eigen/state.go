package eigen

import (
	"github.com/lanczos/lanczos/internal/archive"
)

// This file and the Describe methods that it calls are version 1 of the
// checkpoint format. A change to any of them needs a new version, and a way to
// read the old one.

// describe saves or restores the whole solve.
func (s *solver) describe(a *archive.Archive) {
	s.describeProblem(a)
	var sel selection
	if s.search != nil {
		sel = s.search.selection
	}
	a.Int((*int)(&sel.which), &sel.k, &s.checkProducts)
	a.Float(&s.space.Tol)
	s.space.Describe(a)
	a.Float(&s.a.Scale, &s.a.Norm, &s.plain.Scale, &s.plain.Norm)
	if s.near != nil {
		s.near.describe(a)
		a.Float(&s.space.Op.Scale, &s.space.Op.Norm)
	}
	if a.Require(Smallest <= sel.which && sel.which < Nearest && 0 < sel.k && sel.k <= s.room()); a.Failed() {
		return
	}
	if a.Reading() {
		s.newSearch(sel.which, sel.k)
	}
	s.search.describe(a)
}

func (s *search) describe(a *archive.Archive) {
	s.space.DescribePairs(a, &s.locked)
	s.space.DescribePairs(a, &s.pending)
	s.space.DescribeVecs(a, &s.raw)
	s.space.DescribeVecs(a, &s.spare)
	a.Int((*int)(&s.origin), &s.rounds, (*int)(&s.end), &s.level, &s.fruitless, &s.found)
	a.Bool(&s.joint, &s.missed, &s.checked[bottom], &s.checked[top], &s.hasSeen[bottom], &s.hasSeen[top])
	a.Float(&s.score, &s.seen[bottom], &s.seen[top])
	archive.List(a, &s.reasons, a.String)
	if a.Require(s.end == bottom || s.end == top); a.Failed() {
		return
	}
	if a.Reading() {
		s.lock(s.locked)
		s.space.Op.Sign = s.end.sign()
	}

	archive.Optional(a, &s.round, func(r *round) {
		a.Int(&r.quota, &r.basis, &r.steps, &r.lastTest, &r.nextTest, &r.sharpenUntil, &r.bestAt)
		a.Bool(&r.random, &r.sharpening)
		a.Float(&r.target, &r.best)
		if a.Require(r.quota > 0 && r.basis > r.quota); a.Reading() {
			s.begin(r, nil)
		}
		r.it.Describe(a)
	})
	archive.Optional(a, &s.check, func(c *check) {
		c.S = s.space
		c.Describe(a)
		started := c.Prev != nil
		if a.Bool(&started); started {
			s.space.DescribeVec(a, &c.Prev)
		}
		a.Float(&c.clear.sigma, &c.clear.pivot, &c.edge.sigma, &c.edge.pivot, &c.p, &c.sum)
	})
}
