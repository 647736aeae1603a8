package nlp

import (
	"fmt"

	"github.com/trustscope/trustscope/solver/internal/arena"
	"github.com/trustscope/trustscope/solver/internal/record"
	"github.com/trustscope/trustscope/solver/internal/sparse"
)

// A gather arranges values in an evaluator's order into a matrix of the rows and columns that are kept.
type gather struct {
	matrix sparse.Matrix // the pattern
	source []int32       // the evaluator's index of each entry
}

// build takes the new index of each row and column, or −1. With mirror, it stores both triangles.
func (g *gather) build(entries []record.Entry, row, column []int32, mirror bool, store *arena.Arena) error {
	rows := kept(row)
	start := store.Ints(rows + 2)
	for _, e := range entries {
		if e.Row < 0 || e.Row >= len(row) || e.Col < 0 || e.Col >= len(column) {
			return fmt.Errorf("the derivative entry (%d, %d) is outside the %d by %d matrix", e.Row, e.Col, len(row), len(column))
		}
		if i, j := row[e.Row], column[e.Col]; i >= 0 && j >= 0 {
			start[i+2]++
			if mirror && i != j {
				start[j+2]++
			}
		}
	}
	for i := 2; i < len(start); i++ {
		start[i] += start[i-1]
	}
	size := int(start[rows+1])
	col, source := store.Ints(size), store.Ints(size)
	put := func(i, j int32, k int) {
		col[start[i+1]], source[start[i+1]] = j, int32(k)
		start[i+1]++
	}
	for k, e := range entries {
		if i, j := row[e.Row], column[e.Col]; i >= 0 && j >= 0 {
			put(i, j, k)
			if mirror && i != j {
				put(j, i, k)
			}
		}
	}
	g.matrix, g.source = sparse.Matrix{Rows: rows, Cols: kept(column), Start: start[:rows+1], Col: col}, source
	return nil
}

func (g *gather) fill(dst, values []float64) {
	for k, from := range g.source {
		dst[k] = values[from]
	}
}

func kept(index []int32) (n int) {
	for _, i := range index {
		if i >= 0 {
			n++
		}
	}
	return n
}
