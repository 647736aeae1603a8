package ldl

import (
	"math"

	"github.com/trustscope/trustscope/solver/internal/dense"
)

const (
	// targetError is the backward error at which refinement stops. A Newton step gains nothing from a smaller one.
	targetError = 1e-11
	// sizeFloor is the share of the largest scaled unknown that is added to the terms of each row. Without it a row
	// whose terms should all be zero would have an error of 1, however accurate the solution.
	sizeFloor = 1e-8
	// Refinement goes on while each step cuts the error to leastGain times what it was, for up to maxRefinements steps.
	leastGain      = 0.5
	maxRefinements = 10
	// smallBlock is the number of rows up to which gathering a block's unknowns costs more than it saves.
	smallBlock = 20
)

// vectors are in the order and the scale of the factors.
type vectors struct{ b, x, trial, residual, work []float64 }

func newVectors(n int) vectors {
	all := make([]float64, 5*n)
	return vectors{all[:n], all[n : 2*n], all[2*n : 3*n], all[3*n : 4*n], all[4*n:]}
}

// Solve sets x to the solution of A·x = b, with 0 for the unknowns of zero pivots. x and b may be the same slice.
//
// It refines x until the backward error is 10⁻¹¹ or stops falling, and returns that error: the largest ratio of a
// row's residual to the size of its terms. The error is +Inf if x is not finite. It is also +Inf, and x is zero,
// if there are no factors or a length is wrong.
func (f *Factors) Solve(x, b []float64) (backwardError float64) {
	if !f.factorised || len(x) != len(f.order) || len(b) != len(f.order) {
		clear(x)
		return math.Inf(1)
	}
	v, scale := &f.vectors, f.matrix.scale
	for i, from := range f.order {
		v.b[i] = b[from] * scale[i]
	}
	copy(v.residual, v.b)
	f.substitute(v.x, v.residual)
	backwardError = f.measure(v.x)
	for step := 0; step < maxRefinements && backwardError > targetError; step++ {
		f.substitute(v.trial, v.residual)
		for i, old := range v.x {
			v.trial[i] += old
		}
		before, after := backwardError, f.measure(v.trial)
		if after < before {
			v.x, v.trial, backwardError = v.trial, v.x, after
		}
		if after >= leastGain*before {
			break
		}
	}
	for i, to := range f.order {
		x[to] = v.x[i] * scale[i]
	}
	if !(maxAbs(x) <= math.MaxFloat64) {
		return math.Inf(1)
	}
	return backwardError
}

// measure computes the residual of x, and returns its backward error.
func (f *Factors) measure(x []float64) float64 {
	v := &f.vectors
	f.matrix.residual(v.residual, v.work, x, v.b)
	if !(maxAbs(v.work) <= math.MaxFloat64) {
		return math.Inf(1)
	}
	floor, worst := sizeFloor*maxAbs(x), 0.0
	for i, r := range v.residual {
		if size := v.work[i] + floor; math.Abs(r) > worst*size {
			worst = math.Abs(r) / size
		}
	}
	return worst
}

// substitute solves LDLᵀ·x = b, and overwrites b.
func (f *Factors) substitute(x, b []float64) {
	for k := range f.blocks {
		f.blocks[k].forward(b, f.vectors.work)
	}
	for i, row := range f.inverse {
		x[i] = row.diagonal*b[i] + row.coupling*b[row.partner]
	}
	for k := len(f.blocks) - 1; k >= 0; k-- {
		f.blocks[k].backward(x, f.vectors.work)
	}
}

func (b *block) forward(x, work []float64) {
	values := b.values
	if len(b.index) <= smallBlock {
		for j, pivot := range b.index[:b.pivots] {
			rows, known := b.index[j+1:], x[pivot]
			for r, l := range values[:len(rows)] {
				x[rows[r]] -= l * known
			}
			values = values[len(rows):]
		}
		return
	}
	work = gather(work, x, b.index)
	for j := range int(b.pivots) {
		dense.Subtract(work[j+1:], values, work[j])
		values = values[len(work)-j-1:]
	}
	for r, i := range b.index {
		x[i] = work[r]
	}
}

func (b *block) backward(x, work []float64) {
	end := len(b.values)
	if len(b.index) <= smallBlock {
		for j := int(b.pivots) - 1; j >= 0; j-- {
			rows, sum := b.index[j+1:], x[b.index[j]]
			end -= len(rows)
			column := b.values[end:][:len(rows)]
			// The unknown that was found last is needed last.
			for r := len(rows) - 1; r >= 0; r-- {
				sum -= column[r] * x[rows[r]]
			}
			x[b.index[j]] = sum
		}
		return
	}
	work = gather(work, x, b.index)
	for j := int(b.pivots) - 1; j >= 0; j-- {
		end -= len(work) - j - 1
		work[j] -= dense.Dot(work[j+1:], b.values[end:])
		x[b.index[j]] = work[j]
	}
}

func gather(dst, x []float64, index []int32) []float64 {
	dst = dst[:len(index)]
	for r, i := range index {
		dst[r] = x[i]
	}
	return dst
}
