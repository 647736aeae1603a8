package sqp

import (
	"math"

	"github.com/trustscope/trustscope/solver/internal/engine"
	"github.com/trustscope/trustscope/solver/internal/num"
	"github.com/trustscope/trustscope/solver/internal/qp"
)

const (
	// After a rejection the radius is a share of the step: the usual half, or a quarter if the function rose by
	// badRise times the promised fall, which is where a parabola through those values has its minimum below a quarter.
	usualCut, badCut, badRise = 0.5, 0.25, 3
	// poorRatio is the usual ratio below which an accepted step still halves the radius.
	poorRatio = 0.25
	// While the ratio stays within nearlyExact of 1, the growth itself doubles, up to mostGrowth, to cross a long way in few steps.
	nearlyExact, mostGrowth = 0.05, 8
	// A step under heldBack times the radius was ended by the regularisation and not by the box: doubled, it would still fit.
	heldBack = 0.45
)

// region is what sqp has learnt of how far its model can be trusted, besides the radius.
type region struct {
	atEdge       bool    // whether the box bound the last subproblem
	regularising bool    // whether a step has gone badly, after which steps to the edge are regularised
	convexity    float64 // the share of the model's negative curvature that regularisation takes away
	cutFrom      int     // one more than the trial of the last iterate at which the radius was cut
	growth       float64 // the factor of the last growth, while the model keeps being all but exact
}

func (s *sqp) noteEdge() { s.atEdge = num.MaxAbs(s.qp.X) >= engine.EdgeShare*s.Radius }

// cutRadius follows a rejection.
func (s *sqp) cutRadius() {
	s.regularising, s.convexity, s.growth, s.cutFrom = true, 1, 0, s.Cur.Trial+1
	factor := usualCut
	if (s.restoring || s.seeksObjective()) && !(s.candidate.Actual > -badRise*s.predicted) {
		factor = badCut
	}
	s.Shrink(factor * min(s.Radius, s.fullStep))
}

// adjustRadius follows an acceptance, with the share of the promised reduction that the step achieved.
func (s *sqp) adjustRadius(ratio float64) {
	good, otherwise := s.Radius, s.Radius
	switch {
	case !s.atEdge:
	case s.fullStep < heldBack*s.Radius:
		if ratio >= s.Knobs.Eta {
			s.convexity /= 4
		}
	case math.Abs(ratio-1) < nearlyExact:
		s.growth = num.Clamp(2*s.growth, 2, mostGrowth)
		good *= s.growth
	default:
		s.growth = 0
		good *= 2
	}
	if s.atEdge && ratio < poorRatio {
		s.regularising, otherwise = true, s.Radius/2
	}
	s.Resize(&s.candidate, ratio, good, otherwise)
}

// regularise solves the subproblem again with a multiple of the identity in place of the box's multipliers.
//
// A box sends every variable with the faintest slope or negative curvature to its edge, where the model is at its
// worst. The shift gives the step that a ball would, as in Levenberg and Marquardt's method.
func (s *sqp) regularise() {
	if !s.regularising || !s.atEdge {
		return
	}
	p, push, squares := &s.problem, 0.0, 0.0
	for j, d := range s.qp.X {
		squares += d * d
		if math.Abs(d) >= s.Radius {
			push += math.Abs(s.qp.Y[j]) * s.Radius
			s.qp.Sides[j] = qp.Inactive
		}
	}
	if p.H != nil {
		push += s.convexity * max(0, -p.H.Quadratic(s.qp.X))
	}
	shift := push / squares
	if !(shift > 0 && num.Finite(shift)) {
		return
	}
	p.Shift = shift
	status := s.solve()
	if status != qp.Optimal {
		s.solveUnregularised()
	}
}

func (s *sqp) solveUnregularised() {
	s.problem.Shift = 0
	s.solve()
}
