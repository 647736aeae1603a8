package nmfilter

import (
	"gonum.org/v1/gonum/floats"

	"github.com/trustscope/trustscope/solver/internal/engine"
	"github.com/trustscope/trustscope/solver/internal/linalg"
	"github.com/trustscope/trustscope/solver/internal/num"
	"github.com/trustscope/trustscope/solver/internal/qp"
	"github.com/trustscope/trustscope/solver/internal/sparse"
)

// leastSquares minimises the squared violation of the linearised rows within a box,
// by Newton's method on the rows that are violated.
type leastSquares struct {
	qp             *qp.Solver
	problem        qp.Problem
	hessian, noRow sparse.Matrix
	d, rows, moved []float64
}

// solve returns the step, which lasts until the next call.
func (s *leastSquares) solve(e *engine.Engine, lower, upper []float64) []float64 {
	const rounds = 4 // the caller needs a good step, not the best
	if s.qp == nil {
		store := e.Arena
		*s = leastSquares{qp: qp.New(e.N, 0, store, e), hessian: sparse.Full(e.N, e.N), noRow: sparse.Full(0, e.N),
			d: store.Floats(e.N), rows: store.Floats(e.M), moved: store.Floats(e.M)}
		s.problem = qp.Problem{G: store.Floats(e.N), H: &s.hessian, A: &s.noRow, Lower: store.Floats(e.N), Upper: store.Floats(e.N)}
	}
	clear(s.d)
	copy(s.rows, e.Cur.C)
	for range rounds {
		floats.SubTo(s.problem.Lower, lower, s.d)
		floats.SubTo(s.problem.Upper, upper, s.d)
		s.model(e)
		status := s.qp.Solve(&s.problem)
		if status != qp.Optimal && status != qp.Unfinished {
			break
		}
		again := s.advance(e, s.qp.X)
		if !again {
			break
		}
	}
	return s.d
}

func (s *leastSquares) model(e *engine.Engine) {
	clear(s.hessian.Val)
	clear(s.problem.G)
	for i, c := range s.rows {
		if c > e.CL[i] && c < e.CU[i] {
			continue
		}
		e.Cur.Jac.AddRow(s.problem.G, num.Excess(c, e.CL[i], e.CU[i]), i)
		cols, vals := e.Cur.Jac.Row(i)
		for k, j := range cols {
			e.Cur.Jac.AddRow(linalg.Row(s.hessian.Val, int(j), e.N), vals[k], i)
		}
	}
}

// advance backtracks along the step, which may violate other rows, and reports whether another round is worth making.
func (s *leastSquares) advance(e *engine.Engine, step []float64) bool {
	const leastShare, armijo = 1e-9, 0.1 // of the step, and of its promise
	const exactGain = 1.99               // the model is of half the sum, so a gain of twice its fall shows that no row changed sides
	before := e.SquaredNorm(s.rows)
	for share := 1.0; share > leastShare; share /= 2 {
		for i, c := range s.rows {
			s.moved[i] = c + share*e.Cur.Jac.RowDot(i, step)
		}
		if after := e.SquaredNorm(s.moved); after < before+armijo*share*s.qp.Objective {
			floats.AddScaled(s.d, share, step)
			s.rows, s.moved = s.moved, s.rows
			return share < 1 || before-after < -exactGain*s.qp.Objective
		}
	}
	return false
}
