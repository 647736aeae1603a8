//go:build !amd64 || purego

package dense

// There is no assembly here, so the functions below are never called.
const vectorised = false

func productVector(_, _, _ *float64, _, _, _, _, _ int) {}
func columnVector(_, _, _, _ *float64, _, _, _ int)     {}
func subtractVector(_, _ *float64, _ int, _ float64)    {}
func dotVector(_, _ *float64, _ int) float64            { return 0 }
