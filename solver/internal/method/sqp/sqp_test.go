package sqp_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/trustscope/trustscope/problems"
	"github.com/trustscope/trustscope/solver"
	"github.com/trustscope/trustscope/solver/internal/solvertest"
)

// Each model has a fault that users report of other solvers. The optima follow by hand from the KKT conditions.
var faults = []struct {
	name, text string
	optimum    float64
}{
	{"constant objective", `var a := 2; var b := -3; minimize f: 4; s.t. c: a^3 + a - b = 3; s.t. d: exp(a) + b^2 <= 4;`, 4},
	{"fixed variable with an equality of its own", `var k >= 3, <= 3; var u; minimize f: (u - k)^2 + k; s.t. c: k^3 = 27; s.t. d: k*u <= 6;`, 4},
	{"flat start", `var s{1..5} >= 0, := 0.01; maximize f: prod{i in 1..5} s[i]; s.t. c: sum{i in 1..5} s[i]^2 <= 45;`, 243},
	{"huge objective", `var a := 0.2; var b := 0.1; minimize f: 1e12*((a - 5)^2 + (b + 12)^2); s.t. c: a^2 + b^2 <= 9;`, 1e14},
	{"tiny objective", `var a := 0.2; var b := 0.1; minimize f: 1 + 1e-6*((a - 5)^2 + (b + 12)^2); s.t. c: a^2 + b^2 <= 9;`, 1 + 1e-4},
	{"inconsistent linearisation", `var a >= 0, <= 6, := 0.1; var b >= 0, <= 6, := 0.1; minimize f: (a - 0.6)^2 + (b - 0.8)^2; s.t. c: a^2 + b^2 >= 25;`, 16},
	{"undefined trial", `var p := 5; var q := 5; minimize f: p - log(p) + q - 2*log(q); s.t. c: p + q = 3;`, 3 - 2*math.Ln2},
	{"no multiplier", `var a := 1; var b := 1; var c; minimize f: 2*a - b + (c - b)^2; s.t. d: 1e5*((a - 3)^2 + (b - 4)^2) = 0;`, 2},
	{"more equalities than variables", `var a >= 0, := 3; var b >= 0, := 0.5; minimize f: a + b^2; s.t. c: a + b = 3; s.t. d: a*b = 2; s.t. e: b^2 - a^3 = 3;`, 5},
	{"redundant equality", `var a := 1; var b := 2; var c := -1; minimize f: a + b; s.t. d: a^2 + b^2 = 8; s.t. e: c + a - b = 1; s.t. g: 3*(a^2 + b^2) - c - a + b = 23;`, -4},
	{"infinite slope on a bound", `var a >= 0, := 4; var b >= 0, := 1; maximize f: sqrt(a) + 7*sqrt(b); s.t. c: a + b = 2;`, 10},
	{"infinite slope at the start", `var a >= 0; var b >= 0; maximize f: sqrt(a) + 7*sqrt(b); s.t. c: a + b = 2;`, 10},
	{"start outside the bounds", `var a >= 1, := -5; var b <= -2, := 3; minimize f: a - log(a) + sqrt(-b - 1) + b^2;`, 6},
	{"symmetric start below a maximum", `var a >= 0, <= 5, := 1; var b >= 0, <= 5, := 1; minimize f: a*b; s.t. c: a + b = 6;`, 5},
	{"start on a maximum of a circle", `var a := 1; var b := 0; minimize f: 3*a; s.t. c: a^2 + b^2 = 1;`, -3},
	{"start on a saddle at a bound", `var a >= 0, <= 2; var b >= 0, <= 3; minimize f: -a*b;`, -6},
	{"undefined past a bound", `var a >= 1, := 6; var b := 4; minimize f: (a - 1)^1.5 + 2*a + (b - a)^2;`, 2},
	{"variables of very different sizes", `var a; var b; minimize f: (1e-7*a - 4)^2 + (1e7*b - 2)^2; s.t. c: 1e-7*a + 1e7*b <= 2;`, 8},
	{"zero Jacobian at the start", `var a; var b; minimize f: 3*a + 4*b; s.t. c: a^2 + b^2 = 4;`, -10},
	{"zero Jacobian and Hessian at the start", `var a; var b; var c; minimize f: a^2 + b^2 + c^2; s.t. d: a*b*c = 8;`, 12},
	{"a steep slope at a bound beside a gentle one", `var a >= 0, := 2; var b := -4; minimize f: 3*sqrt(a) + (b - 2)^2 + 1;`, 1},
	{"a huge but bounded objective", `var a >= 0, <= 1e11; maximize f: 1e13*a;`, 1e24},
	{"a violation that dwarfs the first box", `var a >= 0, := 1; var b >= 0, := 1; minimize f: a + 4*b; s.t. c: a*b = 9e16;`, 1.2e9},
	{"a tiny constraint with a huge multiplier", `var a := 1; var b := 1; minimize f: 1e5*(3*a + 4*b); s.t. c: a^2 + b^2 = 1e-10;`, -5},
	{"a volume that starts at zero", `var s{1..3} >= 0; maximize f: s[1]*s[2]*s[3]; s.t. c: s[1] + s[2] + 4*s[3] <= 12;`, 16},
	{"a start on an inflection", `var a >= -3; minimize f: a^3;`, -27},
	{"points that start on top of each other", `var p{1..3} >= 0, <= 2; var d; maximize f: d; s.t. c{i in 1..2, j in i+1..3}: (p[i] - p[j])^2 >= d;`, 1},
	{"the tip of a cusp", `var a := -1; var b >= 0, := 1; maximize f: a; s.t. c: b <= (2 - a)^3;`, 2},
	{"linear constraints far from the start", `var a; var b; minimize f: (a - b)^2 + b; s.t. c: a + b = 2e6;`, 1e6 - 1.0/16},
}

