package ldl

import (
	"errors"
	"math"
	"runtime"
	"testing"
)

// tallSystem has three variables and many rows with the given diagonal. Every row would be delayed to the root.
func tallSystem(rows int, diagonal float64) *system {
	s, r := newSystem(3+rows), seeded(rows)
	for j := range 3 {
		s.add(j, j, 1)
	}
	for i := 3; i < s.n; i++ {
		s.weak[i] = true
		s.add(i, i, diagonal)
		for j := range 3 {
			s.add(i, j, r.NormFloat64())
		}
	}
	return s
}

func TestManyMoreRowsThanColumnsStaySparse(t *testing.T) {
	const rows = 5000
	for diagonal, want := range map[float64]Inertia{0: {3, 3, rows - 3}, -1e-8: {3, rows, 0}, -1e-12: {3, rows, 0}} {
		s := tallSystem(rows, diagonal)
		f := s.analyse(t, Options{MaxBytes: 4 << 20})
		got := s.factorise(t, f)
		if got != want {
			t.Fatalf("with the diagonal %g the inertia is %v, want %v", diagonal, got, want)
		}
		s.expectSolves(t, f, randomVector(seeded(1), s.n))
	}
}

func TestWeakDiagonalsAreNotDelayedOnAGrid(t *testing.T) {
	s, want := gridSystem(120)
	f := s.check(t, want)
	stored := s.n
	for _, b := range f.blocks {
		stored += len(b.values)
	}
	if stored > f.Entries()*21/20 || f.Entries() > 35*s.n {
		t.Errorf("L has %d entries, and %d were analysed", stored, f.Entries())
	}
}

func allocatedBy(run func()) int64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	run()
	runtime.ReadMemStats(&after)
	return int64(after.TotalAlloc - before.TotalAlloc)
}

func TestRefusalComesBeforeAllocation(t *testing.T) {
	const limit = 20 << 20
	s := randomSystem(seeded(1), 10000, 3)
	var err error
	bytes := allocatedBy(func() { _, err = Analyse(s.n, s.rows, s.cols, Options{MaxBytes: limit}) })
	var size *SizeError
	if !errors.As(err, &size) || size.Limit != limit || size.Need <= limit {
		t.Fatalf("the error is %v", err)
	}
	if bytes > limit/2 {
		t.Errorf("it allocated %d bytes first", bytes)
	}
}

func TestNeedIsWhatIsAllocated(t *testing.T) {
	s, _ := gridSystem(60)
	for k, v := range s.values {
		s.values[k] = math.Copysign(1+float64(k%7), v) // so that nothing is delayed
	}
	var before, after runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&before)
	f := s.analyse(t, Options{})
	s.factorise(t, f)
	runtime.GC()
	runtime.ReadMemStats(&after)
	held := float64(after.HeapAlloc) - float64(before.HeapAlloc)
	if ratio := held / float64(f.memory.used); ratio < 0.8 || ratio > 1.05 {
		t.Errorf("it holds %.0f bytes, and accounts for %d", held, f.memory.used)
	}
	runtime.KeepAlive(s)
}

func TestDelayedPivotsRespectTheLimit(t *testing.T) {
	s := tallSystem(500, 0)
	limit := s.analyse(t, Options{}).memory.used
	f := s.analyse(t, Options{MaxBytes: limit})
	_, err := f.Factorise(s.values)
	var size *SizeError
	if !errors.As(err, &size) || size.Need <= limit {
		t.Fatalf("the error is %v", err)
	}

	s = tallSystem(500, -1)
	got := s.factorise(t, f)
	if got != (Inertia{3, 500, 0}) {
		t.Errorf("with no delays the inertia is %v", got)
	}
}

func TestSteadyStateAllocatesNothing(t *testing.T) {
	s := randomSystem(seeded(1), 700, 5)
	f := s.analyse(t, Options{})
	x, b := make([]float64, s.n), randomVector(seeded(2), s.n)
	allocations := testing.AllocsPerRun(2, func() {
		_, _ = f.Factorise(s.values)
		f.Solve(x, b)
	})
	if allocations != 0 {
		t.Errorf("%v allocations", allocations)
	}
}

func TestHaltingAtEveryPoll(t *testing.T) {
	s, want := gridSystem(30)
	polls, haltAt := 0, 0
	options := Options{WeakDiagonal: s.weak, Halted: func() bool {
		polls++
		return polls == haltAt
	}}
	f := s.analyse(t, options)
	inAnalysis := polls
	s.factorise(t, f)
	inFactorisation := polls - inAnalysis
	if inAnalysis < 3 || inFactorisation < 3 {
		t.Fatalf("there were %d and %d polls", inAnalysis, inFactorisation)
	}

	for haltAt = 1; haltAt <= inAnalysis; haltAt++ {
		polls = 0
		_, err := Analyse(s.n, s.rows, s.cols, options)
		if !errors.Is(err, ErrHalted) {
			t.Fatalf("analysis, poll %d: the error is %v", haltAt, err)
		}
	}
	x := make([]float64, s.n)
	for haltAt = 1; haltAt <= inFactorisation; haltAt++ {
		polls = 0
		_, err := f.Factorise(s.values)
		backwardError := f.Solve(x, x)
		if !errors.Is(err, ErrHalted) || !math.IsInf(backwardError, 1) {
			t.Fatalf("factorisation, poll %d: the error is %v, and the backward error %g", haltAt, err, backwardError)
		}
	}
	haltAt = 0
	got := s.factorise(t, f)
	if got != want {
		t.Errorf("afterwards the inertia is %v, want %v", got, want)
	}
}

func TestBadPatternsAreErrors(t *testing.T) {
	for name, s := range map[string]system{
		"negative order":  {n: -1},
		"unequal lengths": {n: 2, rows: []int32{0}},
		"negative index":  {n: 2, rows: []int32{-1}, cols: []int32{0}},
		"large index":     {n: 2, rows: []int32{0}, cols: []int32{2}},
		"short hint":      {n: 2, weak: []bool{true}},
	} {
		_, err := Analyse(s.n, s.rows, s.cols, Options{WeakDiagonal: s.weak})
		if err == nil {
			t.Errorf("%s: no error", name)
		}
	}
}

func TestBadValuesAreErrors(t *testing.T) {
	s := newSystem(1)
	s.add(0, 0, 1)
	s.add(0, 0, 1)
	f := s.check(t, Inertia{Positive: 1})
	for _, b := range [][]float64{{}, {math.NaN()}, {math.Inf(1)}} {
		got := f.Solve(make([]float64, 1), b)
		if !math.IsInf(got, 1) {
			t.Errorf("the right side %v has the backward error %g", b, got)
		}
	}
	for _, values := range [][]float64{{1}, {1, math.NaN()}, {math.Inf(-1), 1}, {math.MaxFloat64, math.MaxFloat64}} {
		_, err := f.Factorise(values)
		if err == nil {
			t.Errorf("%v: no error", values)
		}
	}
}

func TestThresholdRisesFourTimes(t *testing.T) {
	f := newSystem(1).analyse(t, Options{})
	for k, want := range []bool{true, true, true, true, false, false} {
		got := f.RaiseThreshold()
		if got != want {
			t.Errorf("call %d returned %v", k+1, got)
		}
	}
}
