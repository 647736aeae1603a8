package ldl

import (
	"math"

	"github.com/trustscope/trustscope/solver/internal/dense"
	"github.com/trustscope/trustscope/solver/internal/ordering"
)

// The bytes that the matrix, the tree and the vectors take, apart from the factors and the fronts.
const (
	bytesPerRow       = 120
	bytesPerTriplet   = 24
	bytesPerSupernode = 104
)

// addressable is the limit when the caller sets none. Go panics at an allocation that is much larger.
const addressable = min(math.MaxInt, 1<<46)

// memory holds the storage whose size depends on the pivots, and accounts for all of it.
type memory struct {
	used, limit int64 // in bytes

	// The sizes if no pivot is delayed.
	entries, indexCount, stackPeak int64
	largestFront                   int

	factor  pool[float64]
	indices pool[int32]
	stack   []float64 // contribution blocks that await their parents
}

// plan works out the sizes, and allocates nothing.
func plan(t *tree, n, triplets int, limit int64) memory {
	m := memory{limit: addressable}
	if limit > 0 {
		m.limit = min(limit, addressable)
	}
	// In floating point, the sum for an absurd matrix cannot wrap round.
	stack, peak := 0.0, 0.0
	for _, s := range t.nodes {
		order := int(s.width + s.boundary)
		m.entries += trapezoid(order, int(s.width))
		m.indexCount += int64(order)
		m.largestFront = max(m.largestFront, order)
		for c := s.child; c != none; c = t.nodes[c].sibling {
			stack -= float64(contributionSize(int(t.nodes[c].boundary)))
		}
		stack += float64(contributionSize(int(s.boundary)))
		peak = max(peak, stack)
	}
	m.stackPeak = int64(peak)
	bytes := 8*(float64(m.entries)+peak+float64(frontSize(m.largestFront))) + 12*float64(m.indexCount) +
		bytesPerRow*float64(n) + bytesPerTriplet*float64(triplets) + bytesPerSupernode*float64(len(t.nodes))
	m.used = int64(min(bytes, 1<<62))
	return m
}

// contributionSize counts the lower triangle of a contribution block and the two measures of rounding for each row.
func contributionSize(order int) int64 { return trapezoid(order, order) + 2*int64(order) }

// frontSize counts the columns of a front, of its panel and of its measures of rounding.
func frontSize(order int) int64 {
	return int64(dense.Stride(order)) * int64(order+dense.TileCols+panelWidth(order)+2)
}

func panelWidth(order int) int { return min(order, dense.MaxDepth) }

// check says whether so many more bytes are within the limit.
func (m *memory) check(bytes int64) error {
	if m.used+bytes > m.limit {
		return &SizeError{Need: m.used + bytes, Limit: m.limit}
	}
	return nil
}

// extend accounts for at least need more items of the given size, and for up to spare others as far as the limit is not near.
func (m *memory) extend(need, spare, size int64) (int64, error) {
	err := m.check(need * size)
	if err != nil {
		return 0, err
	}
	// Most of what is left stays free for the other kinds of storage.
	const kinds = 4
	items := need + min(spare, ((m.limit-m.used)/size-need)/kinds)
	m.used += items * size
	return items, nil
}

// grow makes a buffer hold at least need numbers, and keeps the first ones.
func (m *memory) grow(buffer *[]float64, need int64, keep int, poll *ordering.Poll) error {
	have := int64(len(*buffer))
	if need <= have {
		return nil
	}
	more, err := m.extend(need-have, need/2, 8)
	if err != nil {
		return err
	}
	larger := make([]float64, have+more)
	for from := 0; from < keep; from += chunk {
		poll.Add(copy(larger[from:], (*buffer)[from:min(from+chunk, keep)]))
	}
	*buffer = larger
	return nil
}

// A pool hands out slices from chunks that never move, so that growing copies nothing.
type pool[T int32 | float64] struct {
	chunks   [][]T
	next     int // the first chunk not yet begun
	free     []T
	itemSize int64
}

func newPool[T int32 | float64](items, itemSize int64) pool[T] {
	return pool[T]{chunks: [][]T{make([]T, items)}, itemSize: itemSize}
}

func (p *pool[T]) reset() { p.next, p.free = 0, nil }

func (p *pool[T]) take(n int, m *memory) ([]T, error) {
	for len(p.free) < n {
		if p.next == len(p.chunks) {
			items, err := m.extend(int64(n), int64(len(p.chunks[0])/4), p.itemSize)
			if err != nil {
				return nil, err
			}
			p.chunks = append(p.chunks, make([]T, items))
		}
		p.free = p.chunks[p.next]
		p.next++
	}
	taken := p.free[:n]
	p.free = p.free[n:]
	return taken, nil
}

// allocate makes the storage that was planned.
func (f *Factors) allocate() {
	m, n := &f.memory, len(f.order)
	m.factor, m.indices = newPool[float64](m.entries, 8), newPool[int32](m.indexCount, 4)
	m.stack = make([]float64, m.stackPeak)
	f.blocks = make([]block, len(f.tree.nodes))
	f.waiting = make([]waiting, len(f.tree.nodes))
	f.inverse = make([]inverseRow, n)
	f.vectors = newVectors(n)
	f.front.storage = make([]float64, frontSize(m.largestFront))
	f.front.inverse, f.front.diagonal, f.front.poll = f.inverse, f.matrix.diagonal, &f.poll
}
