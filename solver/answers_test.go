package solver_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/trustscope/trustscope/solver"
	"github.com/trustscope/trustscope/solver/internal/solvertest"
)

// values holds variables, and the multipliers of constraints, by name, and the objective.
type values map[string]float64

// Each answer follows from a closed form.
var answers = []struct {
	name, text string
	want       values
}{
	{"an inflection on the way", `var t := -2; minimize f: t^4 - 8*t^3;`, values{"t": 6}},
	{"a start where a product is flat", `var side{1..3} >= 0; minimize f: -side[1]*side[2]*side[3]; s.t. girth: side[1] + 2*side[2] + 2*side[3] <= 7.2;`,
		values{"objective": -3.456}},
	{"a plateau above the start", `var side{1..3} >= 0, := 1; var angle{i in 1..4} >= 0, := asin(sqrt(if i < 4 then 1/4.2 else 5/7.2));
		minimize f: -prod{i in 1..3} side[i]; s.t. most{i in 1..3}: side[i] = 4.2*sin(angle[i])^2;
		s.t. girth: side[1] + 2*side[2] + 2*side[3] = 7.2*sin(angle[4])^2;`, values{"objective": -3.456}},
	{"a plateau at the bounds", `var x{1..3} >= 0, <= 1, := 2; var total >= 0, <= 2, := 2; minimize f: 2 - x[1]*x[2]*x[3];
		s.t. parts: x[1] + 2*x[2] + 2*x[3] = total;`, values{"objective": 52.0 / 27}},
	{"a product of many small shares", `var share{1..10} >= 0, := 0.01; maximize f: prod{i in 1..10} share[i]; s.t. whole: sum{i in 1..10} i*share[i] = 1;`,
		values{"share[1]": 0.1, "share[10]": 0.01}},
	{"a likelihood that is not logged", `var p >= 0, <= 1, := 0.5; maximize f: p^60*(1-p)^20;`, values{"p": 0.75}},
	{"a tiny objective", `var u := -1.2; var v := 1; minimize f: 1e-22*(100*(v - u^2)^2 + (2 - u)^2);`, values{"u": 2, "v": 4}},
	{"the row that binds", `var load; maximize f: 3*load; s.t. loose: load <= 5000001; s.t. tight: load <= 5000000;`,
		values{"loose": 0, "tight": 3}},
	{"an LP in mixed units", `var grams >= 0; var tonnes >= 0; maximize f: 3e-6*grams + 2e3*tonnes;
		s.t. first: 1e-15*grams + 1e-6*tonnes <= 4e-9; s.t. second: 1e3*grams + 3e11*tonnes <= 2.6e9;`,
		values{"grams": 2e6, "tonnes": 2e-3, "objective": 10}},
	{"the acidity of vinegar", `var h >= 0, := 1e-7; var oh >= 0, := 1e-7; var base >= 0, := 0.002; var acid >= 0;
		s.t. water: h*oh = 1e-14; s.t. equilibrium: h*base = 1.8e-5*acid; s.t. matter: acid + base = 0.002; s.t. neutral: h = oh + base;`,
		values{"h": (math.Sqrt(1.8e-5*1.8e-5+4*1.8e-5*0.002) - 1.8e-5) / 2}},
	{"a trace in a mixture", `var trace >= 0, := 0.3; var dimer >= 0, := 0.2; var bulk >= 0, := 0.5;
		minimize f: trace*log(trace) + dimer*log(dimer) + bulk*log(bulk); s.t. element: trace + 2*dimer = 2e-10; s.t. rest: bulk = 1 - dimer;`,
		values{"trace": 2e-10, "element": 1 + math.Log(2e-10)}},
	{"a portfolio's daily variance", `var w{1..2} >= 0, := 0.5; minimize f: (1e-6*w[1]^2 - 9e-6*w[2]^2)^2; s.t. whole: w[1] + w[2] = 1;`,
		values{"w[1]": 0.75}},
	{"a steep objective on a bounded set", `var u >= 0; var v >= 0; maximize f: exp(u + v); s.t. room: u + 3*v <= 300;`, values{"u": 300}},
	{"the tip of a cone", `var u; var v; minimize f: sqrt((u - 0.7)^2 + (v + 0.2)^2); s.t. disc: u^2 + v^2 <= 9;`, values{"u": 0.7, "v": -0.2}},
	{"large residuals", `var level := 1; var rate := 0.1; minimize f: sum{i in 0..5, s in {-1, 1}} (level*exp(rate*i) - 4e6*exp(0.3*i) - s*1e5)^2;`,
		values{"level": 4e6, "rate": 0.3, "objective": 12e10}},
	{"growth, from a start that nearly overflows", `var level := 1; var rate := 1;
		minimize f: sum{i in 6..15, s in {-1, 1}} (level*exp(10*rate*i) - 3*exp(0.5*i) - s)^2;`, values{"level": 3, "rate": 0.05}},
	{"a decay of nanomoles", `var level := 1; var rate := 1; minimize f: sum{i in 0..10} (level*exp(-rate*i) - 2e-9*exp(-0.2*i))^2;`,
		values{"level": 2e-9, "rate": 0.2}},
	{"a rate that starts on a plateau", `var level := 1; var rate := 1; minimize f: sum{i in 0..10} (level*exp(-200*rate*i) - 5*exp(-0.2*i))^2;`,
		values{"level": 5, "rate": 1e-3}},
	{"a minimax fit", `var a; var b; minimize f: max{i in 0..2} abs(a + b*i - i^2);`, values{"objective": 0.5, "a": -0.5, "b": 2}},
	{"an ℓ1 penalty", `var u := 4; var v := 4; minimize f: (u - 3)^2 + (v - 0.25)^2 + abs(u) + abs(v);`, values{"u": 2.5, "objective": 2.8125}},
	{"a cap on turnover", `var w{1..3} >= 0; maximize f: sum{i in 1..3} i*w[i]; s.t. whole: sum{i in 1..3} w[i] = 0.9;
		s.t. turnover: sum{i in 1..3} abs(w[i] - 0.3) <= 0.2;`, values{"w[1]": 0.2, "w[2]": 0.3, "w[3]": 0.4, "turnover": 1}},
}

