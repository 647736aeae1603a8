package problems_test

import (
	"math"
	"strings"
	"testing"

	"github.com/trustscope/trustscope/problems"
	"github.com/trustscope/trustscope/solver"
)

func readText(t testing.TB, name, text string) *problems.Model {
	t.Helper()
	m, err := problems.Read(problems.Source{Name: name, Files: []problems.File{{Name: name, Data: []byte(text)}}})
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func near(got, want, tolerance float64) bool {
	return math.Abs(got-want) <= tolerance*max(1, math.Abs(want))
}

func TestSumsOfSquaresAreRecognised(t *testing.T) {
	const head = "var x; var y; var r = exp(x) - y; var rr = r^2; var ss = sum{i in 1..3} (x*i - y)^2;"
	for objective, want := range map[string]int{
		"minimize f: x^2 + (x*y - 1)^2":                      2,
		"minimize f: sum{i in 1..4} (i - x*exp(y*i))^2 / i":  4,
		"minimize f: 7 + 0.5*(ss + 3*rr)":                    4,
		"minimize f: (ss - 2)/3":                             3,
		"maximize f: 1 - ss":                                 3,
		"minimize f: r*r + x*x":                              2,
		"minimize f: 2*(sin(x) - y)*(sin(x) - y)":            1,
		"minimize f: (sin(x) - y)/3*(sin(x) - y)":            1,
		"minimize f: (x - 1)^4 + y^2":                        2,
		"minimize f: rr + rr + x^2":                          3,
		"minimize f: sum{i in 1..20000} (x - y - i mod 3)^2": 20000,
		"minimize f: (sin(x) - y)*(sin(y) - y)":              0,
		"minimize f: (x - 1)*(x - 2)":                        0,
		"minimize f: (x - 1)/(-2)*(x - 1)":                   0,
		"minimize f: x^2 - y^2":                              0,
		"minimize f: x^2 + y":                                0,
		"minimize f: x^3 + y^2":                              0,
		"minimize f: x^-2":                                   0,
		"maximize f: ss":                                     0,
		"minimize f: sqrt(ss)":                               0,
		"minimize f: 3":                                      0,
	} {
		e := readText(t, "m.mod", head+objective+";").NewEvaluator().(solver.SumOfSquares)
		if got := e.Residuals(); got != want {
			t.Errorf("%s has %d residuals, want %d", objective, got, want)
		}
	}
}

func TestSquaresInAnNLFileSurviveAChangeOfUnits(t *testing.T) {
	const head = "g3 1 1 0\n 2 0 1\n 0 1\n 0 0\n 0 0 0\n 0 0\n 0 0 0 0 0\n 0 0\n 0 0\n 0 0 0 0 0\nb\n3\n3\n"
	body := "O0 0,o2,n1e-6,o54,3,o77,o2,n1e3,v0,o2,o2,n5,v1,o2,n5,v1,o5,o0,o2,n1e3,v0,n1,n2,"
	e := readText(t, "m.nl", head+strings.ReplaceAll(body, ",", "\n")).NewEvaluator().(solver.SumOfSquares)
	if got := e.Residuals(); got != 3 {
		t.Errorf("%d residuals, want 3", got)
	}
}

func TestGaussNewtonLeavesOutOnlyTheResidualsCurvature(t *testing.T) {
	// The square rr is in a constraint too, where it keeps all of its curvature.
	m := readText(t, "m.mod", `var x; var y; var rr = (x*y - 1)^2;
		maximize f: 4 - 3*rr - (exp(x) - y)*(exp(x) - y) - sin(y)^4;
		s.t. c: rr <= 5;`)
	const x, y, weight, multiplier = 0.3, 0.7, -2.0, 0.5
	outer := func(a, b float64) [3]float64 { return [3]float64{2 * a * a, 2 * a * b, 2 * b * b} }
	first, second, third := outer(y, x), outer(math.Exp(x), -1), outer(0, math.Sin(2*y))
	row := first
	row[1] += 2 * (x*y - 1)

	e := m.NewEvaluator()
	at, values := []float64{x, y}, make([]float64, len(e.HessianPattern()))
	for range 2 { // the exact Hessian in between must leave nothing behind
		if err := e.(solver.SumOfSquares).GaussNewton(at, weight, []float64{multiplier}, values); err != nil {
			t.Fatal(err)
		}
		for k, entry := range e.HessianPattern() {
			i := entry.Row + entry.Col
			if want := multiplier*row[i] - weight*(3*first[i]+second[i]+third[i]); !near(values[k], want, 1e-14) {
				t.Errorf("entry %v is %v, want %v", entry, values[k], want)
			}
		}
		if err := e.Hessian(at, 1, []float64{1}, values); err != nil {
			t.Fatal(err)
		}
	}
}
