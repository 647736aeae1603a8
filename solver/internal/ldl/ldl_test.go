package ldl

import (
	"fmt"
	"math"
	"runtime"
	"slices"
	"testing"
)

func TestRandomSystemsAtEveryThreshold(t *testing.T) {
	for seed := range 150 {
		r := seeded(seed)
		s := randomSystem(r, 1+r.IntN(5+seed), r.IntN(2+seed/8))
		want := s.eigenInertia(t)
		f := s.check(t, want)
		for range len(thresholds) - 1 {
			f.RaiseThreshold()
			got := s.factorise(t, f)
			if got != want {
				t.Fatalf("seed %d: the inertia is %v, want %v", seed, got, want)
			}
			s.expectSolves(t, f, randomVector(r, s.n))
		}
	}
}

func TestIndefiniteKKTSystems(t *testing.T) {
	for seed := range 100 {
		r := seeded(seed)
		n := 2 + r.IntN(60)
		s := kktSystem(r, n, 1+r.IntN(n), 0, func(int) float64 { return float64(r.IntN(2)) * r.NormFloat64() })
		for j := range n {
			s.add(j, r.IntN(n), r.NormFloat64())
		}
		s.check(t, s.eigenInertia(t))
	}
}

func TestStructuredSystems(t *testing.T) {
	grid, want := gridSystem(40)
	grid.check(t, want)
	control, want := controlSystem(2000)
	control.check(t, want)
}

func TestDependentRowsAreZeroPivots(t *testing.T) {
	const systems = 300
	miscounted := 0
	for seed := range systems {
		r := seeded(seed)
		n, dependent := 2+r.IntN(60), 1+r.IntN(8)
		m, curvature := 1+r.IntN(n), 1.0
		if seed%3 == 0 {
			m, curvature = n, 0
		}
		s := kktSystem(r, n, m, dependent, func(int) float64 { return curvature * (0.1 + r.Float64()) })
		f := s.analyse(t, Options{})
		got := s.factorise(t, f)
		if got.Zero > dependent || got == (Inertia{n, m + dependent, 0}) {
			t.Fatalf("seed %d: the inertia is %v, want (%d, %d, %d)", seed, got, n, m, dependent)
		}
		if got != (Inertia{n, m, dependent}) {
			miscounted++
		}
		x := s.expectSolves(t, f, randomVector(r, s.n))
		if nonzero := len(slices.DeleteFunc(x, func(v float64) bool { return v == 0 })); nonzero > s.n-got.Zero {
			t.Fatalf("seed %d: %d unknowns are not zero, but the inertia is %v", seed, nonzero, got)
		}

		for i := n; i < s.n; i++ {
			s.add(i, i, -1e-8)
		}
		s.check(t, Inertia{n, m + dependent, 0})
	}
	// Rounding errors are estimated, not bounded, so now and then one passes for a pivot.
	if miscounted > systems/50 {
		t.Errorf("%d of %d systems have too few zero pivots", miscounted, systems)
	}
}

func TestBadUnitsAreNotSingularity(t *testing.T) {
	for seed := range 200 {
		r := seeded(seed)
		n := 2 + r.IntN(60)
		m := 1 + r.IntN(n)
		s := kktSystem(r, n, m, 0, func(int) float64 { return 0.1 + r.Float64() })
		units, truth := make([]float64, s.n), randomVector(r, s.n)
		for i := range units {
			units[i] = math.Pow(10, 20*r.Float64()-10)
			truth[i] /= units[i]
		}
		for k := range s.values {
			s.values[k] *= units[s.rows[k]] * units[s.cols[k]]
		}
		f := s.analyse(t, Options{})
		got := s.factorise(t, f)
		if got != (Inertia{n, m, 0}) {
			t.Fatalf("seed %d: the inertia is %v, want (%d, %d, 0)", seed, got, n, m)
		}
		s.expectSolves(t, f, truth)
	}
}

// Near a solution, the barrier terms are tiny for the basic variables and tiny or huge for the others.
func TestExtremeBarrierTerms(t *testing.T) {
	for seed := range 200 {
		r := seeded(seed)
		n := 2 + r.IntN(60)
		m := 1 + r.IntN(n)
		s := kktSystem(r, n, m, 0, func(j int) float64 {
			if j >= m && r.IntN(2) == 0 {
				return math.Pow(10, 10+10*r.Float64())
			}
			return math.Pow(10, -10-10*r.Float64())
		})
		f := s.analyse(t, Options{})
		got := s.factorise(t, f)
		if got != (Inertia{n, m, 0}) {
			t.Fatalf("seed %d: the inertia is %v, want (%d, %d, 0)", seed, got, n, m)
		}
		s.expectSolves(t, f, randomVector(r, s.n))
	}
}

func TestSmallestSystems(t *testing.T) {
	newSystem(0).check(t, Inertia{})
	newSystem(3).check(t, Inertia{Zero: 3})
	for _, v := range []float64{1, -1e300, 1e-300} {
		s := newSystem(2)
		s.add(0, 1, v)
		s.check(t, Inertia{1, 1, 0})
	}
}

func TestInconsistentSystemHasALargeError(t *testing.T) {
	s := newSystem(3)
	s.add(1, 0, 1)
	s.add(2, 0, 1)
	got := s.check(t, Inertia{1, 1, 1}).Solve(make([]float64, 3), []float64{0, 1, 2})
	if got < 0.1 {
		t.Errorf("the backward error is %g", got)
	}
}

func TestResultDependsOnNeitherCoresNorHistory(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(0))
	s := randomSystem(seeded(1), 900, 6)
	var solutions [2][]float64
	for k := range solutions {
		runtime.GOMAXPROCS(1 + k)
		f := s.analyse(t, Options{})
		if k > 0 {
			other := system{values: randomVector(seeded(2), len(s.values))}
			other.factorise(t, f)
		}
		s.factorise(t, f)
		solutions[k] = s.expectSolves(t, f, randomVector(seeded(3), s.n))
	}
	if !slices.Equal(solutions[0], solutions[1]) {
		t.Error("the solutions differ")
	}
}

func TestSolveInPlace(t *testing.T) {
	s, want := controlSystem(10)
	f := s.check(t, want)
	x, b := make([]float64, s.n), randomVector(seeded(1), s.n)
	f.Solve(x, b)
	f.Solve(b, b)
	if !slices.Equal(x, b) {
		t.Error("the solutions differ")
	}
}

func BenchmarkSystems(b *testing.B) {
	for _, c := range []struct {
		name string
		make func(int) (*system, Inertia)
		size int
	}{
		{"control", controlSystem, 1}, {"control", controlSystem, 4000}, {"control", controlSystem, 40000},
		{"grid", gridSystem, 100}, {"grid", gridSystem, 316},
	} {
		s, _ := c.make(c.size)
		name := fmt.Sprintf("%s-%d/", c.name, s.n)
		b.Run(name+"analyse", func(b *testing.B) {
			for b.Loop() {
				s.analyse(b, Options{})
			}
		})
		b.Run(name+"factorise", func(b *testing.B) {
			f := s.analyse(b, Options{})
			s.factorise(b, f)
			for b.Loop() {
				_, _ = f.Factorise(s.values)
			}
			b.ReportMetric(float64(f.Entries()), "entries")
			b.ReportMetric(float64(f.memory.used)/1e6, "MB")
		})
		b.Run(name+"solve", func(b *testing.B) {
			f := s.analyse(b, Options{})
			s.factorise(b, f)
			x, right := make([]float64, s.n), randomVector(seeded(1), s.n)
			for b.Loop() {
				f.Solve(x, right)
			}
		})
	}
}
