package ldl

import (
	"math"

	"github.com/trustscope/trustscope/solver/internal/ordering"
)

const (
	// maxSweeps limits equilibration. A sweep halves the exponent of a row that is out of scale.
	maxSweeps = 10
	// balance is how far from 1 the sum of a row may be left. The threshold test needs no better.
	balance = 4.0
)

// maxScale keeps the product of two scale factors finite.
const maxScale = 0x1p500

// equilibrate scales rows and columns alike until the magnitudes in each row sum to about 1 (Knight, Ruiz and Uçar).
// The factors are powers of two, so nothing is rounded.
func (a *matrix) equilibrate(poll *ordering.Poll) {
	scale := a.scale
	for i := range scale {
		scale[i] = 1
	}
	poll.Add(len(scale))
	for sweep := 0; sweep < maxSweeps && !poll.Halted(); sweep++ {
		a.sumRows(poll)
		balanced := true
		for i, sum := range a.sums {
			sum *= scale[i]
			if sum == 0 {
				continue
			}
			balanced = balanced && sum <= balance && sum >= 1/balance
			next := scale[i] / math.Sqrt(sum)
			if next > maxScale || next < 1/maxScale {
				next = min(max(next, 1/maxScale), maxScale)
			}
			scale[i] = next
		}
		if balanced {
			break
		}
	}
	for i, s := range scale {
		s = nearestPowerOfTwo(s)
		scale[i] = s
		a.diagonal[i] *= s * s
	}
	row, col := a.row[:len(a.below)], a.col[:len(a.below)]
	for k := range a.below {
		a.below[k] *= scale[row[k]] * scale[col[k]]
	}
}

// sumRows sets sums to |A|·scale.
func (a *matrix) sumRows(poll *ordering.Poll) {
	sums := a.sums
	scale := a.scale[:len(sums)]
	for j := len(sums) - 1; j >= 0; j-- {
		own := scale[j]
		sum := math.Abs(a.diagonal[j]) * own
		rows, values := a.column(j)
		for k, i := range rows {
			v := math.Abs(values[k])
			sums[i] += v * own
			sum += v * scale[i]
		}
		sums[j] = sum
		poll.Add(len(rows) + 1)
	}
}

func nearestPowerOfTwo(x float64) float64 {
	const fraction = 1<<52 - 1
	return math.Float64frombits(math.Float64bits(x*math.Sqrt2) &^ fraction)
}
