package panel

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestAStretchIsThatOfAFullSort(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range 300 {
		items := make([]ranked, 1+random.IntN(200))
		for i := range items {
			items[i] = ranked{[]float64{random.NormFloat64(), 0, math.NaN(), math.Inf(-1)}[random.IntN(4)], i}
		}
		from := random.IntN(len(items))
		to := from + 1 + random.IntN(len(items)-from)
		want := slices.SortedFunc(slices.Values(items), byRank)[from:to]
		if got := sortStretch(items, from, to); !slices.EqualFunc(got, want, func(a, b ranked) bool { return a.index == b.index }) {
			t.Fatalf("%d to %d: got %v, want %v", from, to, got, want)
		}
	}
}
