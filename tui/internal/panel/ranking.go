package panel

import (
	"cmp"
	"math/rand/v2"
	"slices"
)

type ranked struct {
	rank  float64
	index int
}

// byRank puts the largest first and NaN last, and breaks ties by the index.
func byRank(a, b ranked) int {
	if order := cmp.Compare(b.rank, a.rank); order != 0 {
		return order
	}
	return a.index - b.index
}

// sortStretch returns items[from:to] as a full sort would leave it, in linear time: a frame cannot wait for
// 100,000 rows to be sorted. It reorders the items.
func sortStretch(items []ranked, from, to int) []ranked {
	splitAt(items, to)
	splitAt(items[:to], from)
	slices.SortFunc(items[from:to], byRank)
	return items[from:to]
}

// splitAt moves the k first items to the front, by quickselect. The pivot is random, as the ranks of a discretised
// problem often rise and fall in just the way that defeats a fixed one.
func splitAt(items []ranked, k int) {
	for k > 0 && k < len(items) {
		last, p := len(items)-1, rand.IntN(len(items))
		items[p], items[last] = items[last], items[p]
		before := 0
		for i := range last {
			if byRank(items[i], items[last]) < 0 {
				items[i], items[before] = items[before], items[i]
				before++
			}
		}
		items[before], items[last] = items[last], items[before]
		if k <= before {
			items = items[:before]
		} else {
			items, k = items[before+1:], k-before-1
		}
	}
}
