package dense

import (
	"runtime"
	"sync"
	"sync/atomic"
)

const (
	// MaxDepth is the most columns that an update may have. More would speed up the update a little, and slow down Column.
	MaxDepth = 48
	// bandRows is the height of the bands that a large update is cut into. A packed band stays near the first-level cache.
	bandRows = 12 * TileRows
	// sharedWork is the number of multiplications, about 0.1 ms of them, from which a second goroutine repays its start.
	sharedWork = 2 << 20
)

// An Update subtracts A·Bᵀ from the lower triangle of C. It also overwrites entries just above the diagonal.
// The zero value is ready to be filled in, and may be used again and again without allocation.
type Update struct {
	C, A, B      []float64
	Order, Depth int // C is Order×Order, and A and B are Order×Depth
	Stride       int // of all three

	packed [2][]float64 // a band of A for each goroutine
	bands  atomic.Int32 // how many no goroutine has taken yet
	helper func()
	done   sync.WaitGroup
}

// Run performs the update. Each entry is computed in the same way on any number of cores.
// After each band it gives proceed the number of multiplications, and gives up if the answer is false.
func (u *Update) Run(proceed func(work int) bool) {
	if u.Order <= bandRows {
		for j := 0; j < u.Order; j += TileCols {
			product(u.C[j*u.Stride+j:], strip{u.A[j:], u.Stride, TileRows}, u.B[j:], tiles(u.Order-j), u.Depth, u.Stride)
		}
		return
	}
	if u.helper == nil {
		u.packed = [2][]float64{make([]float64, bandRows*MaxDepth), make([]float64, bandRows*MaxDepth)}
		u.helper = u.help
	}
	u.bands.Store(int32((u.Order + bandRows - 1) / bandRows))
	if int64(u.Order)*int64(u.Order*u.Depth)/2 >= sharedWork && runtime.GOMAXPROCS(0) > 1 {
		u.done.Add(1)
		go u.helper()
	}
	for band := u.take(); band >= 0; band = u.take() {
		u.band(band, u.packed[0])
		wanted := proceed((band + 1) * bandRows * bandRows * u.Depth)
		if !wanted {
			u.bands.Store(0)
		}
	}
	u.done.Wait()
}

// take claims the longest band left. It returns a negative number if there is none.
func (u *Update) take() int { return int(u.bands.Add(-1)) }

func (u *Update) help() {
	defer u.done.Done()
	for band := u.take(); band >= 0; band = u.take() {
		u.band(band, u.packed[1])
	}
}

func (u *Update) band(band int, packed []float64) {
	top := band * bandRows
	bottom := min(top+bandRows, u.Order)
	count, ahead := tiles(bottom-top), TileRows*u.Depth
	for k := range u.Depth {
		column := u.A[k*u.Stride+top:]
		for t := range count {
			tile := [TileRows]float64(column[t*TileRows:])
			*(*[TileRows]float64)(packed[t*ahead+k*TileRows:]) = tile
		}
	}
	for j := 0; j < bottom; j += TileCols {
		above := max(j-top, 0) / TileRows
		product(u.C[j*u.Stride+top+above*TileRows:], strip{packed[above*ahead:], TileRows, ahead}, u.B[j:], count-above, u.Depth, u.Stride)
	}
}
