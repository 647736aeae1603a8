package nlp

import (
	"github.com/trustscope/trustscope/solver/internal/num"
	"github.com/trustscope/trustscope/solver/internal/record"
)

// A Census counts what a problem has, once fixed variables are out and simple constraints are bounds.
type Census struct{ Free, Bounded, Inequalities, Linear, Nonlinear int }

// TakeCensus counts a problem's parts.
func TakeCensus(spec record.Spec) Census {
	var c Census
	lower, upper := make([]float64, len(spec.Variables)), make([]float64, len(spec.Variables))
	tightenBounds(&spec, lower, upper)
	for j := range lower {
		if lower[j] < upper[j] {
			c.Free++
		}
		if lower[j] < upper[j] && (num.Finite(lower[j]) || num.Finite(upper[j])) {
			c.Bounded++
		}
	}
	for i := range spec.Constraints {
		switch row := &spec.Constraints[i]; {
		case !binds(row):
		case row.Lower != row.Upper:
			c.Inequalities++
		case row.Linear:
			c.Linear++
		default:
			c.Nonlinear++
		}
	}
	return c
}

// Rows counts the constraints that are not bounds.
func (c Census) Rows() int { return c.Inequalities + c.Linear + c.Nonlinear }

// Class is the narrowest class that holds the problem.
func (c Census) Class() record.Class {
	switch {
	case c.Bounded+c.Inequalities > 0:
		return record.General
	case c.Nonlinear > 0:
		return record.Equalities
	case c.Linear > 0:
		return record.LinearEqualities
	}
	return record.Unconstrained
}
