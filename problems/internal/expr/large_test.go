package expr

import (
	"math"
	"runtime"
	"strings"
	"testing"

	"github.com/trustscope/trustscope/solver"
)

func sumOfVariables(g *Graph, n int) Ref {
	all := make([]Ref, n)
	for j := range all {
		all[j] = Var(j)
	}
	return g.Sum(all...)
}

// checkUniformHessian wants a dense Hessian with the same value everywhere, at the point where every variable is v.
func checkUniformHessian(t *testing.T, e solver.Evaluator, n int, v, weight float64, y []float64, want float64) {
	t.Helper()
	x, values := make([]float64, n), make([]float64, n*(n+1)/2)
	for j := range x {
		x[j] = v
	}
	if err := e.Hessian(x, weight, y, values); err != nil {
		t.Fatal(err)
	}
	for _, got := range values {
		if !(math.Abs(got-want) <= 1e-12*max(1, math.Abs(want))) {
			t.Fatalf("at %v with weights %v and %v an entry is %v, want %v", v, weight, y, got, want)
		}
	}
}

func TestAFunctionOfOneLongSumIsOneOuterProduct(t *testing.T) {
	const n = 20
	var g Graph
	s := sumOfVariables(&g, n)
	cubic := g.Binary(Mul, s, g.Sum(g.Binary(Mul, s, s), g.Scale(3, s)))
	e := compile(&g, n, g.Sum(g.Binary(Mul, s, cubic), g.Binary(Div, g.Unary(Exp, s), s))).NewEvaluator().(*evaluator)
	for _, s := range []float64{1, -2, 0.5} {
		checkUniformHessian(t, e, n, s/n, 1, nil, 12*s*s+18*s+math.Exp(s)*(s*s-2*s+2)/(s*s*s))
	}
	if len(e.hessian.updates) != n {
		t.Errorf("%d updates, want one for each row", len(e.hessian.updates))
	}
}

func TestOnlyAConstantHessianIsKept(t *testing.T) {
	const n = 20
	square := func(g *Graph, r Ref) Ref { return g.Binary(Mul, r, r) }
	for name, c := range map[string]struct {
		build func(g *Graph, s Ref) (objective, constraint Ref)
		want  func(s, weight, y float64) float64
	}{
		"quadratic": {func(g *Graph, s Ref) (Ref, Ref) { return square(g, s), s }, func(_, w, _ float64) float64 { return 2 * w }},
		"quartic": {
			func(g *Graph, s Ref) (Ref, Ref) { return square(g, square(g, s)), s },
			func(s, w, _ float64) float64 { return 12 * w * s * s },
		},
		"kinked": {
			func(g *Graph, s Ref) (Ref, Ref) { return square(g, g.Binary(Max, s, 0)), s },
			func(s, w, _ float64) float64 { return 2 * w * truth(s > 0) },
		},
		"curved constraint": {func(g *Graph, s Ref) (Ref, Ref) { return s, square(g, s) }, func(_, _, y float64) float64 { return 2 * y }},
	} {
		t.Run(name, func(t *testing.T) {
			var g Graph
			objective, constraint := c.build(&g, sumOfVariables(&g, n))
			e := compile(&g, n, objective, constraint).NewEvaluator()
			for _, at := range [][3]float64{{1, 0, 1}, {1, 1, 1}, {-2, 1, 3}, {3, 2, 3}, {3, 0, 3}} {
				checkUniformHessian(t, e, n, at[0]/n, at[1], at[2:], c.want(at[0], at[1], at[2]))
			}
		})
	}
}

func TestADerivativeThatCannotFitIsRefusedBeforeItIsAllocated(t *testing.T) {
	const n, mostBytes = 20_000, 10 << 20
	var g Graph
	s, rows := sumOfVariables(&g, n), make([]Ref, n)
	for i := range rows {
		rows[i] = g.Sum(s, Var(i))
	}
	e, x := compile(&g, n, g.Binary(Mul, s, s), rows...).NewEvaluator(), make([]float64, n)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	for _, err := range []error{e.Jacobian(x, nil), e.Hessian(x, 1, x, nil)} {
		if err == nil || !strings.Contains(err.Error(), "limit of 20 million nonzeros") {
			t.Errorf("got %v", err)
		}
	}
	runtime.ReadMemStats(&after)
	if bytes := after.TotalAlloc - before.TotalAlloc; bytes > mostBytes {
		t.Errorf("%d bytes were allocated", bytes)
	}
}
