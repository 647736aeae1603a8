// Package qp solves linear and quadratic programs by a primal active-set method.
//
// The Hessian may be indefinite: the answer is then a local minimum. Rows may be elastic, with an ℓ1 penalty.
// The working set has an orthogonal null-space basis and a Cholesky factor of the reduced Hessian, both
// updated by rotations, with inertia control (Gill, Murray, Saunders and Wright).
package qp

import (
	"math"

	"github.com/trustscope/trustscope/solver/internal/arena"
	"github.com/trustscope/trustscope/solver/internal/sparse"
)

// A Problem is: minimise Gᵀx + ½xᵀHx subject to Lower ≤ (x, Ax) ≤ Upper.
// Constraint k is the bound on x[k] for k < n, and row k−n after that. Only bounds may be infinite.
type Problem struct {
	G            []float64      // nil for zero
	H            *sparse.Matrix // symmetric, both triangles; nil for a linear program
	A            *sparse.Matrix
	Lower, Upper []float64
	// Penalty, if not nil, has a price for each unit of a row's violation. +Inf keeps the row hard.
	Penalty []float64
	// Tolerance is the violation of a row that is too small to matter.
	Tolerance float64
	// Shift is added to the diagonal of H.
	Shift float64
	// Start, if not nil, replaces the origin as the first guess.
	Start []float64
}

// A Status says how a solve ended.
type Status int

// The statuses.
const (
	Optimal    Status = iota
	Unfinished        // out of iterations; X is feasible
	Infeasible        // no point was found that meets the hard constraints
	Unbounded
	Halted
)

// A Side says where a constraint stands.
type Side = int32

// The sides. Under and Over are violated.
const (
	Inactive Side = iota
	AtLower
	AtUpper
	Under
	Over
)

// A Halter can ask a long solve to stop.
type Halter interface{ Halted() bool }

// A Solver holds the workspace for problems of one size, and the last answer. After the first solve it allocates nothing.
type Solver struct {
	X []float64
	// Y has a multiplier for each constraint, with G + HX = Σ Y[k]·a[k]: positive at a lower bound.
	Y []float64
	// Sides is the final working set, and the first guess of the next solve. Callers may change it.
	Sides      []Side
	Objective  float64 // without the penalties and the shift
	Iterations int

	scaled
	basis
	search
	store      *arena.Arena
	halter     Halter
	halted     bool
	polls      int
	answerSize float64 // of the gradient's terms at X
}

// New returns a solver for n variables and m rows. The halter may be nil.
func New(n, m int, store *arena.Arena, halter Halter) *Solver {
	s := new(Solver)
	s.Init(n, m, store, halter)
	return s
}

// Init is New in place.
func (s *Solver) Init(n, m int, store *arena.Arena, halter Halter) {
	*s = Solver{X: store.Floats(n), Y: store.Floats(n + m), Sides: store.Ints(n + m), store: store, halter: halter}
	s.scaled.allocate(n, m, store)
	s.basis.allocate(&s.scaled, store)
	s.search.allocate(n, m, store)
}

// Forget drops the working set, so that the next solve starts cold.
func (s *Solver) Forget() { clear(s.Sides) }

// Solve starts from the working set of the last solve.
func (s *Solver) Solve(p *Problem) Status {
	s.load(p, s.store)
	s.Iterations, s.halted = 0, false
	s.moveToStart()
	clear(s.side)
	s.classify()
	anchored, level := s.violated == 0, s.value()

	s.guess(false)
	if anchored {
		s.classify()
	}
	if anchored && s.violated > 0 {
		s.guess(true) // the old working set leads out of a region that the start is already in
	}
	status := s.run()
	if anchored && (status == Infeasible || status != Halted && s.value() > level+relativeNoise*math.Abs(level)) {
		s.guess(true) // it led to a local minimum that is worse than not moving
		status = s.run()
	}
	if s.halted {
		status = Halted
	}
	s.publish(p, status)
	return status
}

// mustStop asks the halter now and then. Every loop whose passes may each cost n² calls it.
func (s *Solver) mustStop() bool {
	s.polls++
	if s.polls%16 == 0 && s.halter != nil && !s.halted {
		s.halted = s.halter.Halted()
	}
	return s.halted
}

func (s *Solver) moveToStart() {
	copy(s.x, s.start)
	s.refresh()
}

// guess factorises the equalities and the previous working set, and moves onto them.
// To stay at the start, it keeps only the constraints that are active there.
func (s *Solver) guess(stay bool) {
	s.moveToStart()
	s.reset()
	clear(s.side)
	enter := func(k int, side Side) {
		bound := s.bound(k, side)
		if s.side[k] != Inactive || math.IsInf(bound, 0) || s.mustStop() || stay && math.Abs(s.level[k]-bound) > s.tolerance(k) {
			return
		}
		added := s.add(k, independent)
		if added {
			s.side[k] = side
		}
	}
	for j := range s.n { // bounds first: they keep the basis sparse
		switch side := s.Sides[j]; {
		case s.lower[j] == s.upper[j]:
			enter(j, AtLower)
		case side == AtLower || side == AtUpper:
			enter(j, side)
		case s.m > 0:
		case s.x[j] == s.lower[j] && s.g[j] > 0:
			enter(j, AtLower)
		case s.x[j] == s.upper[j] && s.g[j] < 0:
			enter(j, AtUpper)
		}
	}
	for k := s.n; k < s.n+s.m; k++ {
		if s.lower[k] == s.upper[k] && s.hard(k) {
			enter(k, AtLower)
		}
	}
	for k := s.n; k < s.n+s.m; k++ {
		if side := s.Sides[k]; side == AtLower || side == AtUpper {
			enter(k, side)
		}
	}
	if !stay {
		s.moveOntoWorkingSet()
	}
}

// run finds a feasible point, and then a minimum.
func (s *Solver) run() Status {
	s.classify()
	if s.violated > 0 {
		s.seeking = true
		status := s.minimise()
		s.seeking = false
		if status == Halted {
			return Halted
		}
		s.moveOntoWorkingSet()
		s.classify()
		if s.violated > 0 {
			return Infeasible
		}
	}
	return s.minimise()
}

// publish returns the answer to the caller's units.
func (s *Solver) publish(p *Problem, status Status) {
	clear(s.Y)
	if status == Optimal || status == Unfinished {
		s.moveOntoWorkingSet()
		s.gradient()
		s.multipliers()
		s.answerSize = s.gradSize
		for i, k := range s.working {
			s.Y[k] = s.lambda[i]
		}
		for k, side := range s.side {
			least, most := s.multiplierRange(k, side)
			s.Y[k] = min(max(s.Y[k], least), most)
			if s.Y[k] != 0 {
				s.Y[k] /= s.unit[k]
			}
		}
	}
	for j := range s.X {
		s.X[j] = min(max(s.x[j]*s.unit[j], p.Lower[j]), p.Upper[j])
		switch s.side[j] {
		case AtLower:
			s.X[j] = p.Lower[j]
		case AtUpper:
			s.X[j] = p.Upper[j]
		}
	}
	if status != Infeasible {
		copy(s.Sides, s.side)
	}
	s.Objective = 0
	if p.G != nil {
		s.Objective = dot(p.G, s.X)
	}
	if p.H != nil {
		s.Objective += p.H.Quadratic(s.X) / 2
	}
}
