package report

import (
	"fmt"
	"slices"
)

// Target is a bound on a figure. The zero value is none.
type Target struct {
	Relation string  `json:"relation"`
	Bound    float64 `json:"bound"`
}

const atLeast, atMost = "≥", "≤"

// AtLeast returns a lower bound.
func AtLeast(bound float64) Target { return Target{atLeast, bound} }

// AtMost returns an upper bound.
func AtMost(bound float64) Target { return Target{atMost, bound} }

// Verdict is how a finding stands to its target.
type Verdict string

// The verdicts.
const (
	Untargeted Verdict = ""
	Met        Verdict = "met"
	Missed     Verdict = "**missed**"
)

// Verdict judges the finding. A figure that is not a number meets nothing.
func (f Finding) Verdict() Verdict {
	switch t := f.Target; {
	case t == Target{}:
		return Untargeted
	case !f.Wrong && (t.Relation == atLeast && f.Value >= t.Bound || t.Relation == atMost && f.Value <= t.Bound):
		return Met
	}
	return Missed
}

// speedUp returns how many times faster one of ours is than a peer, if both ran.
func (r Row) speedUp(ours, peer string, target Target) (f Finding, ran bool) {
	a, b := r.Cells[ours], r.Cells[peer]
	if a == nil || b == nil {
		return f, false
	}
	return Finding{
		What: r.label(), Detail: fmt.Sprintf("%s s against %s s", a.time(), b.time()),
		Value: b.Median() / a.Median(), Unit: "×", Target: target, Wrong: a.Wrong != "",
	}, true
}

func (r Row) label() string { return fmt.Sprintf("%s, k = %d", r.Title, r.K) }

// fastestPeer returns the peer with the least time, right or wrong, or the zero
// Solver if none ran.
func (r Row) fastestPeer() (best Solver) {
	for _, peer := range Peers {
		if cell := r.Cells[peer.Name]; cell != nil && (best.Name == "" || cell.Median() < r.Cells[best.Name].Median()) {
			best = peer
		}
	}
	return best
}

// judged returns the sections that follow from the rows, then the others.
func (r *Results) judged() []Section {
	headline := Section{Title: "Against SLEPc", Note: "SLEPc's time over that of `lcrun` with its defaults."}
	baseline := Section{Title: "The baseline", Note: "SLEPc's time over that of our own Krylov-Schur, `--method ks --assume-simple`."}
	losses := Section{Title: "Where a peer wins", Note: "The time of the fastest peer over that of `lcrun` with its defaults."}
	for _, row := range r.Rows {
		if f, ran := row.speedUp(Default, Yardstick, AtLeast(row.Target)); ran && row.Target > 0 {
			headline.Findings = append(headline.Findings, f)
		}
		if f, ran := row.speedUp(Baseline, Yardstick, AtLeast(1)); ran && row.Target > 0 {
			baseline.Findings = append(baseline.Findings, f)
		}
		peer := row.fastestPeer()
		if f, ran := row.speedUp(Default, peer.Name, Target{}); ran && f.Value < 1 {
			f.Detail += " by " + peer.Title
			losses.Findings = append(losses.Findings, f)
		}
	}
	all := append([]Section{headline, baseline, losses}, r.Sections...)
	return slices.DeleteFunc(all, func(s Section) bool { return len(s.Findings) == 0 })
}

// Score counts the targets that were met, and all that were measured.
func (r *Results) Score() (met, all int) {
	count := map[Verdict]int{}
	for _, section := range r.judged() {
		for _, f := range section.Findings {
			count[f.Verdict()]++
		}
	}
	return count[Met], count[Met] + count[Missed]
}
