package solver

import (
	"errors"
	"math"
	"slices"

	"github.com/trustscope/trustscope/solver/internal/arena"
	"github.com/trustscope/trustscope/solver/internal/nlp"
	"github.com/trustscope/trustscope/solver/internal/num"
)

// A Sample compares the problem with the method's model at one place on the line of a step.
// A value that is undefined there, or outside the bounds of a method that holds them, is NaN.
type Sample struct {
	Share                         float64 // of the step: 0 is From and 1 is At
	Merit, PredictedMerit         float64
	Violation, PredictedViolation float64 // the largest; predicted by the linearised constraints
}

// Along evaluates the problem at the given shares of a trial's step, to show where the model stops being true.
// It needs only the record, and neither counts in a run nor disturbs it.
func Along(p Problem, t Trial, shares []float64) ([]Sample, error) {
	p, err := restoreExtra(p, &t)
	if err != nil {
		return nil, err
	}
	spec := p.Spec()
	if len(t.From.X) != len(spec.Variables) || len(t.At.X) != len(spec.Variables) {
		return nil, errors.New("the trial does not hold the points of this problem")
	}
	r := new(nlp.Reduced)
	r.SetUp(spec, new(arena.Arena))
	if err := r.Attach(p); err != nil {
		return nil, err
	}
	if t.Interior != nil {
		return alongBarrier(r, t, shares)
	}
	return along(r, t, shares)
}

func along(r *nlp.Reduced, t Trial, shares []float64) ([]Sample, error) {
	f := &r.Form
	if len(t.From.Slacks) > 0 {
		f = &nlp.NewSlacked(f).Form
	}
	from, to := append(r.Reduce(t.From.X), t.From.Slacks...), append(r.Reduce(t.At.X), t.At.Slacks...)
	if len(from) != f.N || len(to) != f.N || t.Model.Merit == MeritAugmented && t.Number > 0 && min(len(t.Model.FromY), len(t.Model.AtY)) != f.M {
		return nil, errors.New("the trial does not hold the slacks and multipliers of this problem")
	}
	base, here := f.NewPoint(), f.NewPoint()
	copy(base.X, from)
	defined := f.Evaluate(base)
	if !defined {
		return nil, errors.Join(errors.New("the problem is undefined where the step starts"), r.Err)
	}
	step, linearised := make([]float64, f.N), make([]float64, r.M)
	samples := make([]Sample, len(shares))
	for k, share := range shares {
		for j := range step {
			step[j] = share * (to[j] - from[j])
			here.X[j] = from[j] + step[j]
			if share == 1 {
				here.X[j] = to[j]
			}
		}
		for i := range linearised {
			linearised[i] = base.Reduced.C[i] + base.Reduced.Jac.RowDot(i, step)
		}
		samples[k] = Sample{Share: share, Merit: math.NaN(), Violation: math.NaN(),
			PredictedMerit: predictedMerit(t, share), PredictedViolation: r.Violation(here.X[:r.N], linearised)}
		if f.Violation(here.X, nil) != 0 {
			continue
		}
		defined := f.Values(here)
		if defined {
			samples[k].Merit, samples[k].Violation = trueMerit(f, here, t, share), r.Violation(here.Reduced.X, here.Reduced.C)
		}
	}
	return samples, r.Err
}

// predictedMerit is the model with the recorded slope that gives the recorded reduction at the end of the step.
func predictedMerit(t Trial, share float64) float64 {
	m := t.Model
	if t.Kind == KindRestoration || math.IsNaN(t.Predicted) {
		return t.From.Merit + share*m.Slope
	}
	if share*m.Horizon >= 1 {
		return math.NaN() // beyond the horizon
	}
	w, whole := share/(1-share*m.Horizon), 1/(1-m.Horizon)
	return t.From.Merit + w*m.Slope - (w/whole)*(w/whole)*(t.Predicted+whole*m.Slope)
}

func trueMerit(f *nlp.Form, p *nlp.Point, t Trial, share float64) float64 {
	switch t.Model.Merit {
	case MeritL1:
		return p.F + t.Penalty*f.Norm1(p.C)
	case MeritAugmented:
		merit := p.F + t.Penalty*f.SquaredNorm(p.C)
		for i, y := range t.Model.FromY {
			merit -= (y + share*(t.Model.AtY[i]-y)) * (p.C[i] - f.CL[i])
		}
		return merit
	}
	return p.F
}

// alongBarrier adds the change of the barrier term to the objective's.
func alongBarrier(r *nlp.Reduced, t Trial, shares []float64) ([]Sample, error) {
	from, to := append(r.Reduce(t.From.X), t.From.Slacks...), append(r.Reduce(t.At.X), t.At.Slacks...)
	lower, upper := slices.Clone(r.XL), slices.Clone(r.XU)
	for i := range r.M {
		if r.CL[i] != r.CU[i] {
			lower, upper = append(lower, r.CL[i]), append(upper, r.CU[i])
		}
	}
	if len(from) != len(lower) || len(to) != len(lower) {
		return nil, errors.New("the trial does not hold the slacks of this problem")
	}
	// barrier is NaN beyond a bound. It passes over a distance that rounding has lost at either end.
	barrier := func(share float64) (change float64) {
		for j := range from {
			for _, bound := range [2]float64{lower[j], upper[j]} {
				if kept := (to[j] - bound) / (from[j] - bound); kept > 0 && num.Finite(kept) {
					change -= math.Log1p(share * (kept - 1))
				}
			}
		}
		return t.Interior.Parameter * change
	}
	t.From.Slacks, t.At.Slacks = nil, nil
	samples, err := along(r, t, append([]float64{0, 1}, shares...))
	if err != nil {
		return nil, err
	}
	// What is left of the recorded change is the damping, which is linear.
	first := samples[0].Merit
	damping := t.At.Merit - t.From.Merit - (samples[1].Merit - first) - barrier(1)
	if !num.Finite(damping) {
		damping = 0
	}
	for k := range samples {
		s := &samples[k]
		s.Merit += t.From.Merit - first + barrier(s.Share) + s.Share*damping
	}
	return samples[2:], nil
}
