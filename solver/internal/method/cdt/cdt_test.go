package cdt_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/trustscope/trustscope/solver"
	"github.com/trustscope/trustscope/solver/internal/solvertest"
)

// Theorem 5.9: near the solution every step is the QP step, and the error in (x, λ) is squared.
func TestCDTEndsWithQPStepsAndConvergesQuadratically(t *testing.T) {
	for problem, solution := range map[string][]float64{ // x, then the multipliers
		"hs007": {0, math.Sqrt(3), -1 / (2 * math.Sqrt(3))},
		"hs039": {1, 1, 0, 0, 1, 1},
		"hs040": append(solvertest.HS040Solution(), -0.5, math.Pow(2, -13.0/12), -math.Pow(2, -1.5)),
	} {
		r, before, near := solvertest.Start(t, solver.CDT, problem, "tol=1e-13").Ending(solver.Optimal), math.Inf(1), 0
		for _, trial := range r.Trials {
			after := floats.Distance(slices.Concat(trial.At.X, trial.Model.AtY), solution, 2)
			if before < 0.05 {
				if near++; trial.Kind != "QP" || !trial.Accepted || after > 10*before*before+1e-14 {
					t.Errorf("%s, trial %d: a %s step, %s, took the error from %.1e to %.1e", problem, trial.Number, trial.Kind, trial.Reason(), before, after)
				}
			}
			if trial.Accepted {
				before = after
			}
		}
		if near < 2 {
			t.Errorf("%s: only %d steps were near the solution", problem, near)
		}
	}
}

// Lemma 4.1 and Corollary 4.2, with the Cauchy step confined to 0.8Δ.
func TestCDTStepsGiveAFractionOfCauchyDecrease(t *testing.T) {
	kinds := map[solver.Kind]int{}
	for _, p := range solvertest.SolvableBy(t, solver.CDT) {
		for _, theta := range []string{"cauchy", "best"} {
			r := solvertest.Start(t, solver.CDT, p.Name, "theta="+theta).Ending(solver.Optimal)
			for _, trial := range r.Trials {
				if kinds[trial.Kind]++; len(trial.At.Constraints) == 0 || trial.Kind == solver.KindRestoration {
					continue
				}
				residual, j, step := r.Residual(trial.From.X), r.Jacobian(trial.From.X), solvertest.Step(trial)
				c := mat.NewVecDense(len(residual), residual)
				var steepest mat.VecDense
				steepest.MulVec(j.T(), c)
				slope, size, rounding := steepest.Norm(2), mat.Norm(j, 2), 1e-9*(1+mat.Dot(c, c))
				cut, bound := linearisedCut(r, trial), slope*min(0.8*trial.Radius, slope/(size*size))
				if cut < bound-rounding || trial.Predicted < trial.Penalty/2*(cut-rounding)-rounding || floats.Norm(step, 2) > trial.Radius*(1+1e-6) {
					t.Errorf("%s, %s trial %d: cut %g against %g, predicted %g at penalty %g, length %g within %g",
						p.Name, trial.Kind, trial.Number, cut, bound, trial.Predicted, trial.Penalty, floats.Norm(step, 2), trial.Radius)
				}
			}
		}
	}
	for _, kind := range []solver.Kind{"QP", "TRQP", "CDT", "doubling"} {
		if kinds[kind] == 0 {
			t.Errorf("no %s step was checked", kind)
		}
	}
}

func TestCDTDoublesOnceFromTheSamePoint(t *testing.T) {
	r := solvertest.Start(t, solver.CDT, "var x := 1.5; minimize f: x^2;", "").Reaching(0)
	if len(r.Trials) != 2 || r.Trials[0].Kind != "TRQP" || r.Trials[1].Kind != "doubling" || r.Trials[1].From.X[0] != 1.5 {
		t.Errorf("want a TRQP step and then the QP step from 1.5: %+v", r.Trials)
	}
}

func TestCDTKeepsTheShorterStepIfDoublingFails(t *testing.T) {
	// A wall that the model at the start cannot see stands between the first step and the QP step.
	r := solvertest.Start(t, solver.CDT, "var x := 1.5; minimize f: x^2 + exp(20*(0.2 - x));", "").Ending(solver.Optimal)
	if doubling := r.Trials[1]; doubling.Kind != "doubling" || doubling.Accepted || r.Trials[2].From.X[0] != r.Trials[0].At.X[0] {
		t.Errorf("want a failed doubling, and then a step from the first trial's point: %+v", r.Trials[:3])
	}
}

