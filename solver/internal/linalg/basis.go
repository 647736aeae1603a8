package linalg

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/trustscope/trustscope/solver/internal/sparse"
)

// rankTolerance is the share of a row that must lie outside the other rows for it to count.
const rankTolerance = 1e-11

// A Basis splits space into the range of Jᵀ and the null space of J, whose orthonormal basis is Z.
// J may have any shape and rank. The zero value is ready to use.
type Basis struct {
	first       householder // of J
	second      householder // of the first's triangular factor, transposed, if J has dependent rows
	z, oldZ     []float64   // a row for each basis vector
	views       []thin      // of the rows of z
	nullity     int
	factored    []float64 // the values of J
	valid       bool
	wide, tall  []float64 // scratch of n and of m
	coordinates []float64
}

// Factor factorises a finite J, unless it is the last one again. It reports false if halted, which it polls.
//
// The Z of a QR factorisation jumps as J changes. With follow, Z is turned to lie along the previous one.
func (b *Basis) Factor(jac *sparse.Matrix, follow bool, halted func() bool) bool {
	if b.valid && slices.Equal(b.factored, jac.Val) {
		return true
	}
	m, n := jac.Rows, jac.Cols
	follow, b.valid = follow && b.valid, false
	b.wide, b.tall = Resize(b.wide, n), Resize(b.tall, m)
	jac.Dense(b.first.reset(m, n))
	if !b.first.factor(rankTolerance, halted) {
		return false
	}
	if b.deficient() {
		b.first.transposedFactor(b.second.reset(b.Rank(), m))
		if !b.second.factor(0, halted) {
			return false
		}
	}
	b.valid = b.formZ(follow && b.nullity == n-b.Rank(), halted)
	b.factored = append(b.factored[:0], jac.Val...)
	return b.valid
}

func (b *Basis) formZ(follow bool, halted func() bool) bool {
	n, rank := b.first.cols, b.Rank()
	b.nullity = n - rank
	b.z, b.oldZ, b.views = Resize(b.oldZ, b.nullity*n), b.z, resizeViews(b.views, b.nullity)
	for k := range b.nullity {
		if k%16 == 15 && halted() {
			return false
		}
		z := b.vector(k)
		if !follow {
			z[rank+k] = 1
			continue
		}
		copy(z, Row(b.oldZ, k, n))
		b.first.toBasis(z)
		clear(z[:rank])
		// If the null space has turned by a right angle, one of its axes must take the old vector's place.
		for axis := rank; !b.orthonormalise(k) && axis < n; axis++ {
			clear(z)
			z[axis] = 1
		}
		b.views[k].view(z)
	}
	for k := range b.nullity {
		if k%16 == 15 && halted() {
			return false
		}
		b.first.fromBasis(b.vector(k))
		b.views[k].view(b.vector(k))
	}
	return true
}

// orthonormalise frees vector k of those before it, and reports whether enough of it was left.
func (b *Basis) orthonormalise(k int) bool {
	// What is left below dependent is mostly error. Above 1/√2 no digit was lost, so one pass is enough (Kahan and Parlett).
	const dependent, intact = 1e-3, 0.7
	z := b.vector(k)
	for range 2 {
		for i := range k {
			b.views[i].deflate(z)
		}
		norm := Norm(z)
		if norm < dependent {
			return false
		}
		floats.Scale(1/norm, z)
		if norm > intact {
			break
		}
	}
	return true
}

func (b *Basis) vector(k int) []float64 { return Row(b.z, k, b.first.cols) }

func (b *Basis) deficient() bool { return b.first.rank < b.first.rows }

// Rank is the number of independent rows of J.
func (b *Basis) Rank() int { return b.first.rank }

// Nullity is the number of columns of Z.
func (b *Basis) Nullity() int { return b.nullity }

// Normal sets d to −J⁺c: the shortest step that minimises ‖c + Jd‖.
func (b *Basis) Normal(d, c []float64) {
	if b.deficient() {
		clear(d)
		copy(b.tall, c)
		b.second.fit(d[:b.Rank()], b.tall)
		b.first.fromBasis(d)
	} else {
		b.first.shortest(d, c)
	}
	floats.Scale(-1, d)
}

// Multipliers sets y to the shortest minimiser of ‖g − Jᵀy‖.
func (b *Basis) Multipliers(y, g []float64) {
	copy(b.wide, g)
	if b.deficient() {
		b.first.toBasis(b.wide)
		b.second.shortest(y, b.wide[:b.Rank()])
	} else {
		b.first.fit(y, b.wide)
	}
}

// InverseNorm estimates ‖J⁺‖ from below, by power iteration. It is 0 where J is.
func (b *Basis) InverseNorm() float64 {
	m, n := b.first.rows, b.first.cols
	b.coordinates = Resize(b.coordinates, m+n)
	c, d := b.coordinates[:m], b.coordinates[m:]
	Scatter(c)
	const mostIterations, settled = 50, 1e-4 // a few digits are all that a step length needs
	norm := 0.0
	for range mostIterations {
		floats.Scale(1/Norm(c), c)
		b.Normal(d, c)
		next := Norm(d)
		if !(next > norm*(1+settled)) || math.IsInf(next, 1) {
			break
		}
		norm = next
		floats.Scale(1/norm, d)
		b.Multipliers(c, d)
	}
	return norm
}

// Scatter fills x with a fixed pattern that no problem's symmetry is likely to share, to start a power iteration.
func Scatter(x []float64) {
	for i := range x {
		x[i] = math.Sin(float64(i*i + 3*i + 1))
	}
}

// Reduce sets u to Zᵀx.
func (b *Basis) Reduce(u, x []float64) { MulVec(u, b.z, x) }

// AddTangent adds Z·u to d.
func (b *Basis) AddTangent(d, u []float64) {
	for k, weight := range u {
		floats.AddScaled(d, weight, b.vector(k))
	}
}

// Project sets dst to ZᵀHZ. It reports false if halted.
func (b *Basis) Project(dst []float64, h *sparse.Matrix, halted func() bool) bool {
	t := b.nullity
	for k := range t {
		if k%16 == 15 && halted() {
			return false
		}
		h.MulVec(b.wide, b.vector(k))
		for i := range k + 1 {
			dst[k*t+i] = b.views[i].dot(b.wide)
			dst[i*t+k] = dst[k*t+i]
		}
	}
	return true
}
