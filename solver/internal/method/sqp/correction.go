package sqp

import (
	"math"

	"github.com/trustscope/trustscope/solver/internal/num"
	"github.com/trustscope/trustscope/solver/internal/qp"
)

// mostCorrections of one step: a third seldom passes where two have not, and each costs an evaluation.
const mostCorrections = 2

// correctOrShrink follows a rejection.
func (s *sqp) correctOrShrink() {
	s.correcting = false
	if s.candidate.Kind == kindExtension {
		s.refused = true
		s.Explain("Newton's own step comes next")
		return
	}
	if s.Knobs.SOC {
		s.planCorrection()
	}
	if s.correcting {
		s.Explain("the constraints curve, so a corrected step comes next")
		return
	}
	blamed := s.keepOffSingularBounds()
	if blamed {
		s.Explain("the step ended undefined on a bound, so steps stop short of it from now on")
		return
	}
	s.cutRadius()
	if !s.restoring {
		s.chooseModel()
	}
}

// planCorrection solves the subproblem again with the constraints' true values at the rejected point.
// It spends a trial on the result only if that is near the rejected step and promises to pass.
func (s *sqp) planCorrection() {
	if !s.candidate.Defined || s.candidate.H == 0 || s.corrections == mostCorrections {
		return
	}
	status := s.solveCorrected()
	if status != qp.Optimal {
		return
	}
	s.corrections++
	change, f := 0.0, s.Trial.F
	for j, d := range s.qp.X {
		change, f = max(change, math.Abs(d-s.d[j])), f+s.Cur.G[j]*(d-s.d[j])
	}
	promising := !s.seeksObjective() || s.Cur.F-f >= s.Knobs.Mu*s.predicted
	if s.restoring {
		promising = s.h-s.linearisedViolation() > s.predicted/2
	}
	if !promising || change == 0 || change > s.fullStep/2 {
		return
	}
	copy(s.d, s.qp.X)
	s.correcting = true
}

// solveCorrected solves the last subproblem with each row shifted by its error at the rejected step.
func (s *sqp) solveCorrected() qp.Status {
	p := &s.problem
	for i, c := range s.Trial.C {
		if !s.Linear[i] {
			shifted := c - s.Cur.Jac.RowDot(i, s.d)
			p.Lower[s.N+i], p.Upper[s.N+i] = s.CL[i]-shifted, s.CU[i]-shifted
		}
	}
	return s.solve()
}

// keepOffSingularBounds blames an undefined trial on the variables that it brought to a bound, as for log x with x ≥ 0,
// and reports whether there are new ones. They stop short of it from then on, which spares the other variables' steps.
func (s *sqp) keepOffSingularBounds() (found bool) {
	if !s.Undefined() {
		return false
	}
	slope := s.d // no longer needed
	if s.candidate.Defined {
		s.Trial.LagrangianGradient(slope, 1, s.weight)
	}
	for j, x := range s.Trial.X {
		if x != s.Cur.X[j] && (x == s.XL[j] || x == s.XU[j]) && (!s.candidate.Defined || !num.Finite(slope[j])) {
			if s.interior == nil {
				s.interior = make([]bool, s.N)
			}
			found, s.interior[j] = found || !s.interior[j], true
		}
	}
	return found
}
