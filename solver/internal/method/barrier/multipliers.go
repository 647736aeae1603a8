package barrier

import (
	"gonum.org/v1/gonum/floats"

	"github.com/trustscope/trustscope/solver/internal/linalg"
	"github.com/trustscope/trustscope/solver/internal/num"
)

// wildMultiplier is the size of a first estimate that says more of a bad Jacobian than of the solution.
const wildMultiplier = 1e3

// estimateMultipliers sets Y to the least-squares multipliers, or to zero if they are not to be trusted.
func (b *barrier) estimateMultipliers() error {
	clear(b.Y)
	if b.M == 0 {
		return nil
	}
	k := b.system
	k.clearHessian()
	clear(k.sigma)
	copy(k.jacobian, b.Cur.Jac.Val)
	found, err := k.factorise(1, 0)
	if err != nil || found != convex {
		return err
	}
	b.dualResidual(b.gradient)
	clear(b.corrected)
	k.solve(b.d, b.dy, b.gradient, b.corrected)
	if linalg.Finite(b.dy) && num.MaxAbs(b.dy) <= wildMultiplier {
		copy(b.Y, b.dy)
	}
	return nil
}

// dualResidual sets dst to the gradient of the Lagrangian, with the bounds' multipliers.
func (b *barrier) dualResidual(dst []float64) {
	clear(dst[copy(dst, b.Cur.G):])
	b.addRows(dst, -1, b.Y)
	for k, bound := range b.bounds {
		dst[bound.index] -= bound.sign * b.z[k]
	}
}

// advanceBoundMultipliers takes the longest step of Newton's that keeps them positive, for the move d from a point.
func (b *barrier) advanceBoundMultipliers(from *point, d []float64, beta float64) {
	const spread = 1e10 // the paper's κ_Σ: how far z may stray from β/distance
	share, most := 1.0, 1-b.keep()
	for k, bound := range b.bounds {
		z := b.z[k]
		b.dz[k] = (beta-z*bound.sign*d[bound.index])/from.distance[k] - z
		if -share*b.dz[k] > most*z {
			share = -most * z / b.dz[k]
		}
	}
	for k, distance := range b.cur.distance {
		central := beta / distance
		b.z[k] = num.Clamp(b.z[k]+share*b.dz[k], central/spread, central*spread)
	}
}

// multiplierShare is the share of dy to take: that of the step, unless the Hessian was regularised. Then dy holds a term
// that grows with δ, and in the next Hessian would call for a larger δ still. The share that leaves the least residual does not.
func (b *barrier) multiplierShare(dy []float64, share float64) float64 {
	if b.delta == 0 || b.M == 0 {
		return share
	}
	b.dualResidual(b.gradient)
	clear(b.step)
	b.addRows(b.step, 1, dy)
	if best := floats.Dot(b.gradient, b.step) / floats.Dot(b.step, b.step); num.Finite(best) {
		return num.Clamp(best, 0, 1)
	}
	return share
}
