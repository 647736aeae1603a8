//go:build !purego

package dense

import "golang.org/x/sys/cpu"

var vectorised = cpu.X86.HasAVX2 && cpu.X86.HasFMA

//go:noescape
func productVector(c, a, b *float64, count, depth, stride, aStride, aAhead int)

//go:noescape
func columnVector(dst, c, a, w *float64, rows, depth, stride int)

//go:noescape
func subtractVector(y, x *float64, n int, weight float64)

//go:noescape
func dotVector(y, x *float64, n int) float64
