package nlp

import (
	"fmt"

	"github.com/trustscope/trustscope/solver/internal/linalg"
	"github.com/trustscope/trustscope/solver/internal/num"
	"github.com/trustscope/trustscope/solver/internal/record"
)

// VariableName names a free variable.
func (r *Reduced) VariableName(j int) string { return variableName(&r.Spec, int(r.variables[j])) }

// RowName names a row.
func (r *Reduced) RowName(i int) string { return constraintName(&r.Spec, int(r.rows[i])) }

// BoundName names a free variable, with the constraint that gave its bound, if one did.
func (r *Reduced) BoundName(j int, upper bool) string {
	return r.userBoundName(int(r.variables[j]), upper)
}

func (r *Reduced) userBoundName(j int, upper bool) string {
	for i := range r.Spec.Constraints {
		if c := &r.Spec.Constraints[i]; c.Bound != nil && c.Bound.Variable == j {
			if l, u := asBound(c); upper && u == r.upper[j] || !upper && l == r.lower[j] {
				return fmt.Sprintf("%s (%s)", variableName(&r.Spec, j), constraintName(&r.Spec, i))
			}
		}
	}
	return variableName(&r.Spec, j)
}

// Blame says what is undefined at p: the operation if the problem can tell, or else the function.
func (r *Reduced) Blame(p *Point) string {
	if operation := r.Undefined(p); operation != "" {
		return operation
	}
	if !num.Finite(p.F) {
		return fmt.Sprintf("the objective is %g", r.Sign*p.F)
	}
	for i, c := range p.C {
		if !num.Finite(c) {
			return fmt.Sprintf("constraint %s is %g", r.RowName(i), c)
		}
	}
	for i := range r.M {
		if _, row := p.Jac.Row(i); !linalg.Finite(row) {
			return fmt.Sprintf("the gradient of constraint %s is not finite", r.RowName(i))
		}
	}
	return "the gradient of the objective is not finite"
}

func variableName(spec *record.Spec, j int) string {
	if name := spec.Variables[j].Name; name != "" {
		return name
	}
	return fmt.Sprintf("x%d", j+1)
}

func constraintName(spec *record.Spec, i int) string {
	if name := spec.Constraints[i].Name; name != "" {
		return name
	}
	return fmt.Sprintf("c%d", i+1)
}

// Kink asks the problem for an operation that is not smooth within reach of p.
func (r *Reduced) Kink(p *Point, reach []float64) (text string) {
	defer r.contain()
	finder, ok := r.eval.(record.KinkFinder)
	if !ok {
		return ""
	}
	all := make([]float64, len(r.column))
	for k, j := range r.variables {
		all[j] = reach[k]
	}
	return finder.Kink(r.Expand(p.X), all)
}
