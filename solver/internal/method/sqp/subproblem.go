package sqp

import (
	"math"

	"github.com/trustscope/trustscope/solver/internal/hessian"
	"github.com/trustscope/trustscope/solver/internal/nlp"
	"github.com/trustscope/trustscope/solver/internal/num"
	"github.com/trustscope/trustscope/solver/internal/qp"
	"github.com/trustscope/trustscope/solver/internal/sparse"
)

const (
	// steepRow is the slope at the start beyond which a row is scaled down, so that it does not drown the rest.
	steepRow = 10
	// leastWeight keeps half of a scaled row's digits in h.
	leastWeight = 1e-8
	// toBoundary is the share of the way to a singular bound that a step may go.
	toBoundary = 0.9

	// Multipliers that grow by risingFactor in persistentRise steps in a row are taken to have no limit; near a double root
	// they double. The solution then has none, but its feasible neighbours do.
	risingFactor, persistentRise = 1.2, 3
)

// subproblem forms and solves the QPs.
type subproblem struct {
	qp          qp.Solver
	problem     qp.Problem
	interrupted bool      // whether the last solve was cut short
	weight      []float64 // of each row in the violation
	interior    []bool    // the variables that must stay off their bounds; nil if there is none

	lagrangian           hessian.Lagrangian
	hessian              *sparse.Matrix // of the present phase; nil until it is needed at this iterate
	squares, gaussNewton bool           // whether the objective is a sum of squares, and whether the model is Gauss and Newton's
	floor                float64        // the size of the terms of f, if that is under 1
	noise                float64        // the rounding error of f beyond the usual

	modelY      []float64 // the multipliers in the Hessian
	stepY       []float64 // those of the step in hand
	fitted      []float64 // the least-squares ones over its working set
	unestimated bool      // whether modelY is zero for want of an estimate
	rising      int       // steps in a row in which the multipliers have grown
	relaxed     bool      // whether the QP leaves the violation as it is, since they seem to have no limit
}

func (s *sqp) beginSubproblem() {
	store := s.Arena
	s.subproblem = subproblem{lagrangian: hessian.NewLagrangian(&s.Iterate, s.Knobs.Hessian, store), unestimated: true,
		weight: store.Floats(s.M), fitted: store.Floats(s.M), modelY: store.Floats(s.M), stepY: store.Floats(s.M),
		problem: qp.Problem{Lower: store.Floats(s.N + s.M), Upper: store.Floats(s.N + s.M)}}
	s.squares = s.exact() && s.Problem().IsSumOfSquares()
	s.gaussNewton, s.floor = s.squares, 1
	s.qp.Init(s.N, s.M, store, s.Engine)
	for i := range s.weight {
		s.weight[i] = num.Clamp(steepRow/s.Cur.Jac.RowMax(i), leastWeight, 1)
	}
}

// violationAt is h, the violation that the filter sees, at a point near the iterate.
func (s *sqp) violationAt(p *nlp.Point) float64 {
	sum := 0.0
	for i, c := range p.C {
		if outside := s.Outside(i, c); outside != 0 && !s.negligible(i, outside) {
			sum += s.weight[i] * outside
		}
	}
	return sum
}

// negligible reports a violation far within what the stopping test allows.
func (s *sqp) negligible(i int, outside float64) bool {
	const farWithin = 0.1
	return outside < farWithin*s.Stop.Allowed(i)
}

// linearisedViolation is h as the subproblem sees it at its answer.
func (s *sqp) linearisedViolation() float64 {
	sum := 0.0
	for i, weight := range s.weight {
		sum += weight * math.Abs(num.Excess(s.Cur.Jac.RowDot(i, s.qp.X), s.problem.Lower[s.N+i], s.problem.Upper[s.N+i]))
	}
	return sum
}

func (s *sqp) feasible() bool { return s.h == 0 || s.Stop.Feasible() }

// linearise sets the subproblem's constraints, and no objective: the bounds within a box, and the linearised rows.
func (s *sqp) linearise(radius float64) *qp.Problem {
	p := &s.problem
	p.G, p.H, p.Penalty, p.Shift, p.A, p.Tolerance = nil, nil, nil, 0, &s.Cur.Jac, s.tolerance()
	for j, x := range s.Cur.X {
		share := 1.0
		if s.interior != nil && s.interior[j] {
			share = toBoundary
		}
		p.Lower[j], p.Upper[j] = max(share*(s.XL[j]-x), -radius), min(share*(s.XU[j]-x), radius)
		// An edge of the last box says little about the next step.
		if side := s.qp.Sides[j]; side == qp.AtLower && p.Lower[j] == -radius || side == qp.AtUpper && p.Upper[j] == radius {
			s.qp.Sides[j] = qp.Inactive
		}
	}
	for i, c := range s.Cur.C {
		p.Lower[s.N+i], p.Upper[s.N+i] = s.CL[i]-c, s.CU[i]-c
	}
	return p
}

