package solvertest

import (
	"math"
	"slices"
	"testing"

	"github.com/trustscope/trustscope/solver"
)

// VerifyOptimal checks a claim against the problem itself. Of the result it believes only the point and the multipliers.
func VerifyOptimal(t *testing.T, p solver.Problem, r solver.Result) {
	t.Helper()
	const feasible, stationary = 1e-6, 1e-5
	spec, eval := p.Spec(), p.NewEvaluator()
	c, g := make([]float64, len(spec.Constraints)), make([]float64, len(spec.Variables))
	jacobian := make([]float64, len(eval.JacobianPattern()))
	f, err := eval.Objective(r.X)
	if err != nil || eval.Constraints(r.X, c) != nil || eval.Gradient(r.X, g) != nil || eval.Jacobian(r.X, jacobian) != nil {
		t.Fatal("the problem cannot be evaluated at the answer")
	}
	if f != r.Objective || !slices.Equal(c, r.Constraints) {
		t.Errorf("reported f = %g and c = %v, but they are %g and %v", r.Objective, r.Constraints, f, c)
	}
	sense, scale := 1.0, max(1, slices.Max(g), -slices.Min(g))
	if spec.Maximize {
		sense = -1
	}
	slope := make([]float64, len(c))
	for k, e := range eval.JacobianPattern() {
		g[e.Col] -= r.Multipliers[e.Row] * jacobian[k]
		slope[e.Row] = max(slope[e.Row], math.Abs(jacobian[k]))
	}
	side := func(name string, value, lower, upper, multiplier, reach float64) {
		if outside := max(lower-value, value-upper); !(outside <= feasible*max(1, math.Abs(value))) {
			t.Errorf("%s = %g is outside [%g, %g]", name, value, lower, upper)
		}
		slack := upper - value
		if sense*multiplier > 0 {
			slack = value - lower
		}
		if lower != upper && !(math.Abs(multiplier)*min(reach, max(slack, 0)) <= stationary*scale) {
			t.Errorf("%s = %g in [%g, %g] has the multiplier %g", name, value, lower, upper, multiplier)
		}
	}
	for i, row := range spec.Constraints {
		side(row.Name, c[i], row.Lower, row.Upper, r.Multipliers[i], slope[i])
	}
	for j, v := range spec.Variables {
		side(v.Name, r.X[j], v.Lower, v.Upper, g[j], 1)
	}
}
