package ordering

import "math"

// A vertex is dense if it has more than denseFactor·√n neighbours. Its list would be scanned
// whenever a neighbour is eliminated, which takes quadratic time, and it belongs at the end anyway.
const denseFactor = 10

// MinimumDegree returns the vertices in an order of elimination, by the approximate minimum degree
// method of Amestoy, Davis and Duff. Dense vertices come last. It returns false if it was halted.
func MinimumDegree(g Graph, poll *Poll) ([]int32, bool) {
	q, dense := newQuotient(g, poll)
	order := make([]int32, 0, g.Order())
	for q.remaining > 0 && !poll.Halted() {
		pivot := q.queue.pop()
		q.eliminate(pivot)
		order = q.appendMembers(order, pivot)
	}
	return append(order, dense...), !poll.Halted()
}

func newQuotient(g Graph, poll *Poll) (q *quotient, dense []int32) {
	n := g.Order()
	q = &quotient{
		nodes:  make([]node, n),
		lists:  make([]int32, 0, 2*len(g.Adjacent)+n),
		member: make([]int32, n),
		bucket: filled(n, none),
		queue:  newQueue(n),
		poll:   poll,
		stamp:  1,
	}
	limit := int(denseFactor * math.Sqrt(float64(n)))
	for v := range int32(n) {
		q.member[v] = v
		if len(g.Neighbours(v)) > limit {
			dense = append(dense, v)
			continue
		}
		q.nodes[v].weight = 1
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
	return q, dense
}

// appendMembers appends v and the vertices that were merged into it.
func (q *quotient) appendMembers(order []int32, v int32) []int32 {
	order = append(order, v)
	for u := q.member[v]; u != v; u = q.member[u] {
		order = append(order, u)
	}
	return order
}

// A queue holds vertices in a doubly linked list for each score. Among equals the last in is the first out.
type queue struct {
	head   []int32
	links  []link
	lowest int32
}

type link struct{ next, previous, score int32 }

func newQueue(n int) queue { return queue{head: filled(n+1, none), links: make([]link, n)} }

func (q *queue) push(v, score int32) {
	next := q.head[score]
	q.links[v] = link{next, none, score}
	if next != none {
		q.links[next].previous = v
	}
	q.head[score] = v
	q.lowest = min(q.lowest, score)
}

func (q *queue) remove(v int32) {
	l := q.links[v]
	if l.next != none {
		q.links[l.next].previous = l.previous
	}
	if l.previous != none {
		q.links[l.previous].next = l.next
	} else {
		q.head[l.score] = l.next
	}
}

// pop removes a vertex of the lowest score. The queue must not be empty.
func (q *queue) pop() int32 {
	for q.head[q.lowest] == none {
		q.lowest++
	}
	v := q.head[q.lowest]
	q.remove(v)
	return v
}
