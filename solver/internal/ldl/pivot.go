package ldl

import "math"

const (
	// goodRatio is the ratio to its column from which a 1×1 pivot is taken without a look for a better one.
	goodRatio = 0.01
	// muchGrowth is the size of terms, in a matrix whose rows sum to 1, from which poor pivots may be what made a row negligible.
	muchGrowth = 1e4
	// roundoff is the share of its terms' magnitudes under which a sum is taken for rounding error. It is 64 ulps:
	// less misses more dependent rows, and more calls ill-conditioned systems singular.
	roundoff = 0x1p-46
	// maxDiagonalShare limits |ac| / b² in a 2×2 pivot [a b; b c], so that its determinant suffers no cancellation.
	// Beyond it, a or c is about as good a pivot by itself.
	maxDiagonalShare = 0.5
	// maxInherited is the norm of a row. A larger estimate tells of poor pivots, which refinement repairs, and not of a singular matrix.
	maxInherited = 1
	// tiniest is the least pivot in the equilibrated matrix. It keeps the products of reciprocals finite.
	tiniest = 1e-150
)

// tryPivot eliminates the next row, alone or with a partner, or the partner alone, whichever gives the
// smallest multipliers. It eliminates nothing if none of them passes the threshold.
func (w *front) tryPivot() {
	k := w.pivots
	first := w.load(0)
	alone := w.ratio(k, first[k], maxAbs(first[k+1:]))
	if alone >= goodRatio && alone >= w.threshold {
		w.eliminateOne()
		return
	}
	if alone == 0 && w.negligibleColumn(first) {
		w.eliminateZero()
		return
	}
	partner := w.findPartner(first)
	if partner == none || alone > 0 && math.Abs(first[partner]) <= math.Abs(first[k]) {
		if alone >= w.threshold {
			w.eliminateOne()
		}
		return
	}

	w.swap(k+1, partner)
	first[k+1], first[partner] = first[partner], first[k+1]
	second := w.load(1)
	restFirst, restSecond := maxAbs(first[k+2:]), maxAbs(second[k+2:])
	other := w.ratio(k+1, second[k+1], max(restSecond, math.Abs(first[k+1])))
	pair := pairRatio(first[k], first[k+1], second[k+1], restFirst, restSecond)
	switch best := max(alone, other, pair); {
	case !(best >= w.threshold):
		// Back in its place, the partner still gets its own turn.
		w.swap(k+1, partner)
	case best == pair:
		w.eliminateTwo()
	case best == alone:
		w.eliminateOne()
	default:
		w.swap(k, k+1)
		first[k] = second[k+1]
		copy(first[k+2:], second[k+2:])
		w.eliminateOne()
	}
}

// terms estimates the size of the numbers whose rounding errors have reached the diagonal of row i.
func (w *front) terms(i int) float64 {
	inherited := w.inherited[i] * w.inherited[i]
	if inherited > maxInherited {
		inherited = maxInherited
	}
	return w.magnitude[i] + inherited
}

// errorSample returns what pivot k hands on to the rows below it. An error e in the diagonal of row j reaches that of
// row i as e·(L⁻¹)ᵢⱼ². A bound through |L| would grow exponentially along a band, so the sum over j is
// sampled instead, by a forward substitution with weights that look random.
func (w *front) errorSample(k int) float64 {
	const golden = 0x9e3779b97f4a7c15
	hash := uint64(w.index[k]+1) * golden
	hash = (hash ^ hash>>32) * golden
	const signAndFraction = 1<<63 | (1<<52 - 1)
	weight := math.Float64frombits(hash&signAndFraction | math.Float64bits(0.5))
	return w.inherited[k] + weight*math.Sqrt(w.magnitude[k])
}

// ratio compares the diagonal of row i with the largest other entry of its column. It is 0 if the diagonal is only rounding error.
func (w *front) ratio(i int, diagonal, largest float64) float64 {
	diagonal = math.Abs(diagonal)
	if diagonal <= roundoff*w.terms(i)+tiniest {
		return 0
	}
	// A row with no diagonal of its own gets the square of any rounding error in it.
	if diagonal <= roundoff*roundoff && w.diagonal[w.index[i]] == 0 {
		return 0
	}
	return diagonal / largest
}

// pairRatio returns the reciprocal of a bound on the multipliers of the pivot [a b; b c], given the largest entries below it.
func pairRatio(a, b, c, belowA, belowC float64) float64 {
	if math.Abs(a/b*(c/b)) > maxDiagonalShare {
		return 0
	}
	p, q, r := invert(a, b, c)
	return 1 / max(math.Abs(p)*belowA+math.Abs(q)*belowC, math.Abs(q)*belowA+math.Abs(r)*belowC)
}

// negligible reports whether an entry in row i of the next column is only rounding error.
// The terms of an entry are no larger than the geometric mean of those of the two diagonals, except after
// 2×2 pivots with zeros on their diagonals. So rows without a diagonal are also judged by their norm, which is about 1.
func (w *front) negligible(i int, value float64) bool {
	k := w.pivots
	value = math.Abs(value)
	return value <= roundoff*math.Sqrt(w.terms(k)*w.terms(i))+tiniest ||
		value <= roundoff && (w.diagonal[w.index[k]] == 0 || w.diagonal[w.index[i]] == 0)
}

func (w *front) negligibleColumn(column []float64) bool {
	for i := w.pivots + 1; i < len(column); i++ {
		if !w.negligible(i, column[i]) {
			return false
		}
	}
	return true
}

// findPartner returns the fully summed row with the largest entry in the next column, or none if all are negligible.
func (w *front) findPartner(column []float64) int {
	partner, largest := none, 0.0
	for i := w.pivots + 1; i < w.summed; i++ {
		if v := math.Abs(column[i]); v > largest && !w.negligible(i, v) {
			partner, largest = i, v
		}
	}
	return partner
}

// maxAbs compares bit patterns, which takes no branch. It is NaN if any entry is.
func maxAbs(x []float64) float64 {
	largest := uint64(0)
	for _, v := range x {
		largest = max(largest, math.Float64bits(v)<<1)
	}
	return math.Float64frombits(largest >> 1)
}
