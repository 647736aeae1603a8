package solver_test

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/trustscope/trustscope/solver"
	"github.com/trustscope/trustscope/solver/internal/solvertest"
)

func TestMemoryZeroIsMonotone(t *testing.T) {
	for _, method := range []solver.MethodName{solver.NTR, solver.CDT, solver.Conic} {
		for _, p := range solvertest.SolvableBy(t, method) {
			if rises := solvertest.Start(t, method, p.Name, "M=0").Ending(solver.Optimal).Rises(); rises > 0 {
				t.Errorf("%s on %s: the merit rose %d times", method, p.Name, rises)
			}
		}
	}
}

func TestMemoryLetsTheMeritRiseInAValley(t *testing.T) {
	for method, problem := range map[solver.MethodName]string{solver.NTR: "valley", solver.CDT: "valley", solver.Conic: "rosenbrock"} {
		if solvertest.Start(t, method, problem, "M=4").Reaching(0).Rises() == 0 {
			t.Errorf("%s on %s: the merit never rose with M=4", method, problem)
		}
	}
}

func TestEveryHessianOfThePaperMethodsSolves(t *testing.T) {
	for _, name := range []solver.MethodName{solver.NTR, solver.NMFilter, solver.CDT, solver.Conic, solver.FilterLS} {
		problem, optimum := "hs079", 0.0787768209
		if name == solver.Conic {
			problem, optimum = "hs052", 1859.0/349
		}
		method, _ := solver.Lookup(name)
		parameter, _ := method.Parameter(solver.Hessian)
		for _, choice := range parameter.Choices {
			used := solvertest.Start(t, name, problem, "hessian="+choice).Reaching(optimum).Result().Evaluations.Hessian
			if (used > 0) != (choice == "exact") {
				t.Errorf("%s with hessian=%s evaluated %d Hessians", name, choice, used)
			}
		}
	}
}

func TestPaperMethodsNeedNoFullRank(t *testing.T) {
	const (
		repeated       = "var x := 3; var y := 1; minimize f: x + y; s.t. a: x^2 + y^2 = 2; s.t. b: 2*x^2 + 2*y^2 = 4;"
		overdetermined = "var x := 3; var y := 1; minimize f: x + y; s.t. a: x*y = 6; s.t. b: x + y = 5; s.t. c: y^2 - x = 7;"
		flatStart      = "var x; var y; minimize f: x^2 + y^2; s.t. a: x*y = 1;"
		apart          = "var x := 1; var y := 2; minimize f: x; s.t. a: x^2 + y^2 = 1; s.t. b: x + y = 4;"
	)
	for _, method := range []solver.MethodName{solver.NTR, solver.NMFilter, solver.CDT, solver.FilterLS} {
		solvertest.Start(t, method, repeated, "").Reaching(-2)
		solvertest.Start(t, method, overdetermined, "").Reaching(5)
		solvertest.Start(t, method, flatStart, "").Reaching(2)
		solvertest.Start(t, method, apart, "").Ending(solver.Infeasible)
	}
}

// The recorded model must be the one that the method used: right at both ends of the step, and in its first slope.
func TestPaperModelsMatchTheMerit(t *testing.T) {
	const tiny = 1e-7
	for _, c := range []struct {
		method            solver.MethodName
		problem, settings string
	}{
		{solver.NTR, "hs077", "soc=off"}, {solver.NTR, "hs014", "soc=off slacks=on"}, {solver.CDT, "hs077", ""}, {solver.CDT, "hs071", "slacks=on"},
		{solver.Conic, "ridge", ""}, {solver.FilterLS, "hs077", ""}, {solver.NMFilter, "hs043", ""},
	} {
		r := solvertest.Start(t, c.method, c.problem, c.settings).Ending(solver.Optimal)
		for _, trial := range r.Trials {
			if trial.Kind == solver.KindRestoration || math.IsNaN(trial.Predicted) || trial.StepNorm < 1e-2 {
				continue
			}
			s, err := solver.Along(r.Problem, trial, []float64{0, tiny, 1})
			r.Must(err)
			got := []float64{s[0].Merit, s[2].Merit, s[2].PredictedMerit, (s[1].Merit - s[0].Merit) / tiny}
			want := []float64{trial.From.Merit, trial.At.Merit, trial.From.Merit - trial.Predicted, trial.Model.Slope}
			if !floats.EqualApprox(got[:3], want[:3], 1e-10) || !floats.EqualApprox(got[3:], want[3:], 1e-3) {
				t.Errorf("%s on %s, trial %d: merits, prediction and slope %v, want %v", c.method, c.problem, trial.Number, got, want)
			}
		}
	}
}

func TestNoisyObjectiveDoesNotStallTheLastSteps(t *testing.T) {
	const noisy = "var x := 2; var y := 3; minimize f: (x - 1)^4 + (x - y)^4 + (sqrt(300 + x*y)^2 - x*y - 299);"
	excused := 0
	for _, method := range []solver.MethodName{solver.NTR, solver.CDT, solver.Conic} {
		r := solvertest.Start(t, method, noisy, "M=0 tol=1e-12 hessian=exact").Reaching(1)
		excused += r.Count(func(t solver.Trial) bool { return t.Accepted && t.Checks[len(t.Checks)-1].Rule.Name == "rounding" })
	}
	if excused == 0 {
		t.Error("no run met the noise")
	}
}

func TestPaperMethodsDoNotOverlookAVariableInTinyUnits(t *testing.T) {
	const model = "var x; var y; minimize f: (x/1e9 - 2)^2 + (1e3*y - 1)^2;"
	for _, method := range []solver.MethodName{solver.NTR, solver.NMFilter, solver.CDT, solver.Conic, solver.FilterLS} {
		if f := solvertest.Start(t, method, model, "").Ending(solver.Optimal).Result().Objective; f > 1e-2 {
			t.Errorf("%s stopped at f = %g, and the minimum is 0", method, f)
		}
	}
}
