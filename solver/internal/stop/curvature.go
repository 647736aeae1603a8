package stop

import (
	"math"
	"math/rand/v2"

	"github.com/trustscope/trustscope/solver/internal/nlp"
	"github.com/trustscope/trustscope/solver/internal/num"
)

const (
	// secantShare of each variable's size is the move over which curvature is measured. It is long enough to show the rise
	// beside a flat minimum such as that of x⁴, where the Hessian is zero. It is also the least size for this, as a share of the typical.
	secantShare = 1e-2
	// localShare is a move of a few thousand roundings of x, so that it shows what one rounding does.
	localShare = 1e-12
)

func (g *gauge) secantSize(j int) float64 { return max(g.size[j], secantShare*g.typical[j]) }

// estimateCurvature compares the residual at p with that at a point nearby, which q is room for.
func (g *gauge) estimateCurvature(p, q *nlp.Point, y []float64) {
	for j := range q.X {
		q.X[j] = g.secantSize(j)
	}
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
