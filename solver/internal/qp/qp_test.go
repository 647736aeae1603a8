package qp

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/trustscope/trustscope/solver/internal/arena"
	"github.com/trustscope/trustscope/solver/internal/num"
	"github.com/trustscope/trustscope/solver/internal/sparse"
)

type shape string

const (
	linear     shape = "linear"
	convex     shape = "convex"
	singular   shape = "singular"
	indefinite shape = "indefinite"
)

// randomProblem is feasible by construction. A degenerate one has small whole coefficients,
// repeated rows, and most constraints passing through one point.
func randomProblem(rng *rand.Rand, kind shape, degenerate, elastic bool) *Problem {
	return sizedProblem(rng, 1+rng.IntN(12), rng.IntN(25), kind, degenerate, elastic)
}

func sizedProblem(rng *rand.Rand, n, m int, kind shape, degenerate, elastic bool) *Problem {
	draw := rng.NormFloat64
	if degenerate {
		draw = func() float64 { return float64(rng.IntN(5) - 2) }
	}
	a := sparse.Full(m, n)
	p := &Problem{G: make([]float64, n), A: &a, Lower: make([]float64, n+m), Upper: make([]float64, n+m), Tolerance: 1e-11}
	inside := make([]float64, n)
	for j := range n {
		p.G[j], inside[j] = draw(), draw()
		p.Lower[j], p.Upper[j] = inside[j]-math.Abs(draw()), inside[j]+math.Abs(draw())
	}
	for i := range m {
		_, row := a.Row(i)
		for j := range row {
			row[j] = draw()
		}
		if degenerate && i > 0 && rng.IntN(4) == 0 {
			_, earlier := a.Row(rng.IntN(i))
			copy(row, earlier)
		}
		v, gap := a.RowDot(i, inside), math.Abs(draw())
		if degenerate && rng.IntN(4) > 0 {
			gap = 0
		}
		if elastic {
			v += draw()
			p.Penalty = append(p.Penalty, 0.5+math.Abs(draw()))
		}
		sides := [][2]float64{{v - gap, math.Inf(1)}, {math.Inf(-1), v + gap}, {v - gap, v + 1}, {v - gap, math.Inf(1)}, {v, v}}[rng.IntN(5)]
		p.Lower[n+i], p.Upper[n+i] = sides[0], sides[1]
	}
	if kind != linear {
		p.H = randomHessian(n, kind, draw)
	}
	return p
}

func randomHessian(n int, kind shape, draw func() float64) *sparse.Matrix {
	h, v := sparse.Full(n, n), make([]float64, n)
	terms := map[shape]int{convex: n + 2, singular: n / 2, indefinite: n}[kind]
	for term := range terms {
		sign := 1.0
		if kind == indefinite && term%2 == 0 {
			sign = -1
		}
		for j := range v {
			v[j] = draw()
		}
		for k := range h.Val {
			h.Val[k] += sign * v[k/n] * v[k%n]
		}
	}
	return &h
}

func newFor(p *Problem) *Solver { return New(p.A.Cols, p.A.Rows, new(arena.Arena), nil) }

// verify checks the first- and second-order conditions from X and Y alone.
func verify(p *Problem, s *Solver) error {
	const tol = 1e-7
	n := len(s.X)
	residual := append([]float64(nil), p.G...)
	var active []float64
	for k, y := range s.Y {
		normal, price := make([]float64, n), math.Inf(1)
		if k < n {
			if normal[k] = 1; p.H != nil {
				residual[k] += p.H.RowDot(k, s.X)
			}
		} else if p.A.AddRow(normal, 1, k-n); p.Penalty != nil {
			price = p.Penalty[k-n]
		}
		v := dot(normal, s.X)
		least, most := 0.0, 0.0
		if v <= p.Lower[k]+tol {
			most = price
		}
		if v >= p.Upper[k]-tol {
			least = -price
		}
		if v < p.Lower[k]-tol {
			least = price
		}
		if v > p.Upper[k]+tol {
			most = -price
		}
		if !(y >= least-tol && y <= most+tol) {
			return fmt.Errorf("constraint %d at %g in [%g, %g] has multiplier %g", k, v, p.Lower[k], p.Upper[k], y)
		}
		if min(math.Abs(v-p.Lower[k]), math.Abs(v-p.Upper[k])) <= tol {
			active = append(active, normal...)
		}
		axpy(residual, -y, normal)
	}
	if worst := num.MaxAbs(residual); !(worst <= tol*max(1, num.MaxAbs(s.Y))) {
		return fmt.Errorf("stationarity error %g", worst)
	}
	if least := leastCurvature(p.H, active, n); least < -1e-6 {
		return fmt.Errorf("curvature %g along the active constraints", least)
	}
	return nil
}

func leastCurvature(h *sparse.Matrix, active []float64, n int) float64 {
	if h == nil {
		return 0
	}
	active = append(active, make([]float64, n)...)
	var svd mat.SVD
	svd.Factorize(mat.NewDense(len(active)/n, n, active), mat.SVDFullV)
	rank := svd.Rank(1e-10)
	if rank == n {
		return 0
	}
	var v, reduced mat.Dense
	svd.VTo(&v)
	z := v.Slice(0, n, rank, n)
	reduced.Product(z.T(), mat.NewDense(n, n, h.Val), z)
	var eigen mat.EigenSym
	eigen.Factorize(mat.NewSymDense(n-rank, reduced.RawMatrix().Data), false)
	return eigen.Values(nil)[0]
}

