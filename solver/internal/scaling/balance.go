package scaling

import (
	"math"
	"slices"

	"github.com/trustscope/trustscope/solver/internal/arena"
	"github.com/trustscope/trustscope/solver/internal/nlp"
	"github.com/trustscope/trustscope/solver/internal/num"
)

const (
	// The weights of what is known, against 1 for a derivative. A starting value is the modeller's word on a size,
	// a bound often only a limit, and the objective's value may hold any constant.
	startWeight, boundWeight, objectiveWeight = 2, 0.5, 0.01
	// negligibleTerm is a share of a nonlinear row's terms. A slope that makes less is small by chance and not by
	// its unit, as that of a high power of a fraction is.
	negligibleTerm = 1e-6
	// leastGain is how many powers of two balancing must take off the spread of the data. Less is not worth
	// overruling the modeller for.
	leastGain = 3
)

// balance sets the variables' units so that the scaled derivatives, starting values and right-hand sides are all near 1,
// by least squares on their logarithms (Curtis and Reid). The scaled problem is then the same in whatever units it was
// written. It leaves a problem alone that this would not much improve.
func balance(units []float64, r *nlp.Reduced, p *nlp.Point, curved bool, store *arena.Arena) {
	objective := r.N + r.M
	f := newFit(objective+1, 2*r.N+r.M+len(p.Jac.Val)+1, store)
	for j, x := range p.X {
		if x != 0 {
			f.observe(absent, absent, j, x, startWeight)
		} else {
			f.observe(absent, absent, j, nearestNonzero(r.XL[j], r.XU[j]), boundWeight)
		}
		f.observe(j, absent, objective, p.G[j], 1)
	}
	for i, c := range p.C {
		cols, vals := p.Jac.Row(i)
		least := negligibleTerm * p.Jac.RowTerms(i, p.X)
		for k, j := range cols {
			if x := p.X[j]; x == 0 || r.Linear[i] || math.Abs(vals[k]*x) >= least {
				f.observe(int(j), absent, r.N+i, vals[k], 1)
			}
		}
		f.observe(absent, absent, r.N+i, nearestNonzero(r.CL[i]-c, r.CU[i]-c), 1)
	}
	f.observe(absent, absent, objective, p.F, objectiveWeight)
	if curved {
		observeCurvature(&f, r, p, store.Floats(r.M))
	}
	f.index(store)
	f.solve(0)
	logs, balanced := store.Copy(f.log[:r.N]), f.spread()
	if !(num.MaxAbs(logs) > log2(moderate)) {
		return
	}
	clear(f.log[:r.N])
	f.solve(r.N)
	if f.spread() < balanced+leastGain {
		return
	}
	for j, log := range logs {
		if !math.IsNaN(log) {
			units[j] = math.Ldexp(1, int(math.Round(num.Clamp(log, -log2(extreme), log2(extreme)))))
		}
	}
}

// observeCurvature adds the objective's Hessian. A variable at zero, which may have no slope anywhere, also gets
// the size at which the rows' curvature would use up their slack. y is zero.
func observeCurvature(f *fit, r *nlp.Reduced, p *nlp.Point, y []float64) {
	h := r.Hessian(p, 1, y)
	for j := range r.N {
		if diagonal := h.Diagonal(j); diagonal != 0 {
			f.observe(j, j, r.N+r.M, diagonal, 1)
			continue
		}
		cols, vals := h.Row(j)
		for k, other := range cols {
			f.observe(j, int(other), r.N+r.M, vals[k], 1)
		}
	}
	if !slices.Contains(p.X, 0) || !slices.Contains(r.Linear, false) {
		return
	}
	for i, c := range p.C {
		if slack := nearestNonzero(r.CL[i]-c, r.CU[i]-c); slack > 0 {
			y[i] = 1 / slack
		}
	}
	h = r.Hessian(p, 0, y)
	for j, x := range p.X {
		if curvature := math.Abs(h.Diagonal(j)); x == 0 && curvature > 0 {
			f.observe(absent, absent, j, 1/math.Sqrt(curvature), 1)
		}
	}
}

// nearestNonzero is the smaller magnitude of two, leaving out zero. It is 0 if neither is finite.
func nearestNonzero(a, b float64) float64 {
	a, b = math.Abs(a), math.Abs(b)
	if a == 0 || b < a && b > 0 {
		a = b
	}
	if math.IsInf(a, 1) {
		return 0
	}
	return a
}
