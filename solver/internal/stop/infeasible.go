package stop

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/trustscope/trustscope/solver/internal/nlp"
	"github.com/trustscope/trustscope/solver/internal/num"
	"github.com/trustscope/trustscope/solver/internal/record"
)

const (
	// flatViolation is the share of the squared violation that doubling a variable may gain at a minimum of it.
	flatViolation = 1e-4
	// clearGain is the share of the violation that a probe must gain, which is far above rounding error.
	clearGain = 1e-7
	// leastWeight is the share of the largest multiplier from which a row or a bound counts as part of a conflict.
	leastWeight = 1e-6
)

// probeReaches are the distances of a probe, as shares of x. A plateau may be of any width, so the likeliest come first.
var probeReaches = [...]float64{1e-3, 1e-1, 1, 1e3, 1e6, 1e-6}

func (m *Monitor) endIfInfeasible() {
	weights := m.LeastViolation()
	if weights != nil {
		m.EndInfeasible(weights)
	}
}

// LeastViolation returns the rows' weights if the iterate is infeasible and a local minimum of the squared violation,
// and else nil. It evaluates the problem around the iterate.
func (m *Monitor) LeastViolation() []float64 {
	r, p := m.at.WithoutSlacks()
	if m.NearlyFeasible() || r.Violation(p.X, nil) > m.Tol {
		return nil
	}
	weights, slope := make([]float64, r.M), make([]float64, r.N)
	r.Residual(weights, p.C)
	p.Jac.MulTransVec(slope, weights)
	squares := r.SquaredNorm(p.C)
	for j, s := range slope {
		reach := min(max(1, math.Abs(p.X[j])), slackFor(s, p.X[j], r.XL[j], r.XU[j]))
		if math.Abs(s)*reach > flatViolation*squares {
			return nil
		}
	}
	better := m.ProbeSquares()
	if better != nil {
		return nil
	}
	floats.Scale(-1, weights)
	return weights
}

// ProbeSquares is Probe for the squared violation.
func (m *Monitor) ProbeSquares() []float64 {
	r, _ := m.at.WithoutSlacks()
	return m.Probe(r.SquaredViolation)
}

// Probe looks around the iterate for a point where measure is clearly smaller, and returns the step to it, or nil.
// It tells a minimum of the violation from a saddle or a plateau, where derivatives say nothing.
func (m *Monitor) Probe(measure func(*nlp.Point) float64) []float64 {
	const directions = 10
	r, p := m.at.WithoutSlacks()
	q, step, level := r.NewPoint(), make([]float64, r.N), measure(p)
	random := rand.NewPCG(1, 2)
	for _, reach := range probeReaches {
		for k := range directions {
			for j, x := range p.X {
				share := 1 - 2*float64(k) // the two diagonals first
				if k > 1 {
					share = num.SignedUniform(random)
				}
				q.X[j] = num.Clamp(x+share*reach*max(1, math.Abs(x)), r.XL[j], r.XU[j])
				step[j] = q.X[j] - x
			}
			defined := r.Values(q)
			if defined && measure(q) < (1-clearGain)*level {
				return step
			}
		}
	}
	return nil
}

// EndInfeasible ends the run at a local minimum of the violation. The weights are the multipliers of that
// minimum: rows that have one are in conflict, and so are the bounds that hold them apart.
func (m *Monitor) EndInfeasible(weights []float64) {
	r, p := m.problem, m.at.Cur.Reduced
	if m.FoundFeasible() {
		m.End(record.Stalled, fmt.Sprintf("the run left the feasible region and found no way back; %s; try a smaller delta0 or another starting point", m.standing()))
		return
	}
	weights = slices.Clone(weights)
	for i := range weights {
		weights[i] /= m.at.RowUnit(i)
	}
	// A row or a bound has a part in the conflict in proportion to its multiplier times its size.
	parts := make([]float64, r.M)
	for i, weight := range weights {
		parts[i] = weight * (r.Outside(i, p.C[i]) + p.Jac.RowTerms(i, m.gauge.typical))
	}
	least := leastWeight * num.MaxAbs(parts)
	rows := leading(parts, least, r.RowName)
	push := make([]float64, r.N)
	p.Jac.MulTransVec(push, weights)
	floats.Mul(push, m.gauge.typical)
	for j := range push {
		if slackFor(-push[j], p.X[j], r.XL[j], r.XU[j]) > m.Tol*m.gauge.typical[j] {
			push[j] = 0
		}
	}
	if bounds := leading(push, least, func(j int) string { return r.BoundName(j, push[j] > 0) }); bounds != "" {
		rows += " within the bounds on " + bounds
	}
	m.End(record.Infeasible, fmt.Sprintf("cannot satisfy %s: the violation has a local minimum here, and the least seen is %.3g; "+
		"this finding is local, so another starting point may reach a feasible point", rows, m.best.Quality.Violation))
}
