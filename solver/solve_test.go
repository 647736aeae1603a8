package solver_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/trustscope/trustscope/problems"
	"github.com/trustscope/trustscope/solver"
	"github.com/trustscope/trustscope/solver/internal/solvertest"
)

func TestTheMethodIsChosenBySizeAndStructure(t *testing.T) {
	for text, want := range map[string]solver.MethodName{
		"var x{1..20}; minimize f: sum{i in 1..20} (x[i] - i)^2;":                                            solver.SQP,
		"var x{1..400}; minimize f: sum{i in 1..400} (x[i] - i)^2;":                                          solver.Barrier,
		"var x{i in 1..400} >= 0, <= if i > 9 then 0 else 5; minimize f: sum{i in 1..400} (x[i] - i)^2;":     solver.SQP,
		"var x{1..2}; minimize f: x[1]; s.t. c{i in 1..900}: cos(i)*x[1] + sin(i)*x[2] <= 1;":                solver.Barrier,
		"var x{1..2}; minimize f: x[1] + x[2]^2; s.t. c{i in 1..900}: x[1] >= -i; # these are only bounds\n": solver.SQP,
	} {
		p := solvertest.Model(t, text)
		name, why := solver.Choose(p)
		r := solvertest.Solve(t, p, solver.Options{})
		if name != want || !strings.Contains(why, "free variables") || r.Method != want || r.Status != solver.Optimal || r.Attempts != nil {
			t.Errorf("%s\nchose %s because %s, and %s ended %s after %v", text, name, why, r.Method, r.Status, r.Attempts)
		}
	}
}

// With no method named, any setting that sqp takes may reach barrier.
func TestBarrierTakesEverySettingOfSQP(t *testing.T) {
	sqp, _ := solver.Lookup(solver.SQP)
	barrier, _ := solver.Lookup(solver.Barrier)
	for _, p := range sqp.Parameters {
		q, err := barrier.Parameter(p.Key)
		if err != nil || q.Min > p.Min || q.Max < p.Max || !slices.Equal(q.Choices, p.Choices) || q.Live != p.Live {
			t.Errorf("%s: %+v against %+v, %v", p.Key, q, p, err)
		}
	}
}

func methodsOf(r solver.Result) (names []solver.MethodName) {
	for _, a := range r.Attempts {
		names = append(names, a.Method)
	}
	return names
}

// A first radius of 1e-8 for one method only makes it fail or crawl where the other does not.
func TestTheOtherMethodIsTriedAfterAFailure(t *testing.T) {
	hobbled := solver.Settings{solver.Delta0: solver.Number(1e-8), solver.Scaling: solver.Choice("off")}
	for first, text := range map[solver.MethodName]string{
		solver.SQP:     "var x := 1e12; var y; minimize f: (x - 2)^2 + (y - x)^2;",
		solver.Barrier: "var x{1..150} := 1e12; minimize f: sum{i in 1..150} (x[i] - 2)^2;",
	} {
		p := solvertest.Model(t, text)
		var starts []solver.MethodName
		trials := 0
		options := solver.Options{Defaults: map[solver.MethodName]solver.Settings{first: hobbled}}
		blind := solvertest.Solve(t, p, options)
		options.OnTrial = func(name solver.MethodName, trial solver.Trial) {
			if trial.Number == 0 {
				starts = append(starts, name)
			} else {
				trials++
			}
		}
		r := solvertest.Solve(t, p, options)
		if r.Status != solver.Optimal || r.Method == first || len(r.Attempts) != 2 || r.Attempts[0].Status != solver.Stalled {
			t.Fatalf("after %s: %s by %s, with %+v", first, r.Status, r.Method, r.Attempts)
		}
		solvertest.VerifyOptimal(t, p, r)
		if !slices.Equal(starts, methodsOf(r)) || trials != r.Trials || r.Trials != r.Attempts[0].Trials+r.Attempts[1].Trials || !slices.Equal(r.X, blind.X) {
			t.Errorf("saw %d trials of %v, and the result has %d of %+v", trials, starts, r.Trials, r.Attempts)
		}
		options.Method = first
		if r := solvertest.Solve(t, p, options); r.Status == solver.Optimal || r.Attempts != nil {
			t.Errorf("%s was named, and ended %s after %+v", first, r.Status, r.Attempts)
		}
	}
}

// Both methods need about two iterations for each variable of this valley, and gain nothing to show for most of them.
func TestAMethodThatCrawlsIsResumedIfTheOtherDoesNoBetter(t *testing.T) {
	p := solvertest.Model(t, "var x{1..260} := -1; minimize f: sum{i in 2..260} (100*(x[i] - x[i-1]^2)^2 + (1 - x[i-1])^2);")
	r := solvertest.Solve(t, p, solver.Options{})
	if r.Status != solver.Optimal || r.Method != solver.Barrier || len(r.Attempts) != 2 || !strings.Contains(r.Attempts[1].Message, "crawling") {
		t.Errorf("%s by %s, after %+v", r.Status, r.Method, r.Attempts)
	}
}

func TestBothMethodsShareTheUsersLimits(t *testing.T) {
	p := solvertest.Builtin(t, "infeasible")
	whole := solvertest.Solve(t, p, solver.Options{})
	if whole.Status != solver.Infeasible || len(whole.Attempts) != 2 {
		t.Fatalf("%s after %+v", whole.Status, whole.Attempts)
	}
	first := whole.Attempts[0].Iterations
	for limit, want := range map[int]solver.Status{first - 1: solver.Limit, first + 2: solver.Infeasible} {
		r := solvertest.Solve(t, p, solver.Options{Settings: solver.Settings{solver.MaxIter: solver.Number(float64(limit))}})
		if r.Status != want || r.Iterations != limit {
			t.Errorf("max_iter=%d gave %s after %d iterations: %+v", limit, r.Status, r.Iterations, r.Attempts)
		}
	}
}

func TestALargeProblemNeedsNoFlag(t *testing.T) {
	for name, n := range map[string]float64{"control": 2000, "heat": 50} {
		p := solvertest.Builtin(t, name, problems.WithParam("N", n))
		r := solvertest.Solve(t, p, solver.Options{})
		if r.Status != solver.Optimal || len(r.X) < 4000 {
			t.Fatalf("%s with %d variables: %s", name, len(r.X), r.Message)
		}
		solvertest.VerifyOptimal(t, p, r)
	}
}
