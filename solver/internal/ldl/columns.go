package ldl

import (
	"slices"

	"github.com/trustscope/trustscope/solver/internal/ordering"
)

// none ends a linked list, and is the parent of a root.
const none = -1

// columns describes the columns of L, in a postorder of the elimination tree.
type columns struct {
	order  []int32 // the caller's index
	parent []int32
	count  []int32 // of entries, with the diagonal
}

const (
	// heavyWork is the number of operations for each entry of the matrix from which a factorisation takes as long as a second ordering.
	heavyWork = 500
	// delayFactor is the least by which delayed pivots were seen to multiply the work of a heavy order that ignores weak diagonals.
	delayFactor = 3
)

// chooseOrder orders by minimum degree, and where that leaves much work also by minimum fill. It returns false if it was halted.
func chooseOrder(g ordering.Graph, weak []bool, poll *ordering.Poll) (columns, bool) {
	order, ok := ordering.MinimumDegree(g, poll)
	if !ok {
		return columns{}, false
	}
	first, ok := analyseColumns(g, order, poll)
	work := first.work()
	if !ok || work <= heavyWork*float64(g.Order()+len(g.Adjacent)/2) {
		return first, ok
	}
	order, ok = ordering.MinimumFill(g, weak, poll)
	if !ok {
		return columns{}, false
	}
	second, ok := analyseColumns(g, order, poll)
	if slices.Contains(weak, true) {
		work *= delayFactor
	}
	if second.work() < work {
		return second, ok
	}
	return first, ok
}

// work counts the operations of a factorisation with no delays.
func (c columns) work() float64 {
	sum := 0.0
	for _, count := range c.count {
		sum += float64(count) * float64(count)
	}
	return sum
}

// analyseColumns takes time nearly linear in the size of the graph, however large L is. It returns false if it was halted.
func analyseColumns(g ordering.Graph, order []int32, poll *ordering.Poll) (columns, bool) {
	parent := eliminationTree(g, order, poll)
	place := postorder(parent)
	c := columns{order: make([]int32, len(order)), parent: filled(len(order), none)}
	for j, k := range place {
		c.order[k] = order[j]
		if parent[j] != none {
			c.parent[k] = place[parent[j]]
		}
		poll.Add(1)
	}
	c.count = countColumns(g, c, poll)
	return c, !poll.Halted()
}

// eliminationTree is Liu's algorithm, with path compression.
func eliminationTree(g ordering.Graph, order []int32, poll *ordering.Poll) []int32 {
	n := len(order)
	place, parent, ancestor := inverted(order), filled(n, none), filled(n, none)
	for j := int32(0); int(j) < n && !poll.Halted(); j++ {
		neighbours := g.Neighbours(order[j])
		for _, v := range neighbours {
			for i := place[v]; i != none && i < j; {
				next := ancestor[i]
				ancestor[i] = j
				if next == none {
					parent[i] = j
				}
				i = next
			}
		}
		poll.Add(len(neighbours) + 1)
	}
	return parent
}

// postorder returns the place of each node in a postorder of a forest whose parents follow their children.
func postorder(parent []int32) []int32 {
	size := filled(len(parent), 1)
	for j, p := range parent {
		if p != none {
			size[p] += size[j]
		}
	}
	// Subtrees are laid out from the right. free[j] is the last place left for the descendants of j.
	place, free := make([]int32, len(parent)), make([]int32, len(parent))
	freeForRoots := int32(len(parent)) - 1
	for j := len(parent) - 1; j >= 0; j-- {
		last := &freeForRoots
		if parent[j] != none {
			last = &free[parent[j]]
		}
		place[j], free[j] = *last, *last-1
		*last -= size[j]
	}
	return place
}

// countColumns follows Gilbert, Ng and Peyton. Row i of L is a subtree with its root at i. Put +1 at
// each of its entries in the matrix, −1 where the paths from two successive ones meet, and −1 above i:
// the sum over the descendants of j is then 1 if j is in the row, and otherwise 0.
func countColumns(g ordering.Graph, c columns, poll *ordering.Poll) []int32 {
	n := len(c.order)
	place, count := inverted(c.order), make([]int32, n)
	previous, ancestor := filled(n, none), filled(n, none)
	for j := int32(0); int(j) < n && !poll.Halted(); j++ {
		if previous[j] == none {
			count[j]++
		}
		neighbours := g.Neighbours(c.order[j])
		for _, v := range neighbours {
			i := place[v]
			if i < j {
				continue
			}
			count[j]++
			if previous[i] != none {
				count[findRoot(ancestor, previous[i])]--
			}
			previous[i] = j
		}
		if p := c.parent[j]; p != none {
			ancestor[j] = p
			count[p] += count[j] - 1
		}
		poll.Add(len(neighbours) + 1)
	}
	return count
}

// findRoot returns the root above j, and points the path at it.
func findRoot(ancestor []int32, j int32) int32 {
	root := j
	for ancestor[root] != none {
		root = ancestor[root]
	}
	for j != root {
		next := ancestor[j]
		ancestor[j] = root
		j = next
	}
	return root
}

func inverted(permutation []int32) []int32 {
	inverse := make([]int32, len(permutation))
	for k, v := range permutation {
		inverse[v] = int32(k)
	}
	return inverse
}

func filled(n int, value int32) []int32 {
	s := make([]int32, n)
	for i := range s {
		s[i] = value
	}
	return s
}
