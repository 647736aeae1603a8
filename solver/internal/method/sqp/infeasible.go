package sqp

import (
	"math"

	"github.com/trustscope/trustscope/solver/internal/acceptance"
	"github.com/trustscope/trustscope/solver/internal/num"
	"github.com/trustscope/trustscope/solver/internal/qp"
)

const (
	// mostProbes and mostReweighings bound the escapes, so that a problem that is infeasible is soon called so.
	mostProbes, mostReweighings = 20, 5
	// Restoration is crawling when crawlTrials go by before the violation falls to milestoneShare of what it was.
	crawlTrials, milestoneShare = 30, 0.9
	// reweighingGain is added to the factor of the worst row's weight: enough to outvote twenty rows like it.
	reweighingGain = 20
)

// escapes counts the ways out that restoration tries before it calls a problem infeasible.
type escapes struct {
	projected           bool
	probes, reweighings int
	milestone           float64
	milestoneTrial      int
	probedAt            int // one more than the trial of the last iterate that was probed
}

func (s *sqp) linearViolation(c []float64) float64 {
	worst := 0.0
	for i, v := range c {
		if s.Linear[i] {
			worst = max(worst, s.Outside(i, v))
		}
	}
	return worst
}

// projectOnce tries the nearest point that meets the linear constraints, however far that is.
// It reports false if it has done so before, or they are met already, or cannot be.
func (s *sqp) projectOnce() (tried bool) {
	first := !s.projected
	s.projected = true
	if !first || s.linearViolation(s.Cur.C) <= s.Stop.Negligible() {
		return false
	}
	p := s.linearise(math.Inf(1))
	for i, linear := range s.Linear {
		if !linear {
			p.Lower[s.N+i], p.Upper[s.N+i] = math.Inf(-1), math.Inf(1)
		}
	}
	p.Shift = 1
	s.qp.Forget()
	status := s.solve()
	if status != qp.Optimal {
		s.reweighings = mostReweighings // no weights can reconcile linear rows
		return s.interrupted
	}
	s.candidate = s.Try(acceptance.KindProjection, s.qp.X)
	s.describeRestoration(math.NaN())
	accepted := s.Decide(&s.candidate)
	if !accepted {
		s.Explain("restoration goes on within the box")
		return true
	}
	s.Explain("the linear constraints now hold, and the filter starts afresh")
	s.restartFilter(s.candidate.H)
	s.moveInRestoration()
	s.restartRestoration()
	return true
}

func (s *sqp) noteMilestone() {
	if s.h < milestoneShare*s.milestone {
		s.milestone, s.milestoneTrial = s.h, s.Trials()
	}
}

func (s *sqp) crawling() bool { return s.Trials()-s.milestoneTrial > crawlTrials }

func (s *sqp) mayReweigh() bool { return s.reweighings < mostReweighings && s.h != 0 }

// reweigh makes the violated rows weigh more. The ℓ1 norm has false minima where the satisfied rows
// outvote the rest, and these move or vanish with the weights.
func (s *sqp) reweigh() {
	s.reweighings++
	worst := 0.0
	for i, c := range s.Cur.C {
		worst = max(worst, s.weight[i]*s.Outside(i, c))
	}
	for i, c := range s.Cur.C {
		s.weight[i] *= 1 + reweighingGain*s.weight[i]*s.Outside(i, c)/worst
	}
	s.h, s.Radius = s.violationAt(s.Cur), max(s.Radius, 1)
	s.Stop.ResetStagnation()
	s.restartFilter(s.h)
	s.restartRestoration()
}

// widenAboveRounding grows a box in which any gain would be lost in the rounding of a huge violation, unless it is
// small because steps have failed. It returns the fall that the model then promises.
func (s *sqp) widenAboveRounding(predicted float64) float64 {
	// A visible share of h keeps six digits. Below a large h the usual growth of the radius soon gets there.
	const visible, large, growth = 1e-10, 1e3, 1e3
	if predicted > visible*s.h || !s.atEdge || s.cutFrom == s.Cur.Trial+1 || s.h < large {
		return predicted
	}
	before := s.Radius
	for s.Radius < num.Huge && s.atEdge && !s.interrupted {
		s.Radius *= growth
		predicted = s.solveElastic()
		if predicted > visible*s.h {
			return predicted
		}
	}
	s.Radius = before
	return s.solveElastic()
}

// escapeOrEnd acts at a point where the model of the violation sees no way down.
func (s *sqp) escapeOrEnd() {
	if s.feasible() {
		s.Stop.Stall("the linearised constraints have no solution at a feasible point")
		return
	}
	var step []float64
	if s.probedAt != s.Cur.Trial+1 {
		s.probedAt, step = s.Cur.Trial+1, s.Stop.Probe(s.violationAt)
	}
	switch {
	case step != nil && s.probes < mostProbes:
		s.tryProbe(step)
	case step != nil:
		s.Stop.Stall("restoration makes no progress")
	case s.mayReweigh():
		s.reweigh()
	default:
		s.endInfeasible()
	}
}

func (s *sqp) tryProbe(step []float64) {
	s.probes, s.probedAt = s.probes+1, 0
	s.Radius = max(s.Radius, num.MaxAbs(step))
	s.candidate = s.Try(acceptance.KindProbe, step)
	s.describeRestoration(s.h - s.violationAt(s.Trial))
	accepted := s.Decide(&s.candidate)
	s.Explain("the point was no minimum of the violation, so restoration goes on")
	if accepted {
		s.moveInRestoration()
		s.restartRestoration()
	}
}

// endInfeasible ends the run with the multipliers of the least violation, unless an earlier iterate was optimal.
func (s *sqp) endInfeasible() {
	s.Stop.EndIfOptimal()
	if s.Stop.Ended() {
		return
	}
	y := s.qp.Y[s.N:]
	if num.MaxAbs(y) == 0 {
		s.restartRestoration()
		y = s.elasticY
	}
	s.Stop.EndInfeasible(y)
}
