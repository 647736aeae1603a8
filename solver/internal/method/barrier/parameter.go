package barrier

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/trustscope/trustscope/solver/internal/num"
)

// The rule for the barrier parameter is Fiacco and McCormick's, with the paper's constants.
const (
	firstBeta = 0.1
	// The barrier problem is solved when its error is within solvedWithin·β.
	solvedWithin = 10
	// β then becomes the smaller of linearFall·β and β^superlinearFall.
	linearFall, superlinearFall = 0.2, 1.5
	// Errors are measured against the mean multiplier where that exceeds largeMultiplier.
	largeMultiplier = 100
	// A step keeps the share β of each distance to a bound, within these limits. The least keeps half of its digits.
	leastKept, mostKept = 1e-8, 0.01
)

// firstParameter is smaller for a flat objective, which the barrier would otherwise drown.
func firstParameter(gradient []float64) float64 {
	const flattest = 1e-3 // a start may be flat by chance
	if slope := num.MaxAbs(gradient); slope > 0 {
		return firstBeta * num.Clamp(slope, flattest, 1)
	}
	return firstBeta
}

// keep is the share of each distance to a bound that a step must leave.
func (b *barrier) keep() float64 { return num.Clamp(b.beta, leastKept, mostKept) }

// lowerParameter lowers β for as long as the iterate solves the barrier problem. Without bounds there is no such problem.
func (b *barrier) lowerParameter() {
	least := b.leastBeta()
	if len(b.bounds) == 0 {
		b.beta = least
		return
	}
	b.dualResidual(b.gradient)
	for _, bound := range b.bounds {
		if bound.lone {
			b.gradient[bound.index] += bound.sign * damping * b.beta
		}
	}
	sum := floats.Sum(b.z)
	dualScale := max(1, (floats.Norm(b.Y, 1)+sum)/float64(b.M+len(b.z))/largeMultiplier)
	productScale := max(1, sum/float64(len(b.z))/largeMultiplier)
	residual := max(num.MaxAbs(b.gradient)/dualScale, num.MaxAbs(b.cur.residual))
	for b.beta > least && (b.exhausted || max(residual, b.centralityError()/productScale) <= solvedWithin*b.beta) {
		b.beta, b.exhausted = max(least, min(linearFall*b.beta, math.Pow(b.beta, superlinearFall))), false
		// The old barrier problem's iterates say nothing of the new one.
		b.filter.Clear()
		b.history.Clear()
	}
}

// leastBeta leaves the complementarity well within what the stopping test asks, relatively and absolutely.
func (b *barrier) leastBeta() float64 {
	const relative, absolute, floor = 1e-3, 1e-2, 1e-20 // the floor is for an objective that vanishes with all its terms
	return max(min(relative*b.Stop.Significant(), absolute*b.Knobs.Tol/b.ObjectiveUnit()), floor)
}

func (b *barrier) centralityError() float64 {
	worst := 0.0
	for k, z := range b.z {
		worst = max(worst, math.Abs(z*b.cur.distance[k]-b.beta))
	}
	return worst
}

// raiseParameter takes a fall of β back, which came too soon and left the iterate against its bounds.
func (b *barrier) raiseParameter() {
	const factor = 1000
	b.beta, b.blocked, b.raises = min(firstBeta, factor*b.beta), 0, b.raises+1
	b.filter.Clear()
	b.history.Clear()
}
