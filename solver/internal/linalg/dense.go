// Package linalg holds the dense linear algebra of the equality methods.
// A matrix is a slice in row-major order, and its size follows from the vectors beside it.
package linalg

import (
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/lapack/lapack64"
)

// Norm is the Euclidean norm, safe from overflow.
func Norm(x []float64) float64 {
	const safe = 1e280 // clear of overflow and of subnormal numbers
	if squares := floats.Dot(x, x); squares > 1/safe && squares < safe {
		return math.Sqrt(squares)
	}
	return floats.Norm(x, 2)
}

// Finite reports whether x holds neither NaN nor an infinity.
func Finite(x []float64) bool {
	sum := 0.0
	for _, v := range x {
		sum += v * 0
	}
	return sum == 0
}

// Resize returns n zeros, in the storage of x if it is large enough.
func Resize(x []float64, n int) []float64 {
	if cap(x) < n {
		return make([]float64, n)
	}
	clear(x[:n])
	return x[:n]
}

// Row returns row i of a matrix with n columns.
func Row(a []float64, i, n int) []float64 { return a[i*n : (i+1)*n] }

// MulVec sets dst to A·x.
func MulVec(dst, a, x []float64) {
	for i := range dst {
		dst[i] = floats.Dot(Row(a, i, len(x)), x)
	}
}

// Quadratic returns gᵀx + ½xᵀBx.
func Quadratic(b, g, x []float64) float64 {
	sum := 0.0
	for i, v := range x {
		sum += v * (g[i] + floats.Dot(Row(b, i, len(x)), x)/2)
	}
	return sum
}

// AddOuter adds weight·(uvᵀ + vuᵀ) to B, which stays symmetric.
func AddOuter(b []float64, weight float64, u, v []float64) {
	n := len(u)
	for i := range n {
		for j := range i + 1 {
			b[i*n+j] += weight*u[i]*v[j] + weight*v[i]*u[j]
			b[j*n+i] = b[i*n+j]
		}
	}
}

// A Cholesky is the factor R of a positive definite matrix RᵀR. The zero value is ready to use.
type Cholesky struct{ r []float64 }

// Factor factorises B + shift·I, of order n, and reports whether it is positive definite.
// It goes by blocks of rows so as to poll halted, and reports false once that is true.
func (c *Cholesky) Factor(b []float64, n int, shift float64, halted func() bool) (definite bool) {
	const block = 64
	c.r = append(c.r[:0], b[:n*n]...)
	a := c.r
	for i := range n {
		a[i*n+i] += shift
	}
	for k := 0; k < n; k += block {
		rows := min(block, n-k)
		head, definite := lapack64.Potrf(blas64.Symmetric{Uplo: blas.Upper, N: rows, Stride: n, Data: a[k*n+k:]})
		next := k + rows
		if !definite || next == n {
			return definite
		}
		if halted() {
			return false
		}
		beside := blas64.General{Rows: rows, Cols: n - next, Stride: n, Data: a[k*n+next:]}
		blas64.Trsm(blas.Left, blas.Trans, 1, head, beside)
		blas64.Syrk(blas.Trans, -1, beside, 1, blas64.Symmetric{Uplo: blas.Upper, N: n - next, Stride: n, Data: a[next*n+next:]})
	}
	return true
}

// SolveHalf overwrites x with R⁻ᵀx.
func (c *Cholesky) SolveHalf(x []float64) {
	n := len(x)
	for i := range x {
		row := Row(c.r, i, n)
		x[i] /= row[i]
		floats.AddScaled(x[i+1:], -x[i], row[i+1:])
	}
}

// Solve overwrites x with (RᵀR)⁻¹x.
func (c *Cholesky) Solve(x []float64) {
	c.SolveHalf(x)
	n := len(x)
	for i := n - 1; i >= 0; i-- {
		row := Row(c.r, i, n)
		x[i] = (x[i] - floats.Dot(row[i+1:], x[i+1:])) / row[i]
	}
}
