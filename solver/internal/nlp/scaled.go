package nlp

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/trustscope/trustscope/solver/internal/linalg"
	"github.com/trustscope/trustscope/solver/internal/num"
	"github.com/trustscope/trustscope/solver/internal/record"
	"github.com/trustscope/trustscope/solver/internal/sparse"
)

// Units says how much of the user's own one unit of each scaled quantity is. All are powers of two, so that scaling is exact.
type Units struct {
	Variables, Rows []float64
	Objective       float64
}

// scaled is the reduced problem in other units.
type scaled struct {
	Form
	inner  *Reduced
	units  Units
	perRow []float64 // the inverses of the rows' units
	innerY []float64
}

// Scale returns the problem in these units.
func (r *Reduced) Scale(units Units) *Form {
	s := &scaled{inner: r, units: units, perRow: r.arena.Floats(r.M), innerY: r.arena.Floats(r.M)}
	divide := func(values, by []float64) []float64 { return floats.DivTo(r.arena.Floats(len(by)), values, by) }
	s.Form = Form{N: r.N, M: r.M, Linear: r.Linear, Units: &s.units, functions: s, base: r,
		XL: divide(r.XL, units.Variables), XU: divide(r.XU, units.Variables), CL: divide(r.CL, units.Rows), CU: divide(r.CU, units.Rows)}
	for i, unit := range units.Rows {
		s.perRow[i] = 1 / unit
	}
	return &s.Form
}

func (s *scaled) NewPoint() *Point { return s.Lift(s.inner.NewPoint()) }

func (s *scaled) Lift(reduced *Point) *Point {
	store := s.inner.arena
	p := &Point{X: store.Floats(s.N), C: store.Floats(s.M), G: store.Floats(s.N), Jac: reduced.Jac, Trial: reduced.Trial, Reduced: reduced, inner: reduced}
	p.Jac.Val = store.Floats(len(p.Jac.Col))
	floats.DivTo(p.X, reduced.X, s.units.Variables)
	s.scaleValues(p)
	s.scaleDerivatives(p)
	return p
}

func (s *scaled) Values(p *Point) bool {
	floats.MulTo(p.inner.X, p.X, s.units.Variables)
	defined := s.inner.Values(p.inner)
	s.scaleValues(p)
	return defined && num.Finite(p.F) && linalg.Finite(p.C)
}

func (s *scaled) scaleValues(p *Point) {
	p.F = p.inner.F / s.units.Objective
	floats.MulTo(p.C, p.inner.C, s.perRow)
}

func (s *scaled) Derivatives(p *Point) bool {
	defined := s.inner.Derivatives(p.inner)
	s.scaleDerivatives(p)
	return defined
}

func (s *scaled) scaleDerivatives(p *Point) {
	unit, from, perObjective := s.units.Variables, &p.inner.Jac, 1/s.units.Objective
	for j, g := range p.inner.G {
		p.G[j] = g * unit[j] * perObjective
	}
	for i, factor := range s.perRow {
		for k := from.Start[i]; k < from.Start[i+1]; k++ {
			p.Jac.Val[k] = from.Val[k] * unit[from.Col[k]] * factor
		}
	}
}

func (s *scaled) Hessian(p *Point, weight float64, y []float64) *sparse.Matrix {
	h := s.inner.Hessian(p.inner, weight/s.units.Objective, floats.MulTo(s.innerY, y, s.perRow))
	for j, unit := range s.units.Variables {
		for k := h.Start[j]; k < h.Start[j+1]; k++ {
			h.Val[k] *= unit * s.units.Variables[h.Col[k]]
		}
	}
	return h
}

func (s *scaled) ReducedMultipliers(y []float64) []float64 {
	for i, factor := range s.perRow {
		s.innerY[i] = y[i] * factor * s.units.Objective
	}
	return s.innerY
}

// VariableUnit is the user's value of one unit of a variable of the reduced problem.
func (f *Form) VariableUnit(j int) float64 {
	if f.Units == nil {
		return 1
	}
	return f.Units.Variables[j]
}

// RowUnit is the user's value of one unit of a row of the reduced problem.
func (f *Form) RowUnit(i int) float64 {
	if f.Units == nil {
		return 1
	}
	return f.Units.Rows[i]
}

// ObjectiveUnit is the user's value of one unit of the objective.
func (f *Form) ObjectiveUnit() float64 {
	if f.Units == nil {
		return 1
	}
	return f.Units.Objective
}

// GivenUnits returns the units that the problem's own scaling factors ask for. Those that it leaves open are 0, or nil.
func (r *Reduced) GivenUnits() (units Units) {
	given := r.Spec.Scaling
	if given == nil {
		return units
	}
	invert := func(factors []float64, index []int32) (units []float64) {
		for k := 0; k < len(index) && len(factors) > 0; k++ {
			units = append(units, inverse(factors[index[k]]))
		}
		return units
	}
	return Units{Variables: invert(given.Variables, r.variables), Rows: invert(given.Constraints, r.rows), Objective: inverse(given.Objective)}
}

func inverse(factor float64) float64 {
	if factor == 0 {
		return 0
	}
	return 1 / factor
}

// Factors returns the scaling factors of all the user's variables and constraints. It is 1 for those that no method sees.
func (r *Reduced) Factors(units *Units) *record.ScalingFactors {
	spread := func(units []float64, index []int32, size int) []float64 {
		factors := slices.Repeat([]float64{1}, size)
		for k, unit := range units {
			factors[index[k]] = 1 / unit
		}
		return factors
	}
	return &record.ScalingFactors{Objective: 1 / units.Objective,
		Variables: spread(units.Variables, r.variables, len(r.column)), Constraints: spread(units.Rows, r.rows, len(r.row))}
}
