package expr

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"github.com/trustscope/trustscope/solver"
)

func compile(g *Graph, n int, objective Ref, bodies ...Ref) *Problem {
	m := Model{Graph: &Graph{nodes: slices.Clone(g.nodes), terms: slices.Clone(g.terms)}, Objective: objective, Bodies: bodies}
	for j := range n {
		m.Variables = append(m.Variables, solver.Variable{Name: "x" + strconv.Itoa(j)})
	}
	for i := range bodies {
		m.Constraints = append(m.Constraints, solver.Constraint{Name: "c" + strconv.Itoa(i)})
	}
	return m.Compile()
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func expand(t testing.TB, rows, cols int, pattern []solver.Entry, values []float64) [][]float64 {
	matrix := make([][]float64, rows)
	for i := range matrix {
		matrix[i] = make([]float64, cols)
	}
	seen := map[solver.Entry]bool{}
	for k, at := range pattern {
		if seen[at] {
			t.Fatalf("%v is listed twice", at)
		}
		seen[at], matrix[at.Row][at.Col] = true, values[k]
	}
	return matrix
}

// firstOrder returns values and gradients, the objective's first.
func firstOrder(t testing.TB, e solver.Evaluator, m int, x []float64) ([]float64, [][]float64) {
	values, g, jacobian := make([]float64, 1+m), make([]float64, len(x)), make([]float64, len(e.JacobianPattern()))
	var err error
	values[0], err = e.Objective(x)
	must(t, err)
	must(t, e.Constraints(x, values[1:]))
	must(t, e.Gradient(x, g))
	must(t, e.Jacobian(x, jacobian))
	return values, append([][]float64{g}, expand(t, m, len(x), e.JacobianPattern(), jacobian)...)
}

// lowerHessian weighs the objective by weights[0] and the constraints by the rest.
func lowerHessian(t testing.TB, e solver.Evaluator, x, weights []float64) [][]float64 {
	values := make([]float64, len(e.HessianPattern()))
	must(t, e.Hessian(x, weights[0], weights[1:], values))
	for _, at := range e.HessianPattern() {
		if at.Row < at.Col {
			t.Fatalf("%v is above the diagonal", at)
		}
	}
	return expand(t, len(x), len(x), e.HessianPattern(), values)
}

func near(got, want, tolerance float64) bool {
	return got == want || math.Abs(got-want) <= tolerance*max(1, math.Abs(want))
}

func checkAgainstDifferences(t *testing.T, p *Problem, x, weights []float64) {
	t.Helper()
	const h, tolerance = 1e-6, 1e-6
	e, m := p.NewEvaluator(), len(weights)-1
	hessian := lowerHessian(t, e, x, weights)
	_, gradients := firstOrder(t, e, m, x)
	for j, centre := range x {
		x[j] = centre + h
		above, slopesAbove := firstOrder(t, e, m, x)
		x[j] = centre - h
		below, slopesBelow := firstOrder(t, e, m, x)
		x[j] = centre
		for i := range above {
			if want := (above[i] - below[i]) / (2 * h); !near(gradients[i][j], want, tolerance) {
				t.Fatalf("slope of function %d along x%d is %v, differences give %v", i, j, gradients[i][j], want)
			}
		}
		for k := range j + 1 {
			want := 0.0
			for i, w := range weights {
				want += w * (slopesAbove[i][k] - slopesBelow[i][k]) / (2 * h)
			}
			if !near(hessian[j][k], want, tolerance) {
				t.Fatalf("Hessian[%d][%d] is %v, differences give %v", j, k, hessian[j][k], want)
			}
		}
	}
}

func TestEveryOperationAgainstDifferences(t *testing.T) {
	for op := Neg; op <= Or; op++ {
		if op == opWhen || op == opUnless {
			continue
		}
		t.Run(strconv.Itoa(int(op)), func(t *testing.T) {
			var g Graph
			a, b := g.Binary(Mul, Var(0), Var(1)), g.Binary(Mul, Var(1), Var(2)) // 0.56 and 0.24
			if op == Acosh {
				a = g.Sum(a, g.Const(1))
			}
			var bodies []Ref
			if op.binary() {
				for _, k := range []float64{-2, -0.5, 1, 2, 3, 2.5, 70} {
					bodies = append(bodies, g.Binary(op, a, g.Const(k)))
				}
				bodies = append(bodies, g.Binary(op, a, b), g.Binary(op, b, a), g.Binary(op, g.Const(1.7), b))
			} else {
				bodies = append(bodies, g.Unary(op, a))
			}
			if op == Precision || op == Round || op == Trunc {
				bodies = bodies[:2] // more places would put 0.56 on a jump
			}
			for _, body := range bodies {
				checkAgainstDifferences(t, compile(&g, 3, body, g.Unary(Sin, body)), []float64{0.7, 0.8, 0.3}, []float64{1, -2})
			}
		})
	}
}

// A known expression carries its value, worked out apart from the graph.
type known struct {
	ref   Ref
	value float64
}

func randomExpression(g *Graph, r *rand.Rand, pool []known) known {
	pick := func() known { return pool[len(pool)-1-r.IntN(1+r.IntN(len(pool)))] }
	a, b, c, k := pick(), pick(), pick(), r.NormFloat64()
	switch r.IntN(12) {
	case 0:
		return known{g.Const(k), k}
	case 1:
		return known{g.Scale(k, a.ref), k * a.value}
	case 2:
		return known{g.Binary(Add, a.ref, b.ref), a.value + b.value}
	case 3:
		return known{g.Binary(Sub, a.ref, b.ref), a.value - b.value}
	case 4:
		return known{g.Linear([]Term{{1, a.ref}, {k, b.ref}, {-1, c.ref}}, k), a.value + k*b.value - c.value + k}
	case 5, 6:
		return known{g.Binary(Mul, a.ref, b.ref), a.value * b.value}
	case 7:
		return known{g.Binary(Div, a.ref, g.Sum(g.Const(2), g.Unary(Cos, b.ref))), a.value / (2 + math.Cos(b.value))}
	case 8:
		return known{g.Binary(Div, a.ref, g.Const(3)), a.value / 3}
	case 9:
		if a.value >= k {
			return known{g.If(g.Binary(LT, a.ref, g.Const(k)), g.Unary(Log, g.Binary(Sub, g.Const(k), a.ref)), c.ref), c.value}
		}
		return known{g.If(g.Binary(LT, a.ref, g.Const(k)), b.ref, g.Unary(Sqrt, g.Binary(Sub, a.ref, g.Const(k)))), b.value}
	case 10:
		return known{g.Binary(Max, a.ref, b.ref), max(a.value, b.value)}
	}
	return known{g.Unary(Sin, a.ref), math.Sin(a.value)}
}

func TestRandomGraphs(t *testing.T) {
	for seed := range uint64(2000) {
		r := rand.New(rand.NewPCG(seed, 1))
		var g Graph
		x, pool := make([]float64, 1+r.IntN(6)), []known{{}}
		for j := range x {
			x[j] = 2*r.Float64() - 1
			pool = append(pool, known{Var(j), x[j]})
		}
		for range r.IntN(40) {
			if next := randomExpression(&g, r, pool); math.Abs(next.value) < 3 {
				pool = append(pool, next)
			}
		}
		var roots []Ref
		var want, weights []float64
		for range 1 + r.IntN(5) {
			root := pool[len(pool)-1-r.IntN(1+r.IntN(len(pool)))]
			roots, want, weights = append(roots, root.ref), append(want, root.value), append(weights, float64(r.IntN(5)-2))
		}
		t.Run(strconv.Itoa(int(seed)), func(t *testing.T) {
			p := compile(&g, len(x), roots[0], roots[1:]...)
			values, _ := firstOrder(t, p.NewEvaluator(), len(roots)-1, x)
			for i, v := range values {
				if !near(v, want[i], 1e-12) {
					t.Fatalf("function %d is %v, want %v", i, v, want[i])
				}
			}
			checkAgainstDifferences(t, p, x, weights)
		})
	}
}

func TestLongSumsUnderCurvedOperations(t *testing.T) {
	const n = 40
	var g Graph
	var all, odd, squares Ref
	x := make([]float64, n)
	for j := range n {
		x[j] = math.Sin(float64(j)) / 4
		all = g.Sum(g.Scale(1+float64(j)/n, Var(j)), all)
		squares = g.Sum(squares, g.Binary(Mul, Var(j), Var(j)))
		odd = g.Sum(odd, g.Scale(float64(j%2), Var(j)))
	}
	p := compile(&g, n, g.Binary(Div, g.Binary(Mul, all, odd), squares), g.Unary(Exp, all), g.Binary(Mul, Var(7), odd))
	checkAgainstDifferences(t, p, x, []float64{1, 2, 3})
}
