package qp

import (
	"math"

	"github.com/trustscope/trustscope/solver/internal/arena"
	"github.com/trustscope/trustscope/solver/internal/num"
	"github.com/trustscope/trustscope/solver/internal/sparse"
)

// steepest is the curvature above which a variable is rescaled.
const steepest = 100

// scaled is the problem with rows of length 1 and no variable of extreme curvature,
// so that one set of tolerances serves all of it.
type scaled struct {
	n, m           int
	g, start       []float64
	h, a, zero     sparse.Matrix
	shift          []float64
	curved         bool
	hMax           float64
	lower, upper   []float64
	price, allowed []float64
	unit           []float64 // of each constraint's value, in the caller's units
}

func (p *scaled) allocate(n, m int, store *arena.Arena) {
	*p = scaled{n: n, m: m, g: store.Floats(n), start: store.Floats(n), lower: store.Floats(n + m), upper: store.Floats(n + m),
		price: store.Floats(n + m), allowed: store.Floats(n + m), unit: store.Floats(n + m),
		shift: store.Floats(n), zero: sparse.Matrix{Rows: n, Cols: n, Start: store.Ints(n + 1)}}
}

func (p *scaled) load(from *Problem, store *arena.Arena) {
	for j := range p.n {
		p.unit[j] = 1
	}
	p.loadHessian(from.H, store)
	for j := range p.n {
		p.g[j], p.start[j], p.price[j] = 0, 0, math.Inf(1)
		if from.G != nil {
			p.g[j] = from.G[j] * p.unit[j]
		}
		if from.Start != nil {
			p.start[j] = from.Start[j]
		}
		p.start[j] = min(max(p.start[j], from.Lower[j]), from.Upper[j]) / p.unit[j]
		p.shift[j] = from.Shift * p.unit[j] * p.unit[j]
		p.hMax = max(p.hMax, p.shift[j])
	}
	p.curved = p.hMax > 0
	if p.m > 0 {
		adopt(&p.a, from.A, store)
	}
	for i := range p.m {
		k := p.n + i
		p.unit[k] = p.loadRow(i, from.A)
		p.price[k], p.allowed[k] = math.Inf(1), from.Tolerance/p.unit[k]
		if from.Penalty != nil {
			p.price[k] = from.Penalty[i] * p.unit[k]
		}
	}
	for k, unit := range p.unit {
		p.lower[k], p.upper[k] = from.Lower[k]/unit, from.Upper[k]/unit
	}
}

func (p *scaled) loadHessian(h *sparse.Matrix, store *arena.Arena) {
	p.hMax = 0
	if h == nil {
		h = &p.zero
	}
	adopt(&p.h, h, store)
	for j := range p.n {
		if curvature := math.Abs(h.Diagonal(j)); curvature > steepest {
			_, exponent := math.Frexp(curvature / steepest)
			p.unit[j] = math.Ldexp(1, -exponent/2) // a power of two, so that scaling is exact
		}
	}
	for j := range p.n {
		for k := h.Start[j]; k < h.Start[j+1]; k++ {
			v := h.Val[k] * p.unit[j] * p.unit[h.Col[k]]
			p.h.Val[k] = v
			if math.Abs(v) > p.hMax {
				p.hMax = math.Abs(v)
			}
		}
	}
}

// loadRow scales row i to length 1, and returns the length that it had.
func (p *scaled) loadRow(i int, a *sparse.Matrix) float64 {
	cols, vals := a.Row(i)
	_, row := p.a.Row(i)
	squares := 0.0
	for k, j := range cols {
		row[k] = vals[k] * p.unit[j]
		squares += row[k] * row[k]
	}
	length := math.Sqrt(squares)
	if math.IsInf(length, 1) {
		length = p.a.RowMax(i)
	}
	if length < 1/num.Overflowing {
		clear(row)
		return 1
	}
	inverse := 1 / length
	for k := range row {
		row[k] *= inverse
	}
	return length
}

// adopt gives dst the pattern of src, and room for values of its own.
func adopt(dst, src *sparse.Matrix, store *arena.Arena) {
	values, size := dst.Val, len(src.Col)
	if cap(values) < size {
		values = store.Floats(size)
	}
	*dst = *src
	dst.Val = values[:size]
}

func (p *scaled) hard(k int) bool { return p.price[k] > math.MaxFloat64 }

func (p *scaled) bound(k int, side Side) float64 {
	if side == AtLower || side == Under {
		return p.lower[k]
	}
	return p.upper[k]
}

// normalDot is the product of constraint k's normal with v.
func (p *scaled) normalDot(k int, v []float64) float64 {
	if k < p.n {
		return v[k]
	}
	return p.a.RowDot(k-p.n, v)
}

// addNormal adds weight times constraint k's normal to v.
func (p *scaled) addNormal(v []float64, weight float64, k int) {
	if k < p.n {
		v[k] += weight
	} else {
		p.a.AddRow(v, weight, k-p.n)
	}
}

// multiplierRange is what optimality allows the multiplier of a constraint on this side.
func (p *scaled) multiplierRange(k int, side Side) (least, most float64) {
	price := p.price[k]
	switch {
	case side == Inactive:
		return 0, 0
	case side == Under:
		return price, price
	case side == Over:
		return -price, -price
	case p.lower[k] == p.upper[k]:
		return -price, price
	case side == AtLower:
		return 0, price
	}
	return -price, 0
}
