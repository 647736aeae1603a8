package qp

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

// short is the length below which a plain loop beats a call to an assembly kernel.
const short = 16

func dot(x, y []float64) float64 {
	y = y[:len(x)]
	if len(x) >= short {
		return floats.Dot(x, y)
	}
	sum := 0.0
	for i, v := range x {
		sum += v * y[i]
	}
	return sum
}

// axpy adds a·x to y.
func axpy(y []float64, a float64, x []float64) {
	y = y[:len(x)]
	if len(x) >= short {
		floats.AddScaled(y, a, x)
		return
	}
	for i, v := range x {
		y[i] += a * v
	}
}

// givens returns the rotation that takes (a, b) to (0, r).
func givens(a, b float64) (c, s, r float64) {
	const safe = 1e140 // its square neither overflows nor underflows
	r = math.Sqrt(a*a + b*b)
	if !(r > 1/safe && r < safe) {
		r = math.Hypot(a, b)
		if r == 0 {
			return 1, 0, 0
		}
	}
	return b / r, a / r, r
}

// rotate replaces (x, y) by (c·x − s·y, s·x + c·y).
func rotate(x, y []float64, c, s float64) {
	y = y[:len(x)]
	for i, a := range x {
		b := y[i]
		x[i], y[i] = c*a-s*b, s*a+c*b
	}
}

// A column is a vector of the basis. It is zero outside [from, to), which saves most of the work on sparse problems.
type column struct {
	v        []float64
	from, to int
}

func (c *column) dot(x []float64) float64 { return dot(c.v[c.from:c.to], x[c.from:]) }

func (c *column) addTo(x []float64, weight float64) {
	if weight != 0 {
		axpy(x[c.from:], weight, c.v[c.from:c.to])
	}
}

// turn is rotate for columns.
func turn(x, y *column, c, s float64) {
	if c == 0 && s == 1 {
		*x, *y = *y, *x
		for i := x.from; i < x.to; i++ {
			x.v[i] = -x.v[i]
		}
		return
	}
	from, to := min(x.from, y.from), max(x.to, y.to)
	rotate(x.v[from:to], y.v[from:to], c, s)
	x.from, x.to, y.from, y.to = from, to, from, to
}
