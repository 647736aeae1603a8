package ldl

import (
	"math"

	"github.com/trustscope/trustscope/solver/internal/dense"
	"github.com/trustscope/trustscope/solver/internal/ordering"
)

const (
	// smallFront is the order up to which one call clears a front faster than a call for each column.
	smallFront = 32
	// productsPerAccess converts vectorised multiplications to the units of work of a poll.
	productsPerAccess = 16
)

// A front is a dense symmetric matrix, of which the first rows are fully summed and may be eliminated.
//
// Updates are put off until a panel of pivots has gathered. Meanwhile only the columns that are tried
// as pivots are brought up to date, in the panel, so a failed trial changes nothing but the order.
type front struct {
	index   []int32
	summed  int // the number of fully summed rows
	pivots  int // how many of them are eliminated
	pending int // how many of those are in the panel
	stride  int

	a         []float64 // the lower triangle by columns; an eliminated column holds L
	panel     []float64 // columns of L·D
	magnitude []float64 // the sum of the magnitudes of the terms in each diagonal entry
	inherited []float64 // a sample of the square root of the magnitude that each row inherits from earlier pivots
	storage   []float64 // of those four

	threshold float64
	inertia   Inertia
	doubtful  bool // whether a zero pivot came after much growth
	inverse   []inverseRow
	diagonal  []float64 // of the whole matrix
	update    dense.Update
	poll      *ordering.Poll
}

// An inverseRow is a row of D⁻¹. It is zero for a zero pivot.
type inverseRow struct {
	diagonal, coupling float64
	partner            int32 // the column of coupling
}

func (w *front) reset(index []int32, summed int) {
	order := len(index)
	w.index, w.summed, w.pivots, w.pending, w.stride = index, summed, 0, 0, dense.Stride(order)
	w.magnitude, w.inherited = w.storage[:order], w.storage[w.stride:][:order]
	w.a = w.storage[2*w.stride:][:w.stride*(order+dense.TileCols)]
	w.panel = w.storage[2*w.stride+len(w.a):]
	if order <= smallFront {
		clear(w.storage[:w.stride*(order+2)])
		return
	}
	clear(w.storage[:2*w.stride])
	for j := 0; j < order && !w.poll.Halted(); j++ {
		clear(w.a[j*w.stride+j : (j+1)*w.stride])
		w.poll.Add(order - j)
	}
}

// factorise eliminates as many fully summed rows as it can, and leaves the Schur complement in the rest.
func (w *front) factorise(threshold float64) {
	w.threshold = threshold
	for before := -1; before < w.pivots; {
		before = w.pivots
		for next := w.pivots; next < w.summed && !w.poll.Halted(); next = max(next+1, w.pivots) {
			if w.pending+2 > dense.MaxDepth {
				w.flush()
			}
			w.swap(w.pivots, next)
			w.tryPivot()
		}
	}
	w.flush()
}

// left returns the number of fully summed rows that are not eliminated.
func (w *front) left() int { return w.summed - w.pivots }

// discard makes zero pivots of the next rows, whatever they hold.
func (w *front) discard(rows int) {
	for ; rows > 0 && !w.poll.Halted(); rows-- {
		w.eliminateZero()
		w.pending = 0
		w.poll.Add(len(w.index))
	}
}

// flush applies the panel's updates to the rest of the front.
func (w *front) flush() {
	k, u := w.pivots, &w.update
	if w.pending > 0 && k < len(w.index) {
		u.C, u.A, u.B = w.a[k*w.stride+k:], w.a[(k-w.pending)*w.stride+k:], w.panel[k:]
		u.Order, u.Depth, u.Stride = len(w.index)-k, w.pending, w.stride
		u.Run(w.proceed)
	}
	w.pending = 0
}

func (w *front) proceed(products int) bool {
	w.poll.Add(products / productsPerAccess)
	return !w.poll.Halted()
}

// trial returns the panel's column for the next pivot, or for the one after it if offset is 1.
func (w *front) trial(offset int) []float64 {
	return w.panel[(w.pending+offset)*w.stride:][:len(w.index)]
}

// load brings a trial column up to date, from its diagonal down.
func (w *front) load(offset int) []float64 {
	j, rows := w.pivots+offset, len(w.index)-w.pivots-offset
	dense.Column(w.panel[(w.pending+offset)*w.stride+j:], w.a[j*w.stride+j:], w.a[(w.pivots-w.pending)*w.stride+j:], w.panel[j:],
		rows, w.pending, w.stride)
	w.poll.Add(rows)
	return w.trial(offset)
}

