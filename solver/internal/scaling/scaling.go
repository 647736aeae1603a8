// Package scaling chooses the units in which a method sees a problem.
package scaling

import (
	"math"
	"slices"

	"github.com/trustscope/trustscope/solver/internal/nlp"
	"github.com/trustscope/trustscope/solver/internal/num"
)

// steep is Wächter and Biegler's largest slope: a function that is steeper at the start is scaled down to it.
const steep = 100

// leastFactor keeps half of a scaled function's digits above the floors of the methods' tests.
const leastFactor = 1e-8

// Choose returns the problem in units that suit its derivatives at p.
func Choose(r *nlp.Reduced, p *nlp.Point) *nlp.Form {
	units := nlp.Units{Variables: slices.Repeat([]float64{1}, r.N), Rows: make([]float64, r.M), Objective: unitFor(num.MaxAbs(p.G))}
	needed := units.Objective != 1
	for i := range units.Rows {
		units.Rows[i] = unitFor(p.Jac.RowMax(i))
		needed = needed || units.Rows[i] != 1
	}
	if !needed {
		return &r.Form
	}
	return r.Scale(units)
}

func unitFor(slope float64) float64 {
	return math.Exp2(math.Round(math.Log2(num.Clamp(slope/steep, 1, 1/leastFactor))))
}
