package solvertest

import (
	"math"
	"strconv"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/trustscope/trustscope/problems"
	"github.com/trustscope/trustscope/solver"
)

// A Run is a watched run, with the means to evaluate its problem independently.
type Run struct {
	*solver.Run
	t       *testing.T
	Problem solver.Problem
	eval    solver.Evaluator
	Trials  []solver.Trial
}

// Start takes a built-in name or the text of a model, and settings as "M=0 soc=off".
func Start(t *testing.T, method solver.MethodName, problem, settings string, options ...problems.Option) *Run {
	t.Helper()
	model, err := problems.Load(problem, options...)
	if strings.Contains(problem, ";") {
		model, err = problems.Read(problems.Source{Name: "test.mod", Files: []problems.File{{Name: "test.mod", Data: []byte(problem)}}})
	}
	if err != nil {
		t.Fatal(err)
	}
	chosen := solver.Settings{}
	for _, setting := range strings.Fields(settings) {
		key, text, _ := strings.Cut(setting, "=")
		chosen[solver.Key(key)] = solver.Choice(text)
		if x, err := strconv.ParseFloat(text, 64); err == nil {
			chosen[solver.Key(key)] = solver.Number(x)
		}
	}
	run, err := solver.Start(model, solver.Options{Method: method, Settings: chosen})
	if err != nil {
		t.Fatal(err)
	}
	return &Run{Run: run, t: t, Problem: model, eval: model.NewEvaluator()}
}

// Next makes one more trial, and reports whether there was one.
func (r *Run) Next() bool {
	trial, ok := r.Step(r.t.Context())
	if ok {
		r.Trials = append(r.Trials, trial)
	}
	return ok
}

// Ending runs to the end, which must have this status.
func (r *Run) Ending(status solver.Status) *Run {
	r.t.Helper()
	for r.Next() {
		continue
	}
	if result := r.Result(); result.Status != status {
		r.t.Fatalf("%s on %s: %s, want %s: %s", r.Method().Name, r.Problem.Spec().Name, result.Status, status, result.Message)
	}
	return r
}

// Reaching runs to the end, which must be a feasible point with this objective.
func (r *Run) Reaching(optimum float64) *Run {
	r.t.Helper()
	x := r.Ending(solver.Optimal).Result().X
	if f, worst := r.Objective(x), floats.Norm(r.Residual(x), math.Inf(1)); math.Abs(f-optimum) > 1e-6*max(1, math.Abs(optimum)) || worst > 1e-7 {
		r.t.Errorf("%s on %s: f = %.9g with violation %g, want %.9g", r.Method().Name, r.Problem.Spec().Name, f, worst, optimum)
	}
	return r
}

// Must fails the test on an error.
func (r *Run) Must(err error) {
	if err != nil {
		r.t.Fatal(err)
	}
}

// Objective is f(x).
func (r *Run) Objective(x []float64) float64 {
	f, err := r.eval.Objective(x)
	r.Must(err)
	return f
}

// Gradient is ∇f(x).
func (r *Run) Gradient(x []float64) []float64 {
	g := make([]float64, len(x))
	r.Must(r.eval.Gradient(x, g))
	return g
}

// Residual is how far each constraint is outside its range.
func (r *Run) Residual(x []float64) []float64 {
	rows := r.Problem.Spec().Constraints
	c := make([]float64, len(rows))
	r.Must(r.eval.Constraints(x, c))
	for i, row := range rows {
		c[i] -= min(max(c[i], row.Lower), row.Upper)
	}
	return c
}

// Jacobian is ∇c(x).
func (r *Run) Jacobian(x []float64) *mat.Dense {
	pattern := r.eval.JacobianPattern()
	values, j := make([]float64, len(pattern)), mat.NewDense(len(r.Problem.Spec().Constraints), len(x), nil)
	r.Must(r.eval.Jacobian(x, values))
	for k, entry := range pattern {
		j.Set(entry.Row, entry.Col, values[k])
	}
	return j
}

// Count counts the trials of which something holds.
func (r *Run) Count(holds func(solver.Trial) bool) (n int) {
	for _, trial := range r.Trials {
		if holds(trial) {
			n++
		}
	}
	return n
}

// CountKind counts the trials of one kind.
func (r *Run) CountKind(kind solver.Kind) int {
	return r.Count(func(t solver.Trial) bool { return t.Kind == kind })
}

// Rejections counts the rejected trials.
func (r *Run) Rejections() int { return r.Count(func(t solver.Trial) bool { return !t.Accepted }) }

// Rises counts the accepted steps that raised the merit at a fixed penalty, beyond rounding.
func (r *Run) Rises() int {
	return r.Count(func(t solver.Trial) bool {
		return t.Accepted && t.Kind != solver.KindRestoration && t.Kind != "projection" &&
			t.At.Merit > t.From.Merit+1e-12*max(1, math.Abs(t.From.Merit))
	})
}

// ErrorsFrom lists the distances of the iterates from the solution, as long as they are above rounding.
func (r *Run) ErrorsFrom(solution []float64) (distances []float64) {
	for _, trial := range r.Trials {
		if distance := floats.Distance(trial.At.X, solution, 2); trial.Accepted && distance > 1e-14 {
			distances = append(distances, distance)
		}
	}
	return distances
}

// Step is the move from the start of a trial to its candidate.
func Step(t solver.Trial) []float64 {
	return floats.SubTo(make([]float64, len(t.At.X)), t.At.X, t.From.X)
}

// SolvableBy lists the built-in problems that have an optimum and that the method takes.
func SolvableBy(t *testing.T, name solver.MethodName) (list []problems.Builtin) {
	t.Helper()
	method, err := solver.Lookup(name)
	if err != nil {
		t.Fatal(err)
	}
	for _, builtin := range problems.Library() {
		if model, err := problems.Load(builtin.Name); err == nil && builtin.Status == solver.Optimal && method.Fit(model, nil) == nil {
			list = append(list, builtin)
		}
	}
	if len(list) < 10 {
		t.Fatalf("%s takes only %d built-in problems", name, len(list))
	}
	return list
}
