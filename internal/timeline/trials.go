package timeline

import (
	"slices"

	"github.com/trustscope/trustscope/solver"
)

const pageSize = 64 // trials

// Trials is the record of a branch, indexed by trial number: 0 is the starting point.
//
// A long or large run is thinned. Every trial keeps its verdict, checks, flips and scalars, but most of the older ones
// lose their vectors.
type Trials struct {
	pages    []*page
	n        int
	series   [quantities]series
	rejected []int32 // their numbers, rising
	weight   int     // bytes of vectors
}

// A page is filled in place, beyond the length that any snapshot knows. Every other change makes a new page.
type page [pageSize]solver.Trial

// Len is the number of records, the starting point included. It is 0 while a run is being set up.
func (t *Trials) Len() int { return t.n }

// At returns trial i, for i below Len.
func (t *Trials) At(i int) solver.Trial { return *t.at(i) }

func (t *Trials) at(i int) *solver.Trial { return &t.pages[i/pageSize][i%pageSize] }

// Thinned reports whether trial i has lost its points' vectors and its multipliers. Its filter entries may have gone too.
func (t *Trials) Thinned(i int) bool { return t.at(i).At.X == nil }

// Value returns a quantity at trial i, for i below Len.
func (t *Trials) Value(q Quantity, i int) float64 { return t.series[q].values[i] }

// Span sums a quantity up over the trials from ≤ i < to, in time that hardly depends on their number.
func (t *Trials) Span(q Quantity, from, to int) Span {
	return t.series[q].span(max(from, 0), min(to, t.n))
}

// Rejections counts the rejected trials with from ≤ i < to.
func (t *Trials) Rejections(from, to int) int {
	return max(t.rejectedBefore(to)-t.rejectedBefore(from), 0)
}

// NextRejection finds the first rejected trial after trial i.
func (t *Trials) NextRejection(i int) (int, bool) {
	if k := t.rejectedBefore(i + 1); k < len(t.rejected) {
		return int(t.rejected[k]), true
	}
	return 0, false
}

// PreviousRejection finds the last rejected trial before trial i.
func (t *Trials) PreviousRejection(i int) (int, bool) {
	if k := t.rejectedBefore(i); k > 0 {
		return int(t.rejected[k-1]), true
	}
	return 0, false
}

func (t *Trials) rejectedBefore(i int) int {
	k, _ := slices.BinarySearch(t.rejected, int32(min(max(i, 0), t.n)))
	return k
}

// Add appends a trial as the solver gave it.
func (t *Trials) Add(trial solver.Trial) { t.add(trial, len(trial.Filter)) }

// add appends a trial. The filter's size comes apart, as a thinned trial has no entries to count.
func (t *Trials) add(trial solver.Trial, filterSize int) {
	if t.n%pageSize == 0 {
		t.pages = append(t.pages, new(page))
	}
	*t.at(t.n) = trial
	for q, x := range measure(&trial, filterSize) {
		t.series[q].add(x)
	}
	if !trial.Accepted {
		t.rejected = append(t.rejected, int32(t.n))
	}
	t.weight += t.weigh(t.n, t.n > 0 && t.Thinned(t.n-1))
	t.n++
	if t.weight > vectorBudget {
		t.thin()
	}
}

// prefix returns the first n records, to be continued apart from t.
func (t *Trials) prefix(n int) Trials {
	p := Trials{n: n, pages: slices.Clone(t.pages[:n/pageSize]), rejected: slices.Clip(t.rejected[:t.rejectedBefore(n)])}
	if rest := n % pageSize; rest > 0 {
		last := new(page)
		copy(last[:], t.pages[n/pageSize][:rest])
		p.pages = append(p.pages, last)
	}
	for q := range p.series {
		p.series[q] = t.series[q].prefix(n)
	}
	p.weight = p.weighAll()
	return p
}
