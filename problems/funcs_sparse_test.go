package problems_test

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/trustscope/trustscope/problems"
	"github.com/trustscope/trustscope/solver"
)

// skewProduct is the term a²·b.
func skewProduct(a, b int) problems.Term {
	return problems.Term{
		Variables: []int{a, b},
		Func:      func(x []float64) float64 { return x[0] * x[0] * x[1] },
		Gradient:  func(g, x []float64) { g[0], g[1] = 2*x[0]*x[1], x[0]*x[0] },
		Hessian:   func(h *mat.SymDense, x []float64) { h.SetSym(0, 0, 2*x[1]); h.SetSym(0, 1, 2*x[0]) },
	}
}

// sparseChain has a term and a constraint for each two neighbours.
func sparseChain(n int, gradients bool) problems.Funcs {
	f := problems.Funcs{Start: slices.Repeat([]float64{0.5}, n)}
	for j := range n - 1 {
		t := skewProduct(j+1, j)
		if !gradients {
			t.Gradient = nil
		}
		f.Terms = append(f.Terms, t)
		f.Constraints = append(f.Constraints, problems.Constraint{Variables: t.Variables, Func: t.Func, Gradient: t.Gradient, Hessian: t.Hessian})
	}
	return f
}

// everything evaluates a problem at its start, and names each value and entry that is not zero.
func everything(t *testing.T, p solver.Problem) map[string]float64 {
	t.Helper()
	var x []float64
	for _, v := range p.Spec().Variables {
		x = append(x, v.Start)
	}
	e := p.NewEvaluator()
	f, c := valuesAt(t, p, x)
	g, jacobian, hessian := slices.Clone(x), make([]float64, len(e.JacobianPattern())), make([]float64, len(e.HessianPattern()))
	if err := errors.Join(e.Gradient(x, g), e.Jacobian(x, jacobian), e.Hessian(x, 2, x[:len(c)], hessian)); err != nil {
		t.Fatal(err)
	}
	all := map[string]float64{"f": f}
	for name, values := range map[string][]float64{"c": c, "g": g, "J": jacobian, "H": hessian} {
		for k, v := range values {
			switch name {
			case "J":
				all[fmt.Sprint(name, e.JacobianPattern()[k])] = v
			case "H":
				all[fmt.Sprint(name, e.HessianPattern()[k])] = v
			default:
				all[fmt.Sprint(name, k)] = v
			}
		}
	}
	maps.DeleteFunc(all, func(_ string, v float64) bool { return v == 0 })
	return all
}

func TestTermsAndListsAgreeWithTheSameModel(t *testing.T) {
	const text = `var x {j in 0..3} := j + 1;
		minimize f: x[0]*x[3] + x[2]^2*x[0] + x[0]^2*x[2];
		s.t. a: x[3]^2*x[1] = 0;
		s.t. b: x[1]^2*x[2] + x[2]^2*x[1] + 5*x[1] = 0;
		s.t. c: x[0]*x[3] = 0;
		s.t. d: 5*x[1] = 0;`
	model, err := problems.Read(problems.Source{Files: []problems.File{{Name: "m.mod", Data: []byte(text)}}})
	if err != nil {
		t.Fatal(err)
	}
	ends := func(x []float64) float64 { return x[0] * x[3] }
	endsHessian := func(h *mat.SymDense, _ []float64) { h.SetSym(0, 3, 1) }
	linear := problems.Term{Variables: []int{1}, Func: func(x []float64) float64 { defer clear(x); return 5 * x[0] }, Linear: true}
	a := skewProduct(3, 1)
	p := mustNew(t, problems.Funcs{
		Start: []float64{1, 2, 3, 4}, Objective: ends, Hessian: endsHessian, Terms: []problems.Term{skewProduct(2, 0), skewProduct(0, 2)},
		Constraints: []problems.Constraint{
			{Variables: a.Variables, Func: a.Func, Hessian: a.Hessian},
			{Terms: []problems.Term{skewProduct(1, 2), skewProduct(2, 1), linear}},
			{Func: ends, Hessian: endsHessian},
			{Terms: []problems.Term{linear}},
		},
	})
	got, want := everything(t, p), everything(t, model)
	if !maps.EqualFunc(got, want, func(a, b float64) bool { return math.Abs(a-b) < 1e-8 }) {
		t.Errorf("got\n%v\nwant\n%v", got, want)
	}
	if rows := p.Spec().Constraints; rows[1].Linear || !rows[3].Linear {
		t.Errorf("the constraints are %+v", rows)
	}
}

func TestASparseProblemTouchesOnlyTheListedVariables(t *testing.T) {
	const n, callsPerConstraint = 1000, 1 + 2*4
	f, calls := sparseChain(n, false), 0
	f.Lower = f.Start
	for i := range f.Constraints {
		f.Constraints[i].Func = func(x []float64) float64 {
			if calls++; len(x) != 2 || slices.Min(x) < 0.5 {
				t.Fatalf("called at %v", x)
			}
			return x[0] * x[1]
		}
	}
	e := mustNew(t, f).NewEvaluator()
	if j, h := len(e.JacobianPattern()), len(e.HessianPattern()); j != 2*(n-1) || h != 2*n-1 {
		t.Fatalf("%d Jacobian and %d Hessian nonzeros", j, h)
	}
	if err := e.Jacobian(f.Start, make([]float64, 2*(n-1))); err != nil || calls != callsPerConstraint*(n-1) {
		t.Errorf("%d calls, %v", calls, err)
	}
}

// BenchmarkSparseFuncs makes the problem and evaluates its first and second derivatives once.
func BenchmarkSparseFuncs(b *testing.B) {
	for _, n := range []int{10_000, 100_000} {
		for _, gradients := range []bool{true, false} {
			b.Run(fmt.Sprintf("%d/gradients=%v", n, gradients), func(b *testing.B) {
				b.ReportAllocs()
				for f := sparseChain(n, gradients); b.Loop(); {
					p, err := problems.New(f)
					if err != nil {
						b.Fatal(err)
					}
					differentiateOnce(b, p)
				}
			})
		}
	}
}
