package sqp

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/trustscope/trustscope/solver/internal/num"
	"github.com/trustscope/trustscope/solver/internal/qp"
	"github.com/trustscope/trustscope/solver/internal/record"
	"github.com/trustscope/trustscope/solver/internal/stop"
)

const (
	// kindExtension is a multiple of Newton's step, where the last ones show that it falls short.
	kindExtension record.Kind = "extension"

	// Two steps are along one line if the cosine between them is at least parallel.
	parallel = 0.98
	// From a rate of steadyRate on, the end is too far to estimate, as for an exponential. The multiple then doubles each time.
	steadyRate = 0.9
	// The last step's ratio must be within powerFit of the one that a power with this rate would give.
	powerFit = 0.08
)

// approach follows the rate at which Newton's steps shrink. For f = xᵖ that is ρ = (p−2)/(p−1), so the steps that are
// still to come add up to 1/(1−ρ) times the present one.
type approach struct {
	last      []float64 // Newton's step at the iterate before
	lastRatio float64   // ared/pred of the step taken there, or 0 if that was no whole step for the objective
	multiple  float64   // of Newton's step that it was
	slow      bool      // whether the last steps that could tell were converging linearly
	refused   bool      // whether an extension from this iterate was rejected
}

// rate returns the length of d over that of the last step, or 0 if they are not along one line.
func (s *sqp) rate(d []float64) float64 {
	along, now, before := floats.Dot(d, s.last), floats.Dot(d, d), floats.Dot(s.last, s.last)
	if s.lastRatio == 0 || !(along > parallel*math.Sqrt(now)*math.Sqrt(before)) {
		return 0
	}
	return along / before
}

// extensionFor returns the multiple of Newton's step that the rate calls for, or 1.
func (s *sqp) extensionFor(rate float64) float64 {
	if s.refused || s.atEdge || !s.exact() || rate < stop.SlowRate || rate > 1/steadyRate {
		return 1
	}
	if s.multiple > 1 {
		if rate >= steadyRate && s.lastRatio > 1 {
			return 2 * s.multiple
		}
		return 1
	}
	steps := 1 / (1 - min(rate, steadyRate)) // p − 1
	ratio := 2 * (1 - math.Pow(1-1/steps, steps+1)) * steps / (steps + 1)
	if s.gaussNewton {
		ratio = 1 - math.Pow(1-1/steps, 2*steps)
	}
	switch {
	case math.Abs(s.lastRatio-ratio) > powerFit:
		return 1
	case rate >= steadyRate:
		return 2
	}
	return steps
}

// extend replaces d, Newton's step, by the QP's answer for a Hessian so many times flatter, if that is due.
func (s *sqp) extend() record.Kind {
	rate := s.rate(s.d)
	if s.lastRatio != 0 && s.multiple == 1 && !s.Stop.Slight(s.d) {
		s.slow = rate >= stop.SlowRate && rate < 1
	}
	multiple := s.extensionFor(rate)
	copy(s.newton, s.d)
	s.trying = 1
	if multiple == 1 || !s.seeksObjective() {
		return record.KindStep
	}
	s.problem.G = floats.ScaleTo(s.scaledG, multiple, s.Cur.G)
	status := s.solve()
	if status != qp.Optimal || num.MaxAbs(s.qp.X) < (1+multiple)/2*s.fullStep {
		s.problem.G = s.Cur.G
		return record.KindStep
	}
	copy(s.d, s.qp.X)
	s.trying = multiple
	return kindExtension
}

// followApproach takes note of an accepted step.
func (s *sqp) followApproach() {
	s.lastRatio, s.multiple, s.refused = 0, s.trying, false
	if s.seeksObjective() && !s.atEdge && s.predicted > 0 {
		s.lastRatio = s.candidate.Actual / s.predicted
	}
	if !s.Stop.Slight(s.newton) {
		copy(s.last, s.newton)
	} else {
		s.lastRatio = 0
	}
}