func TestAnswersAreRightInTheModelsOwnUnits(t *testing.T) {
	for _, c := range answers {
		t.Run(c.name, func(t *testing.T) {
			p := solvertest.Model(t, c.text)
			r := solvertest.Solve(t, p, solver.Options{})
			if r.Status != solver.Optimal {
				t.Fatalf("%s: %s", r.Status, r.Message)
			}
			checkValues(t, p.Spec(), r, c.want)
		})
	}
}

func checkValues(t *testing.T, spec solver.Spec, r solver.Result, want values) {
	t.Helper()
	got := valuesOf(spec, r)
	for name, right := range want {
		if value, ok := got[name]; !ok || !(math.Abs(value-right) <= 1e-5*math.Abs(right)) {
			t.Errorf("%s = %.9g, want %.9g", name, value, right)
		}
	}
}

func valuesOf(spec solver.Spec, r solver.Result) values {
	got := values{"objective": r.Objective}
	for j, v := range spec.Variables {
		got[v.Name] = r.X[j]
	}
	for i, c := range spec.Constraints {
		got[c.Name] = r.Multipliers[i]
	}
	return got
}

func TestNoAdviceAndNoLooseToleranceMakesARunawayOptimal(t *testing.T) {
	for _, text := range []string{
		`var t := 2; minimize f: t^3;`,
		`var t >= 0, := 1; minimize f: log(t);`,
		`var u >= 0; var v >= 0; maximize f: u^3*v; s.t. curve: u*v <= 2;`,
		`var u := 1; var v := 1; minimize f: (u - v)^4 - 3*u;`,
		`var u := 30; var v := 30; minimize f: 0.1*u + 0.1*(v - u)^4;`,
		`var small; var large := -8; var c := 1; minimize f: 1e7*small^3 + 9e3*(large - c^2)^2; s.t. fixes: 1e7*exp(c) = 2;`,
	} {
		for _, tol := range []float64{1e-7, 1e-3} {
			r := solvertest.Solve(t, solvertest.Model(t, text), solver.Options{Settings: solver.Settings{solver.Tol: solver.Number(tol)}})
			if r.Status == solver.Optimal || strings.Contains(r.Message, "tol=") {
				t.Errorf("%s\nat tol=%g gave %s at %g: %s", text, tol, r.Status, r.Objective, r.Message)
			}
		}
	}
}

func TestAProbeAboveTheCeilingIsShortened(t *testing.T) {
	p := solvertest.Model(t, `var a := 2; var b; var c; minimize f: 1e7*b^3; s.t. p: 10001*(c-3)^2 - 3*exp(b) <= 1; s.t. q: 100*a^2 = 3;`)
	if r := solvertest.Solve(t, p, solver.Options{}); r.Status != solver.Unbounded {
		t.Errorf("%s at %g: %s", r.Status, r.Objective, r.Message)
	}
}

func TestASmallConflictIsStillAConflict(t *testing.T) {
	p := solvertest.Model(t, `var u >= 0; var v >= 0; minimize f: u; s.t. least: u + v >= 3e-9; s.t. most: u + 2*v <= 2e-9;`)
	if r := solvertest.Solve(t, p, solver.Options{}); r.Status != solver.Infeasible {
		t.Errorf("%s: %s", r.Status, r.Message)
	}
}

func TestStandingsDoNotDependOnUnits(t *testing.T) {
	p := solvertest.Model(t, `var tiny >= 0, := 1e-9; var held >= 0, := 1; var huge := 1e9;
		minimize f: (1e9*tiny - 2)^2 + held - 1e-9*huge; s.t. near: huge + held <= 3.0001e9; s.t. binds: huge + 2*held <= 3e9;`)
	want := []solver.Standing{solver.Inside, solver.AtLower, solver.Inside, solver.Inside, solver.AtUpper}
	for _, method := range []solver.MethodName{solver.SQP, solver.Barrier} {
		if r := solvertest.Solve(t, p, solver.Options{Method: method}); r.Status != solver.Optimal || !slices.Equal(r.Standings, want) {
			t.Errorf("%s: %s with the standings %v, want %v", method, r.Status, r.Standings, want)
		}
	}
}

func TestARewrittenRunIsShownOnTheOriginalModel(t *testing.T) {
	p := solvertest.Model(t, `var u := 4; var v := -3; minimize f: (u - 1)^2 + abs(v - 2) + max(u, 2*u); s.t. cap: abs(u) + abs(v) <= 1;`)
	trials, r := solvertest.Trials(t, p, solver.Options{})
	if r.Status != solver.Optimal || !solvertest.Near(r.Objective, 2, 1e-6) || len(r.X) != 2 || len(r.Multipliers) != 1 || !strings.Contains(r.Message, "abs") {
		t.Fatalf("%+v", r)
	}
	for _, trial := range trials {
		u, v := trial.At.X[0], trial.At.X[1]
		f, used := (u-1)*(u-1)+math.Abs(v-2)+max(u, 2*u), math.Abs(u)+math.Abs(v)
		if len(trial.At.X) != 2 || !solvertest.Near(trial.At.Objective, f, 1e-12) || !solvertest.Near(trial.At.Violation, max(0, used-1), 1e-12) {
			t.Errorf("trial %d shows %+v, where f = %g and the cap's value is %g", trial.Number, trial.At, f, used)
		}
	}
}
