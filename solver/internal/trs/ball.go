// Package trs solves trust-region subproblems in the Euclidean norm.
// Matrices are dense, symmetric and in row-major order, and need not be definite.
package trs

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/trustscope/trustscope/solver/internal/linalg"
)

const (
	lengthTolerance = 1e-10 // of a step on the boundary, relative to the radius
	valueTolerance  = 1e-11 // of the duality gap, relative to the model's value
	mostShifts      = 120
	rounding        = 1e-15 // a few units in the last place
	noShift         = 1e-40 // of the largest shift: one that changes no digit of any step
	intoBracket     = 1e-3  // Moré and Sorensen's share, by which a safeguarded shift keeps off the bracket's end
)

// A Solver holds the workspace of the subproblems. The zero value is ready to use.
type Solver struct {
	// Halted, if set, is polled in and between factorisations. Once it is true, the best step so far is returned.
	Halted func() bool

	factor     linalg.Cholesky
	p, w, z    []float64
	b, g, step []float64 // of a subproblem that is solved through Ball
	rest       []float64
	lastWeight float64 // where TwoBalls ended its last search, and starts the next
}

func (s *Solver) halted() bool { return s.Halted != nil && s.Halted() }

// Newton sets d to −B⁻¹g, and reports whether B is positive definite.
func (s *Solver) Newton(d, b, g []float64) bool {
	return linalg.Finite(b) && s.shifted(d, b, g, 0)
}

func (s *Solver) shifted(d, b, g []float64, shift float64) bool {
	if !s.factor.Factor(b, len(g), shift, s.halted) {
		return false
	}
	floats.ScaleTo(d, -1, g)
	s.factor.Solve(d)
	return linalg.Finite(d)
}

// Ball sets d to a global minimiser of gᵀd + ½dᵀBd within ‖d‖ ≤ radius, and returns the minimum.
// Data that are not finite give d = 0.
//
// It follows Moré and Sorensen: Newton's method on the shift λ in (B + λI)d = −g, within a bracket, and in the hard
// case a move along the direction of least curvature. It uses only Cholesky factors, which bad scaling does not harm.
func (s *Solver) Ball(d, b, g []float64, radius float64) float64 {
	n := len(g)
	clear(d)
	low, high := shiftBracket(b, g, radius)
	if !(high > 0 && high < math.Inf(1)) {
		return 0
	}
	s.p, s.w, s.z = linalg.Resize(s.p, n), linalg.Resize(s.w, n), linalg.Resize(s.z, n)
	p, best, shift, least := s.p, 0.0, low, noShift*high
	offer := func() {
		if value := linalg.Quadratic(b, g, p); value <= best {
			best = value
			copy(d, p)
		}
	}
	for k := 0; k < mostShifts && high-low > rounding*high && (k == 0 || !s.halted()); k++ {
		if !s.shifted(p, b, g, shift) {
			low, shift = shift, max(math.Sqrt(shift)*math.Sqrt(high), intoBracket*high)
			continue
		}
		length := linalg.Norm(p)
		if shift == 0 && length <= radius || math.Abs(length-radius) <= lengthTolerance*radius {
			floats.ScaleTo(d, min(1, radius/length), p)
			return linalg.Quadratic(b, g, d)
		}
		next := s.newtonShift(shift, length, radius)
		if length > radius {
			floats.Scale(radius/length, p)
			offer()
			low = shift
			if next <= low {
				break
			}
		} else {
			offer()
			curvature, solved := s.reachBoundary(b, g, shift, radius)
			offer()
			if solved || shift < least {
				break
			}
			low, high = max(low, shift-curvature), shift
		}
		shift = next
		if !(low < next && next < high) {
			shift = low + intoBracket*(high-low)
		}
	}
	return best
}

// shiftBracket bounds the shift by Gershgorin's discs.
func shiftBracket(b, g []float64, radius float64) (low, high float64) {
	n, pull := len(g), linalg.Norm(g)/radius
	size := 0.0
	for i := range n {
		size, low = max(size, floats.Norm(linalg.Row(b, i, n), 1)), max(low, -b[i*n+i])
	}
	return max(low, pull-size), 1.01 * (pull + size)
}

// newtonShift is a step of Newton's method on 1/‖p‖ = 1/radius, which is nearly linear in the shift.
func (s *Solver) newtonShift(shift, length, radius float64) float64 {
	floats.ScaleTo(s.w, 1/length, s.p)
	s.factor.SolveHalf(s.w)
	return shift + (length-radius)/radius/floats.Dot(s.w, s.w)
}

// reachBoundary extends the short step p along the direction z of least curvature, where that gains anything.
// It returns zᵀ(B + λI)z, and whether p now solves the subproblem.
func (s *Solver) reachBoundary(b, g []float64, shift, radius float64) (curvature float64, solved bool) {
	p, z := s.p, s.z
	energy, room := -floats.Dot(g, p), max(0, radius*radius-floats.Dot(p, p))
	if shift*room <= valueTolerance*energy {
		return 0, true // B is singular and the model flat from here on, so the shortest minimiser serves best
	}
	if linalg.Norm(z) == 0 {
		linalg.Scatter(z)
	}
	for range 4 {
		copy(s.w, z)
		s.factor.Solve(z)
		norm := linalg.Norm(z)
		floats.Scale(1/norm, z)
		curvature = floats.Dot(z, s.w) / norm
	}
	if !(curvature > 0) || shift <= roundingAlong(b, z) {
		return 0, true
	}
	along := floats.Dot(p, z)
	move := room / (along + math.Copysign(math.Sqrt(along*along+room), along))
	if curvature < shift { // B itself curves down along z
		floats.AddScaled(p, move, z)
		solved = move*move*curvature <= valueTolerance*(energy+shift*radius*radius)
	}
	return curvature, solved
}

// roundingAlong is the error that rounding leaves in zᵀBz.
func roundingAlong(b, z []float64) float64 {
	sum := 0.0
	for i, u := range z {
		for j, v := range linalg.Row(b, i, len(z)) {
			sum += math.Abs(u * v * z[j])
		}
	}
	return rounding * sum
}
