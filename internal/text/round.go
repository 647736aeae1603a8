package text

import (
	"math"
	"strconv"
)

// NextRound steps through 1, 2, 5, 10.
func NextRound(x float64, up bool) float64 {
	if x <= 0 {
		if up {
			return 1e-3
		}
		return 0
	}
	decade, below := int(math.Floor(math.Log10(x))), 0.0
	for exponent := decade - 1; ; exponent++ {
		for _, digit := range []int{1, 2, 5} {
			round := Decimal(float64(digit), exponent)
			switch {
			case up && round > x:
				return round
			case !up && round >= x:
				return below
			}
			below = round
		}
	}
}

// Decimal returns the float nearest to digits·10^exponent, which prints as briefly as it reads.
func Decimal(digits float64, exponent int) float64 {
	x, _ := strconv.ParseFloat(strconv.FormatFloat(digits, 'f', 0, 64)+"e"+strconv.Itoa(exponent), 64)
	return x
}