// relaxRow lets row i of the subproblem stay as violated as it is.
func (s *sqp) relaxRow(i int) {
	p, k := &s.problem, s.N+i
	if p.Lower[k] == p.Upper[k] {
		p.Lower[k], p.Upper[k] = 0, 0
	}
	p.Lower[k], p.Upper[k] = min(p.Lower[k], 0), max(p.Upper[k], 0)
}

func (s *sqp) relaxRows() {
	for i := range s.M {
		s.relaxRow(i)
	}
}

func (s *sqp) solve() qp.Status {
	status := s.qp.Solve(&s.problem)
	s.interrupted = status == qp.Halted
	return status
}

// solveQP minimises the quadratic model over the linearised constraints and the box.
func (s *sqp) solveQP() qp.Status {
	if s.hessian == nil {
		s.hessian = s.evaluateHessian()
		s.estimateNoise()
	}
	p := s.linearise(s.Radius)
	p.G, p.H = s.Cur.G, s.hessian
	s.relaxed = s.Stop.Feasible() && (s.relaxed || s.rising >= persistentRise)
	if s.relaxed {
		s.relaxRows()
	}
	status := s.solve()
	if status == qp.Infeasible && s.feasible() {
		s.relaxRows() // the point is feasible, and only dependent rows disagree about its last digits
		status = s.solve()
	}
	s.noteEdge()
	if status == qp.Optimal && s.atEdge && s.unestimated && s.exact() {
		s.estimateMultipliers()
	}
	if s.hessian == nil {
		return s.solveQP()
	}
	copy(s.stepY, s.qp.Y[s.N:])
	return status
}

// estimateMultipliers fits multipliers where there are none yet, and drops the Hessian if they change it.
// Without them the model is blind to the constraints' curvature, and runs to the edge of any box.
func (s *sqp) estimateMultipliers() {
	s.unestimated = false
	s.qp.Fit(s.modelY, s.Cur.G)
	for i, y := range s.modelY {
		if y != 0 && !s.Linear[i] {
			s.hessian = nil
		}
	}
}

// estimateNoise allows for the cancellation in an objective that is small beside its curvature, as in a good fit:
// a residual r computed from terms of size t leaves an error of about ε·r·t in r².
func (s *sqp) estimateNoise() {
	const accumulated = 10 // times the error of one value, in a sum of many
	const mostShare = 1e-9 // of f, well below the default tolerance
	terms, typical, f := 0.0, 0.0, math.Abs(s.Cur.F)
	for j, x := range s.Cur.X {
		curvature, size := math.Abs(s.hessian.Diagonal(j)), s.Stop.Typical(j)
		terms, typical = terms+curvature*x*x, typical+(math.Abs(s.Cur.G[j])+curvature*size)*size
	}
	s.floor = num.Clamp(typical, 1/num.Overflowing, 1)
	s.noise = min(4*num.Epsilon*math.Sqrt(f*terms), mostShare*f) + accumulated*num.NoiseAbove(s.floor, f)
	for i, c := range s.Cur.C {
		// Removing a violation that h leaves out has a price in f, with nothing to show for it.
		if outside := s.Outside(i, c); outside != 0 && s.negligible(i, outside) {
			s.noise += 2 * math.Abs(s.modelY[i]) * outside
		}
	}
	if !num.Finite(s.noise) {
		s.noise = 0
	}
	s.Stop.SetNoise(s.floor, s.noise)
}

// tolerance is the violation that the QP may pass over: far less than the stopping test allows a row that is violated.
func (s *sqp) tolerance() float64 {
	tolerance := s.Stop.Negligible()
	for i, c := range s.Cur.C {
		if outside := s.Outside(i, c); outside > 0 && outside > s.Stop.Allowed(i) {
			tolerance = min(tolerance, s.Stop.Allowed(i)/10)
		}
	}
	return tolerance
}

// learn takes the multipliers and the curvature of an accepted step.
func (s *sqp) learn() {
	if num.MaxAbs(s.stepY) > risingFactor*num.MaxAbs(s.modelY) {
		s.rising++
	} else {
		s.rising = 0
	}
	copy(s.modelY, s.stepY)
	copy(s.Y, s.stepY)
	s.unestimated = false
	s.lagrangian.Learn(s.Trial, s.modelY)
}
