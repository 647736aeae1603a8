package explain

import (
	"math"

	"github.com/trustscope/trustscope/solver"
)

// Standing says where quantity i of a point, counting the variables and then the constraints, is against its bounds.
func Standing(spec *solver.Spec, p *solver.Point, i int) solver.Standing {
	if i < len(p.Standings) {
		return p.Standings[i]
	}
	switch row := i - len(spec.Variables); {
	case i < len(p.X):
		return guessStanding(p.X[i], spec.Variables[i].Lower, spec.Variables[i].Upper)
	case row >= 0 && row < len(p.Constraints):
		return guessStanding(p.Constraints[row], spec.Constraints[row].Lower, spec.Constraints[row].Upper)
	}
	return solver.Inside // the point has no vectors
}

// guessStanding is for a saved run that has no standings.
func guessStanding(value, lower, upper float64) solver.Standing {
	// Such a run was solved to an absolute tolerance, and this is ten times its default.
	const touching = 1e-6
	switch reach := touching * max(1, math.Abs(value)); {
	case undefined(value) || value < lower-reach || value > upper+reach:
		return solver.Violated
	case value <= lower+reach:
		return solver.AtLower
	case value >= upper-reach:
		return solver.AtUpper
	}
	return solver.Inside
}

func rowStanding(spec *solver.Spec, p *solver.Point, i int) solver.Standing {
	return Standing(spec, p, len(spec.Variables)+i)
}

// infeasible reports whether the iterate violates anything.
func (e *exam) infeasible() bool {
	if e.point.X == nil {
		return e.point.Violation > e.settings[solver.Tol].Float()
	}
	for i := range len(e.point.X) + len(e.point.Constraints) {
		if Standing(&e.Spec, &e.point, i) == solver.Violated {
			return true
		}
	}
	return false
}
