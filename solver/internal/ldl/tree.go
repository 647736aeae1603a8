package ldl

import (
	"slices"

	"github.com/trustscope/trustscope/solver/internal/ordering"
)

// A supernode may store this many zeros, and this share of its entries besides, to save the work of another front.
// Twice or half as many made no system faster.
const (
	freeZeros = 24
	zeroShare = 0.05
)

// A tree is the assembly tree, in postorder.
type tree struct {
	nodes []supernode
	// rows lists the boundary of each supernode in ascending order, and relative the places of those rows in its parent.
	rows, relative []int32
}

// A supernode is a range of columns that are eliminated in one front.
type supernode struct {
	first, width   int32
	boundary       int32 // the number of rows below its columns
	parent         int32
	child, sibling int32
	start          int // in rows and relative
}

func (s *supernode) part(list []int32) []int32 { return list[s.start : s.start+int(s.boundary)] }

// trapezoid counts the entries of the first columns of a lower triangle.
func trapezoid(order, columns int) int64 {
	return int64(columns) * int64(2*order-columns+1) / 2
}

// amalgamate groups columns into supernodes. It returns the caller's indices in the final order of elimination.
func amalgamate(c columns, poll *ordering.Poll) (tree, []int32) {
	width, merged := mergeColumns(c, poll)
	n := len(c.order)

	// The last columns of the supernodes are still in postorder.
	node := make([]int32, n)
	count := int32(0)
	for j := range n {
		if !merged[j] {
			node[j] = count
			count++
		}
	}
	t := tree{nodes: make([]supernode, count)}
	first, start := int32(0), 0
	for j := range n {
		if !merged[j] {
			t.nodes[node[j]] = supernode{first: first + width[j], width: width[j], boundary: c.count[j] - 1, parent: none, child: none, sibling: none, start: start}
			first += width[j]
			start += int(c.count[j]) - 1
		}
		poll.Add(1)
	}
	order := make([]int32, n)
	for j := n - 1; j >= 0; j-- {
		p := c.parent[j]
		if merged[j] {
			node[j] = node[p]
		} else if p != none {
			child, parent := &t.nodes[node[j]], &t.nodes[node[p]]
			child.parent, child.sibling, parent.child = node[p], parent.child, node[j]
		}
		s := &t.nodes[node[j]]
		s.first--
		order[s.first] = c.order[j]
		poll.Add(1)
	}
	return t, order
}

// mergeColumns decides which columns join the supernode of their parent. The others end a supernode of the given width.
func mergeColumns(c columns, poll *ordering.Poll) (width []int32, merged []bool) {
	n := len(c.order)
	width, merged = filled(n, 1), make([]bool, n)
	zeros := make([]int64, n)
	// The child with the longest column is tried first, as it brings the fewest zeros.
	child, sibling := filled(n, none), filled(n, none)
	for j := range int32(n) {
		for k := child[j]; k != none; k = sibling[k] {
			added := int64(width[k]) * int64(width[j]+c.count[j]-c.count[k])
			total, columns := zeros[j]+zeros[k]+added, int(width[j]+width[k])
			entries := trapezoid(columns+int(c.count[j])-1, columns)
			fewZeros := total <= freeZeros+int64(zeroShare*float64(entries))
			// What a merge saves is the child's contribution block, written once and read once.
			pays := added <= freeZeros+int64(c.count[k])*int64(c.count[k])
			if added == 0 || fewZeros && pays {
				width[j], zeros[j], merged[k] = int32(columns), total, true
			}
		}
		p := c.parent[j]
		switch {
		case p == none:
		case child[p] == none || c.count[j] >= c.count[child[p]]:
			sibling[j], child[p] = child[p], j
		default:
			sibling[j], sibling[child[p]] = sibling[child[p]], j
		}
		poll.Add(2)
	}
	return width, merged
}

// findRows lists the boundaries, and finds the place in its front of each entry of the matrix and of each child's row.
func (t *tree) findRows(a *matrix, poll *ordering.Poll) {
	total := 0
	for _, s := range t.nodes {
		total += int(s.boundary)
	}
	t.rows, t.relative = make([]int32, total), make([]int32, total)
	a.relative = make([]int32, len(a.row))
	seenBy, place := filled(len(a.diagonal), none), make([]int32, len(a.diagonal))
	for k := int32(0); int(k) < len(t.nodes) && !poll.Halted(); k++ {
		s := &t.nodes[k]
		end := s.first + s.width
		from, to := a.start[s.first], a.start[end]
		rows := s.part(t.rows)[:0]
		add := func(list []int32) {
			for _, i := range list {
				if i >= end && seenBy[i] != k {
					seenBy[i] = k
					rows = append(rows, i)
				}
			}
			poll.Add(len(list) + 1)
		}
		for c := s.child; c != none; c = t.nodes[c].sibling {
			add(t.nodes[c].part(t.rows))
		}
		add(a.row[from:to])
		slices.Sort(rows)

		for j := range s.width {
			place[s.first+j] = j
		}
		for r, i := range rows {
			place[i] = s.width + int32(r)
		}
		lookUp(a.relative[from:to], a.row[from:to], place)
		for c := s.child; c != none; c = t.nodes[c].sibling {
			lookUp(t.nodes[c].part(t.relative), t.nodes[c].part(t.rows), place)
		}
	}
}

func lookUp(dst, keys, table []int32) {
	for k, key := range keys {
		dst[k] = table[key]
	}
}
