package nlp

import (
	"math"

	"github.com/trustscope/trustscope/solver/internal/num"
	"github.com/trustscope/trustscope/solver/internal/record"
)

const (
	// touching is the share of its size within which a value is at a bound: ten times the default tolerance.
	touching = 1e-6
	// ZeroShare of a variable's typical size is the least size that it counts as having: without it, nothing that
	// tends to zero could ever be accurate. At the default tolerance it resolves 13 digits.
	ZeroShare = 1e-6
	// pushing is the share of a gradient entry's terms from which a multiplier is more than an interior method's residue.
	pushing = 1e-3
)

// Standings says where each of the user's variables, and then constraints, stands at p against its bounds.
// slopes is p or a point near it with derivatives, y holds the user's multipliers, and typical the free variables' sizes.
//
// A value is at a bound if it is touching it for its present size, or for its typical size while a multiplier pushes it there.
func (r *Reduced) Standings(p, slopes *Point, y, typical []float64) []record.Standing {
	n, m, x := len(r.column), len(r.row), r.Expand(p.X)
	all := make([]float64, 4*n+3*m)
	size, large, push, terms := all[:n+m], all[n+m:2*(n+m)], all[2*(n+m):3*(n+m)], all[3*(n+m):]
	for j, k := range r.column {
		large[j], push[j], terms[j] = math.Abs(x[j]), slopes.userG[j], math.Abs(slopes.userG[j])
		if k >= 0 {
			large[j] = max(large[j], typical[k])
		}
		size[j] = max(math.Abs(x[j]), ZeroShare*large[j])
	}
	for k, e := range r.jacobianEntries {
		if slope := slopes.userJac[k]; num.Finite(slope) {
			size[n+e.Row] += math.Abs(slope) * size[e.Col]
			large[n+e.Row] += math.Abs(slope) * large[e.Col]
			push[e.Col] -= y[e.Row] * slope
			terms[e.Col] += math.Abs(y[e.Row] * slope)
		}
	}
	for k, e := range r.jacobianEntries {
		if math.Abs(y[e.Row]*slopes.userJac[k]) > pushing*terms[e.Col] {
			push[n+e.Row] = 1
		}
	}
	standings := make([]record.Standing, n+m)
	for j, v := range r.Spec.Variables {
		standings[j] = standing(x[j], v.Lower, v.Upper, size[j], large[j], math.Abs(push[j]) > pushing*terms[j])
	}
	for i, c := range r.Spec.Constraints {
		value := p.UserC[i]
		standings[n+i] = standing(value, c.Lower, c.Upper, math.Abs(value)+size[n+i], math.Abs(value)+large[n+i], push[n+i] != 0)
		if c.Bound != nil && standings[n+i] != record.Violated && r.isLooser(&c, standings[n+i]) {
			standings[n+i] = record.Inside
		}
	}
	return standings
}

// isLooser reports a simple constraint that another one, or a bound, keeps from binding on the side that it is near.
func (r *Reduced) isLooser(c *record.Constraint, near record.Standing) bool {
	lower, upper := asBound(c)
	if j := c.Bound.Variable; (near == record.AtLower) == (c.Bound.Slope > 0) {
		return !sameBound(lower, r.lower[j])
	}
	return !sameBound(upper, r.upper[c.Bound.Variable])
}

func sameBound(a, b float64) bool { return num.Finite(a) && math.Abs(a-b) <= crossing*math.Abs(b) }

func standing(value, lower, upper, size, large float64, pushed bool) record.Standing {
	reach := touching * size
	if pushed {
		reach = touching * large
	}
	switch {
	case !num.Finite(value) || math.Abs(num.Excess(value, lower, upper)) > touching*size:
		return record.Violated
	case value-lower <= reach && value-lower <= upper-value:
		return record.AtLower
	case upper-value <= reach:
		return record.AtUpper
	}
	return record.Inside
}
