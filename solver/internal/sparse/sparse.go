// Package sparse holds matrices in compressed row form.
package sparse

import (
	"math"

	"github.com/trustscope/trustscope/solver/internal/num"
)

// A Matrix stores row i at Col[Start[i]:Start[i+1]] and the same part of Val.
// A symmetric matrix stores both triangles.
type Matrix struct {
	Rows, Cols int
	Start, Col []int32
	Val        []float64
}

// Full returns a zero matrix with every entry stored, so that Val is its dense row-major form.
func Full(rows, cols int) Matrix {
	a := Matrix{Rows: rows, Cols: cols, Start: make([]int32, rows+1), Col: make([]int32, rows*cols), Val: make([]float64, rows*cols)}
	for i := range rows {
		a.Start[i+1] = int32((i + 1) * cols)
		for j := range cols {
			a.Col[i*cols+j] = int32(j)
		}
	}
	return a
}

// Row returns the columns and values of row i.
func (a *Matrix) Row(i int) ([]int32, []float64) {
	from, to := a.Start[i], a.Start[i+1]
	return a.Col[from:to], a.Val[from:to]
}

// RowDot returns the product of row i with x.
func (a *Matrix) RowDot(i int, x []float64) float64 {
	cols, vals := a.Row(i)
	vals = vals[:len(cols)]
	sum := 0.0
	for k, j := range cols {
		sum += vals[k] * x[j]
	}
	return sum
}

// AddRow adds weight times row i to dst.
func (a *Matrix) AddRow(dst []float64, weight float64, i int) {
	if weight == 0 {
		return
	}
	cols, vals := a.Row(i)
	vals = vals[:len(cols)]
	for k, j := range cols {
		dst[j] += weight * vals[k]
	}
}

// RowMax returns the largest magnitude in row i.
func (a *Matrix) RowMax(i int) float64 { return num.MaxAbs(a.Val[a.Start[i]:a.Start[i+1]]) }

// MulVec sets dst to A·x.
func (a *Matrix) MulVec(dst, x []float64) {
	for i := range a.Rows {
		dst[i] = a.RowDot(i, x)
	}
}

// MulTransVec sets dst to Aᵀ·y.
func (a *Matrix) MulTransVec(dst, y []float64) {
	clear(dst[:a.Cols])
	for i := range a.Rows {
		a.AddRow(dst, y[i], i)
	}
}

// Quadratic returns xᵀAx.
func (a *Matrix) Quadratic(x []float64) float64 {
	sum := 0.0
	for i := range a.Rows {
		if x[i] != 0 {
			sum += x[i] * a.RowDot(i, x)
		}
	}
	return sum
}

// Dense writes the matrix into dst, row by row.
func (a *Matrix) Dense(dst []float64) {
	clear(dst[:a.Rows*a.Cols])
	for i := range a.Rows {
		a.AddRow(dst[i*a.Cols:(i+1)*a.Cols], 1, i)
	}
}

// Diagonal returns the entry (i, i).
func (a *Matrix) Diagonal(i int) float64 {
	cols, vals := a.Row(i)
	for k, j := range cols {
		if int(j) == i {
			return vals[k]
		}
	}
	return 0
}

// RowTerms returns the sum of the sizes of the terms in RowDot, to which its rounding error is proportional.
func (a *Matrix) RowTerms(i int, x []float64) float64 {
	cols, vals := a.Row(i)
	sum := 0.0
	for k, j := range cols {
		sum += math.Abs(vals[k] * x[j])
	}
	return sum
}

// Terms is the sum of RowTerms over the rows.
func (a *Matrix) Terms(x []float64) float64 {
	sum := 0.0
	for k, j := range a.Col {
		sum += math.Abs(a.Val[k] * x[j])
	}
	return sum
}

// QuadraticTerms is the sum of the sizes of the terms in Quadratic.
func (a *Matrix) QuadraticTerms(x []float64) float64 {
	sum := 0.0
	for i := range a.Rows {
		sum += math.Abs(x[i]) * a.RowTerms(i, x)
	}
	return sum
}
