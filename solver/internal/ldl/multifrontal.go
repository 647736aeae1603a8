package ldl

import "math"

// A block is the part of L that one front produced.
type block struct {
	index   []int32   // the rows of the front: pivots, then delayed rows, then the boundary
	values  []float64 // the columns below the diagonal, one after another
	pivots  int32
	delayed int32
}

// eliminate factorises the fronts from the leaves up.
func (f *Factors) eliminate(strictness int) error {
	f.memory.factor.reset()
	f.memory.indices.reset()
	f.front.inertia, f.front.doubtful = Inertia{}, false
	clear(f.waiting)
	top := 0 // of the stack
	for k := range f.tree.nodes {
		s := &f.tree.nodes[k]
		delayed, children := int(f.waiting[k].delayed), 0
		for c := s.child; c != none; c = f.tree.nodes[c].sibling {
			b := &f.blocks[c]
			children += int(contributionSize(len(b.index) - int(b.pivots)))
		}
		err := f.open(s, delayed)
		if err != nil {
			return err
		}
		top -= children
		f.assembleMatrix(s, delayed)
		f.assembleChildren(s, delayed, f.memory.stack[top:])
		f.factoriseFront(s, strictness)
		if f.poll.Halted() {
			return ErrHalted
		}
		err = f.storeBlock(&f.blocks[k])
		if err != nil {
			return err
		}
		top, err = f.pushContribution(top)
		if err != nil {
			return err
		}
	}
	if f.poll.Halted() {
		return ErrHalted
	}
	return nil
}

// open makes a front of zeros. Delayed rows come first, so the rows of a child keep their order in it.
func (f *Factors) open(s *supernode, delayed int) error {
	summed := delayed + int(s.width)
	order := summed + int(s.boundary)
	err := f.memory.grow(&f.front.storage, frontSize(order), 0, &f.poll)
	if err != nil {
		return err
	}
	index, err := f.memory.indices.take(order, &f.memory)
	if err != nil {
		return err
	}
	for j := range s.width {
		index[delayed+int(j)] = s.first + j
	}
	copy(index[summed:], s.part(f.tree.rows))
	f.front.reset(index, summed)
	return nil
}

func (f *Factors) assembleMatrix(s *supernode, delayed int) {
	a, w := &f.matrix, &f.front
	entries := w.a[delayed*w.stride+delayed:]
	for j, d := range a.diagonal[s.first : s.first+s.width] {
		entries[j*w.stride+j] = d
		w.magnitude[delayed+j] = math.Abs(d)
	}
	from, to := a.start[s.first], a.start[s.first+s.width]
	col, relative := a.col[from:to], a.relative[from:to]
	for k, v := range a.below[from:to] {
		entries[int(col[k]-s.first)*w.stride+int(relative[k])] = v
	}
}

// assembleChildren adds the contribution blocks, which lie at the start of stack.
func (f *Factors) assembleChildren(s *supernode, delayed int, stack []float64) {
	w := &f.front
	next := 0 // the place of the next delayed row
	for c := s.child; c != none && !f.poll.Halted(); c = f.tree.nodes[c].sibling {
		b := &f.blocks[c]
		relative := f.tree.nodes[c].part(f.tree.relative)
		own := int(b.delayed)
		for j := range own {
			w.index[next+j] = b.index[int(b.pivots)+j]
			w.magnitude[next+j], w.inherited[next+j] = stack[0], stack[1]
			column := w.a[(next+j)*w.stride:]
			copy(column[next+j:next+own], stack[2:])
			stack = stack[2+own-j:]
			scatterAdd(column[delayed:], relative, stack)
			stack = stack[len(relative):]
			f.poll.Add(own + len(relative))
		}
		next += own
		for j, r := range relative {
			place, rows := delayed+int(r), relative[j:]
			w.magnitude[place] += stack[0]
			w.inherited[place] += stack[1]
			scatterAdd(w.a[place*w.stride+delayed:], rows, stack[2:])
			stack = stack[2+len(rows):]
			f.poll.Add(len(rows))
		}
	}
}

func scatterAdd(dst []float64, places []int32, values []float64) {
	values = values[:len(places)]
	for k, i := range places {
		dst[i] += values[k]
	}
}

func (f *Factors) storeBlock(b *block) error {
	w := &f.front
	order := len(w.index)
	values, err := f.memory.factor.take(int(trapezoid(order, w.pivots))-w.pivots, &f.memory)
	if err != nil {
		return err
	}
	*b = block{index: w.index, values: values, pivots: int32(w.pivots), delayed: int32(w.left())}
	for j := range w.pivots {
		values = values[copy(values, w.a[j*w.stride+j+1:j*w.stride+order]):]
		f.poll.Add(order - j)
	}
	return nil
}

// pushContribution stacks what is left of the front, each column after its measures of rounding, and returns the new top.
func (f *Factors) pushContribution(top int) (int, error) {
	w := &f.front
	order := len(w.index)
	err := f.memory.grow(&f.memory.stack, int64(top)+contributionSize(order-w.pivots), top, &f.poll)
	if err != nil {
		return 0, err
	}
	stack := f.memory.stack
	for j := w.pivots; j < order; j++ {
		stack[top], stack[top+1] = w.magnitude[j], w.inherited[j]
		top += 2 + copy(stack[top+2:], w.a[j*w.stride+j:j*w.stride+order])
		f.poll.Add(order - j)
	}
	return top, nil
}
