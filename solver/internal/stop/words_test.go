package stop

import (
	"math"
	"testing"
)

func TestBrief(t *testing.T) {
	for x, want := range map[float64]string{0: "0", 1e-7: "1e-7", 2.46e-9: "2.5e-9", 9.96e-3: "1e-2", 3: "3", 1234: "1.2e3", math.Inf(1): "+Inf"} {
		if got := brief(x); got != want {
			t.Errorf("%g is %q, want %q", x, got, want)
		}
	}
}
