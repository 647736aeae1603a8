package solvertest

import (
	"testing"

	"github.com/trustscope/trustscope/solver"
)

// A Need is a model that shows why a method has a rule. Without the rule the run fails, ends at a worse point,
// or takes far more trials than it is allowed.
type Need struct {
	Rule, Text string
	Optimum    float64
	MostTrials int
}

// CheckNeeds solves each model in a test named after its rule.
func CheckNeeds(t *testing.T, method solver.MethodName, needs []Need) {
	t.Helper()
	for _, c := range needs {
		t.Run(c.Rule, func(t *testing.T) {
			p := Model(t, c.Text)
			r := Solve(t, p, solver.Options{Method: method, Settings: solver.Settings{solver.MaxIter: solver.Number(500)}})
			if r.Status != solver.Optimal || !Near(r.Objective, c.Optimum, 1e-4) || r.Trials > c.MostTrials {
				t.Fatalf("%s at %.9g after %d trials, want %.9g within %d: %s", r.Status, r.Objective, r.Trials, c.Optimum, c.MostTrials, r.Message)
			}
			VerifyOptimal(t, p, r)
		})
	}
}
