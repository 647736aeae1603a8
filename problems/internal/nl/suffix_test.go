package nl

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"
)

func TestScalingFactors(t *testing.T) {
	const name = "scaling_factor"
	rest := []record{{'C', 0}, {'v', 0}, {'O', 0, 0}, {'v', 1}, {'O', 1, 0}, {'v', 0}, {'r'}, {'3'}, {'b'}, {'3'}, {'3'}}
	for want, suffixes := range map[string][]record{
		"&{0.5 [0.001 0] [20]}": {
			{'S', 4, 1, name}, {0, 1e-3}, {'S', 1, 1, name}, {0, 20}, {'S', 6, 2, name}, {0, 0.5}, {1, 9.0}, {'S', 7, 1, name}, {0, 3.0},
		},
		"<nil>":                                    {{'S', 4, 1, "other"}, {0, -1.0}},
		"the scaling_factor of x2 is −2":           {{'S', 0, 1, name}, {1, -2}},
		"the scaling_factor of c1 is ∞":            {{'S', 5, 1, name}, {0, math.Inf(1)}},
		"the scaling_factor of the objective is −": {{'S', 6, 1, name}, {0, -1.0}},
		"expected a scaling_factor":                {{'S', 4, 1, name}, {0, math.NaN()}},
		"must be from 0 to 1, not 2":               {{'S', 4, 1, name}, {2, 1.0}},
	} {
		for form, order := range map[byte]binary.AppendByteOrder{'g': nil, 'b': binary.BigEndian} {
			m, err := Read("m.nl", encode(form, order, "2 1 2", "0 0", "0", slices.Concat(suffixes, rest)), nil, nil)
			got := fmt.Sprint(err)
			if err == nil {
				got = fmt.Sprint(m.Compile().Spec().Scaling)
			}
			if !strings.Contains(got, want) {
				t.Errorf("form %c gives %s, want %s", form, got, want)
			}
		}
	}
}
