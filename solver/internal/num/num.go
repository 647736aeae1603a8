// Package num holds the scalar helpers that all of the solver uses.
package num

import (
	"math"
	"math/rand/v2"
)

const (
	// Epsilon is the spacing of floats at 1.
	Epsilon = 0x1p-52
	// Huge is the size beyond which a variable or a radius has no meaning: AMPL's solvers take it for infinity.
	Huge = 1e20
	// Overflowing is a size whose cube overflows. A result beyond it is rounding error, however it arose.
	Overflowing = 1e100
)

// Finite reports whether x is neither NaN nor an infinity.
func Finite(x float64) bool { return x-x == 0 }

// MaxAbs returns the largest magnitude in x. Unlike gonum's norm it passes over NaN, and is inlined.
func MaxAbs(x []float64) float64 {
	largest := 0.0
	for _, v := range x {
		if size := math.Abs(v); size > largest {
			largest = size
		}
	}
	return largest
}

// Excess is how far v lies above upper (positive) or below lower (negative).
func Excess(v, lower, upper float64) float64 {
	switch {
	case v < lower:
		return v - lower
	case v > upper:
		return v - upper
	}
	return v - v // NaN stays NaN
}

// Clamp returns the value nearest to v from lower to upper.
func Clamp(v, lower, upper float64) float64 {
	switch {
	case v < lower:
		return lower
	case v > upper:
		return upper
	}
	return v
}

// Noise is the rounding error to expect in a difference of values of this size.
func Noise(size float64) float64 { return NoiseAbove(1, size) }

// NoiseAbove is Noise for values whose terms are known to be no smaller than floor.
func NoiseAbove(floor, size float64) float64 { return 10 * Epsilon * max(floor, math.Abs(size)) }

// Ratio is actual over predicted reduction, both shifted so that it tends to 1 when they are rounding noise.
func Ratio(actual, predicted, merit float64) float64 {
	return NoisyRatio(actual, predicted, Noise(merit))
}

// NoisyRatio is Ratio for a given noise.
func NoisyRatio(actual, predicted, noise float64) float64 {
	return (actual + noise) / (max(predicted, 0) + noise)
}

// SignedUniform draws a number from −1 to 1.
func SignedUniform(random *rand.PCG) float64 { return float64(random.Uint64()>>11)*Epsilon - 1 }
