package expr

import (
	"errors"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/trustscope/trustscope/solver"
)

// The Hessian of the Lagrangian is a sum over the curved steps v = φ(a, b),
//
//	Σ λ · (φaa ∇a∇aᵀ + φab (∇a∇bᵀ + ∇b∇aᵀ) + φbb ∇b∇bᵀ),
//
// where λ is the step's adjoint. Only the operands of curved steps need gradients, and in a
// partially separable function those are short. The outer products are summed a row at a time in
// a dense work vector, so the tables grow with the gradients' lengths, not with their squares.
type hessian struct {
	ready, tooLarge bool
	pattern         []solver.Entry

	work   []int32 // the steps that are curved or need a gradient
	roles  []uint8 // by slot
	bases  []slot  // by slot: its gradient is scales[s] times the one stored for bases[s]
	scales []float64

	// The gradient stored for base s is at places spans[s] to spans[s+1], by rising variable.
	spans     []int32
	variables []slot
	gradients []float64

	weights []float64 // of ∇s∇sᵀ for each slot s, then of the cross product of each curved binary step
	updates []update  // by row
	rowEnds []int32   // in updates

	prunable bool // work still lists the linear steps, whose gradients need computing only once

	// The Hessian of a quadratic program depends on the objective's weight alone, so the last is kept.
	quadratic  bool
	kept       []float64
	keptWeight float64
}

// The roles of a slot.
const (
	hasGradient = 1 << iota // it lies under a curved step
	isSquared               // it is a base whose ∇s∇sᵀ occurs
	isFolded                // its operands have the same base, so it is treated as a function of that
	isNonlinear             // its gradient depends on the point
)

// An update adds weights[weight]·gradients[pivot]·gradients[from:to] to a row.
type update struct{ weight, pivot, from, to int32 }

// longRun is the length from which a run of consecutive variables is worth a vector instruction.
const longRun = 12

func (e *evaluator) Hessian(x []float64, weight float64, y, values []float64) error {
	return e.secondDerivatives(x, weight, y, values, nil)
}

// secondDerivatives takes the objective's part from its squares, if any are given.
func (e *evaluator) secondDerivatives(x []float64, weight float64, y, values []float64, squares []term) error {
	h, pattern := &e.hessian, e.HessianPattern()
	if h.tooLarge {
		return errors.New("the exact Hessian is beyond the limit of 20 million nonzeros; try hessian=bfgs")
	}
	if len(x) != int(e.n) || len(y) != len(e.spec.Constraints) || len(values) != len(pattern) {
		return errLength()
	}
	if len(pattern) == 0 || h.kept != nil && weight == h.keptWeight {
		copy(values, h.kept)
		return nil
	}
	e.differentiate(x)
	for i, multiplier := range y {
		if !e.spec.Constraints[i].Linear {
			e.adjoints[e.root(e.shared+i)] = multiplier
		}
	}
	if len(squares) == 0 {
		e.adjoints[len(e.adjoints)-1] = weight
		e.reverse(0, int32(len(e.steps)))
	} else {
		e.reverse(0, e.starts[e.objective()])
		e.seedSquares(squares, weight)
	}
	clear(e.adjoints[:e.n]) // from here on the dense work vector
	e.weighProducts()
	h.sumProducts(e.adjoints[:e.n], values)
	clear(e.adjoints[e.n:])
	if h.prunable {
		h.prunable = false
		h.work = slices.DeleteFunc(h.work, func(i int32) bool { return h.roles[e.n+i]&isNonlinear == 0 })
	}
	if h.quadratic {
		h.kept, h.keptWeight = append(reserve(&e.memory, h.kept[:0], len(values)), values...), weight
	}
	return nil
}

// weighProducts is a forward sweep that computes the gradients and the weights of their products.
func (e *evaluator) weighProducts() {
	h, v := &e.hessian, e.values
	weights, bases, scales := h.weights, h.bases, h.scales
	clear(weights)
	cross := len(bases)
	for _, i := range h.work {
		s, self := &e.steps[i], e.n+i
		d, adjoint := slope{e.slopes[2*i], e.slopes[2*i+1]}, e.adjoints[self]
		switch {
		case !s.op.curved():
		case s.op.binary():
			if adjoint != 0 {
				sa, sb := scales[s.a], scales[s.b]
				aa, ab, bb := 0.0, 1.0, 0.0
				if s.op != Mul {
					aa, ab, bb = binaryCurvature(s.op, v[s.a], v[s.b], d)
					weights[bases[s.a]] += times(aa, times(sa, adjoint*sa))
					weights[bases[s.b]] += times(bb, times(sb, adjoint*sb))
				}
				weights[cross] = times(sa, times(sb, adjoint*ab))
				if h.roles[self]&isFolded != 0 {
					weights[bases[s.a]] += 2 * weights[cross]
				}
			}
			cross++
		case adjoint != 0 && scales[s.a] != 0:
			aa := 2.0
			if s.op != opSquare {
				aa = unaryCurvature(s.op, v[s.a], s.k, v[self], d.a)
			}
			weights[bases[s.a]] += adjoint * aa * scales[s.a] * scales[s.a]
		}
		if h.roles[self]&hasGradient != 0 {
			e.forwardGradient(i)
		}
	}
}

// forwardGradient computes the gradient of step i from those of its operands.
func (e *evaluator) forwardGradient(i int32) {
	var buffer [2]term
	h, self, edges := &e.hessian, e.n+i, e.slopedEdges(i, &buffer)
	if len(edges) == 1 {
		h.scales[self] = times(edges[0].coef, h.scales[edges[0].of])
		return
	}
	if h.roles[self]&isFolded != 0 {
		h.scales[self] = 0
		for _, edge := range edges {
			h.scales[self] += times(edge.coef, h.scales[edge.of])
		}
		return
	}
	dense, variables, gradients := e.adjoints[:e.n], h.variables, h.gradients
	for _, edge := range edges {
		if edge.of < e.n {
			dense[edge.of] += edge.coef
		} else if w := times(edge.coef, h.scales[edge.of]); w != 0 {
			base := h.bases[edge.of]
			for k := h.spans[base]; k < h.spans[base+1]; k++ {
				dense[variables[k]] += w * gradients[k]
			}
		}
	}
	for k := h.spans[self]; k < h.spans[self+1]; k++ {
		gradients[k], dense[variables[k]] = dense[variables[k]], 0
	}
}

// sumProducts leaves dense as it found it, at zero.
func (h *hessian) sumProducts(dense, values []float64) {
	pattern, weights := h.pattern, h.weights
	first, next := int32(0), 0
	for row, end := range h.rowEnds {
		for _, u := range h.updates[first:end] {
			w := weights[u.weight]
			if w == 0 {
				continue
			}
			w *= h.gradients[u.pivot]
			variables := h.variables[u.from:u.to]
			gradient := h.gradients[u.from:u.to][:len(variables)]
			if n := len(variables); n >= longRun && int(variables[n-1]-variables[0]) == n-1 {
				floats.AddScaled(dense[variables[0]:][:n], w, gradient)
				continue
			}
			for k, j := range variables {
				dense[j] += w * gradient[k]
			}
		}
		for first = end; next < len(pattern) && pattern[next].Row == row; next++ {
			values[next], dense[pattern[next].Col] = dense[pattern[next].Col], 0
		}
	}
}
