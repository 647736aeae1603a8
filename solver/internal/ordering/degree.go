package ordering

import "math"

const (
	// A vertex is dense if it has more than denseFactor·√n neighbours. Its list would be scanned
	// whenever a neighbour is eliminated, which takes quadratic time, and it belongs at the end anyway.
	denseFactor = 10
	// A weak vertex that is not ready scores waitFactor times its degree plus waitOffset. The score is
	// finite because delaying a pivot is cheaper than eliminating a neighbour of far higher degree.
	waitFactor, waitOffset = 4, 8
)

// MinimumDegree returns the vertices in an order of elimination, by the approximate minimum degree
// method of Amestoy, Davis and Duff. Dense vertices come last. It returns false if it was halted.
func MinimumDegree(g Graph, poll *Poll) ([]int32, bool) {
	return newQuotient(g, nil, false, poll).order()
}

// MinimumFill is like MinimumDegree, but scores a vertex by its approximate mean fill (Rothberg and Eisenstat).
// A vertex marked in weak, which may be nil, has no diagonal of its own, so it waits for a neighbour to give it one.
func MinimumFill(g Graph, weak []bool, poll *Poll) ([]int32, bool) {
	return newQuotient(g, weak, true, poll).order()
}

func (q *quotient) order() ([]int32, bool) {
	order := make([]int32, 0, len(q.nodes))
	for q.remaining > 0 && !q.poll.Halted() {
		pivot := q.queue.pop()
		if later := q.waitingScore(pivot); later > q.queue.links[pivot].score {
			q.queue.push(pivot, later)
			continue
		}
		q.eliminate(pivot)
		order = q.appendMembers(order, pivot)
	}
	return append(order, q.dense...), !q.poll.Halted()
}

func newQuotient(g Graph, weak []bool, byFill bool, poll *Poll) *quotient {
	n := g.Order()
	q := &quotient{
		nodes:  make([]node, n),
		lists:  make([]int32, 0, 2*len(g.Adjacent)+n),
		member: make([]int32, n),
		bucket: filled(n, none),
		queue:  newQueue(n),
		poll:   poll,
		stamp:  1,
		byFill: byFill,
	}
	limit := int(denseFactor * math.Sqrt(float64(n)))
	for v := range int32(n) {
		q.member[v] = v
		poll.Add(1)
		if len(g.Neighbours(v)) > limit {
			q.dense = append(q.dense, v)
			continue
		}
		q.nodes[v].weight, q.nodes[v].surplus = 1, surplus(g, weak, v)
		q.remaining++
	}
	for v := int32(n) - 1; v >= 0 && !poll.Halted(); v-- {
		x := &q.nodes[v]
		if x.weight == 0 {
			continue
		}
		x.start = len(q.lists)
		for _, u := range g.Neighbours(v) {
			if q.nodes[u].weight > 0 {
				q.lists = append(q.lists, u)
			}
		}
		x.length = int32(len(q.lists) - x.start)
		x.degree = x.length
		q.queue.push(v, x.degree)
		poll.Add(int(x.length) + 1)
	}
	return q
}

// surplus is what v adds to the number of weak vertices that can be eliminated. A vertex with one
// neighbour adds nothing: it is typically a control, and gives its equation a diagonal of the order of a mesh cell squared.
func surplus(g Graph, weak []bool, v int32) int32 {
	switch {
	case len(weak) > 0 && weak[v]:
		return -1
	case len(g.Neighbours(v)) > 1:
		return 1
	}
	return 0
}

// score ranks a variable, given the weight of the newest element that it is in.
func (q *quotient) score(x *node, element int32) int32 {
	if !q.byFill {
		return x.degree
	}
	// The element is a clique already. The root keeps the score within the range of degrees.
	degree, joined := int64(x.degree), int64(element-x.weight)
	return int32(math.Sqrt(float64(max(degree*degree-joined*joined, 0)) / float64(x.weight)))
}

// waitingScore is 0 unless eliminating v would put more weak vertices than strong ones in its subtree, which is then singular.
func (q *quotient) waitingScore(v int32) int32 {
	x := &q.nodes[v]
	if x.surplus >= 0 {
		return 0
	}
	total := x.surplus
	for _, e := range q.list(x)[:x.elements] {
		total += q.nodes[e].surplus
	}
	if total >= 0 {
		return 0
	}
	return int32(min(waitFactor*int64(x.degree)+waitOffset, int64(len(q.nodes))))
}

// appendMembers appends v and the vertices that were merged into it.
func (q *quotient) appendMembers(order []int32, v int32) []int32 {
	order = append(order, v)
	for u := q.member[v]; u != v; u = q.member[u] {
		order = append(order, u)
	}
	return order
}
