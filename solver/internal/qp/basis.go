package qp

import (
	"math"
	"slices"

	"github.com/trustscope/trustscope/solver/internal/arena"
)

const (
	independent = 1e-9  // the least part of a unit normal that must lie outside the span of the working set
	negligible  = 1e-16 // a product of unit vectors that is rounding alone
)

// A basis is an orthogonal matrix that fits the working set. Its columns come in three runs:
//
//	q[:convex]      in the null space, where the reduced Hessian is positive definite and equals RᵀR
//	q[convex:free]  the rest of the null space
//	q[free:]        q[n−1−i] is the normal of working[i], made orthogonal to those before it
//
// The triangular factor of the normals is never stored: its entries are sparse products with these columns.
type basis struct {
	problem      *scaled
	q            []column
	convex, free int
	working      []int32
	pivot        []float64 // each working normal times its column
	r            []float64 // upper triangular, n entries to a row
	w, cos, sin  []float64
	touched      []int32
	few          [24]column // the home of q on a small problem
}

func (b *basis) allocate(p *scaled, store *arena.Arena) {
	n := p.n
	*b = basis{problem: p, working: store.Ints(n)[:0], pivot: store.Floats(n), r: store.Floats(n * n),
		w: store.Floats(n), cos: store.Floats(n), sin: store.Floats(n), touched: store.Ints(n)}
	b.q = slices.Grow(b.few[:0], n)[:n]
	all := store.Floats(n * n)
	for j := range b.q {
		b.q[j].v = all[j*n : (j+1)*n]
	}
}

// reset empties the working set.
func (b *basis) reset() {
	for j := range b.q {
		c := &b.q[j]
		clear(c.v[c.from:c.to])
		c.v[j], c.from, c.to = 1, j, j+1
	}
	b.convex, b.free, b.working = 0, len(b.q), b.working[:0]
}

// rangeColumn belongs to working[i].
func (b *basis) rangeColumn(i int) *column { return &b.q[len(b.q)-1-i] }

// project sets w to the null-space part of constraint k's normal, and returns its length.
func (b *basis) project(k int) float64 {
	p := b.problem
	first, last := k, k
	if k >= p.n {
		first, last = p.n, -1
		cols, _ := p.a.Row(k - p.n)
		for _, j := range cols {
			first, last = min(first, int(j)), max(last, int(j))
		}
	}
	squares := 0.0
	for i := range b.free {
		b.w[i] = 0
		if c := &b.q[i]; c.from <= last && c.to > first {
			if w := b.normalTimes(k, c); math.Abs(w) > negligible*negligible {
				b.w[i] = w
				squares += w * w
			}
		}
	}
	return math.Sqrt(squares)
}

func (b *basis) normalTimes(k int, c *column) float64 { return b.problem.normalDot(k, c.v) }

// add puts constraint k in the working set, unless less than least of its normal is new.
func (b *basis) add(k int, least float64) bool {
	if length := b.project(k); !(length > least || length > negligible && b.exact()) {
		return false
	}
	b.gatherConvex()
	last := b.gatherFlat()
	b.free--
	b.pivot[len(b.working)] = b.w[last]
	b.q[last], b.q[b.free] = b.q[b.free], b.q[last]
	b.working = append(b.working, int32(k))
	return true
}

// exact reports whether the last projection met only columns that no rotation has touched. It then has no
// rounding error, and is to be believed however small, as beside the tip of a cusp.
func (b *basis) exact() bool {
	for i, w := range b.w[:b.free] {
		if w != 0 && b.q[i].to-b.q[i].from > 1 {
			return false
		}
	}
	return true
}

// gatherConvex rotates the convex columns so that only the last meets the new normal, and gives that one up.
func (b *basis) gatherConvex() {
	n, size, first := len(b.q), b.convex, 0
	for first < size && b.w[first] == 0 {
		first++
	}
	if first == size {
		return
	}
	for i := first; i < size-1; i++ {
		b.cos[i], b.sin[i], b.w[i+1] = givens(b.w[i], b.w[i+1])
		b.w[i] = 0
		turn(&b.q[i], &b.q[i+1], b.cos[i], b.sin[i])
	}
	// The same rotations on R, a row at a time for the cache's sake. They leave one subdiagonal.
	for i := range size {
		row, from := b.r[i*n:i*n+size], max(first, i-1)
		if from < i {
			row[from] = 0
		}
		carried := row[from]
		cos, sin := b.cos[:size], b.sin[:size]
		for j := from + 1; j < len(row); j++ {
			next := row[j]
			row[j-1], carried = cos[j-1]*carried-sin[j-1]*next, sin[j-1]*carried+cos[j-1]*next
		}
		row[size-1] = carried
	}
	for i := first; i < size-1; i++ {
		upper, lower := b.r[i*n+i:i*n+size-1], b.r[(i+1)*n+i:(i+1)*n+size-1]
		c, s, _ := givens(lower[0], upper[0])
		rotate(lower, upper, c, s)
	}
	b.convex--
}

// gatherFlat rotates the other null-space columns so that one alone meets the new normal, and returns it.
// It pairs them off as in a knock-out, which keeps most of them short.
func (b *basis) gatherFlat() int {
	left := b.touched[:0]
	for i := b.convex; i < b.free; i++ {
		if b.w[i] != 0 {
			left = append(left, int32(i))
		}
	}
	for len(left) > 1 {
		next := left[:0]
		for k := 0; k < len(left); k += 2 {
			winner := left[min(k+1, len(left)-1)]
			if loser := left[k]; loser != winner {
				c, s, r := givens(b.w[loser], b.w[winner])
				turn(&b.q[loser], &b.q[winner], c, s)
				b.w[winner] = r
			}
			next = append(next, winner)
		}
		left = next
	}
	return int(left[0])
}

// drop takes working[i] out. The direction that this frees becomes q[free−1].
func (b *basis) drop(i int) {
	for ; i+1 < len(b.working); i++ {
		k := b.working[i+1]
		freed, next := b.rangeColumn(i), b.rangeColumn(i+1)
		pivot := b.pivot[i+1]
		if overlap := b.normalTimes(int(k), freed); overlap != 0 {
			var c, s float64
			c, s, pivot = givens(overlap, pivot)
			turn(freed, next, c, s)
		}
		*freed, *next = *next, *freed
		b.working[i], b.pivot[i] = k, pivot
	}
	b.working = b.working[:len(b.working)-1]
	b.free++
}
