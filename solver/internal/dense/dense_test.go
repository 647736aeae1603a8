package dense

import (
	"fmt"
	"math"
	"math/rand/v2"
	"runtime"
	"slices"
	"testing"
)

// block returns a random matrix, with NaN in the padding that kernels may read.
func block(r *rand.Rand, rows, cols, stride int) []float64 {
	a := slices.Repeat([]float64{math.NaN()}, stride*(cols+TileCols))
	for j := range cols {
		for i := range rows {
			a[j*stride+i] = r.NormFloat64()
		}
	}
	return a
}

func randomUpdate(order, depth int) *Update {
	r, stride := rand.New(rand.NewPCG(uint64(order), uint64(depth))), Stride(order)
	return &Update{
		C: block(r, order, order, stride), A: block(r, order, depth, stride), B: block(r, order, depth, stride),
		Order: order, Depth: depth, Stride: stride,
	}
}

func always(int) bool { return true }

func expectClose(t *testing.T, what string, got, want []float64) {
	t.Helper()
	for i := range want {
		if !(math.Abs(got[i]-want[i]) <= 1e-12) {
			t.Fatalf("%s: entry %d is %v, want %v", what, i, got[i], want[i])
		}
	}
}

func TestUpdateMatchesItsDefinition(t *testing.T) {
	for _, order := range []int{1, 3, 8, 9, 31, bandRows, bandRows + 1, 301} {
		for _, depth := range []int{1, 5, MaxDepth} {
			u := randomUpdate(order, depth)
			want := slices.Clone(u.C)
			u.Run(always)
			for j := range order {
				from, to := j*u.Stride+j, j*u.Stride+order
				columnPortable(want[from:to], want[from:to], u.A[j:], u.B[j:], depth, u.Stride)
				expectClose(t, fmt.Sprintf("order %d, depth %d, column %d", order, depth, j), u.C[from:to], want[from:to])
			}
		}
	}
}

func TestKernelsMatchThePortableOnes(t *testing.T) {
	for rows := TileCols; rows < 40; rows++ {
		u := randomUpdate(rows, 1+rows%7)
		got, want := slices.Clone(u.C), slices.Clone(u.C)
		a := strip{u.A, u.Stride, TileRows}
		product(got, a, u.B, tiles(rows), u.Depth, u.Stride)
		productPortable(want, a, u.B, tiles(rows), u.Depth, u.Stride)
		for j := range TileCols {
			expectClose(t, "product", got[j*u.Stride:], want[j*u.Stride:][:rows])
		}

		Column(got, u.C, u.A, u.B, rows, u.Depth, u.Stride)
		columnPortable(want[:rows], u.C, u.A, u.B, u.Depth, u.Stride)
		expectClose(t, "column", got, want[:rows])

		Subtract(got[:rows-1], u.A, 0.3)
		subtractPortable(want[:rows-1], u.A, 0.3)
		expectClose(t, "subtract, and the entry after", got, want[:rows])

		expectClose(t, "dot", []float64{Dot(u.A[:rows], u.B)}, []float64{dotPortable(u.A[:rows], u.B)})
	}
}

func TestUpdateHasTheSameBitsOnOneCoreAndTwo(t *testing.T) {
	defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(1))
	one, two := randomUpdate(500, MaxDepth), randomUpdate(500, MaxDepth)
	one.Run(always)
	runtime.GOMAXPROCS(2)
	two.Run(always)
	if !slices.EqualFunc(one.C, two.C, func(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) }) {
		t.Error("the results differ")
	}
}

func TestUpdateGivesUpWhenTold(t *testing.T) {
	calls := 0
	randomUpdate(500, 2).Run(func(int) bool {
		calls++
		return false
	})
	if calls != 1 {
		t.Errorf("it went on for %d bands", calls)
	}
}

func BenchmarkUpdate(b *testing.B) {
	for _, order := range []int{32, 200, 1000, 3000} {
		b.Run(fmt.Sprint(order), func(b *testing.B) {
			u := randomUpdate(order, MaxDepth)
			for b.Loop() {
				u.Run(always)
			}
			b.ReportMetric(float64(order*order*MaxDepth)*float64(b.N)/float64(b.Elapsed().Nanoseconds()), "Gflop/s")
		})
	}
}
