package solver_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/trustscope/trustscope/problems"
	"github.com/trustscope/trustscope/solver"
	"github.com/trustscope/trustscope/solver/internal/solvertest"
)

// inUnits is a problem whose variables, rows and objective are each multiplied by a factor.
type inUnits struct {
	original        solver.Problem
	objective       float64
	variables, rows []float64
}

func randomUnits(p solver.Problem, rng *rand.Rand, decades float64) *inUnits {
	factors := func(n int) (list []float64) {
		for range n {
			list = append(list, math.Pow(10, decades*(2*rng.Float64()-1)))
		}
		return list
	}
	return &inUnits{p, factors(1)[0], factors(len(p.Spec().Variables)), factors(len(p.Spec().Constraints))}
}

func (u *inUnits) Spec() solver.Spec {
	s := u.original.Spec()
	s.Variables, s.Constraints = slices.Clone(s.Variables), slices.Clone(s.Constraints)
	for j, k := range u.variables {
		v := &s.Variables[j]
		v.Lower, v.Upper, v.Start = k*v.Lower, k*v.Upper, k*v.Start
	}
	for i, k := range u.rows {
		c := &s.Constraints[i]
		c.Lower, c.Upper = k*c.Lower, k*c.Upper
		if b := c.Bound; b != nil {
			c.Bound = &solver.Affine{Variable: b.Variable, Slope: k * b.Slope / u.variables[b.Variable], Offset: k * b.Offset}
		}
	}
	return s
}

func (u *inUnits) NewEvaluator() solver.Evaluator { return unitEvaluator{u.original.NewEvaluator(), u} }

func (u *inUnits) back(x []float64) []float64 {
	return floats.DivTo(make([]float64, len(x)), x, u.variables)
}

type unitEvaluator struct {
	solver.Evaluator
	*inUnits
}

func (e unitEvaluator) Objective(x []float64) (float64, error) {
	f, err := e.Evaluator.Objective(e.back(x))
	return e.objective * f, err
}

func (e unitEvaluator) Constraints(x, c []float64) error {
	err := e.Evaluator.Constraints(e.back(x), c)
	floats.Mul(c, e.rows)
	return err
}

func (e unitEvaluator) Gradient(x, g []float64) error {
	err := e.Evaluator.Gradient(e.back(x), g)
	floats.Div(g, e.variables)
	floats.Scale(e.objective, g)
	return err
}

func (e unitEvaluator) Jacobian(x, values []float64) error {
	err := e.Evaluator.Jacobian(e.back(x), values)
	for k, at := range e.JacobianPattern() {
		values[k] *= e.rows[at.Row] / e.variables[at.Col]
	}
	return err
}

func (e unitEvaluator) Hessian(x []float64, weight float64, y, values []float64) error {
	err := e.Evaluator.Hessian(e.back(x), weight*e.objective, floats.MulTo(make([]float64, len(y)), y, e.rows), values)
	for k, at := range e.HessianPattern() {
		values[k] /= e.variables[at.Row] * e.variables[at.Col]
	}
	return err
}

// solve returns the result in the original's units.
func (u *inUnits) solve(t *testing.T, options solver.Options) solver.Result {
	t.Helper()
	r := solvertest.Solve(t, u, options)
	r.X = u.back(r.X)
	floats.Mul(r.Multipliers, u.rows)
	floats.Scale(1/u.objective, r.Multipliers)
	eval := u.original.NewEvaluator()
	f, err := eval.Objective(r.X)
	if err != nil || eval.Constraints(r.X, r.Constraints) != nil {
		t.Fatal("the answer cannot be evaluated")
	}
	r.Objective = f
	return r
}

func TestTheLibraryInRandomUnits(t *testing.T) {
	const judged = 1e-4 // the tolerance is relative, and the terms here reach a thousand
	runs, missed := 0, []string{}
	for _, entry := range problems.Library() {
		p := solvertest.Builtin(t, entry.Name)
		for seed := uint64(0); seed < 8 && len(p.Spec().Variables) <= 20; seed++ {
			r := randomUnits(p, rand.New(rand.NewPCG(seed, 1)), 6).solve(t, solver.Options{})
			runs++
			if r.Status != entry.Status {
				missed = append(missed, fmt.Sprintf("%s with seed %d is %s", entry.Name, seed, r.Status))
			}
			if err := solvertest.CheckOptimal(p, r, judged); r.Status == solver.Optimal && err != nil {
				t.Errorf("a false claim on %s with seed %d: %v", entry.Name, seed, err)
			}
		}
	}
	if len(missed) > runs/50 {
		t.Errorf("of %d runs, %s", runs, strings.Join(missed, "; "))
	}
}

