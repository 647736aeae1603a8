package qp

import "math"

// Fit sets y, one value for each row, to the least-squares multipliers of g over the last working set.
// Unlike Y they leave out the Hessian's term, so they measure the point where the problem was formed.
func (s *Solver) Fit(y, g []float64) {
	for j := range s.grad {
		s.grad[j] = g[j] * s.unit[j]
	}
	s.multipliers()
	clear(y)
	for i, k := range s.working {
		if int(k) >= s.n {
			least, most := s.multiplierRange(int(k), s.side[k])
			y[int(k)-s.n] = min(max(s.lambda[i], least), most) / s.unit[k]
		}
	}
}

// Strict reports whether the last answer is an isolated minimum that rests on no weak constraint:
// the reduced Hessian is positive definite, and every active inequality has a multiplier.
func (s *Solver) Strict() bool {
	if s.convex < s.free {
		return false
	}
	for _, k := range s.working {
		if s.weak(int(k)) {
			return false
		}
	}
	return true
}

// ForgetWeak takes the inequalities without a multiplier out of the next first guess,
// so that the next solve sees the curvature behind them. It reports whether there were any.
func (s *Solver) ForgetWeak() (found bool) {
	for _, k := range s.working {
		if s.weak(int(k)) {
			s.Sides[k], found = Inactive, true
		}
	}
	return found
}

func (s *Solver) weak(k int) bool {
	const noMultiplier = 1e-9 // of the gradient's terms: far below any tolerance, and above rounding
	return s.lower[k] != s.upper[k] && math.Abs(s.Y[k]*s.unit[k]) <= noMultiplier*s.answerSize
}
