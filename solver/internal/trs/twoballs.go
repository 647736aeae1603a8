package trs

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/trustscope/trustscope/solver/internal/linalg"
	"github.com/trustscope/trustscope/solver/internal/sparse"
)

// A Linearisation is the residual c + Jd of the constraints.
type Linearisation struct {
	C []float64
	J *sparse.Matrix
}

// Norm returns ‖c + Jd‖.
func (l Linearisation) Norm(d []float64) float64 {
	squares := 0.0
	for i, c := range l.C {
		r := c + l.J.RowDot(i, d)
		squares += r * r
	}
	return math.Sqrt(squares)
}

// Cauchy sets d to the minimiser of ‖c + Jd‖ along its steepest descent, within the radius.
func (l Linearisation) Cauchy(d []float64, radius float64) {
	l.J.MulTransVec(d, l.C)
	slope, curvature := linalg.Norm(d), 0.0
	const invertible = 1e300
	if !(slope > 1/invertible && slope < invertible) {
		clear(d)
		return
	}
	floats.Scale(-1/slope, d)
	for i := range l.C {
		r := l.J.RowDot(i, d)
		curvature += r * r
	}
	floats.Scale(min(radius, slope/curvature), d)
}

// AddSquares adds weight·½‖c + Jd‖², less its constant, to the model gᵀd + ½dᵀBd.
func (l Linearisation) AddSquares(b, g []float64, weight float64) {
	for i, c := range l.C {
		l.J.AddRow(g, weight*c, i)
		cols, vals := l.J.Row(i)
		for k, j := range cols {
			l.J.AddRow(linalg.Row(b, int(j), len(g)), weight*vals[k], i)
		}
	}
}

// TwoBalls improves d for the subproblem of Celis, Dennis and Tapia: minimise gᵀd + ½dᵀBd within ‖d‖ ≤ radius and
// ‖c + Jd‖ ≤ theta. The given d must be feasible. It returns the model's value at the new one.
//
// It moves the second constraint into the model with a weight, and seeks the least weight that meets it. That
// is the global minimum unless B is indefinite and the residual jumps across theta, which is why d is an input too.
func (s *Solver) TwoBalls(d, b, g []float64, l Linearisation, radius, theta float64) float64 {
	const (
		mostWeights = 50
		// In the weight's logarithm. Beyond widestRange one part of the model is lost in the other's rounding,
		// and beyond warmRange a root is too near that to start the next search from.
		widestRange, warmRange, leastWidth = 40, 30, 1e-6
		closeEnough                        = 1e-4 // in the residual's distance from theta, over the smaller of theta and the cut it asks for
	)
	s.step = linalg.Resize(s.step, len(g))
	best := linalg.Quadratic(b, g, d)
	gap := func(weight float64) float64 {
		s.b, s.g = append(s.b[:0], b...), append(s.g[:0], g...)
		l.AddSquares(s.b, s.g, weight)
		s.Ball(s.step, s.b, s.g, radius)
		residual := l.Norm(s.step)
		if value := linalg.Quadratic(b, g, s.step); residual <= theta && value < best {
			best = value
			copy(d, s.step)
		}
		return residual - theta
	}
	if gap(0) <= 0 || theta == 0 {
		return best
	}
	// The root is sought in the logarithm of the weight, measured from where the two parts of the model are of one size.
	steepest := linalg.Norm(l.J.Val)
	natural := math.Log((linalg.Norm(g) + radius*linalg.Norm(b)) / (steepest * (linalg.Norm(l.C) + radius*steepest)))
	tolerance := closeEnough * min(theta, math.Abs(linalg.Norm(l.C)-theta))
	search := newRootSearch(natural + s.lastWeight)
	for k := 0; k < mostWeights && math.Abs(search.at-natural) < widestRange && search.width() > leastWidth && !s.halted(); k++ {
		miss := gap(math.Exp(search.at)) + tolerance/2 // aim just inside
		if math.Abs(miss) <= tolerance/2 {
			break
		}
		search.report(miss)
	}
	s.lastWeight = search.at - natural
	if !(math.Abs(s.lastWeight) < warmRange) {
		s.lastWeight = 0
	}
	return best
}

// A rootSearch finds where a falling function crosses zero: it strides until it has a bracket,
// and then uses false position in its Illinois form.
type rootSearch struct {
	at     float64
	ends   [2]struct{ at, value float64 } // above zero, and below
	latest int
	stride float64
}

func newRootSearch(start float64) rootSearch {
	r := rootSearch{at: start, latest: -1, stride: 1}
	r.ends[0].at, r.ends[1].at = math.Inf(-1), math.Inf(1)
	return r
}

func (r *rootSearch) width() float64 { return r.ends[1].at - r.ends[0].at }

// report takes the function's value at r.at, and moves that on.
func (r *rootSearch) report(value float64) {
	side := 0
	if value < 0 {
		side = 1
	}
	if side == r.latest {
		r.ends[1-side].value /= 2
	}
	r.ends[side].at, r.ends[side].value, r.latest = r.at, value, side
	if math.IsInf(r.width(), 1) {
		r.at += math.Copysign(r.stride, value)
		r.stride = min(2*r.stride, 6)
		return
	}
	above, below := r.ends[0], r.ends[1]
	r.at = above.at + r.width()*min(max(above.value/(above.value-below.value), 0.01), 0.99)
}
