package ldl

// Delayed rows make the parent's front larger, and without a limit a few thousand of them make it dense.
// So the threshold gives way as they gather.
const (
	// freeDelays may reach any front. Each stricter threshold doubles this and the shares below.
	freeDelays = 32.0
	// Beyond costlyShare of the front's order, the threshold is multiplied by relaxation once.
	costlyShare = 0.125
	relaxation  = 1e-4
	// Zeros on the diagonal of a nonsingular matrix delay no more rows than the front's order.
	// Beyond excessiveShare of it, the threshold is relaxed until it is gone.
	excessiveShare = 1.0
	// leastThreshold is the last before anyPivot. Below it a pivot's update swamps the entries it is added to.
	leastThreshold = 1e-17
	// anyPivot passes every pivot that is more than rounding error.
	anyPivot = tiniest * tiniest
)

// waiting counts the rows that a supernode's children have delayed so far.
type waiting struct {
	delayed int32
	zero    int32 // those of them with only zeros in the fully summed block of their front
}

// factoriseFront eliminates what it can of the assembled front of s, and leaves a bounded number of rows to its parent.
func (f *Factors) factoriseFront(s *supernode, strictness int) {
	w, threshold := &f.front, thresholds[strictness]
	w.factorise(threshold)
	if w.left() == 0 {
		return
	}
	if s.parent == none {
		// At a root the largest entry always makes a pivot, unless all that is left is rounding error.
		w.discard(w.left())
		return
	}

	parent, queue := &f.tree.nodes[s.parent], &f.waiting[s.parent]
	order := parent.width + parent.boundary
	exceeds := func(share float64) bool {
		allowed := (freeDelays + share*float64(order)) * float64(int(1)<<strictness)
		return w.left() > 0 && float64(int(queue.delayed)+w.left()) > allowed
	}
	if exceeds(costlyShare) {
		threshold *= relaxation
		w.factorise(threshold)
	}
	for exceeds(excessiveShare) && threshold > anyPivot {
		threshold *= relaxation
		if threshold < leastThreshold {
			threshold = anyPivot
		}
		w.factorise(threshold)
	}
	if threshold == anyPivot {
		// These rows have entries only in the parent's own columns. More rows than columns prove the matrix singular.
		w.discard(w.left() - int(order+1-queue.zero))
		queue.zero += int32(w.left())
	}
	queue.delayed += int32(w.left())
}
