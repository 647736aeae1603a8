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
