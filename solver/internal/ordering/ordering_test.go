package ordering

import (
	"math/rand/v2"
	"slices"
	"testing"
)

type pattern struct {
	n          int
	rows, cols []int32
}

func (p *pattern) join(i, j int) { p.rows, p.cols = append(p.rows, int32(i)), append(p.cols, int32(j)) }

func (p *pattern) graph() Graph {
	g, _ := NewGraph(p.n, p.rows, p.cols, &Poll{})
	return g
}

func grid(side int) Graph {
	p := pattern{n: side * side}
	for v := range p.n {
		if v%side > 0 {
			p.join(v, v-1)
		}
		if v >= side {
			p.join(v-side, v)
		}
	}
	return p.graph()
}

// orders returns the order of each method, and checks that it is a permutation.
func orders(t *testing.T, g Graph, weak []bool) [2][]int32 {
	t.Helper()
	byDegree, _ := MinimumDegree(g, &Poll{})
	byFill, _ := MinimumFill(g, weak, &Poll{})
	both := [2][]int32{byDegree, byFill}
	for _, order := range both {
		if len(order) != g.Order() {
			t.Fatalf("the order has %d of %d vertices", len(order), g.Order())
		}
		for k, v := range slices.Sorted(slices.Values(order)) {
			if int(v) != k {
				t.Fatalf("%v is no permutation", order)
			}
		}
	}
	return both
}

// entries counts those below the diagonal of L, by passing each column on to its first row.
func entries(g Graph, order []int32) int {
	place := make([]int, len(order))
	for k, v := range order {
		place[v] = k
	}
	columns, total := make([][]int, len(order)), 0
	for k, v := range order {
		rows := columns[k]
		for _, u := range g.Neighbours(v) {
			if place[u] > k {
				rows = append(rows, place[u])
			}
		}
		slices.Sort(rows)
		rows = slices.Compact(rows)
		total += len(rows)
		if len(rows) > 0 {
			columns[rows[0]] = append(columns[rows[0]], rows[1:]...)
		}
	}
	return total
}

func TestGraphHasNoDuplicatesOrDiagonal(t *testing.T) {
	p := pattern{3, []int32{0, 1, 1, 2, 0}, []int32{1, 0, 1, 0, 1}}
	g := p.graph()
	if !slices.Equal(g.Start, []int32{0, 2, 3, 4}) || !slices.Equal(g.Adjacent, []int32{1, 2, 0, 0}) {
		t.Errorf("the graph is %v", g)
	}
}

func TestRandomGraphsGivePermutations(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for n := range 300 {
		p, weak := pattern{n: n}, make([]bool, n)
		for range n * r.IntN(8) {
			p.join(r.IntN(n), r.IntN(1+r.IntN(n)))
			weak[r.IntN(n)] = r.IntN(2) == 0
		}
		orders(t, p.graph(), weak)
	}
}

func TestFill(t *testing.T) {
	const n = 2000
	arrow, tree, r := pattern{n: n}, pattern{n: n}, rand.New(rand.NewPCG(1, 2))
	for v := 1; v < n; v++ {
		arrow.join(0, v)
		tree.join(v, r.IntN(v))
	}
	for name, c := range map[string]struct {
		graph Graph
		most  int
	}{
		"arrow": {arrow.graph(), n - 1},
		"tree":  {tree.graph(), n - 1},
		"grid":  {grid(60), 65000}, // by rows it has 212,459
	} {
		for method, order := range orders(t, c.graph, nil) {
			if got := entries(c.graph, order); got > c.most {
				t.Errorf("%s, method %d: %d entries, want at most %d", name, method, got, c.most)
			}
		}
	}
}

func TestWeakVerticesWaitForANeighbour(t *testing.T) {
	const side = 21
	g, weak := grid(side), make([]bool, side*side)
	for v := range weak {
		weak[v] = v%2 == 1
	}
	order := orders(t, g, weak)[1]
	reached := make([]bool, len(weak))
	for _, v := range order {
		if weak[v] && !reached[v] {
			t.Fatalf("vertex %d comes before all its neighbours", v)
		}
		for _, u := range g.Neighbours(v) {
			reached[u] = true
		}
	}
}

func TestHalting(t *testing.T) {
	polls := 0
	order, ok := MinimumDegree(grid(100), &Poll{Ask: func() bool {
		polls++
		return polls == 3
	}})
	if ok || polls != 3 || len(order) == 100*100 {
		t.Errorf("it returned %v after %d polls and %d vertices", ok, polls, len(order))
	}
}

func BenchmarkGrid(b *testing.B) {
	g := grid(316)
	for b.Loop() {
		MinimumDegree(g, &Poll{})
	}
}
