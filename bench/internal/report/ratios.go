package report

import (
	"fmt"
	"slices"
)

func (r Row) label() string { return fmt.Sprintf("%s, k = %d", r.Title, r.K) }

// fastest returns the one of some solvers that took least time, right or wrong, or "" if none
// ran. One that was stopped counts only if all were.
func (r Row) fastest(names []string) (best string) {
	for _, name := range names {
		cell, leader := r.Cells[name], r.Cells[best]
		if cell != nil && (leader == nil || leader.Stopped && !cell.Stopped || leader.Stopped == cell.Stopped && cell.Median() < leader.Median()) {
			best = name
		}
	}
	return best
}

// speedUp returns how many times faster one of ours is than the fastest of some others, if
// both sides ran.
func (r Row) speedUp(ours string, others []string) (f Finding, ran bool) {
	other := r.fastest(others)
	a, b := r.Cells[ours], r.Cells[other]
	if a == nil || b == nil {
		return f, false
	}
	return Finding{
		What: r.label(), Detail: fmt.Sprintf("%s s by %s against %s s by %s", a.time(), title(ours), b.time(), title(other)),
		Value: b.Median() / a.Median(), Unit: "×",
	}, true
}

// ratios returns the sections that follow from some rows.
func ratios(rows ...Row) []Section {
	speed := Section{Title: "Speed", Note: "The time of the fastest peer over ours. Below one, the other wins."}
	memory := Section{Title: "Memory", Note: "Our peak over that of the same solver."}
	choice := Section{Title: "The automatic choice", Note: "The time of `lcrun` with its defaults over that with the best `--accelerate`."}
	for _, row := range rows {
		if f, ran := row.speedUp(Default, Names(Peers)); ran {
			speed.Findings = append(speed.Findings, f)
			memory.addRatio(row, row.Cells[Default].Peak/MB, row.Cells[row.fastest(Names(Peers))].Peak/MB, " MB")
		}
		if f, ran := row.speedUp(Default, Names(Forced)); ran {
			f.Value = 1 / f.Value
			choice.Findings = append(choice.Findings, f)
		}
	}
	return []Section{speed, memory, choice}
}

// addRatio adds x/y, if both were measured.
func (s *Section) addRatio(row Row, x, y float64, unit string) {
	if x > 0 && y > 0 {
		s.Findings = append(s.Findings, Finding{What: row.label(), Detail: Figure(x) + " against " + Figure(y) + unit, Value: x / y, Unit: "×"})
	}
}

// allSections returns the sections that follow from the rows, then the others.
func (r *Results) allSections() []Section {
	return slices.DeleteFunc(append(ratios(r.Rows...), r.Sections...), func(s Section) bool { return len(s.Findings) == 0 })
}
