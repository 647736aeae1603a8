package sqp

import (
	"math"

	"github.com/trustscope/trustscope/solver/internal/record"
	"github.com/trustscope/trustscope/solver/internal/sparse"
)

const (
	// modelError is the share by which a prediction may miss before the other model of a sum of squares is consulted.
	modelError = 0.02
	// The other takes over if its miss is clearlyBetter times smaller, so that they do not alternate.
	clearlyBetter = 2
	// Once a step promises under lastDigits of f, the residuals will not vanish, and only Newton's model converges fast.
	lastDigits = 1e-6
)

// chooseModel follows a trial for the objective. For a sum of squares it changes between Newton's model and that of
// Gauss and Newton, to whichever would have predicted the trial better, as Dennis, Gay and Welsch do.
func (s *sqp) chooseModel() {
	c := &s.candidate
	miss := c.Actual - s.predicted
	if s.gaussNewton && s.predicted < lastDigits*math.Abs(s.Cur.F) {
		s.gaussNewton, s.hessian = false, nil
		return
	}
	if !s.squares || c.Kind != record.KindStep || !s.seeksObjective() || !(math.Abs(miss) > modelError*s.predicted+s.noise) {
		return
	}
	own := s.hessian.Quadratic(s.d)
	s.gaussNewton = !s.gaussNewton
	other := s.evaluateHessian().Quadratic(s.d)
	s.hessian = nil
	if !(clearlyBetter*math.Abs(miss+(other-own)/2) < math.Abs(miss)) {
		s.gaussNewton = !s.gaussNewton
	}
}

func (s *sqp) evaluateHessian() *sparse.Matrix {
	if s.gaussNewton {
		return s.GaussNewton(s.Cur, s.modelY)
	}
	return s.lagrangian.At(s.modelY)
}
