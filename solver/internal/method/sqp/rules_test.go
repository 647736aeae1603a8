package sqp_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/trustscope/trustscope/problems"
	"github.com/trustscope/trustscope/solver"
	"github.com/trustscope/trustscope/solver/internal/solvertest"
)

// libraryTrials lists the trials of the main phase on the small built-in problems, from two first radii.
func libraryTrials(t *testing.T) (trials []solver.Trial) {
	t.Helper()
	for _, entry := range problems.Library() {
		for _, settings := range []string{"max_iter=100", "max_iter=100 delta0=0.3"} {
			r := solvertest.Start(t, solver.SQP, entry.Name, settings)
			for len(r.Problem.Spec().Variables) <= 15 && !r.Done() {
				r.Next()
			}
			trials = append(trials, r.Trials...)
		}
	}
	return slices.DeleteFunc(trials, func(t solver.Trial) bool {
		return t.Kind != solver.KindStep && t.Kind != solver.KindCorrection || math.IsNaN(t.At.H+t.At.Merit)
	})
}

func shows(trial solver.Trial, rule string) bool {
	return slices.ContainsFunc(trial.Checks, func(c solver.Check) bool { return c.Rule.Name == rule })
}

func TestAStepForFeasibilityAddsItsStartToTheFilter(t *testing.T) {
	added := 0
	for _, trial := range libraryTrials(t) {
		covers := func(p solver.Pair) bool { return p.H <= trial.From.H && p.F <= trial.From.Merit }
		if trial.Accepted && shows(trial, "switching") {
			added++
			if !slices.ContainsFunc(trial.Filter, covers) {
				t.Errorf("a step for feasibility left (%g, %g) open in the filter %v", trial.From.H, trial.From.Merit, trial.Filter)
			}
		}
	}
	if added < 20 {
		t.Errorf("only %d steps were for feasibility", added)
	}
}

func TestTheSwitchingConditionHasFletcherAndLeyffersConstant(t *testing.T) {
	const delta = 1e-4
	telling := 0
	for _, trial := range libraryTrials(t) {
		h := trial.From.H
		if h == 0 || math.Abs(trial.Predicted) < 1e-9 {
			continue
		}
		share := trial.Predicted / min(h, h*h)
		if (share >= delta) != shows(trial, "decrease") || (share < delta) != shows(trial, "switching") {
			t.Errorf("a step that promises %g times min(h, h²) was judged by %v", share, trial.Checks)
		}
		if share > delta && share < 0.5 {
			telling++
		}
	}
	if telling < 3 {
		t.Errorf("only %d trials would tell another constant from this one", telling)
	}
}

func TestTheRadiusFollowsTheManualsTable(t *testing.T) {
	seen := map[string]int{}
	for _, trial := range libraryTrials(t) {
		if trial.Kind != solver.KindStep || !shows(trial, "decrease") || trial.Predicted < 1e-6 || trial.Radius > 1e15 || strings.Contains(trial.Outcome, "scaled afresh") {
			continue
		}
		ratio, atEdge := trial.Actual/trial.Predicted, trial.StepNorm >= 0.99*trial.Radius
		rule, least, most := "", 0.0, 0.0
		switch {
		case !trial.Accepted && trial.RadiusAfter == trial.Radius: // a correction comes first
			continue
		case !trial.Accepted && ratio < -3:
			rule, least, most = "a quarter after a bad rise", trial.StepNorm/4, trial.StepNorm/4
		case !trial.Accepted:
			rule, least, most = "half after a rejection", trial.StepNorm/2, trial.StepNorm/2
		case atEdge && ratio < 0.25:
			rule, least, most = "half after a poor step", trial.Radius/2, trial.Radius/2
		case atEdge && ratio >= 0.75 && trial.RadiusAfter > 2*trial.Radius && math.Abs(ratio-1) < 0.05:
			rule, least, most = "faster growth while the model is exact", 4*trial.Radius, 8*trial.Radius
		case atEdge && ratio >= 0.75:
			rule, least, most = "twice after a good step", 2*trial.Radius, 2*trial.Radius
		default:
			continue
		}
		seen[rule]++
		if trial.RadiusAfter < least || trial.RadiusAfter > most {
			t.Errorf("%s: a step of %g with the ratio %g took the radius from %g to %g", rule, trial.StepNorm, ratio, trial.Radius, trial.RadiusAfter)
		}
	}
	if len(seen) != 5 {
		t.Errorf("not every rule was met: %v", seen)
	}
}