// knownProgram builds an LP or a strictly convex QP around a solution and its multipliers.
func knownProgram(rng *rand.Rand, quadratic bool) (text string, solution []float64) {
	n := 2 + rng.IntN(5)
	var model strings.Builder
	gradient := make([]float64, n)
	for j := range n {
		solution = append(solution, 1+4*rng.Float64())
		fmt.Fprintf(&model, "var x%d >= 0, := %d;\n", j, rng.IntN(3))
	}
	active := n // which makes a vertex
	if quadratic {
		active = rng.IntN(n)
	}
	for i := range active + 3 {
		row := make([]float64, n)
		fmt.Fprintf(&model, "s.t. c%d: 0", i)
		for j := range row {
			row[j] = rng.NormFloat64()
			fmt.Fprintf(&model, " + %v*x%d", row[j], j)
		}
		side := floats.Dot(row, solution)
		if i < active {
			floats.AddScaled(gradient, 0.5+rng.Float64(), row)
		} else {
			side -= 0.5 + rng.Float64()
		}
		fmt.Fprintf(&model, " >= %v;\n", side)
	}
	model.WriteString("minimize f: 0")
	for j, slope := range gradient {
		fmt.Fprintf(&model, " + %v*x%d", slope, j)
		if quadratic {
			fmt.Fprintf(&model, " + %v*(x%d - %v)^2", 0.5+rng.Float64(), j, solution[j])
		}
	}
	return model.String() + ";", solution
}

func TestRandomLPsAndQPsInRandomUnits(t *testing.T) {
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 2))
		text, solution := knownProgram(rng, seed%2 == 0)
		p := randomUnits(solvertest.Model(t, text), rng, 6)
		for _, method := range []solver.MethodName{solver.SQP, solver.Barrier} {
			r := p.solve(t, solver.Options{Method: method})
			if r.Status != solver.Optimal || !floats.EqualApprox(r.X, solution, 1e-4) {
				t.Errorf("seed %d, %s: %s at %v, want %v", seed, method, r.Status, r.X, solution)
			}
		}
	}
}

func TestScalingIsOnlyWhereItIsAskedForOrNeeded(t *testing.T) {
	const (
		plain   = `var u := 1; var v := 2; minimize f: (u - 3)^2 + v^2; s.t. c: u*v = 1;`
		odd     = `var u := 1e-6; var v := 2e6; minimize f: (1e6*u - 3)^2 + (v/1e6)^2; s.t. c: u*v = 1;`
		factors = `suffix scaling_factor IN; let v.scaling_factor := 0.125; let c.scaling_factor := 4; let f.scaling_factor := 2;`
	)
	first := func(text string, method solver.MethodName, settings solver.Settings) *solver.ScalingFactors {
		trials, _ := solvertest.Trials(t, solvertest.Model(t, text), solver.Options{Method: method, Settings: settings})
		return trials[0].Scaling
	}
	off, auto := solver.Settings{solver.Scaling: solver.Choice("off")}, solver.Settings{solver.Scaling: solver.Choice("auto")}
	for name, got := range map[string]*solver.ScalingFactors{"a plain model": first(plain, solver.SQP, nil),
		"scaling=off": first(odd+factors, solver.SQP, off), "a paper method": first(odd, solver.NTR, nil)} {
		if got != nil {
			t.Errorf("%s is scaled by %+v", name, got)
		}
	}
	for _, got := range []*solver.ScalingFactors{first(odd, solver.SQP, nil), first(odd, solver.Barrier, nil), first(odd, solver.NTR, auto)} {
		if got == nil || math.Abs(math.Log10(got.Variables[0])-6) > 1 || math.Abs(math.Log10(got.Variables[1])+6) > 1 {
			t.Errorf("variables of 1e-6 and 2e6 are scaled by %+v", got)
		}
	}
	if got := first(plain+factors, solver.SQP, nil); got == nil || got.Variables[1] != 0.125 || got.Constraints[0] != 4 || got.Objective != 2 {
		t.Errorf("the modeller's factors became %+v", got)
	}
}
