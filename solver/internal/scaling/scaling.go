// Package scaling chooses the units in which a method sees a problem.
package scaling

import (
	"math"
	"slices"

	"github.com/trustscope/trustscope/solver/internal/arena"
	"github.com/trustscope/trustscope/solver/internal/nlp"
	"github.com/trustscope/trustscope/solver/internal/num"
)

const (
	// A function is left as it is while its slope in the scaled variables lies from flat to steep. A steeper one is brought
	// down to steep, as Wächter and Biegler do, and a flatter one up to 1.
	flat, steep = 1e-3, 100
	// A number within this factor of 1 gives no reason to scale.
	moderate = 100
	// extreme bounds a unit, so that no product of three overflows.
	extreme = 0x1p300
)

// Choose returns units that suit the problem at p, or nil if its own do. With curved, it may evaluate the Hessian.
func Choose(r *nlp.Reduced, p *nlp.Point, curved bool, store *arena.Arena) *nlp.Units {
	given := r.GivenUnits()
	variables, rows, curvature := store.Floats(r.N), store.Floats(r.M), 0.0
	for j := range variables {
		variables[j] = 1
	}
	if !plain(p) {
		balance(variables, r, p, curved, store)
	}
	override(variables, given.Variables)
	slope := 0.0
	for j, g := range p.G {
		slope = max(slope, math.Abs(g)*variables[j])
	}
	if curved && slope < flat {
		h := r.Hessian(p, 1, rows)
		for j, unit := range variables {
			curvature = max(curvature, h.RowTerms(j, variables)*unit)
		}
	}
	objective := unitFor(slope, curvature)
	if given.Objective != 0 {
		objective = powerOfTwo(given.Objective)
	}
	for i := range rows {
		cols, vals := p.Jac.Row(i)
		slope := 0.0
		for k, j := range cols {
			slope = max(slope, math.Abs(vals[k])*variables[j])
		}
		rows[i] = unitFor(slope, r.Outside(i, p.C[i]))
	}
	override(rows, given.Rows)
	notOne := func(unit float64) bool { return unit != 1 }
	if objective == 1 && !slices.ContainsFunc(variables, notOne) && !slices.ContainsFunc(rows, notOne) {
		return nil
	}
	return &nlp.Units{Variables: variables, Rows: rows, Objective: objective}
}

func override(units, given []float64) {
	for k, unit := range given {
		if unit != 0 {
			units[k] = powerOfTwo(unit)
		}
	}
}

// plain reports a point where every variable and slope is zero or moderate, so that there is nothing to balance.
func plain(p *nlp.Point) bool {
	odd := func(v float64) bool { return v != 0 && (math.Abs(v) > moderate || math.Abs(v) < 1.0/moderate) }
	return num.MaxAbs(p.G) > 0 && !slices.ContainsFunc(p.X, odd) && !slices.ContainsFunc(p.G, odd) && !slices.ContainsFunc(p.Jac.Val, odd)
}

// unitFor takes a function's slope, and another sign of its size that keeps it from being scaled up where it is flat by chance.
func unitFor(slope, size float64) float64 {
	switch size := max(slope, size); {
	case slope > steep:
		return powerOfTwo(slope / steep)
	case size > 0 && size < flat:
		return powerOfTwo(size)
	}
	return 1
}

func powerOfTwo(unit float64) float64 {
	_, exponent := math.Frexp(num.Clamp(unit, 1/extreme, extreme) * math.Sqrt2)
	return math.Ldexp(1, exponent-1)
}

// Differ reports whether two choices of units are far enough apart to be worth starting a method again. Either may be nil.
func Differ(a, b *nlp.Units) bool {
	if a == nil {
		a, b = b, a
	}
	if a == nil {
		return false
	}
	other := nlp.Form{Units: b}
	apart := func(u, v float64) bool { return u > moderate*v || v > moderate*u }
	for j, unit := range a.Variables {
		if apart(unit, other.VariableUnit(j)) {
			return true
		}
	}
	for i, unit := range a.Rows {
		if apart(unit, other.RowUnit(i)) {
			return true
		}
	}
	return apart(a.Objective, other.ObjectiveUnit())
}