func TestSQPOvercomesKnownFaults(t *testing.T) {
	for _, fault := range faults {
		t.Run(fault.name, func(t *testing.T) {
			p := &withinBounds{solvertest.Model(t, fault.text), t}
			r := solvertest.Solve(t, p, solver.Options{})
			if r.Status != solver.Optimal || !solvertest.Near(r.Objective, fault.optimum, 1e-5) {
				t.Fatalf("%s at %.9g, want %.9g: %s", r.Status, r.Objective, fault.optimum, r.Message)
			}
			solvertest.VerifyOptimal(t, p, r)
		})
	}
}

// No float near the solution has a gradient under 1e-5, so the promise is x to its last digits, and the message says so.
func TestAnOptimumAtTheLimitOfRounding(t *testing.T) {
	p := solvertest.Model(t, `var a := 1; var b := 1; minimize f: sum{i in 1..9} (a*1e5 + b*i - 3e5 - 2*i - (-1)^i)^2;`)
	r := solvertest.Solve(t, p, solver.Options{})
	if r.Status != solver.Optimal || !solvertest.Near(r.X[0], 3-1e-5/9, 1e-15) || !solvertest.Near(r.X[1], 2, 1e-10) || !strings.Contains(r.Message, "rounding") {
		t.Errorf("%s at %v: %s", r.Status, r.X, r.Message)
	}
}

func TestSQPExplainsItsFailures(t *testing.T) {
	for _, c := range []struct {
		text      string
		status    solver.Status
		says, not []string
	}{
		{`var a >= 0; var b >= 0; var c; minimize f: a + c^2; s.t. total: a + b = 1; s.t. lead: a - b >= 2; s.t. spare: a + c <= 9;`,
			solver.Infeasible, []string{"total", "lead", "bounds on b", "local"}, []string{"spare"}},
		{`var a := 2; var b := 1; var c; minimize f: a - b; s.t. ring: a^2 + b^2 <= 1; s.t. wave: b - a^4 = 3; s.t. spare: c^2 + a = 4;`,
			solver.Infeasible, []string{"ring", "wave", "local"}, []string{"spare"}},
		{`var a; var b; minimize f: a + b; s.t. low: a >= 2; s.t. high: 2*a <= 3;`, solver.Infeasible, []string{"low", "high"}, nil},
		{`var a >= 1, <= 1; minimize f: a; s.t. square: a^2 = 2;`, solver.Infeasible, []string{"square"}, nil},
		{`var far := -1; var calm := 3; minimize f: calm^2 - far; s.t. c: far >= calm^2 + 2;`, solver.Unbounded, []string{"far"}, []string{"calm"}},
		{`var a{1..3} >= 0; maximize f: a[1] + a[2]; s.t. c: 0.3*a[1] - 0.7*a[2] + 0.1*a[3] = 1.3;`, solver.Unbounded, []string{"a[1]"}, nil},
		{`var along := 1; var up := 1; maximize f: along; s.t. c: up = along^2;`, solver.Unbounded, []string{"up"}, nil},
		{`var a := 4.3; var b := 1; minimize f: b; s.t. vee: b = abs(a - 2);`, solver.Limit, []string{"abs in constraint vee", "smooth"}, nil},
		{`var a := 4.3; var b := 1; minimize bent: b*abs(a - b^2) + (b - 3)^2;`, solver.Stalled, []string{"abs in the objective bent", "smooth"}, []string{"tol="}},
		{`var far >= 1; minimize f: 1/far;`, solver.Stalled, []string{"levels off", "far"}, nil},
		{`var slow >= 1; maximize f: log(slow);`, solver.Unbounded, []string{"slow"}, nil},
		{`var fast; var calm := 500; maximize f: exp(fast) - (calm - 500)^2;`, solver.Unbounded, []string{"fast"}, []string{"calm"}},
		{`var a := 3; minimize f: sqrt(a - 1) + a;`, solver.Stalled, []string{"sqrt of", "try a bound"}, nil},
		{`var a := 1; minimize f: if a >= 0.3 then a else 5 - a;`, solver.Stalled, []string{"KKT error", "try"}, nil},
	} {
		r := solvertest.Solve(t, solvertest.Model(t, c.text), solver.Options{})
		says := func(word string) bool { return strings.Contains(r.Message, word) }
		if r.Status != c.status || slices.ContainsFunc(c.says, func(w string) bool { return !says(w) }) || slices.ContainsFunc(c.not, says) {
			t.Errorf("%s\ngave %s: %s", c.text, r.Status, r.Message)
		}
	}
}

