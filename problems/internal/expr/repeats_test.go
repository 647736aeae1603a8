package expr

import (
	"math"
	"testing"
)

func TestRepeatsAreSharedInALargeGraph(t *testing.T) {
	const n = 150
	var g Graph
	var products []Ref
	x, want := make([]float64, n), 0.0
	for j := range x {
		x[j] = float64(j) / n
	}
	wave := func(j int) Ref { return g.Unary(Sin, g.Linear([]Term{{2, Var(j)}}, 1)) }
	for i := range n {
		for j := range n {
			products = append(products, g.Binary(Mul, wave(i), wave(j)))
		}
		want += math.Sin(2*x[i] + 1)
	}
	if most := shareFrom + 3*n*n/2; g.Size() > most {
		t.Errorf("the graph has size %d, want at most %d", g.Size(), most)
	}
	e, gradient := compile(&g, n, g.Sum(products...)).NewEvaluator(), make([]float64, n)
	f, err := e.Objective(x)
	if err != nil || e.Gradient(x, gradient) != nil || math.Abs(f/(want*want)-1) > 1e-12 {
		t.Fatalf("the objective is %v (%v), want %v", f, err, want*want)
	}
	for j, got := range gradient {
		if slope := 4 * want * math.Cos(2*x[j]+1); math.Abs(got-slope) > 1e-10 {
			t.Errorf("slope %d is %v, want %v", j, got, slope)
		}
	}
}
