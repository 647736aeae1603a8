package ordering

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