// withinBounds fails its test on any evaluation outside the bounds.
type withinBounds struct {
	solver.Problem
	t *testing.T
}

type boundsWatcher struct {
	solver.Evaluator
	*withinBounds
}

func (w *withinBounds) NewEvaluator() solver.Evaluator {
	return boundsWatcher{w.Problem.NewEvaluator(), w}
}

func (w boundsWatcher) Objective(x []float64) (float64, error) {
	for j, v := range w.Spec().Variables {
		if x[j] < v.Lower || x[j] > v.Upper {
			w.t.Errorf("evaluated at %s = %g, outside [%g, %g]", v.Name, x[j], v.Lower, v.Upper)
		}
	}
	return w.Evaluator.Objective(x)
}

func TestSQPSolvesTheLibraryWithinItsBounds(t *testing.T) {
	for _, entry := range problems.Library() {
		for _, hessian := range []string{"exact", "bfgs"} {
			t.Run(entry.Name+"/"+hessian, func(t *testing.T) {
				p := &withinBounds{solvertest.Builtin(t, entry.Name), t}
				r := solvertest.Solve(t, p, solver.Options{Settings: solver.Settings{solver.Hessian: solver.Choice(hessian)}})
				if r.Status != entry.Status || hessian == "bfgs" && r.Evaluations.Hessian > 0 {
					t.Fatalf("%s after %+v: %s", r.Status, r.Evaluations, r.Message)
				}
				if r.Status == solver.Optimal {
					solvertest.VerifyOptimal(t, p, r)
				}
			})
		}
	}
}

func TestSQPKeepsLinearConstraintsOnceMet(t *testing.T) {
	p := solvertest.Model(t, `var a; var b; var c; minimize f: a^2 + b^2; s.t. plane: a + 2*b - c = 300; s.t. wave: a*b + c/100 = 7;`)
	trials, r := solvertest.Trials(t, p, solver.Options{})
	first := slices.IndexFunc(trials, func(t solver.Trial) bool { return t.Accepted && solvertest.Near(t.At.Constraints[0], 300, 1e-9) })
	if r.Status != solver.Optimal || first < 0 || first > len(trials)-3 {
		t.Fatalf("%s; the plane was met at trial %d of %d", r.Status, first, len(trials))
	}
	for _, trial := range trials[first:] {
		if !solvertest.Near(trial.At.Constraints[0], 300, 1e-9) {
			t.Errorf("trial %d left the plane: %g", trial.Number, trial.At.Constraints[0])
		}
	}
}

func TestSQPConvergesQuadratically(t *testing.T) {
	trials, _ := solvertest.Trials(t, solvertest.Builtin(t, "hs071"), solver.Options{Settings: solver.Settings{solver.Tol: solver.Number(1e-13)}})
	fast := 0
	for k := 1; k < len(trials); k++ {
		if before, now := trials[k-1].StepNorm, trials[k].StepNorm; before < 0.1 && now > 1e-14 {
			if fast++; now > 10*before*before {
				t.Errorf("a step of %g followed one of %g", now, before)
			}
		}
	}
	if fast < 2 {
		t.Errorf("only %d steps were near the solution", fast)
	}
}

// The same run, cut off sooner or later, differs only by iterations: so they allocate nothing if the totals agree.
func TestSQPIterationsAllocateNothing(t *testing.T) {
	for name, iterations := range map[string][2]float64{"valley": {4, 14}, "hs100": {2, 6}, "rosenbrock": {3, 10}} {
		p := solvertest.Builtin(t, name)
		var allocations [2]float64
		for k, limit := range iterations {
			options := solver.Options{Settings: solver.Settings{solver.MaxIter: solver.Number(limit)}}
			if r := solvertest.Solve(t, p, options); r.Status != solver.Limit {
				t.Fatalf("%s ended within %g iterations", name, limit)
			}
			allocations[k] = math.Inf(1)
			for range 20 { // the least, as the race detector makes the pools of package fmt lose items at random
				allocations[k] = min(allocations[k], testing.AllocsPerRun(1, func() { _, _ = solver.Solve(t.Context(), p, options) }))
			}
		}
		if allocations[1] > allocations[0] {
			t.Errorf("%s: %v allocations after %v iterations", name, allocations, iterations)
		}
	}
}

// No float meets this row to within the tolerance, and the message must not seem to contradict itself.
func TestAViolationAboveTheToleranceIsExplained(t *testing.T) {
	r := solvertest.Solve(t, solvertest.Model(t, `var a := 1e6; minimize f: a; s.t. c: a^2 = 2e12;`), solver.Options{})
	if r.Status != solver.Optimal || !solvertest.Near(r.X[0], 1e6*math.Sqrt2, 1e-14) || r.Violation <= 1e-7 || !strings.Contains(r.Message, "terms are so large") {
		t.Errorf("%s at %v with violation %g: %s", r.Status, r.X, r.Violation, r.Message)
	}
}
