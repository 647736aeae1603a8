package engine

import (
	"context"
	"fmt"
	"time"

	"github.com/trustscope/trustscope/solver/internal/hessian"
	"github.com/trustscope/trustscope/solver/internal/nlp"
	"github.com/trustscope/trustscope/solver/internal/record"
)

// The linear algebra is dense, so memory grows with the square of the size.
const (
	maxVariables = 3000
	maxEntries   = 30_000_000 // variables times constraints
)

// Configure chooses the method, fills in its defaults and applies the settings.
func (r *Run) Configure(m *Definition, settings record.Settings, spec *record.Spec) error {
	e := &r.engine
	e.method, e.Arena, e.ctx, e.verdict.checks = m, &r.arena, context.Background(), r.checks[:0]
	var refusal error
	var refused record.Key
	for key, v := range settings {
		if err := m.validate(key, v); err != nil && (refusal == nil || key < refused) { // the same one every time
			refusal, refused = err, key
		}
	}
	if refusal != nil {
		return refusal
	}
	e.Stop.SecondOrder = m.SecondOrder
	for i := range m.Parameters {
		p := &m.Parameters[i]
		v, given := settings[p.Key]
		if !given {
			v = p.Default
		}
		if p.Key == record.Hessian && v == record.Choice(Exact) && spec.NoHessian {
			if given {
				return fmt.Errorf("hessian=%s needs second derivatives, and the problem has none: use hessian=%s", Exact, BFGS)
			}
			v = record.Choice(BFGS)
		}
		e.set(i, v)
	}
	return nil
}

func (e *Engine) set(i int, v record.Value) {
	e.settings[i] = v
	e.Knobs.set(e.method.Parameters[i].Key, v)
	e.Stop.Tol, e.Stop.ExactHessian = e.Knobs.Tol, e.Knobs.Hessian == hessian.Exact
}

// Begin evaluates the starting point and sets the method up there. The run may end at once.
// The run's time counts from began.
func (r *Run) Begin(p record.Problem, spec record.Spec, start []float64, began time.Time) error {
	defer r.leave(began)
	e := &r.engine
	if err := e.reformulate(p, spec); err != nil {
		return err
	}
	e.Stop.Attach(&e.reduced, &e.Iterate)
	e.Cur, e.Trial, e.Y, e.Radius = e.NewPoint(), e.NewPoint(), e.Arena.Floats(e.M), e.Knobs.Delta0
	defined := e.reduced.EvaluateStart(e.Cur.Reduced, start)
	e.FitSlacks(e.Cur)
	e.recorder.start = newCandidate(record.KindStart, e.Cur, e.Cur)
	switch conflict := e.reduced.Contradiction(); {
	case conflict != "":
		e.Stop.End(record.Infeasible, conflict)
	case e.reduced.Err != nil:
		e.Stop.End(record.Error, e.reduced.Err.Error())
	case !defined:
		e.Stop.End(record.Error, "the problem is undefined at the starting point: "+e.reduced.Blame(e.Cur.Reduced)+"; start somewhere else, or bound the variables")
	case e.N > 0:
		e.algorithm = e.method.Begin(e, &e.recorder.start)
	}
	e.Stop.Begin(e.Arena)
	return nil
}

// reformulate makes the form that the method will see, unless it is too large.
func (e *Engine) reformulate(p record.Problem, spec record.Spec) error {
	e.reduced.SetUp(spec, e.Arena)
	e.Form = &e.reduced.Form
	added := ""
	if e.Knobs.slacks {
		e.Form, added = &nlp.NewSlacked(&e.reduced).Form, ", slacks included,"
	}
	if e.N > maxVariables || e.N*e.M > maxEntries {
		return fmt.Errorf("the problem has %d free variables%s and %d constraints: the dense linear algebra takes at most %d variables, and %d for variables times constraints",
			e.N, added, e.M, maxVariables, maxEntries)
	}
	return e.reduced.Attach(p)
}

func (m *Definition) index(key record.Key) int {
	for i := range m.Parameters {
		if m.Parameters[i].Key == key {
			return i
		}
	}
	return -1
}

func (m *Definition) validate(key record.Key, v record.Value) error {
	p, err := m.Parameter(key)
	if err != nil {
		return err
	}
	return p.Validate(v)
}
