package solver

import (
	"fmt"
	"slices"
	"strings"

	"github.com/trustscope/trustscope/internal/text"
	"github.com/trustscope/trustscope/solver/internal/engine"
	"github.com/trustscope/trustscope/solver/internal/nlp"
)

// Classify returns the narrowest class that holds the problem.
func Classify(p Problem) Class { return nlp.TakeCensus(p.Spec()).Class() }

// A FitError says that a problem is outside a method's class.
type FitError struct {
	Method  MethodName
	Problem string
	Has     string       // what the method cannot take, as in "3 inequalities"
	Fitting []MethodName // the methods that take the problem as it is
	Slacks  bool         // whether this method would take it with slacks=on
}

// Error says what the method cannot take, and what can be done.
func (e *FitError) Error() string {
	message := fmt.Sprintf("%s cannot take the %s of %s: use %s", e.Method, e.Has, e.Problem, text.List(e.Fitting, "or"))
	if e.Slacks {
		message += ", or set slacks=on"
	}
	return message
}

// Fit returns nil if the method takes the problem under these settings, and a [*FitError] if not.
func (m Method) Fit(p Problem, settings Settings) error {
	canSlack := slices.ContainsFunc(m.Parameters, func(p Parameter) bool { return p.Key == Slacks })
	if m.Takes == General || canSlack && settings[Slacks] == Choice(engine.On) {
		return nil
	}
	spec := p.Spec()
	c := nlp.TakeCensus(spec)
	if c.Class() <= m.Takes {
		return nil
	}
	var has []string
	note := func(n int, noun string) {
		if n > 0 {
			has = append(has, text.Count(n, noun))
		}
	}
	note(c.Inequalities, "inequality")
	note(c.Bounded, "bounded variable")
	if m.Takes < Equalities {
		note(c.Nonlinear, "nonlinear equality")
	}
	err := &FitError{Method: m.Name, Problem: spec.Name, Has: text.List(has, "and"), Slacks: canSlack}
	if len(has) == 1 {
		err.Has = strings.TrimPrefix(err.Has, "1 ")
	}
	if err.Problem == "" {
		err.Problem = "this problem"
	}
	for _, other := range Methods() {
		if c.Class() <= other.Takes && (other.Sparse || engine.FitsDense(c.Free, c.Rows())) {
			err.Fitting = append(err.Fitting, other.Name)
		}
	}
	return err
}
