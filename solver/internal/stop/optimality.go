package stop

import (
	"cmp"
	"math"

	"github.com/trustscope/trustscope/solver/internal/nlp"
	"github.com/trustscope/trustscope/solver/internal/num"
)

const (
	// poleWeight makes a change of a tenth of a percent in f, from the stray beyond a bound, fail the loosest tolerance.
	poleWeight = 1e-3
	// driftWeight lets doubling a variable gain a tenth of a percent of f at the default tolerance, and no more.
	driftWeight = 1e-4
	// largeTerms is the size of a row's terms at which the default tolerance nears their rounding error.
	largeTerms = 1e6
	// mostSlopeAllowance caps what a steep row is allowed on account of its slope.
	mostSlopeAllowance = 100
	// lastPlaces is how far, in units of its last place, rounding is taken to move x.
	lastPlaces = 4
)

// Quality is how near a point is to a KKT point of the user's unscaled problem.
type Quality struct {
	Violation float64 // the largest
	// Relative divides each violation by the size of its constraint, where that is so large that rounding explains it.
	Relative float64
	KKT      float64 // stationarity and complementarity, over the largest entry of the gradient
	// ViolationCost is the change of the objective that the violation accounts for.
	ViolationCost float64

	// componentwise is KKT with each entry over its own terms, so that one steep variable cannot hide the others.
	componentwise float64
	drift         float64 // the share of the objective that doubling a variable would gain, as for −log x
}

// within is the stopping test: the promise behind Optimal.
func (q Quality) within(tol float64) bool { return q.Relative <= tol && q.KKT <= tol }

// gauge measures points of the reduced problem.
type gauge struct {
	residual, terms []float64
	// unit is the least size that a gradient is measured against componentwise: 1, or less after a very flat start.
	unit float64
}

// measure takes the multipliers y of the rows; those of the bounds follow from them.
// floor, if not nil, is the part of each entry of the residual that is rounding noise.
func (g *gauge) measure(r *nlp.Reduced, p *nlp.Point, y, floor []float64) Quality {
	q := g.feasibility(r, p, y)
	steepest := g.findResidual(r, p, y)
	charge := func(amount, terms, least float64) {
		if amount != 0 {
			q.KKT = max(q.KKT, amount/max(1, least, steepest))
			q.componentwise = max(q.componentwise, amount/max(g.unit, least, min(steepest, terms)))
		}
	}
	for i, c := range p.C {
		if y[i] != 0 && r.CL[i] != r.CU[i] {
			slope := cmp.Or(p.Jac.RowMax(i), 1) // a constant row has no use for a multiplier either
			charge(math.Abs(y[i])*min(slope, slackFor(y[i], c, r.CL[i], r.CU[i])), math.Abs(y[i])*slope, 0)
		}
	}
	for j, residual := range g.residual {
		amount, slack := math.Abs(residual), slackFor(residual, p.X[j], r.XL[j], r.XU[j])
		if floor != nil {
			amount = max(0, amount-floor[j])
		}
		// Slacks let x stray outside a bound. Beside a pole, the least such step changes f entirely.
		if outside := math.Abs(num.Excess(p.X[j], r.XL[j], r.XU[j])); outside != 0 {
			q.KKT = max(q.KKT, poleWeight*amount*outside/max(1, math.Abs(p.F)))
		}
		// A slope may be small only because x is large, or in small units: doubling x would still change f.
		room, size := min(math.Abs(p.X[j]), slack), max(1, math.Abs(p.F))
		q.KKT, q.drift = max(q.KKT, driftWeight*amount*room/size), max(q.drift, amount*room/size)
		if slack <= nlp.Touching { // the product is then the objective that is left to gain
			charge(amount*slack, g.terms[j], math.Abs(p.F))
		} else {
			charge(amount*min(1, slack), g.terms[j], 0)
		}
	}
	return q
}

func (g *gauge) feasibility(r *nlp.Reduced, p *nlp.Point, y []float64) (q Quality) {
	q.Violation = r.Violation(p.X, nil)
	q.Relative = q.Violation
	for i, c := range p.C {
		if outside := r.Outside(i, c); outside != 0 {
			q.Violation, q.Relative = max(q.Violation, outside), max(q.Relative, outside/RowAllowance(p, i))
			q.ViolationCost += math.Abs(y[i]) * outside
		}
	}
	return q
}

// findResidual sets g − Jᵀy and the size of its terms, and returns the size of gradient to measure it against.
// A variable that a bound holds is left out of that, or its slope, infinite for √x at 0, would hide all the others.
func (g *gauge) findResidual(r *nlp.Reduced, p *nlp.Point, y []float64) float64 {
	for j, slope := range p.G {
		g.residual[j], g.terms[j] = slope, math.Abs(slope)
	}
	for i := range y {
		if y[i] != 0 {
			cols, vals := p.Jac.Row(i)
			for k, j := range cols {
				g.residual[j] -= y[i] * vals[k]
				g.terms[j] += math.Abs(y[i] * vals[k])
			}
		}
	}
	free := 0.0
	for j, residual := range g.residual {
		if g.terms[j] > free && (slackFor(residual, p.X[j], r.XL[j], r.XU[j]) > nlp.Touching || math.Abs(residual) < g.terms[j]/2) {
			free = g.terms[j]
		}
	}
	return min(free, num.MaxAbs(p.G))
}

// slackFor is the distance from v to the side that a multiplier of this sign pushes against.
func slackFor(multiplier, v, lower, upper float64) float64 {
	if multiplier > 0 {
		return max(0, v-lower)
	}
	return max(0, upper-v)
}

// RowAllowance is what a row's violation is divided by: 1, unless its terms are large.
// It never exceeds the row's value or its slope.
func RowAllowance(p *nlp.Point, i int) float64 {
	terms := math.Abs(p.C[i]) + p.Jac.RowTerms(i, p.X)
	if terms <= largeTerms {
		return 1
	}
	return max(1, min(terms/largeTerms, max(math.Abs(p.C[i]), min(p.Jac.RowMax(i), mostSlopeAllowance))))
}

// roundingFloor is the change of the Lagrangian's gradient when x moves by a few units in its last place.
// No floating-point x can be expected to do better.
func roundingFloor(r *nlp.Reduced, p *nlp.Point, y []float64) []float64 {
	h, floor := r.Hessian(p, 1, y), make([]float64, r.N)
	for j := range floor {
		cols, vals := h.Row(j)
		for k, i := range cols {
			floor[j] += lastPlaces * num.Epsilon * math.Abs(vals[k]*p.X[i])
		}
	}
	return floor
}
