package expr

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestAnIntervalHoldsEveryValue(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	ends := []float64{math.Inf(-1), -7, -2, -1, -0.5, 0, 0.25, 1, 1.5, 3, 40, math.Inf(1)}
	draw := func() (interval, float64) {
		i := random.IntN(len(ends) - 1)
		r := interval{ends[i], ends[max(1, min(i+random.IntN(4), len(ends)-1))]}
		inner := r.within(-100, 100)
		return r, inner.lo + (inner.hi-inner.lo)*min(max(1.4*random.Float64()-0.2, 0), 1)
	}
	for op := opSquare; op <= Or; op++ {
		for range 2000 {
			a, p := draw()
			b, q := draw()
			got := binaryRange(op, a, b)
			if !op.binary() {
				q = []float64{-3, -2, 2, 3, 0.5, -1.5}[random.IntN(6)]
				if op == opPowInt {
					q = math.Ceil(q)
				}
				got = unaryRange(op, a, q)
			}
			v := Apply(op, p, q)
			if rounding := 1e-12 * math.Abs(v); finite(v) && (v+rounding < got.lo || v-rounding > got.hi) {
				t.Fatalf("operation %d of %v in %v and %v in %v is %v, outside %v", op, p, a, q, b, v, got)
			}
		}
	}
}
