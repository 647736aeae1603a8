package explain

import (
	"math"
	"slices"

	"github.com/trustscope/trustscope/internal/timeline"
	"github.com/trustscope/trustscope/solver"
)

// Units are those in which a method made a trial: a value times its factor is what the method saw.
// Every factor is 1 if the trial was not scaled, and those of the variables and constraints also if it was thinned.
type Units struct{ factors *solver.ScalingFactors }

// UnitsOf returns the units of a trial.
func UnitsOf(t solver.Trial) Units { return Units{t.Scaling} }

// Scaled reports whether the radius, the step's norm and h are in other units than the user's.
func (u Units) Scaled() bool { return u.factors != nil }

// Objective is the factor of the objective.
func (u Units) Objective() float64 {
	if u.factors == nil {
		return 1
	}
	return u.factors.Objective
}

// Variable is the factor of variable j.
func (u Units) Variable(j int) float64 {
	if u.factors == nil || j < 0 || j >= len(u.factors.Variables) {
		return 1
	}
	return u.factors.Variables[j]
}

// Constraint is the factor of constraint i.
func (u Units) Constraint(i int) float64 {
	if u.factors == nil || i >= len(u.factors.Constraints) {
		return 1
	}
	return u.factors.Constraints[i]
}

// Name says of a quantity such as "radius" that it is scaled, if it is.
func (u Units) Name(quantity string) string {
	if u.Scaled() {
		return "scaled " + quantity
	}
	return quantity
}

// size is what a radius or a step can be compared with: the largest scaled variable, and at least one unit.
func (u Units) size(x []float64) float64 {
	size := 1.0
	for j := range x {
		size = max(size, math.Abs(x[j])*u.Variable(j))
	}
	return size
}

// violation is the largest of a scaled constraint.
func (u Units) violation(spec *solver.Spec, p solver.Point) (most float64) {
	if !u.Scaled() || p.X == nil {
		return p.Violation
	}
	for i, value := range p.Constraints {
		most = max(most, violation(spec.Constraints[i], value)*u.Constraint(i))
	}
	return most
}

// multiplier is the largest of the scaled problem.
func (u Units) multiplier(y []float64) (most float64) {
	for i := range y {
		most = max(most, math.Abs(y[i])*u.Objective()/u.Constraint(i))
	}
	return most
}

// rescaledAt reports that trial n is known to be in other units than the one before.
func (e *exam) rescaledAt(n int) bool {
	return !e.Trials.Thinned(n-1) && !e.Trials.Thinned(n) && !timeline.SameScaling(e.Trials.At(n-1).Scaling, e.Trials.At(n).Scaling)
}

// slopes returns those of the scaled problem.
func (u Units) slopes(s *slopes) *slopes {
	if !u.Scaled() {
		return s
	}
	scaled := &slopes{slices.Clone(s.gradient), slices.Clone(s.jacobian), s.pattern}
	for j := range scaled.gradient {
		scaled.gradient[j] *= u.Objective() / u.Variable(j)
	}
	for k, entry := range s.pattern {
		scaled.jacobian[k] *= u.Constraint(entry.Row) / u.Variable(entry.Col)
	}
	return scaled
}
