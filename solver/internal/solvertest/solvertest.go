// Package solvertest holds what the tests of the solver and of its methods share.
package solvertest

import (
	"math"
	"testing"

	"github.com/trustscope/trustscope/problems"
	"github.com/trustscope/trustscope/solver"
)

// Model reads the text of an AMPL model.
func Model(t testing.TB, text string) solver.Problem {
	t.Helper()
	p, err := problems.Read(problems.Source{Name: "test.mod", Files: []problems.File{{Name: "test.mod", Data: []byte(text)}}})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// Builtin loads a problem of the library.
func Builtin(t testing.TB, name string, options ...problems.Option) solver.Problem {
	t.Helper()
	p, err := problems.Load(name, options...)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

// Solve solves a problem, which must be possible.
func Solve(t testing.TB, p solver.Problem, options solver.Options) solver.Result {
	t.Helper()
	result, err := solver.Solve(t.Context(), p, options)
	if err != nil {
		t.Fatal(err)
	}
	return result
}

// Trials watches a run to its end.
func Trials(t testing.TB, p solver.Problem, options solver.Options) ([]solver.Trial, solver.Result) {
	t.Helper()
	run, err := solver.Start(p, options)
	if err != nil {
		t.Fatal(err)
	}
	var trials []solver.Trial
	for trial, ok := run.Step(t.Context()); ok; trial, ok = run.Step(t.Context()) {
		trials = append(trials, trial)
	}
	return trials, run.Result()
}

// EveryWay lists each method that takes the problem, with slacks where it needs them.
func EveryWay(p solver.Problem) (ways []solver.Options) {
	for _, m := range solver.Methods() {
		for _, slacks := range []bool{false, true} {
			settings := solver.Settings{solver.MaxIter: solver.Number(300)}
			if slacks {
				settings[solver.Slacks] = solver.Choice("on")
			}
			if m.Fit(p, settings) == nil {
				ways = append(ways, solver.Options{Method: m.Name, Settings: settings})
				break
			}
		}
	}
	return ways
}

// Near compares relatively, or absolutely below 1.
func Near(a, b, tol float64) bool { return math.Abs(a-b) <= tol*max(1, math.Abs(b)) }

// HS040Solution is the minimiser of the built-in hs040, for tests of rates of convergence.
func HS040Solution() []float64 {
	return []float64{math.Pow(2, -1.0/3), math.Pow(2, -1.0/2), math.Pow(2, -11.0/12), math.Pow(2, -1.0/4)}
}
