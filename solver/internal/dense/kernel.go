// Package dense holds the matrix products that a sparse factorisation spends its time in.
//
// Matrices are stored by columns. The kernels work on whole tiles, so they read and overwrite up to
// TileRows−1 rows and TileCols−1 columns past the end of a block. What they find there has no effect
// on the block itself.
package dense

// The size of a tile. Its eight vectors of sums keep two fused multiply-add units busy.
const (
	TileRows = 8
	TileCols = 4
)

// shortVector is the length under which a call to assembly costs more than it saves.
const shortVector = 8

// Stride returns a distance between columns that leaves room for whole tiles below the given rows.
// It is an odd number of cache lines, so that the entries of a row fall in different cache sets.
func Stride(rows int) int { return (tiles(rows+TileRows-1) | 1) * TileRows }

func tiles(rows int) int { return (rows + TileRows - 1) / TileRows }

// Column sets dst[:rows] to c − A·w, where A has depth columns and w is a row of a matrix. Both have the given stride.
func Column(dst, c, a, w []float64, rows, depth, stride int) {
	if depth == 0 {
		copy(dst[:rows], c)
		return
	}
	if !vectorised {
		columnPortable(dst[:rows], c, a, w, depth, stride)
		return
	}
	padded, last := tiles(rows)*TileRows, (depth-1)*stride
	_, _, _, _ = dst[padded-1], c[padded-1], a[last+padded-1], w[last]
	columnVector(&dst[0], &c[0], &a[0], &w[0], padded, depth, stride)
}

func columnPortable(dst, c, a, w []float64, depth, stride int) {
	copy(dst, c)
	for k := range depth {
		subtractPortable(dst, a[k*stride:], w[k*stride])
	}
}

// A strip is a block of columns, seen as a sequence of tiles from top to bottom.
type strip struct {
	data          []float64
	stride, ahead int // the distances from a column to the next, and from a tile to the next
}

// product subtracts A·Bᵀ from count tiles of C, one below another. A and B have depth columns, and B has the stride of C.
func product(c []float64, a strip, b []float64, count, depth, stride int) {
	if !vectorised {
		productPortable(c, a, b, count, depth, stride)
		return
	}
	_ = c[(TileCols-1)*stride+count*TileRows-1]
	_ = a.data[(count-1)*a.ahead+(depth-1)*a.stride+TileRows-1]
	_ = b[(depth-1)*stride+TileCols-1]
	productVector(&c[0], &a.data[0], &b[0], count, depth, stride, a.stride, a.ahead)
}

// productPortable takes two rows at a time, so that the sums stay in registers.
func productPortable(c []float64, a strip, b []float64, count, depth, stride int) {
	for i := 0; i < count*TileRows; i += 2 {
		var s00, s01, s02, s03, s10, s11, s12, s13 float64
		from := i/TileRows*a.ahead + i%TileRows
		for k := range depth {
			x := (*[2]float64)(a.data[from+k*a.stride:])
			y := (*[TileCols]float64)(b[k*stride:])
			s00, s10 = s00+x[0]*y[0], s10+x[1]*y[0]
			s01, s11 = s01+x[0]*y[1], s11+x[1]*y[1]
			s02, s12 = s02+x[0]*y[2], s12+x[1]*y[2]
			s03, s13 = s03+x[0]*y[3], s13+x[1]*y[3]
		}
		for j, s := range [TileCols][2]float64{{s00, s10}, {s01, s11}, {s02, s12}, {s03, s13}} {
			c[j*stride+i] -= s[0]
			c[j*stride+i+1] -= s[1]
		}
	}
}

// Subtract takes weight times x from y. It touches nothing past the length of y.
func Subtract(y, x []float64, weight float64) {
	if !vectorised || len(y) < shortVector {
		subtractPortable(y, x, weight)
		return
	}
	_ = x[len(y)-1]
	subtractVector(&y[0], &x[0], len(y), weight)
}

func subtractPortable(y, x []float64, weight float64) {
	x = x[:len(y)]
	for i := range y {
		y[i] -= weight * x[i]
	}
}

// Dot returns the inner product of y with the start of x.
func Dot(y, x []float64) float64 {
	if !vectorised || len(y) < shortVector {
		return dotPortable(y, x)
	}
	_ = x[len(y)-1]
	return dotVector(&y[0], &x[0], len(y))
}

func dotPortable(y, x []float64) float64 {
	x = x[:len(y)]
	sum := 0.0
	for i := range y {
		sum += y[i] * x[i]
	}
	return sum
}
