package ldl

import (
	"fmt"
	"math"
	"slices"

	"github.com/trustscope/trustscope/solver/internal/ordering"
)

// A matrix is the permuted matrix. Its entries below the diagonal are sorted by column, each once.
type matrix struct {
	start    []int32 // of each column
	row, col []int32
	relative []int32 // the row's place in the front of the column
	slot     []int32 // the place in values of each triplet

	values          []float64 // diagonal, then below
	diagonal, below []float64
	scale           []float64 // the powers of two that rows and columns have been multiplied by
	sums            []float64
}

func newMatrix(order, rows, cols []int32, poll *ordering.Poll) matrix {
	n := len(order)
	place := inverted(order)
	a := matrix{start: make([]int32, n+1), slot: make([]int32, len(rows))}
	end := make([]int32, n+1)
	for k := range rows {
		end[min(place[rows[k]], place[cols[k]])+1]++
		poll.Add(1)
	}
	for j := range n {
		end[j+1] += end[j]
	}
	byColumn := make([]int32, len(rows))
	for k := 0; k < len(rows) && !poll.Halted(); k++ {
		j := min(place[rows[k]], place[cols[k]])
		byColumn[end[j]] = int32(k)
		end[j]++
		poll.Add(1)
	}

	a.row, a.col = make([]int32, 0, len(rows)), make([]int32, 0, len(rows))
	latest := filled(n, none) // the last entry made in each row
	from := int32(0)
	for j := int32(0); int(j) < n && !poll.Halted(); j++ {
		for _, k := range byColumn[from:end[j]] {
			i := max(place[rows[k]], place[cols[k]])
			if i == j {
				a.slot[k] = j
				continue
			}
			if latest[i] < a.start[j] {
				latest[i] = int32(len(a.row))
				a.row, a.col = append(a.row, i), append(a.col, j)
			}
			a.slot[k] = int32(n) + latest[i]
		}
		poll.Add(int(end[j]-from) + 1)
		from, a.start[j+1] = end[j], int32(len(a.row))
	}
	a.values = make([]float64, n+len(a.row))
	a.diagonal, a.below = a.values[:n], a.values[n:]
	a.scale, a.sums = make([]float64, n), make([]float64, n)
	return a
}

// load sums the triplets.
func (a *matrix) load(values []float64, poll *ordering.Poll) error {
	if len(values) != len(a.slot) {
		return fmt.Errorf("the pattern has %d entries, but there are %d values", len(a.slot), len(values))
	}
	for part := range slices.Chunk(a.values, chunk) {
		clear(part)
		poll.Add(len(part))
	}
	for from := 0; from < len(values) && !poll.Halted(); from += chunk {
		for k := from; k < min(from+chunk, len(values)); k++ {
			sum := a.values[a.slot[k]] + values[k]
			if !(math.Abs(sum) <= math.MaxFloat64) {
				return fmt.Errorf("value %d makes an entry of the matrix %v", k, sum)
			}
			a.values[a.slot[k]] = sum
		}
		poll.Add(min(chunk, len(values)))
	}
	return nil
}

// chunk is the number of entries that a tight loop handles between two polls.
const chunk = 1 << 14

// column returns the rows and values below the diagonal in column j.
func (a *matrix) column(j int) ([]int32, []float64) {
	from, to := a.start[j], a.start[j+1]
	return a.row[from:to], a.below[from:to]
}

// residual sets r to b − A·x, and size to |b| + |A|·|x|.
func (a *matrix) residual(r, size, x, b []float64) {
	size, x, b = size[:len(r)], x[:len(r)], b[:len(r)]
	// From the last column on, each row has been begun before another column adds to it.
	for j := len(r) - 1; j >= 0; j-- {
		term := a.diagonal[j] * x[j]
		sum, total := b[j]-term, math.Abs(b[j])+math.Abs(term)
		rows, values := a.column(j)
		for k, i := range rows {
			lower, upper := values[k]*x[j], values[k]*x[i]
			r[i] -= lower
			size[i] += math.Abs(lower)
			sum -= upper
			total += math.Abs(upper)
		}
		r[j], size[j] = sum, total
	}
}
