package timeline

import (
	"fmt"
	"reflect"
	"sync/atomic"
	"testing"
	"time"

	"github.com/trustscope/trustscope/problems"
	"github.com/trustscope/trustscope/solver"
)

const patience = time.Minute // for a wait that should take a moment

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func builtin(t testing.TB, name string) *problems.Model {
	t.Helper()
	model, err := problems.Load(name)
	must(t, err)
	return model
}

// crawl is a run of over a hundred trials, a third of them rejected.
func crawl(t testing.TB) Setup {
	return Setup{Problem: builtin(t, "maratos"), Method: solver.NTR,
		Settings: solver.Settings{solver.Memory: solver.Number(0), solver.SOC: solver.Choice("off")}}
}

func begin(t testing.TB, c Config, s Setup) *Timeline {
	t.Helper()
	line := New(c)
	t.Cleanup(line.Close)
	must(t, line.Start(s))
	return line
}

func await(t testing.TB, line *Timeline, met func(*Snapshot) bool) *Snapshot {
	t.Helper()
	deadline := time.After(patience)
	for {
		s := line.Snapshot()
		if met(s) {
			return s
		}
		must(t, s.Panic)
		select {
		case <-line.Changed():
		case <-deadline:
			t.Fatalf("still waiting, with %d trials: %s, %q", s.Run.Count(), s.State, s.Notice.Text)
		}
	}
}

func finished(s *Snapshot) bool { return s.State == Finished }
func atRest(s *Snapshot) bool   { return s.State == Finished || s.State == Paused }

func step(t testing.TB, line *Timeline, trials int) *Snapshot {
	t.Helper()
	for range trials {
		line.Step()
	}
	return await(t, line, atRest)
}

// same compares the first n records bit for bit. Printing makes NaN equal to itself.
func same(t testing.TB, got, want *Branch, n int) {
	t.Helper()
	if got.Trials.n < n || want.Trials.n < n {
		t.Fatalf("%d and %d records, want at least %d", got.Trials.n, want.Trials.n, n)
	}
	for i := range n {
		a, b := got.Trials.At(i), want.Trials.At(i)
		if show(a) != show(b) {
			t.Fatalf("%s by %s, trial %d:\n got %s\nwant %s", got.Spec.Name, got.Method.Name, i, show(a), show(b))
		}
	}
}

func show(t solver.Trial) string {
	var checks []string
	for _, c := range t.Checks {
		checks = append(checks, fmt.Sprint(*c.Rule, c.Left, c.Right, c.Passed, c.Against))
	}
	interior := fmt.Sprint(t.Interior, t.Scaling)
	t.Checks, t.Interior, t.Scaling = nil, nil, nil
	return fmt.Sprint(t, checks, interior)
}

func identical(t testing.TB, got, want *Branch) {
	t.Helper()
	same(t, got, want, max(got.Trials.n, want.Trials.n))
	if !reflect.DeepEqual(got.Initial, want.Initial) || fmt.Sprint(got.plan) != fmt.Sprint(want.plan) || (got.Result == nil) != (want.Result == nil) {
		t.Fatalf("got %v, %v, %v; want %v, %v, %v", got.Initial, got.plan, got.Result, want.Initial, want.plan, want.Result)
	}
}

// A hooked problem calls a function before each evaluation of its objective.
type hooked struct {
	solver.Problem
	hook atomic.Pointer[func()]
}

type hookedEvaluator struct {
	solver.Evaluator
	problem *hooked
}

func (h *hooked) NewEvaluator() solver.Evaluator { return hookedEvaluator{h.Problem.NewEvaluator(), h} }

func (e hookedEvaluator) Objective(x []float64) (float64, error) {
	if hook := e.problem.hook.Swap(nil); hook != nil {
		(*hook)()
	}
	return e.Evaluator.Objective(x)
}

// stuck returns a timeline that is in the middle of trial 3 until release is called.
func stuck(t *testing.T) (line *Timeline, release func()) {
	setup := crawl(t)
	p := &hooked{Problem: setup.Problem}
	setup.Problem = p
	line = begin(t, Config{Paused: true}, setup)
	step(t, line, 2)
	inside, gate := make(chan struct{}), make(chan struct{})
	var hook func()
	hook = func() {
		stepping := false
		line.locked(func() { stepping = line.stepping })
		if !stepping { // a look ahead
			p.hook.Store(&hook)
			return
		}
		close(inside)
		<-gate
	}
	p.hook.Store(&hook)
	line.Step()
	<-inside
	return line, func() { close(gate) }
}
