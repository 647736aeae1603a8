package hessian

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/trustscope/trustscope/solver/internal/linalg"
)

func TestUpdatesMeetTheSecantEquationAndStayDefinite(t *testing.T) {
	const n = 4
	for _, formula := range []Formula{BFGS, DFP} {
		r, damped := rand.New(rand.NewPCG(1, 1)), 0
		for range 100 {
			a := Approximation{Formula: formula}
			a.Reset(n)
			for range 3 {
				s, y, bs := make([]float64, n), make([]float64, n), make([]float64, n)
				for j := range s {
					s[j] = r.NormFloat64()
					y[j] = s[j] + r.NormFloat64()
				}
				linalg.MulVec(bs, a.B, s)
				least := 0.2 * floats.Dot(s, bs)
				a.Update(s, y)
				linalg.MulVec(bs, a.B, s)
				if floats.Dot(s, y) < least {
					if damped++; math.Abs(floats.Dot(s, bs)-least) > 1e-8*least {
						t.Fatalf("formula %d: damping left the curvature %g, want %g", formula, floats.Dot(s, bs), least)
					}
				} else if !floats.EqualApprox(bs, y, 1e-8) {
					t.Fatalf("formula %d: Bs = %v, want %v", formula, bs, y)
				}
				b := mat.NewDense(n, n, a.B)
				if !mat.Equal(b, b.T()) || !new(mat.Cholesky).Factorize(mat.NewSymDense(n, a.B)) {
					t.Fatalf("formula %d: not symmetric positive definite: %v", formula, a.B)
				}
			}
		}
		if damped == 0 {
			t.Errorf("formula %d: no update was damped", formula)
		}
	}
}

func TestFormulasOnAWorkedExample(t *testing.T) {
	for formula, want := range map[Formula][]float64{BFGS: {2, 1, 1, 1.5}, DFP: {2, 1, 1, 1.75}} {
		a := Approximation{Formula: formula}
		a.Reset(2)
		if a.Update([]float64{1, 0}, []float64{2, 1}); !floats.EqualApprox(a.B, want, 1e-15) {
			t.Errorf("formula %d: B = %v, want %v", formula, a.B, want)
		}
	}
}

func TestUselessPairsAreIgnored(t *testing.T) {
	var a Approximation
	a.Reset(1)
	for _, pair := range [][2]float64{{0, 1}, {1, math.NaN()}, {math.Inf(1), 1}, {1e-90, 1e90}} {
		a.Size(pair[:1], pair[1:])
		if a.Update(pair[:1], pair[1:]); a.B[0] != 1 || !a.Fresh() {
			t.Fatalf("the pair %v made B = %v", pair, a.B)
		}
	}
}

func TestOnlyAFreshMatrixIsSized(t *testing.T) {
	var a Approximation
	a.Reset(2)
	s := []float64{1, 0}
	a.Size(s, []float64{8, 0})
	a.Update(s, []float64{8, 0})
	if a.Size(s, []float64{3, 0}); !slices.Equal(a.B, []float64{8, 0, 0, 8}) {
		t.Errorf("B = %v, want 8·I", a.B)
	}
}

// On a quadratic, the limited matrix must equal the dense one that learns the same pairs from the same diagonal.
func TestLimitedMemoryEqualsDenseBFGSOverItsPairs(t *testing.T) {
	const n = 12
	rng := rand.New(rand.NewPCG(5, 6))
	limited := NewLimited(n)
	var steps, changes [][]float64
	for range Pairs + 3 {
		s, y := make([]float64, n), make([]float64, n)
		for j := range s {
			s[j] = rng.NormFloat64()
			y[j] = (1 + float64(j)/n) * s[j]
		}
		limited.Update(s, y)
		steps, changes = append(steps, s), append(changes, y)
	}
	var dense Approximation
	dense.Reset(n)
	dense.setDiagonal(limited.Diagonal)
	for k := 3; k < len(steps); k++ {
		dense.Update(steps[k], changes[k])
	}
	got, want := make([]float64, n), make([]float64, n)
	for _, v := range steps {
		limited.MulVec(got, v)
		linalg.MulVec(want, dense.B, v)
		if !floats.EqualApprox(got, want, 1e-10) {
			t.Errorf("Bv is %v, want %v", got, want)
		}
	}
}