// swap exchanges rows and columns i ≤ j, which are not yet eliminated. The trial columns are left as they are.
func (w *front) swap(i, j int) {
	if i == j {
		return
	}
	a, stride := w.a, w.stride
	w.index[i], w.index[j] = w.index[j], w.index[i]
	w.magnitude[i], w.magnitude[j] = w.magnitude[j], w.magnitude[i]
	w.inherited[i], w.inherited[j] = w.inherited[j], w.inherited[i]
	for c := 0; c < w.pending*stride; c += stride {
		w.panel[c+i], w.panel[c+j] = w.panel[c+j], w.panel[c+i]
	}
	for c := 0; c < i*stride; c += stride {
		a[c+i], a[c+j] = a[c+j], a[c+i]
	}
	left, right := a[i*stride:][:len(w.index)], a[j*stride:][:len(w.index)]
	left[i], right[j] = right[j], left[i]
	for r := i + 1; r < j; r++ {
		left[r], a[r*stride+j] = a[r*stride+j], left[r]
	}
	for r := j + 1; r < len(left); r++ {
		left[r], right[r] = right[r], left[r]
	}
	w.poll.Add(len(left))
}

// below returns column j of the front from the given row down.
func (w *front) below(j, row int) []float64 { return w.a[j*w.stride+row : j*w.stride+len(w.index)] }

// eliminateZero drops the next row, whose unknown will be 0.
func (w *front) eliminateZero() {
	k := w.pivots
	clear(w.below(k, k))
	clear(w.trial(0)[k:])
	w.inverse[w.index[k]] = inverseRow{partner: w.index[k]}
	w.inertia.Zero++
	w.doubtful = w.doubtful || w.magnitude[k] > muchGrowth
	w.pivots++
	w.pending++
}

// eliminateOne takes the diagonal of the first trial column as a pivot.
func (w *front) eliminateOne() {
	k := w.pivots
	column := w.trial(0)
	reciprocal := 1 / column[k]
	column = column[k+1:]
	l, magnitude := w.below(k, k+1)[:len(column)], w.magnitude[k+1:][:len(column)]
	inherited, sample := w.inherited[k+1:][:len(column)], w.errorSample(k)
	for i, v := range column {
		multiplier := v * reciprocal
		l[i] = multiplier
		magnitude[i] += math.Abs(multiplier * v)
		inherited[i] -= multiplier * sample
	}
	w.inverse[w.index[k]] = inverseRow{diagonal: reciprocal, partner: w.index[k]}
	if reciprocal > 0 {
		w.inertia.Positive++
	} else {
		w.inertia.Negative++
	}
	w.pivots++
	w.pending++
}

// eliminateTwo takes both trial columns as a pivot, whose determinant is negative.
func (w *front) eliminateTwo() {
	k := w.pivots
	first, second := w.trial(0), w.trial(1)
	p, q, r := invert(first[k], first[k+1], second[k+1])
	w.a[k*w.stride+k+1] = 0
	first = first[k+2:]
	second, magnitude := second[k+2:][:len(first)], w.magnitude[k+2:][:len(first)]
	left, right := w.below(k, k+2)[:len(first)], w.below(k+1, k+2)[:len(first)]
	inherited, leftSample, rightSample := w.inherited[k+2:][:len(first)], w.errorSample(k), w.errorSample(k+1)
	for i, x := range first {
		y := second[i]
		l, m := p*x+q*y, q*x+r*y
		left[i], right[i] = l, m
		inherited[i] -= l*leftSample + m*rightSample
		magnitude[i] += math.Abs(p*x*x) + 2*math.Abs(q*x*y) + math.Abs(r*y*y)
	}
	i, j := w.index[k], w.index[k+1]
	w.inverse[i], w.inverse[j] = inverseRow{p, q, j}, inverseRow{r, q, i}
	w.inertia.Positive++
	w.inertia.Negative++
	w.pivots += 2
	w.pending += 2
}

// invert returns the inverse [p q; q r] of [a b; b c]. It divides by b first, as b² might underflow.
func invert(a, b, c float64) (p, q, r float64) {
	reciprocal := 1 / b
	a, c = a*reciprocal, c*reciprocal
	t := reciprocal / (a*c - 1)
	return c * t, -t, a * t
}
