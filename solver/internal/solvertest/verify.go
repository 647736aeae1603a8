package solvertest

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/trustscope/trustscope/solver"
)

// DefaultTol is the tolerance that a run claims unless it is given another.
const DefaultTol = 1e-7

// VerifyOptimal checks a claim against the problem itself, at the default tolerance.
func VerifyOptimal(t testing.TB, p solver.Problem, r solver.Result) {
	t.Helper()
	if err := CheckOptimal(p, r, DefaultTol); err != nil {
		t.Error(err)
	}
}

// CheckOptimal applies the manual's promise with code of its own. Of the result it believes only the point and the multipliers.
func CheckOptimal(p solver.Problem, r solver.Result, tol float64) error {
	spec, eval := p.Spec(), p.NewEvaluator()
	c, g := make([]float64, len(spec.Constraints)), make([]float64, len(spec.Variables))
	jacobian := make([]float64, len(eval.JacobianPattern()))
	f, err := eval.Objective(r.X)
	if err := errors.Join(err, eval.Constraints(r.X, c), eval.Gradient(r.X, g), eval.Jacobian(r.X, jacobian)); err != nil {
		return err
	}
	if f != r.Objective || !slices.Equal(c, r.Constraints) {
		return fmt.Errorf("reported f = %g and c = %v, but they are %g and %v", r.Objective, r.Constraints, f, c)
	}
	k := checker{tol: tol, sense: 1, gradient: max(1, slices.Max(g), -slices.Min(g)), objective: math.Abs(f)}
	if spec.Maximize {
		k.sense = -1
	}
	parts := make([]float64, len(g))
	for j, v := range g {
		parts[j] = math.Abs(v)
	}
	slope, terms := make([]float64, len(c)), make([]float64, len(c))
	for at, e := range eval.JacobianPattern() {
		if y := r.Multipliers[e.Row]; y != 0 {
			g[e.Col] -= y * jacobian[at]
			parts[e.Col] += math.Abs(y * jacobian[at])
		}
		slope[e.Row] = max(slope[e.Row], math.Abs(jacobian[at]))
		terms[e.Row] += math.Abs(jacobian[at] * r.X[e.Col])
	}
	if strings.Contains(r.Message, "rounding of x") {
		k.err = allowForRounding(eval, r, g, parts)
	}
	if strings.Contains(r.Message, "rewritten") {
		allowForKinks(eval, r, g)
	}
	for i, row := range spec.Constraints {
		const largeTerms = 1e6
		k.side(row.Name, c[i], row.Lower, row.Upper, r.Multipliers[i], slope[i], max(1, (terms[i]+math.Abs(c[i]))/largeTerms))
	}
	for j, v := range withSimpleConstraints(spec) {
		k.side(v.Name, r.X[j], v.Lower, v.Upper, g[j], 1, 1)
	}
	return k.err
}

// withSimpleConstraints gives the variables the bounds that constraints in one variable put on them.
func withSimpleConstraints(spec solver.Spec) []solver.Variable {
	variables := slices.Clone(spec.Variables)
	for _, row := range spec.Constraints {
		if b := row.Bound; b != nil {
			v, one, other := &variables[b.Variable], (row.Lower-b.Offset)/b.Slope, (row.Upper-b.Offset)/b.Slope
			v.Lower, v.Upper = max(v.Lower, min(one, other)), min(v.Upper, max(one, other))
		}
	}
	return variables
}

type checker struct {
	tol, sense, gradient, objective float64
	err                             error
}

// side checks one constraint or bound: feasibility, and that its multiplier is small unless it is active.
func (k *checker) side(name string, value, lower, upper, multiplier, slope, allowance float64) {
	const touching = 1e-6
	if outside := max(lower-value, value-upper); !(outside <= k.tol*allowance) {
		k.err = errors.Join(k.err, fmt.Errorf("infeasible: %s = %.17g is outside [%g, %g]", name, value, lower, upper))
	}
	slack, scale := upper-value, k.gradient
	if k.sense*multiplier > 0 {
		slack = value - lower
	}
	if slack <= touching*slope {
		scale = max(scale, k.objective)
	}
	if kkt := math.Abs(multiplier) * min(slope, max(slack, 0)) / scale; lower != upper && multiplier != 0 && slack > 0 && !(kkt <= k.tol) {
		k.err = errors.Join(k.err, fmt.Errorf("KKT error %.2g above the tolerance: %s = %g in [%g, %g] has the multiplier %g", kkt, name, value, lower, upper, multiplier))
	}
}

// allowForRounding takes off the residual what a hundred units in the last place of its terms and of x explain.
func allowForRounding(eval solver.Evaluator, r solver.Result, residual, terms []float64) error {
	pattern := eval.HessianPattern()
	values, y := make([]float64, len(pattern)), floats.ScaleTo(make([]float64, len(r.Multipliers)), -1, r.Multipliers)
	err := eval.Hessian(r.X, 1, y, values)
	for at, e := range pattern {
		terms[e.Row] += math.Abs(values[at] * r.X[e.Col])
		if e.Row != e.Col {
			terms[e.Col] += math.Abs(values[at] * r.X[e.Row])
		}
	}
	for j, v := range residual {
		residual[j] = math.Copysign(max(0, math.Abs(v)-100*0x1p-52*terms[j]), v)
	}
	return err
}

// allowForKinks replaces each entry of the residual by the least that lies between its values just either side of x.
func allowForKinks(eval solver.Evaluator, r solver.Result, residual []float64) {
	const aside = 1e-7
	x, g, jacobian := slices.Clone(r.X), make([]float64, len(r.X)), make([]float64, len(eval.JacobianPattern()))
	at := func(j int, move float64) float64 {
		x[j] += move
		err := errors.Join(eval.Gradient(x, g), eval.Jacobian(x, jacobian))
		x[j] = r.X[j]
		if err != nil {
			return math.NaN()
		}
		for k, e := range eval.JacobianPattern() {
			g[e.Col] -= r.Multipliers[e.Row] * jacobian[k]
		}
		return g[j]
	}
	for j, v := range r.X {
		move := aside * max(1, math.Abs(v))
		left, right := at(j, -move), at(j, move)
		residual[j] = min(max(0, min(left, right)), max(left, right))
	}
}