func TestCDTDropsTheDoublingWhenTheRadiusIsSet(t *testing.T) {
	r := solvertest.Start(t, solver.CDT, "var x := 1.5; minimize f: x^2;", "")
	r.Next()
	r.Must(r.SetRadius(0.1))
	if r.Next(); math.Abs(r.Trials[1].At.X[0]-0.4) > 1e-9 {
		t.Errorf("want a step from 0.5 to 0.4: %+v", r.Trials[1])
	}
}

// Cauchy steps alone zigzag across ill-conditioned rows for thousands of iterations.
func TestCDTIsRescuedFromZigzagging(t *testing.T) {
	const model = "var x; var y; minimize f: 0; s.t. a: 1000*x + 1000*y = 1; s.t. b: x + 1.001*y = 1;"
	if solvertest.Start(t, solver.CDT, model, "max_iter=100").Reaching(0).CountKind(solver.KindRestoration) == 0 {
		t.Error("there was no restoration step")
	}
	if solvertest.Start(t, solver.CDT, model, "max_iter=100 theta=best").Reaching(0).CountKind(solver.KindRestoration) > 0 {
		t.Error("theta=best needed restoration")
	}
}

// A large problem is factorised at the first step and not at the start, which must not change the method.
func TestCDTStartsFromLeastSquaresMultipliersAtAnySize(t *testing.T) {
	var first []float64
	for _, n := range []int{2, 300} {
		r := solvertest.Start(t, solver.CDT, fmt.Sprintf("var x{1..%d} := 2; var y{1..%[1]d} := 2; minimize f: sum{i in 1..%[1]d} x[i]^2;"+
			"s.t. c{i in 1..%[1]d}: x[i]*y[i] = 4;", n), "delta0=100")
		r.Next()
		first = append(first, r.Trials[0].Model.FromY[0])
	}
	if !floats.EqualApprox(first, []float64{1, 1}, 1e-12) {
		t.Errorf("the first multipliers are %v, want 1 at both sizes", first)
	}
}

// Step 3 and algorithm (3.1.2), worked again from the records.
func TestCDTSetsPenaltyAndRadiusAsTheThesisSays(t *testing.T) {
	const tau, mu, eta = 0.7, 0.01, 0.9
	raised, shortened := 0, 0
	for _, problem := range []string{"hs006", "hs007", "hs027", "hs039", "hs077", "valley"} {
		r := solvertest.Start(t, solver.CDT, problem, "tau=0.7 eta=0.9 delta0=20").Ending(solver.Optimal)
		penalty := r.Initial().Penalty
		for _, trial := range r.Trials {
			if trial.Predicted < 1e-9 || trial.Kind == solver.KindRestoration {
				break // the safeguards have a say from here on
			}
			ratio, want := trial.Actual/trial.Predicted, max(trial.Radius, 2*trial.StepNorm)
			switch {
			case ratio < mu && trial.Kind == "doubling":
				want = trial.Radius
			case ratio < mu:
				want = trial.StepNorm / 4
			case ratio < eta:
				if want = min(trial.Radius, 2*trial.StepNorm); want < trial.Radius {
					shortened++
				}
			}
			if trial.Accepted != (ratio >= mu) || math.Abs(trial.RadiusAfter/want-1) > 1e-12 {
				t.Errorf("%s, trial %d: ratio %g, accepted %t, radius %g, want %g", problem, trial.Number, ratio, trial.Accepted, trial.RadiusAfter, want)
			}
			if trial.Penalty != penalty { // the least that will do makes pred half of penalty·cut
				raised++
				if half := (trial.Penalty + tau) * linearisedCut(r, trial) / 2; trial.Penalty < penalty || math.Abs(trial.Predicted/half-1) > 1e-6 {
					t.Errorf("%s, trial %d: the penalty went from %g to %g, with pred %g and not %g", problem, trial.Number, penalty, trial.Penalty, trial.Predicted, half)
				}
			}
			penalty = trial.Penalty
		}
	}
	if raised == 0 || shortened == 0 {
		t.Errorf("the penalty rose %d times, and a middling step cut the radius %d times", raised, shortened)
	}
}

// linearisedCut is the fall of ‖c‖² that the linearised equalities promise for a trial.
func linearisedCut(r *solvertest.Run, trial solver.Trial) float64 {
	residual, step := r.Residual(trial.From.X), solvertest.Step(trial)
	c := mat.NewVecDense(len(residual), residual)
	var left mat.VecDense
	left.MulVec(r.Jacobian(trial.From.X), mat.NewVecDense(len(step), step))
	left.AddVec(&left, c)
	return mat.Dot(c, c) - mat.Dot(&left, &left)
}