func TestOptimalityConditions(t *testing.T) {
	for _, kind := range []shape{linear, convex, singular, indefinite} {
		for variant := range 4 {
			degenerate, elastic := variant&1 != 0, variant&2 != 0
			t.Run(fmt.Sprintf("%s/degenerate=%t/elastic=%t", kind, degenerate, elastic), func(t *testing.T) {
				for seed := range uint64(500) {
					rng := rand.New(rand.NewPCG(seed, 7))
					p := randomProblem(rng, kind, degenerate, elastic)
					s := newFor(p)
					for _, start := range []string{"cold", "warm"} {
						if status := s.Solve(p); status != Optimal {
							t.Fatalf("seed %d, %s: status %d", seed, start, status)
						}
						if err := verify(p, s); err != nil {
							t.Fatalf("seed %d, %s: %v", seed, start, err)
						}
						for j := range p.G {
							p.G[j] += float64(rng.IntN(3) - 1)
						}
					}
				}
			})
		}
	}
}

// With this many variables and a steep slope, the first Newton step crosses most bounds and is bent along them.
func TestLargeProblems(t *testing.T) {
	for seed := range uint64(8) {
		kind := []shape{convex, indefinite}[seed%2]
		p := sizedProblem(rand.New(rand.NewPCG(seed, 5)), 130, 12, kind, seed&2 != 0, seed&4 != 0)
		for j := range p.G {
			p.G[j] *= 100
		}
		s := newFor(p)
		if status := s.Solve(p); status != Optimal {
			t.Fatalf("seed %d: status %d", seed, status)
		}
		if err := verify(p, s); err != nil {
			t.Fatalf("seed %d: %v", seed, err)
		}
	}
}

func TestWarmStartNeedsOneStep(t *testing.T) {
	cold, warm := 0, 0
	for seed := range uint64(100) {
		p := randomProblem(rand.New(rand.NewPCG(seed, 1)), convex, false, false)
		s := newFor(p)
		s.Solve(p)
		cold += s.Iterations
		s.Solve(p)
		warm += s.Iterations
	}
	if warm*2 > cold {
		t.Errorf("%d iterations warm, %d cold", warm, cold)
	}
}

func TestContradictionIsInfeasible(t *testing.T) {
	for seed := range uint64(300) {
		p := randomProblem(rand.New(rand.NewPCG(seed, 2)), convex, seed%2 == 0, false)
		if n := p.A.Cols; p.A.Rows >= 2 {
			copy(p.A.Val[n:2*n], p.A.Val)
			p.Lower[n], p.Upper[n], p.Lower[n+1], p.Upper[n+1] = 1, math.Inf(1), math.Inf(-1), 0.999
			if status := newFor(p).Solve(p); status != Infeasible {
				t.Fatalf("seed %d: status %d", seed, status)
			}
		}
	}
}

func box(n int, half float64) *Problem {
	a := sparse.Full(0, n)
	p := &Problem{G: make([]float64, n), A: &a}
	for range n {
		p.Lower, p.Upper = append(p.Lower, -half), append(p.Upper, half)
	}
	return p
}

func TestLeavesASaddleWithZeroDiagonal(t *testing.T) {
	p, h := box(2, 3), sparse.Full(2, 2)
	copy(h.Val, []float64{0, 1, 1, 0})
	p.H = &h
	if s := newFor(p); s.Solve(p) != Optimal || s.Objective != -9 {
		t.Errorf("xy on [-3, 3]² gave %g at %v", s.Objective, s.X)
	}
}

func TestUnbounded(t *testing.T) {
	p := box(2, math.Inf(1))
	p.G[1] = 1
	if status := newFor(p).Solve(p); status != Unbounded {
		t.Errorf("status %d", status)
	}
}

// Beale's linear program cycles under the textbook simplex rule.
func TestBealeDoesNotCycle(t *testing.T) {
	a, inf := sparse.Full(2, 4), math.Inf(1)
	copy(a.Val, []float64{0.25, -60, -0.04, 9, 0.5, -90, -0.02, 3})
	p := &Problem{G: []float64{-0.75, 150, -0.02, 6}, A: &a,
		Lower: []float64{0, 0, 0, 0, -inf, -inf}, Upper: []float64{inf, inf, 1, inf, 0, 0}}
	if s := newFor(p); s.Solve(p) != Optimal || math.Abs(s.Objective+0.05) > 1e-12 {
		t.Errorf("objective %g, want -0.05", s.Objective)
	}
}

type always struct{}

func (always) Halted() bool { return true }

func TestHalts(t *testing.T) {
	p := box(100, 1)
	for j := range p.G {
		p.G[j] = float64(j + 1)
	}
	if status := New(100, 0, new(arena.Arena), always{}).Solve(p); status != Halted {
		t.Errorf("status %d", status)
	}
}

func BenchmarkSolve(b *testing.B) {
	p := randomProblem(rand.New(rand.NewPCG(3, 1)), indefinite, false, false)
	for _, start := range []string{"cold", "warm"} {
		b.Run(start, func(b *testing.B) {
			s := newFor(p)
			b.ReportAllocs()
			for b.Loop() {
				if start == "cold" {
					s.Forget()
				}
				s.Solve(p)
			}
		})
	}
}
