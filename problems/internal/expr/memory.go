package expr

import (
	"unsafe"

	"github.com/trustscope/trustscope/solver"
)

// A memory hands out an evaluator's tables from a few blocks.
//
// In a new process a small solve spends most of its time on the first touch of each page, and
// slices of mixed sizes from make land on a page each. So tables lie side by side, and a problem's
// first evaluator reuses the blocks that held its graph, as it would with an explicit free.
type memory struct{ free [4][]uint64 }

// plain types hold no pointers, so one may take another's place without misleading the collector.
type plain interface {
	uint8 | int32 | float64 | solver.Entry | update | row | node | Term | term | placement | form
}

const (
	wordSize   = 8
	blockWords = 512 // a page
)

// release gives up a slice that nothing will use again. Of more than four, the smallest is dropped.
func release[T plain](m *memory, s []T) {
	start := unsafe.Pointer(unsafe.SliceData(s))
	if words := cap(s) * int(unsafe.Sizeof(s[0])) / wordSize; words > 0 && uintptr(start)%wordSize == 0 {
		*m.smallest() = unsafe.Slice((*uint64)(start), words)
	}
}

func (m *memory) smallest() *[]uint64 {
	least := &m.free[0]
	for i := range m.free {
		if len(m.free[i]) < len(*least) {
			least = &m.free[i]
		}
	}
	return least
}

// take returns n zeros.
func take[T plain](m *memory, n int) []T {
	if n == 0 {
		return nil
	}
	words := m.words((n*int(unsafe.Sizeof(*new(T))) + wordSize - 1) / wordSize)
	return unsafe.Slice((*T)(unsafe.Pointer(&words[0])), n)
}

// words cuts from the smallest block that will do.
func (m *memory) words(n int) []uint64 {
	var best *[]uint64
	for i := range m.free {
		if len(m.free[i]) >= n && (best == nil || len(m.free[i]) < len(*best)) {
			best = &m.free[i]
		}
	}
	if best == nil {
		if n >= blockWords {
			return make([]uint64, n)
		}
		best = m.smallest()
		*best = make([]uint64, blockWords)
	}
	part := (*best)[:n]
	*best = (*best)[n:]
	clear(part)
	return part
}

// reserve makes room to append extra elements.
func reserve[T plain](m *memory, s []T, extra int) []T {
	if len(s)+extra <= cap(s) {
		return s
	}
	return append(take[T](m, 2*len(s)+extra)[:0], s...)
}
