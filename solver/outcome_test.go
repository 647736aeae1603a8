package solver_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/trustscope/trustscope/problems"
	"github.com/trustscope/trustscope/solver"
	"github.com/trustscope/trustscope/solver/internal/solvertest"
)

// claims pairs the phrases of a trial's outcome with what the record must then show.
func claims(t solver.Trial, eta float64) map[string]bool {
	ratio := math.NaN()
	if _, err := fmt.Sscanf(t.Outcome, "the ratio %g", &ratio); err != nil {
		ratio = eta // no figure is given
	}
	return map[string]bool{
		"the radius grows":           t.RadiusAfter > t.Radius,
		"the radius shrinks":         t.RadiusAfter < t.Radius,
		"the radius stays":           t.RadiusAfter == t.Radius,
		"reached η":                  ratio >= eta,
		"is below η":                 !(ratio >= eta),
		"is below η, so the radius ": t.RadiusAfter <= t.Radius,
		"inside the region":          t.StepNorm < 0.99*t.Radius,
		"only the correction":        t.Kind == solver.KindCorrection || t.Kind == solver.KindRestoration,
		"was rejected":               !t.Accepted,
		"half of this step":          t.Kind != solver.KindCorrection,
		"keep to the constraints":    t.At.Violation <= 1e-7,
	}
}

func TestOutcomesAgreeWithTheRecords(t *testing.T) {
	const eta = 0.987 // many ratios lie near it, and two digits do not tell their side
	seen := map[string]int{}
	for _, builtin := range problems.Library() {
		p := solvertest.Model(t, builtin.Text)
		if len(p.Spec().Variables) > 10 {
			continue
		}
		for _, options := range solvertest.EveryWay(p) {
			options.Settings[solver.Eta], options.Settings[solver.MaxIter] = solver.Number(eta), solver.Number(40)
			trials, _ := solvertest.Trials(t, p, options)
			for _, trial := range trials {
				for phrase, holds := range claims(trial, eta) {
					if !strings.Contains(trial.Outcome, phrase) {
						continue
					}
					if seen[phrase]++; !holds {
						t.Errorf("%s on %s, %s trial %d of length %g, radius %g to %g: %q", options.Method, builtin.Name,
							trial.Kind, trial.Number, trial.StepNorm, trial.Radius, trial.RadiusAfter, trial.Outcome)
					}
				}
			}
		}
	}
	if len(seen) < 10 {
		t.Errorf("too few phrases were met: %v", seen)
	}
}

func TestTurningTheCorrectionOffDropsOneThatWasDue(t *testing.T) {
	for _, method := range []solver.MethodName{solver.SQP, solver.FilterLS} {
		r := solvertest.Start(t, method, "maratos", "")
		for r.Next() && !strings.Contains(r.Trials[len(r.Trials)-1].Outcome, "a corrected step comes next") {
			continue
		}
		if r.Done() {
			t.Fatalf("%s planned no correction", method)
		}
		r.Must(r.Set(solver.SOC, solver.Choice("off")))
		if r.Reaching(-1).CountKind(solver.KindCorrection) > 0 {
			t.Errorf("%s made a correction with soc=off", method)
		}
	}
}

func TestAConicProjectionDoesNotClaimConstraintsThatConflict(t *testing.T) {
	r := solvertest.Start(t, solver.Conic, "var x; var y; minimize f: x*y; s.t. a: x + y = 3; s.t. b: x + y = 1;", "").Ending(solver.Infeasible)
	if outcome := r.Trials[0].Outcome; !strings.Contains(outcome, "left some of the violation") {
		t.Errorf("the outcome is %q", outcome)
	}
}
