package stop

import (
	"math"
	"testing"

	"github.com/trustscope/trustscope/solver/internal/nlp"
)

// For f = 1/x² with x ≥ 0, the slope at x = −1e-9 pushes against the bound, and the violation is within any usual tolerance.
func TestAPointOutsideABoundBesideAPoleIsNotStationary(t *testing.T) {
	r := &nlp.Reduced{Form: nlp.Form{N: 1, XL: []float64{0}, XU: []float64{math.Inf(1)}}}
	g := gauge{residual: make([]float64, 1), terms: make([]float64, 1), unit: 1}
	if q := g.measure(r, &nlp.Point{X: []float64{-1e-9}, F: 1e18, G: []float64{2e27}}, nil, nil); q.within(1e-7) {
		t.Errorf("the pole passes the stopping test: %+v", q)
	}
	if q := g.measure(r, &nlp.Point{X: []float64{-1e-9}, F: -1e-9, G: []float64{1}}, nil, nil); !q.within(1e-7) {
		t.Errorf("the same point of f = x fails it: %+v", q)
	}
}
