// Package ordering finds elimination orders that keep the factors of a sparse symmetric matrix sparse.
package ordering

// A Graph is the pattern of a symmetric matrix without its diagonal.
// The neighbours of vertex v are Adjacent[Start[v]:Start[v+1]], each listed once.
type Graph struct {
	Start, Adjacent []int32
}

// NewGraph makes the graph of a matrix of order n from the places of its entries, which may be in
// either triangle and may repeat. The indices must be in range, and fewer than 2³⁰.
// It returns false if it was halted.
func NewGraph(n int, rows, cols []int32, poll *Poll) (Graph, bool) {
	start := make([]int32, n+1)
	for k, i := range rows {
		if j := cols[k]; i != j {
			start[i]++
			start[j]++
		}
		poll.Add(1)
	}
	for v := range n {
		start[v+1] += start[v]
	}
	adjacent := make([]int32, start[n])
	for k := len(rows) - 1; k >= 0 && !poll.Halted(); k-- {
		if i, j := rows[k], cols[k]; i != j {
			start[i]--
			start[j]--
			adjacent[start[i]], adjacent[start[j]] = j, i
		}
		poll.Add(2)
	}

	seenBy := filled(n, none)
	kept := int32(0)
	for v := int32(0); int(v) < n && !poll.Halted(); v++ {
		list := adjacent[start[v]:start[v+1]]
		start[v] = kept
		for _, u := range list {
			if seenBy[u] != v {
				seenBy[u] = v
				adjacent[kept] = u
				kept++
			}
		}
		poll.Add(len(list))
	}
	start[n] = kept
	return Graph{start, adjacent[:kept]}, !poll.Halted()
}

// Order returns the number of vertices.
func (g Graph) Order() int { return len(g.Start) - 1 }

// Neighbours lists the vertices adjacent to v.
func (g Graph) Neighbours(v int32) []int32 { return g.Adjacent[g.Start[v]:g.Start[v+1]] }

// none ends a linked list, and stands for an absent vertex.
const none = -1

func filled(n int, value int32) []int32 {
	s := make([]int32, n)
	for i := range s {
		s[i] = value
	}
	return s
}
