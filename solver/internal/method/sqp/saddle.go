package sqp

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/trustscope/trustscope/solver/internal/acceptance"
	"github.com/trustscope/trustscope/solver/internal/num"
	"github.com/trustscope/trustscope/solver/internal/qp"
)

const (
	// mostDescentTries from one stationary point, each at most half as long as the last, span several decades.
	mostDescentTries = 12
	// worthwhileShare of a significant change in f is the least promise for which a trial is spent.
	worthwhileShare = 1e-2
	// plainlyNegative is the share of the Hessian's largest entry from which negative curvature is no artefact.
	plainlyNegative = 1e-2
	// staleMultiplier is the relative error of a multiplier at which the Hessian is evaluated again.
	staleMultiplier = 1e-4
	// A perturbation is 5 to 10% of each variable, unevenly, so as to break a symmetry.
	perturbation, perturbationSpread = 0.075, 0.025
	// leastPerturbation is the share of it that the constraints must let through.
	leastPerturbation = 1e-6
)

// saddle is what sqp has done to tell a minimum from other stationary points.
type saddle struct {
	descentTries int       // steps tried from the present one
	concave      bool      // whether the last of them had plain negative curvature
	start        []float64 // the starting point; nil once the run has been perturbed
}

// findSecondOrderDescent reports whether a stationary iterate may still be a saddle, a maximum or a plateau:
// the QP's answer then falls along negative curvature, or all the way to the edge of the box.
func (s *sqp) findSecondOrderDescent() bool {
	s.descentTries++
	if s.descentTries > mostDescentTries || s.Stop.Polished() {
		return false
	}
	if s.exact() {
		status := s.solveWithoutWeakConstraints()
		if status != qp.Optimal {
			return false
		}
	}
	worthwhile := worthwhileShare * s.Stop.Significant()
	if -s.qp.Objective <= worthwhile {
		return false
	}
	curvature, length := s.hessian.Quadratic(s.qp.X), num.MaxAbs(s.qp.X)
	s.concave = curvature < -plainlyNegative*num.MaxAbs(s.hessian.Val)*length*length
	return s.atEdge || curvature < -worthwhile
}

// solveWithoutWeakConstraints solves the QP again if it rests on constraints without a multiplier, which hide the
// curvature behind them, or if the multipliers in its Hessian are out of date.
func (s *sqp) solveWithoutWeakConstraints() qp.Status {
	changed := s.qp.ForgetWeak()
	for i, y := range s.Y {
		if !s.Linear[i] && math.Abs(y-s.modelY[i]) > staleMultiplier*math.Abs(y)+s.Knobs.Tol {
			copy(s.modelY, s.Y)
			s.hessian, changed = nil, true
		}
	}
	if !changed {
		return qp.Optimal
	}
	return s.solveQP()
}

// hasUnmovedVariable reports whether a variable without slope still has its starting value.
func (s *sqp) hasUnmovedVariable() bool {
	for j, first := range s.start {
		if s.Cur.X[j] == first && math.Abs(s.Stop.Residual()[j]) <= s.Knobs.Tol {
			return true
		}
	}
	return false
}

// perturbOrEnd ends the run at a stationary point, unless the derivatives cannot show it to be a minimum. It then moves
// the unmoved variables a little, or all at a degenerate saddle, once, and lets the run find its way from there.
// A start of all zeros is often flat to second order and yet no minimum, as for the volume xyz.
func (s *sqp) perturbOrEnd() {
	blocked := s.descentTries > 2 && s.concave && s.start != nil // the model saw a way down, which constraints outside it barred
	unproven := (!s.exact() || !s.qp.Strict()) && s.hasUnmovedVariable()
	if blocked || unproven {
		tried := s.perturb(blocked)
		if tried {
			return
		}
	}
	if !s.Halted() {
		s.Stop.EndOptimal()
	}
}

func (s *sqp) perturb(all bool) (tried bool) {
	random := rand.NewPCG(3, 4)
	for j, x := range s.Cur.X {
		s.d[j] = 0
		if all || x == s.start[j] {
			s.d[j] = (perturbation + perturbationSpread*num.SignedUniform(random)) * max(1, math.Abs(x))
		}
	}
	s.start, s.Radius = nil, max(s.Radius, min(1, s.Knobs.Delta0)) // the tries for descent may have used the radius up
	forward := s.tryOtherSide()
	backward := s.tryOtherSide()
	if !(backward < forward) && num.Finite(forward) {
		s.tryOtherSide()
	}
	if !num.Finite(s.Trial.F) {
		return false
	}
	s.describe(math.NaN(), s.Cur.F-s.Trial.F)
	accepted := s.Decide(&s.candidate)
	s.Explain("the point is stationary but may be no minimum, so the run looks at its neighbourhood")
	if accepted {
		s.history.Clear()
		s.move()
	}
	return true
}

// tryOtherSide tries the step nearest to d that keeps to the linearised constraints, and reverses d.
// It returns the objective there, or +Inf if there is no such step.
func (s *sqp) tryOtherSide() float64 {
	floats.Scale(-1, s.d)
	p := s.linearise(s.Radius)
	p.G, p.Shift = s.d, 1
	s.relaxRows()
	s.qp.Forget()
	status := s.solve()
	s.candidate.Defined = false
	if status == qp.Optimal && num.MaxAbs(s.qp.X) > leastPerturbation*min(s.Radius, num.MaxAbs(s.d)) {
		s.candidate = s.Try(acceptance.KindProbe, s.qp.X)
	}
	if !s.candidate.Defined {
		s.Trial.F = math.Inf(1)
	}
	return s.Trial.F
}
