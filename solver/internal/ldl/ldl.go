// Package ldl factorises sparse symmetric indefinite matrices as LDLᵀ, and reports their inertia.
//
// It is a multifrontal method (Duff and Reid) with 1×1 and 2×2 threshold pivots. One analysis of the
// pattern serves any number of factorisations, and each depends only on its values and the threshold.
package ldl

import (
	"errors"
	"fmt"

	"github.com/trustscope/trustscope/solver/internal/ordering"
)

// maxCount limits the order and the number of triplets, so that twice either fits in an int32.
const maxCount = 1<<30 - 1

// thresholds are the least ratios of a pivot to the rest of its column, from the default to the strictest.
// The first delays few pivots and leaves the accuracy to refinement.
var thresholds = [...]float64{1e-8, 1e-6, 1e-4, 1e-2, 1e-1}

// confirming is the index of the threshold at which a factorisation is repeated if growth may have caused a zero pivot.
const confirming = 2

// Options may all be left out.
type Options struct {
	// WeakDiagonal is a hint: true where the diagonal is zero or tiny, as in the row of an equality.
	WeakDiagonal []bool
	// MaxBytes makes a factorisation that would need more be refused before it is allocated. 0 is no limit.
	MaxBytes int64
	// Halted is polled every few milliseconds by Analyse and Factorise, on the caller's goroutine.
	Halted func() bool
}

// Inertia counts the eigenvalues of each sign. Zero counts the pivots that are no larger than their rounding errors.
type Inertia struct{ Positive, Negative, Zero int }

// ErrHalted says that Options.Halted returned true.
var ErrHalted = errors.New("the factorisation was halted")

// A SizeError refuses a factorisation that needs more bytes than Options.MaxBytes.
type SizeError struct{ Need, Limit int64 }

func (e *SizeError) Error() string {
	return fmt.Sprintf("the factorisation needs %d bytes, and the limit is %d", e.Need, e.Limit)
}

// Factors holds the analysis of a pattern and its latest factorisation. It is for one goroutine at a time.
type Factors struct {
	options    Options
	poll       ordering.Poll
	order      []int32 // the caller's index of each row; all else is in the order of elimination
	matrix     matrix
	tree       tree
	strictness int // an index into thresholds

	memory     memory
	front      front
	blocks     []block   // of L, one for each supernode
	waiting    []waiting // for each supernode
	inverse    []inverseRow
	factorised bool

	vectors vectors
}

// Analyse orders and analyses a matrix of order n with entries at (rows[k], cols[k]). An entry and
// its mirror image are the same entry, duplicates are summed, and diagonal entries may be absent.
// It does not keep the slices.
func Analyse(n int, rows, cols []int32, options Options) (*Factors, error) {
	err := checkPattern(n, rows, cols, options.WeakDiagonal)
	if err != nil {
		return nil, err
	}
	f := &Factors{options: options, poll: ordering.Poll{Ask: options.Halted}}
	graph, ok := ordering.NewGraph(n, rows, cols, &f.poll)
	if !ok {
		return nil, ErrHalted
	}
	columns, ok := chooseOrder(graph, options.WeakDiagonal, &f.poll)
	if !ok {
		return nil, ErrHalted
	}
	f.tree, f.order = amalgamate(columns, &f.poll)
	f.memory = plan(&f.tree, n, len(rows), options.MaxBytes)
	err = f.memory.check(0)
	if err != nil {
		return nil, err
	}
	f.matrix = newMatrix(f.order, rows, cols, &f.poll)
	f.tree.findRows(&f.matrix, &f.poll)
	if f.poll.Halted() {
		return nil, ErrHalted
	}
	return f, nil
}

func checkPattern(n int, rows, cols []int32, weak []bool) error {
	switch {
	case n < 0 || n > maxCount || len(rows) > maxCount:
		return fmt.Errorf("cannot factorise a matrix of order %d with %d entries", n, len(rows))
	case len(rows) != len(cols):
		return fmt.Errorf("the pattern has %d row indices and %d column indices", len(rows), len(cols))
	case len(weak) != 0 && len(weak) != n:
		return fmt.Errorf("the matrix has order %d, but %d hints for its diagonal", n, len(weak))
	}
	for k, i := range rows {
		if j := cols[k]; min(i, j) < 0 || int(max(i, j)) >= n {
			return fmt.Errorf("entry %d is at (%d, %d), outside a matrix of order %d", k, i, j, n)
		}
	}
	return nil
}

// Factorise factorises the matrix with the given values, in the order of the triplets, and does not keep them.
// A singular matrix is no error. It allocates only the first time, and when more pivots are delayed than before.
// After an error there are no factors, but it may be called again.
func (f *Factors) Factorise(values []float64) (Inertia, error) {
	f.factorised = false
	f.poll = ordering.Poll{Ask: f.options.Halted}
	err := f.matrix.load(values, &f.poll)
	if err != nil {
		return Inertia{}, err
	}
	if f.blocks == nil {
		f.allocate()
	}
	f.matrix.equilibrate(&f.poll)
	err = f.eliminate(f.strictness)
	if err == nil && f.front.doubtful && f.strictness < confirming {
		err = f.eliminate(confirming)
	}
	if err != nil {
		return Inertia{}, err
	}
	f.factorised = true
	return f.front.inertia, nil
}

// RaiseThreshold makes pivoting stricter from the next Factorise on. It returns false at the strictest.
func (f *Factors) RaiseThreshold() bool {
	if f.strictness == len(thresholds)-1 {
		return false
	}
	f.strictness++
	return true
}

// Entries returns the number of entries of L with its diagonal, as analysed. Delayed pivots add to them.
func (f *Factors) Entries() int { return int(f.memory.entries) }
