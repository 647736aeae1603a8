// Package nlp presents the problem as the methods see it: minimised, without fixed variables, with simple constraints
// as bounds, and if asked with squared slacks.
package nlp

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/trustscope/trustscope/solver/internal/num"
	"github.com/trustscope/trustscope/solver/internal/sparse"
)

// A Form is the problem as a method sees it: minimise f with cl ≤ c(x) ≤ cu and xl ≤ x ≤ xu,
// with no fixed variable and no row that is only a bound. Its Lagrangian is f − yᵀc.
type Form struct {
	N, M           int
	XL, XU, CL, CU []float64
	Linear         []bool
	Units          *Units // nil if they are the user's own
	functions
	base *Reduced
}

// functions evaluates a form. The reduced problem is one; scaling and slacks wrap it.
type functions interface {
	NewPoint() *Point
	// Lift returns the form's point over an evaluated point of the reduced problem, which becomes its own.
	Lift(reduced *Point) *Point
	// Values sets F and C from X, and reports whether they are finite.
	Values(p *Point) bool
	// Derivatives sets G and Jac after Values, and reports whether they are finite.
	Derivatives(p *Point) bool
	// Hessian returns weight·∇²f − Σ y[i]·∇²c[i], which lasts until the next call. It is always finite.
	Hessian(p *Point, weight float64, y []float64) *sparse.Matrix
	// ReducedMultipliers turns the form's multipliers into the reduced problem's.
	ReducedMultipliers(y []float64) []float64
}

// A Point is a place in a form, with what has been evaluated there.
type Point struct {
	X, C, G []float64
	F       float64
	Jac     sparse.Matrix
	Trial   int // that found it

	// Reduced is the same place in the reduced problem: the point itself, unless that is wrapped.
	Reduced *Point
	inner   *Point // the same place in the form that this one wraps
	// The user's own vectors, with the rows and columns that the reduced problem leaves out.
	UserC, userG, userJac []float64
}

// CopyFrom makes p the same place as q, with all that has been evaluated there.
func (p *Point) CopyFrom(q *Point) {
	p.F, p.Trial = q.F, q.Trial
	copy(p.X, q.X)
	copy(p.C, q.C)
	copy(p.G, q.G)
	copy(p.Jac.Val, q.Jac.Val)
	copy(p.UserC, q.UserC)
	copy(p.userG, q.userG)
	copy(p.userJac, q.userJac)
	if p.inner != nil {
		p.inner.CopyFrom(q.inner)
	}
}

// Residual sets dst to how far each row lies above (positive) or below (negative) its range.
// For an equality that is the papers' c(x).
func (f *Form) Residual(dst, c []float64) {
	for i := range c {
		dst[i] = num.Excess(c[i], f.CL[i], f.CU[i])
	}
}

// Outside is the violation of row i at the value c.
func (f *Form) Outside(i int, c float64) float64 { return math.Abs(num.Excess(c, f.CL[i], f.CU[i])) }

// Norm1 is the sum of the rows' violations.
func (f *Form) Norm1(c []float64) float64 {
	sum := 0.0
	for i := range c {
		sum += f.Outside(i, c[i])
	}
	return sum
}

// SquaredNorm is the sum of the squares of the rows' violations.
func (f *Form) SquaredNorm(c []float64) float64 {
	sum := 0.0
	for i := range c {
		v := num.Excess(c[i], f.CL[i], f.CU[i])
		sum += v * v
	}
	return sum
}

// Violation is the largest violation of a row or a bound.
func (f *Form) Violation(x, c []float64) float64 {
	worst := 0.0
	for i := range c {
		worst = max(worst, f.Outside(i, c[i]))
	}
	for j := range x {
		worst = max(worst, math.Abs(num.Excess(x[j], f.XL[j], f.XU[j])))
	}
	return worst
}

// LagrangianGradient sets dst to weight·g − Jᵀy.
func (p *Point) LagrangianGradient(dst []float64, weight float64, y []float64) {
	for j, g := range p.G {
		dst[j] = weight * g
	}
	for i := range y {
		p.Jac.AddRow(dst, -y[i], i)
	}
}

// Norm2 is the Euclidean norm of the rows' violations.
func (f *Form) Norm2(c []float64) float64 { return math.Sqrt(f.SquaredNorm(c)) }

// SquaredViolation is SquaredNorm at a point.
func (f *Form) SquaredViolation(p *Point) float64 { return f.SquaredNorm(p.C) }

// GradientChange sets dst to the change of the Lagrangian's gradient between two points, at fixed multipliers.
func GradientChange(dst []float64, from, to *Point, y []float64) {
	floats.SubTo(dst, to.G, from.G)
	for i := range y {
		to.Jac.AddRow(dst, -y[i], i)
		from.Jac.AddRow(dst, y[i], i)
	}
}

// GaussNewton is the Hessian of the Lagrangian without the curvature of the objective's residuals, if it is a sum of squares.
func (f *Form) GaussNewton(p *Point, y []float64) *sparse.Matrix {
	f.base.gaussNewton = true
	h := f.Hessian(p, 1, y)
	f.base.gaussNewton = false
	return h
}

// An Iterate is where a run stands in a form.
type Iterate struct {
	*Form
	Cur *Point
	Y   []float64 // the method's multipliers at Cur
}
