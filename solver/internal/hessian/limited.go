package hessian

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/trustscope/trustscope/solver/internal/num"
)

// Pairs is how many steps a limited-memory matrix remembers. More seldom save as many iterations as they cost.
const Pairs = 8

// Limited is the limited-memory BFGS matrix Diagonal·I + Σ Plus[k]·Plus[k]ᵀ − Σ Minus[k]·Minus[k]ᵀ,
// which is positive definite. The vectors of pairs that it has yet to learn are zero.
type Limited struct {
	Diagonal    float64
	Plus, Minus [Pairs][]float64

	s, y    [Pairs][]float64 // oldest first
	count   int
	product []float64
}

// NewLimited returns the identity of order n.
func NewLimited(n int) *Limited {
	b := &Limited{Diagonal: 1, product: make([]float64, n)}
	for k := range Pairs {
		b.Plus[k], b.Minus[k], b.s[k], b.y[k] = make([]float64, n), make([]float64, n), make([]float64, n), make([]float64, n)
	}
	return b
}

// MulVec sets dst to B·x.
func (b *Limited) MulVec(dst, x []float64) { b.apply(dst, x, b.count) }

func (b *Limited) apply(dst, x []float64, pairs int) {
	floats.ScaleTo(dst, b.Diagonal, x)
	for k := range pairs {
		floats.AddScaled(dst, floats.Dot(b.Plus[k], x), b.Plus[k])
		floats.AddScaled(dst, -floats.Dot(b.Minus[k], x), b.Minus[k])
	}
}

// Update learns the change y of the gradient over the step s, with Powell's damping, and forgets the oldest pair.
func (b *Limited) Update(s, y []float64) {
	if !usable(s, y) {
		return
	}
	b.MulVec(b.product, s)
	held, seen := floats.Dot(s, b.product), floats.Dot(s, y)
	if !(held > 0) {
		b.Reset()
		return
	}
	if b.count == Pairs {
		oldS, oldY := b.s[0], b.y[0]
		copy(b.s[:], b.s[1:])
		copy(b.y[:], b.y[1:])
		b.s[Pairs-1], b.y[Pairs-1] = oldS, oldY
		b.count--
	}
	copy(b.s[b.count], s)
	seen = damp(b.y[b.count], y, b.product, held, seen)
	b.count++
	b.Diagonal = num.Clamp(seen/floats.Dot(s, s), 1/extremeSize, extremeSize)
	b.unroll()
}

// unroll applies the updates in turn to the new diagonal.
func (b *Limited) unroll() {
	for k := range b.count {
		b.apply(b.Minus[k], b.s[k], k)
		held := floats.Dot(b.s[k], b.Minus[k])
		if !(held > 0) {
			b.Reset()
			return
		}
		floats.Scale(1/math.Sqrt(held), b.Minus[k])
		floats.ScaleTo(b.Plus[k], 1/math.Sqrt(floats.Dot(b.s[k], b.y[k])), b.y[k])
	}
}

// Reset forgets every pair.
func (b *Limited) Reset() {
	for k := range b.count {
		clear(b.Plus[k])
		clear(b.Minus[k])
	}
	b.count, b.Diagonal = 0, 1
}
