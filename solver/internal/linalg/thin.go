package linalg

import "gonum.org/v1/gonum/floats"

// A thin is a view of a vector that is used many times over, and skips its zeros if it is long and has few other entries.
// The factors of a sparse Jacobian are often of that kind.
type thin struct {
	v      []float64
	sparse bool
	at     []int32 // where v is not zero, if sparse
}

// view must be called again whenever v changes.
func (t *thin) view(v []float64) {
	const long, share = 64, 6 // an indexed entry costs several times a contiguous one
	t.v, t.at, t.sparse = v, t.at[:0], len(v) >= long
	for j := 0; j < len(v) && t.sparse; j++ {
		if v[j] != 0 {
			t.at = append(t.at, int32(j))
			t.sparse = len(t.at) <= len(v)/share
		}
	}
}

func (t *thin) dot(x []float64) float64 {
	if !t.sparse {
		return floats.Dot(x, t.v)
	}
	sum := 0.0
	for _, j := range t.at {
		sum += x[j] * t.v[j]
	}
	return sum
}

// deflate subtracts v·vᵀx from x, and reports whether that changed it.
// That is a projection if ‖v‖² is 1, and a reflection if it is 2.
func (t *thin) deflate(x []float64) (changed bool) {
	along := t.dot(x)
	switch {
	case along == 0:
		return false
	case t.sparse:
		for _, j := range t.at {
			x[j] -= along * t.v[j]
		}
	default:
		floats.AddScaled(x, -along, t.v)
	}
	return true
}

// resizeViews returns n views, which keep the storage that they had.
func resizeViews(views []thin, n int) []thin {
	if cap(views) < n {
		return make([]thin, n)
	}
	return views[:n]
}
