package timeline

import (
	"bytes"
	"slices"
	"testing"

	"github.com/trustscope/trustscope/solver"
)

// largeRun has the shape of a run on n variables and half as many constraints, with vectors of its own in each trial.
func largeRun(n, trials int, each func(*Branch)) *Branch {
	b := &Branch{ID: 1, Method: solver.Methods()[0], Spec: solver.Spec{Variables: make([]solver.Variable, n), Constraints: make([]solver.Constraint, n/2)}}
	var from solver.Point
	var scaling *solver.ScalingFactors
	for i := range trials {
		at := solver.Point{X: make([]float64, n), Constraints: make([]float64, n/2), Standings: make([]solver.Standing, n+n/2)}
		if i%5 == 0 {
			scaling = &solver.ScalingFactors{Objective: 2, Variables: slices.Repeat([]float64{2}, n), Constraints: slices.Repeat([]float64{2}, n/2)}
		}
		if i == 0 {
			from = at
		}
		t := solver.Trial{Number: i, Accepted: i%3 != 2, From: from, At: at, Multipliers: make([]float64, n/2), Filter: make([]solver.Pair, 3), Scaling: scaling}
		b.Trials.add(t, len(t.Filter))
		from = *iterate(&t)
		each(b)
	}
	return b
}

// held counts the bytes of the distinct vectors that the records keep alive.
func held(trials *Trials) (size int) {
	seen := map[*float64]bool{}
	seenStandings := map[*solver.Standing]bool{}
	for i := range trials.Len() {
		t := trials.At(i)
		for _, s := range [][]solver.Standing{t.From.Standings, t.At.Standings} {
			if len(s) > 0 && !seenStandings[&s[0]] {
				seenStandings[&s[0]], size = true, size+len(s)
			}
		}
		for _, v := range [][]float64{t.From.X, t.From.Constraints, t.At.X, t.At.Constraints, t.Multipliers, t.Scaling.Variables, t.Scaling.Constraints} {
			if len(v) > 0 && !seen[&v[0]] {
				seen[&v[0]], size = true, size+8*len(v)
			}
		}
	}
	return size
}

func TestABranchHoldsItsBudgetAtAnySize(t *testing.T) {
	for n, trials := range map[int]int{100_000: 140, 20_000: 200, 3000: 600} {
		var early Trials
		b := largeRun(n, trials, func(b *Branch) {
			if size := held(&b.Trials); size > vectorBudget || b.Trials.Thinned(0) || b.Trials.Thinned(b.Count()) {
				t.Fatalf("%d variables: after trial %d the branch holds %d bytes, or lost its first or last point", n, b.Count(), size)
			}
			if b.Count() == 4 {
				early = b.Trials
			}
		})
		if size := held(&b.Trials); size < vectorBudget/2 {
			t.Errorf("%d variables: only %d bytes were kept", n, size)
		}
		if early.Thinned(3) {
			t.Errorf("%d variables: thinning changed a snapshot", n)
		}
		if middle := trials/2 | 1; !b.Trials.Thinned(middle) || len(b.Trials.At(middle).Filter) != 3 {
			t.Errorf("%d variables: trial %d kept its vectors, or lost its small filter", n, middle)
		}
	}
}

func TestASaveOnQuittingWritesOnlyTheEndsOfALargeRunWhole(t *testing.T) {
	b, e, closing := largeRun(30_000, 6, func(*Branch) {}), newEncoder(true), make(chan struct{})
	close(closing)
	e.closing = closing
	var file bytes.Buffer
	must(t, e.write(&file, &Snapshot{Run: b}))
	saved, err := read(&file)
	must(t, err)
	for i := range b.Trials.Len() {
		if got := &saved.Run.Trials; got.Thinned(i) != (i > 0 && i < b.Count()) || len(got.At(i).Filter) != 3 {
			t.Errorf("trial %d: thinned is %v, with %d filter entries", i, got.Thinned(i), len(got.At(i).Filter))
		}
	}
}