func TestACorrectionIsTriedOnlyIfItPromisesToPass(t *testing.T) {
	const mu = 0.05
	tried := 0
	for _, entry := range problems.Library() {
		if p := solvertest.Builtin(t, entry.Name).Spec(); len(p.Variables) > 15 || p.Maximize {
			continue
		}
		for _, settings := range []string{"", "delta0=1", "delta0=0.3"} {
			r := solvertest.Start(t, solver.SQP, entry.Name, settings).Ending(entry.Status)
			for k, trial := range r.Trials {
				if trial.Kind != solver.KindCorrection || !shows(trial, "decrease") {
					continue
				}
				tried++
				rejected, g := r.Trials[k-1].At, r.Gradient(trial.From.X)
				expected := rejected.Objective + floats.Dot(g, trial.At.X) - floats.Dot(g, rejected.X)
				if fall := trial.From.Objective - expected; fall < mu*trial.Predicted-1e-12 {
					t.Errorf("%s, trial %d: a correction that promised %g of the %g predicted", entry.Name, trial.Number, fall, trial.Predicted)
				}
			}
		}
	}
	if tried < 5 {
		t.Errorf("only %d corrections were tried", tried)
	}
}

// Without the rule that it names, each run fails, ends at a worse point, or takes far more trials than it is allowed.
var needs = []struct {
	rule, text string
	optimum    float64
	mostTrials int
}{
	{"reweighing the violated rows", `var a := 1, >= 0; var b := 2; var c := 2, >= -1, <= 2;
		minimize f: 1e7*(exp(a) + a*c); s.t. p: (b - c^2)^2 = 1e3; s.t. q: -1e3*c*b <= 1;`, 1e7, 20},
	{"reweighing when restoration crawls", `var a; var b; var c := 2; minimize f: (c-3)^2 + (b-b^2)^2 - (c-b^2)^2;
		s.t. p: 2*c + 2*(b-3)^2 = -1; s.t. q: a^3 - 3*exp(b) = 0; s.t. r: 2*(b-3)^2 - a^3 >= -1;`, -504071.835, 100},
	{"widening the box above the rounding of h", `var a := 1, >= -1, <= 2; var c := 1; minimize f: -a; s.t. p: c + 0.001*(c-3)^2 = 3e18;`, -2, 30},
	{"raising the ceiling with the rows' terms", `var a; var b := 1; var c := 5; minimize f: b + 2*c^2; s.t. p: 2*a*b + 2*(b-a)^4 - 1e3*c <= 2e12;`, -1000023.62, 200},
	{"the noise of an objective with cancellation", `var a := 1, >= -1, <= 2; var b >= -1, <= 2; var c := 30, >= 0;
		minimize f: 2*(a-c^2)^2 + 100*b + 1e7*(c-3)^2; s.t. p: 0.001*exp(b) + (a-b)^4 + 0.001*(a-3)^2 >= 3; s.t. q: 1e4*exp(a) + 0.001*a^2 <= 3e18;`, -2.00070559, 20},
	{"projecting onto the linear constraints", `var a; var b; minimize f: a^2 + b^2; s.t. p: a + b = 2e6;`, 2e12, 3},
	{"least-squares multipliers for the first Hessian", `var a := -1; var b := 30; minimize f: -3*b^2; s.t. p: 100*b^2 - 3*a^3 = 3;`, -0.09, 40},
	{"scaling steep rows down", `var a := -8; var b := -8; minimize f: exp(b) - 3*a^3; s.t. p: 2*exp(b) + (b-b^2)^2 - b^2 <= 2;`, 0.485254614, 30},
	{"leaving a row's rounding error out of h", `var a; var b := -8, >= 0; minimize f: 0.001*b^3; s.t. p: 1e4*a <= 1e6; s.t. q: 2*(a-b)^4 = 3e18;`, 0, 70},
	{"relaxing dependent rows at a feasible point", `var a := 1; var b := 1; minimize f: (a - 5)^2 + b^2; s.t. p: a + b = 2; s.t. q: a + b = 2 + 2e-8;`, 4.5, 2},
	{"relaxing rows whose multipliers diverge", `var a := 5, >= 0; var b; var c >= -1, <= 2; minimize f: b - 3*c*a; s.t. p: (a-c^2)^2 + (c-b^2)^2 = 0;`, -24 - math.Sqrt2, 60},
	{"forgetting the last box's edges", `var a := 30; var b := 2, >= -1, <= 2; minimize f: (a-b^2)^2 - a*b;`, -9, 4},
	{"regularising a step to the edge", `var a := -1; var b := -1; minimize f: exp(b) + (b-a)^4; s.t. p: -(b-a^2)^2 - b*a = 2;`, 70.4132509, 30},
	{"regularising negative curvature", `var a := -1; var b := -1; minimize f: 2*b*a - a; s.t. p: exp(a) - 3*a - b^3 = 1;`, -4.63959669, 30},
	{"relaxing the regularisation after a good step", `var b; var c := 30; minimize f: (c-b^2)^2;`, 0, 15},
	{"dropping the regularisation at a saddle of h", `var b >= -1, <= 2; minimize f: (b-3)^2; s.t. p: 3*b^2 = 1;`, 5.86923171, 15},
	{"nonmonotone restoration", `var a; var b; minimize f: 0; s.t. p: a^3 + b^3 - (a-3)^2 >= 1; s.t. q: b^3 - (b-b^2)^2 >= 1;`, 0, 10},
	{"probing a plateau of h", `var a >= 0; var c; minimize f: a^2; s.t. p: c^3 >= 1;`, 0, 10},
	{"the second-order correction", `var a := 2, >= 0; var b >= 0; minimize f: b^2; s.t. p: a*b >= 1;`, 0, 60},
	{"descending along negative curvature", `var a; minimize f: 2*a^3 - a^2;`, -1.0 / 27, 20},
	{"looking behind weakly active constraints", `var a >= 0; var b := 30; minimize f: -3*a^2 - a^3 - 3*b*a; s.t. p: b + a^2 = 0;`, -1, 30},
	{"perturbing a saddle whose descent is barred", `var a >= 0; var b >= 0; var c >= 0, <= 5, := 3;
		minimize f: (a-1)*(a-2)*(a-3) + c; s.t. p: a^2 + b^2 <= c^2; s.t. q: a^2 + b^2 + c^2 >= 4;`, math.Sqrt2 - 6, 40},
	{"perturbing variables that never moved", `var a >= -3; minimize f: a^3;`, -27, 20},
}

func TestEachAdditionHasACaseThatNeedsIt(t *testing.T) {
	for _, c := range needs {
		t.Run(c.rule, func(t *testing.T) {
			p := solvertest.Model(t, c.text)
			r := solvertest.Solve(t, p, solver.Options{Method: solver.SQP, Settings: solver.Settings{solver.MaxIter: solver.Number(500)}})
			if r.Status != solver.Optimal || !solvertest.Near(r.Objective, c.optimum, 1e-4) || r.Trials > c.mostTrials {
				t.Fatalf("%s at %.9g after %d trials, want %.9g within %d: %s", r.Status, r.Objective, r.Trials, c.optimum, c.mostTrials, r.Message)
			}
			solvertest.VerifyOptimal(t, p, r)
		})
	}
}
