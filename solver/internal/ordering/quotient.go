package ordering

// A quotient graph represents a partly eliminated matrix in no more space than the original.
// An eliminated vertex becomes an element, which stands for the clique of the variables in its list.
// Variables with the same neighbours are merged into one of greater weight.
type quotient struct {
	nodes     []node
	lists     []int32
	member    []int32 // rings of merged vertices
	bucket    []int32 // heads of the hash chains, which are empty between eliminations
	dense     []int32 // the vertices that are set aside
	queue     queue
	byFill    bool
	remaining int32 // the weight of all variables
	stamp     int64 // above every mark of an earlier pass
	poll      *Poll
}

// A node is a variable, an element, or neither once it has been merged or absorbed.
type node struct {
	start    int
	mark     int64
	length   int32 // of its list; 0 for an absorbed element
	elements int32 // how many of a variable's list are elements, which come first
	weight   int32 // of a variable, negated while it is in the new element; otherwise 0
	degree   int32 // a bound on the weight of a variable's neighbours, or the weight of an element's list
	surplus  int32 // strong vertices less weak ones, among those merged into it or eliminated under it
	hash     int32
	chain    int32 // the next variable with the same hash
}

func (q *quotient) list(x *node) []int32 { return q.lists[x.start : x.start+int(x.length)] }

// eliminate turns the variable pivot into an element, and updates its neighbours.
func (q *quotient) eliminate(pivot int32) {
	clique := q.formElement(pivot)
	q.measureElements(clique)
	for _, v := range clique {
		q.updateVariable(v, pivot)
	}
	q.stamp += int64(len(q.nodes)) + 1
	for _, v := range clique {
		q.mergeChain(v)
	}
	q.requeue(pivot, clique)
}

// formElement gathers the variables adjacent to the pivot, and absorbs its elements.
func (q *quotient) formElement(pivot int32) []int32 {
	if cap(q.lists)-len(q.lists) < int(q.remaining) {
		q.compact()
	}
	p := &q.nodes[pivot]
	q.remaining -= p.weight
	p.weight = 0
	start := len(q.lists)
	list := q.list(p)
	for _, e := range list[:p.elements] {
		q.gather(q.list(&q.nodes[e]))
		q.absorb(p, &q.nodes[e])
	}
	q.gather(list[p.elements:])
	p.start, p.length = start, int32(len(q.lists)-start)
	return q.list(p)
}

func (q *quotient) absorb(into, element *node) {
	into.surplus += element.surplus
	element.length, element.surplus = 0, 0
}

func (q *quotient) gather(variables []int32) {
	for _, v := range variables {
		if x := &q.nodes[v]; x.weight > 0 {
			x.weight = -x.weight
			q.lists = append(q.lists, v)
			q.queue.remove(v)
		}
	}
	q.poll.Add(len(variables) + 1)
}

// compact drops the space of lists that have shrunk or gone.
func (q *quotient) compact() {
	lists := make([]int32, 0, cap(q.lists)+int(q.remaining))
	for v := range q.nodes {
		x := &q.nodes[v]
		list := q.list(x)
		x.start = len(lists)
		lists = append(lists, list...)
		q.poll.Add(1)
	}
	q.lists = lists
}

// measureElements sets the mark of each element that meets the clique to stamp plus its weight outside the clique.
func (q *quotient) measureElements(clique []int32) {
	nodes, stamp := q.nodes, q.stamp
	for _, v := range clique {
		x := &nodes[v]
		for _, e := range q.list(x)[:x.elements] {
			element := &nodes[e]
			if element.mark < stamp {
				element.mark = stamp + int64(element.degree)
			}
			element.mark += int64(x.weight)
		}
		q.poll.Add(int(x.length))
	}
}

// updateVariable removes from the list of v what the new element covers, and bounds its degree outside that element.
func (q *quotient) updateVariable(v, pivot int32) {
	nodes := q.nodes
	x := &nodes[v]
	list := q.list(x)
	q.poll.Add(len(list))
	kept, outside, hash := 0, int64(0), uint32(0)
	for _, e := range list[:x.elements] {
		element := &nodes[e]
		beyond := element.mark - q.stamp
		if element.length == 0 || beyond == 0 {
			q.absorb(&nodes[pivot], element)
			continue
		}
		outside += beyond
		hash += uint32(e)
		list[kept] = e
		kept++
	}
	elements := kept
	for _, u := range list[x.elements:] {
		if weight := nodes[u].weight; weight > 0 {
			outside += int64(weight)
			hash += uint32(u)
			list[kept] = u
			kept++
		}
	}
	if kept == 0 {
		// Eliminating v with the pivot makes no fill.
		q.remaining += x.weight
		q.merge(pivot, v)
		return
	}
	// There is room: the list has lost the pivot or one of its elements.
	list[kept] = list[elements]
	list[elements] = list[0]
	list[0] = pivot
	x.length, x.elements = int32(kept+1), int32(elements+1)
	x.degree = int32(min(int64(x.degree), outside))
	x.hash = int32(hash % uint32(len(nodes)))
	x.chain, q.bucket[x.hash] = q.bucket[x.hash], v
}

// merge makes v follow into in the order.
func (q *quotient) merge(into, v int32) {
	q.member[into], q.member[v] = q.member[v], q.member[into]
	q.nodes[v].weight = 0
	q.absorb(&q.nodes[into], &q.nodes[v])
}

// mergeChain merges the variables with equal lists among those that share the hash of v, and empties their bucket.
func (q *quotient) mergeChain(v int32) {
	nodes := q.nodes
	if nodes[v].weight == 0 {
		return
	}
	first := q.bucket[nodes[v].hash]
	q.bucket[nodes[v].hash] = none
	for i := first; i != none && nodes[i].chain != none; i = nodes[i].chain {
		x := &nodes[i]
		if x.weight == 0 {
			continue
		}
		for _, u := range q.list(x) {
			nodes[u].mark = q.stamp
		}
		for j := x.chain; j != none; j = nodes[j].chain {
			y := &nodes[j]
			q.poll.Add(int(y.length) + 1)
			if y.length == x.length && q.allMarked(q.list(y)) {
				x.weight += y.weight
				q.merge(i, j)
			}
		}
		q.stamp++
	}
}

func (q *quotient) allMarked(list []int32) bool {
	for _, u := range list {
		if q.nodes[u].mark != q.stamp {
			return false
		}
	}
	return true
}

// requeue drops the merged variables from the new element, and queues the rest by their new degrees.
func (q *quotient) requeue(pivot int32, clique []int32) {
	kept, total := 0, int32(0)
	for _, v := range clique {
		if x := &q.nodes[v]; x.weight != 0 {
			x.weight = -x.weight
			total += x.weight
			clique[kept] = v
			kept++
		}
	}
	for _, v := range clique[:kept] {
		x := &q.nodes[v]
		x.degree = min(x.degree+total, q.remaining) - x.weight
		q.queue.push(v, q.score(x, total))
	}
	p := &q.nodes[pivot]
	p.length, p.degree = int32(kept), total
	q.lists = q.lists[:p.start+kept]
}
