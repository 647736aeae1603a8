package stop

import (
	"math"
	"math/rand/v2"

	"github.com/trustscope/trustscope/solver/internal/nlp"
	"github.com/trustscope/trustscope/solver/internal/num"
)

const (
	// secantShare of each variable's size is the move over which curvature is measured. It is long enough to show the rise
	// beside a flat minimum such as that of x⁴, where the Hessian is zero.
	secantShare = 1e-2
	// localShare is a move of a few thousand roundings of x, so that it shows what one rounding does.
	localShare = 1e-12
)

// trend is how the variables have been moving.
type trend struct {
	last, beforeLast []float64 // their magnitudes at the two iterates before
	secant           []float64 // the sizes over which curvature is measured
}

// followVariable chooses a variable's size for the secant. One that has settled has its own, however small, or its move
// would swamp the other entries. One that shrinks steadily is nearing a flat minimum at zero, whose rise shows only further out.
func (g *gauge) followVariable(j int, x float64) {
	const settled, fastest = 0.95, 0.25 // shares of the last magnitude: at a flat minimum Newton's method leaves at least half
	shrank := func(from, to float64) bool { return to < settled*from && to > fastest*from }
	switch now, last := math.Abs(x), g.last[j]; {
	case shrank(g.beforeLast[j], last) && shrank(last, now):
		g.secant[j] = max(now, secantShare*g.typical[j])
	case min(now, last) > settled*max(now, last) && now > rounding*g.typical[j]:
		g.secant[j] = now
	default:
		g.secant[j] = g.size[j]
	}
	g.beforeLast[j], g.last[j] = g.last[j], math.Abs(x)
}

// estimateCurvature compares the residual at p with that at a point nearby, which q is room for.
func (g *gauge) estimateCurvature(p, q *nlp.Point, y []float64) {
	copy(q.X, g.secant)
	g.difference(g.curvature, p, q, y, secantShare)
}

// estimateLocal is estimateCurvature for what the rounding of x explains.
func (g *gauge) estimateLocal(p, q *nlp.Point, y []float64) {
	copy(q.X, g.size)
	g.difference(g.local, p, q, y, localShare)
}

// difference sets dst to the rate at which the residual changes, over a share of the sizes in q.X.
func (g *gauge) difference(dst []float64, p, q *nlp.Point, y []float64, share float64) {
	random := rand.NewPCG(5, 6)
	for j, x := range p.X {
		// Uneven shares keep the terms of a difference such as x − y from cancelling.
		uneven := num.SignedUniform(random)
		move := math.Copysign(1+math.Abs(uneven), uneven) / 2 * share * q.X[j]
		if slackFor(-move, x, g.XL[j], g.XU[j]) < 2*math.Abs(move) {
			move = -move
		}
		q.X[j] = x + math.Copysign(min(math.Abs(move), slackFor(-move, x, g.XL[j], g.XU[j])/2), move)
	}
	defined := g.Derivatives(q)
	if !defined {
		return
	}
	nlp.GradientChange(dst, p, q, y)
	for j, change := range dst {
		dst[j] = math.Abs(change) / share
	}
}

// addHessian raises the local estimate to the Hessian's, which is far more at the tip of a cone such as ‖x‖. It is so beside
// a pole too, but there Newton's method would still gain more than is negligible.
func (g *gauge) addHessian(p *nlp.Point, y []float64, negligible float64) {
	h := g.Hessian(p, 1, y)
	for j, r := range g.residual {
		if curvature := h.RowTerms(j, g.size); r*r*g.size[j] <= negligible*curvature {
			g.local[j] = max(g.local[j], curvature)
		}
	}
}
