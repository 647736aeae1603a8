package stop

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/trustscope/trustscope/internal/text"
	"github.com/trustscope/trustscope/solver/internal/num"
	"github.com/trustscope/trustscope/solver/internal/record"
)

// nearlyOptimal is the KKT error beyond which a point is not worth a promise or a looser tolerance, whatever the cause.
const nearlyOptimal = 1e-3

// End ends the run with a status that needs no test.
func (m *Monitor) End(status record.Status, message string) { m.status, m.message = status, message }

// EndOptimal ends the run at the iterate, which has passed the stopping test.
func (m *Monitor) EndOptimal() {
	const clearly = 1e3 // significant changes of f by which an earlier stationary point must be better
	best := &m.best
	if !best.Quality.within(m.Tol) || best.Point.F > m.at.Cur.Reduced.F-clearly*m.Significant() || best.Quality.ViolationCost > m.Significant() {
		m.keepBest() // unless a step off a stationary point led to a worse one
	}
	if m.at.Cur.Trial == 0 && !m.SecondOrder {
		m.promise("; this is the starting point, which may be a saddle or a maximum")
		return
	}
	m.promise("")
}

func (m *Monitor) promise(remark string) {
	q := m.best.Quality
	text := appendBrief(append(make([]byte, 0, 256), "feasible and stationary: violation "...), q.Violation)
	text = appendBrief(append(text, ", KKT error "...), q.KKT)
	text = appendBrief(append(text, ", tolerance "...), m.Tol)
	if q.Violation > m.Tol {
		remark += "; the violation passes because its constraint's terms are so large"
	}
	m.End(record.Optimal, string(append(text, remark...)))
}

// EndIfOptimal ends the run if the iterate or the best point passes the stopping test after all.
// A run goes on past that test while it can sharpen the answer, so a failure then loses nothing.
func (m *Monitor) EndIfOptimal() {
	m.Measure()
	switch {
	case m.quality.within(m.Tol):
		m.EndOptimal()
	case m.best.Quality.within(m.Tol):
		m.promise("")
	}
}

// endIfOptimalToRounding is EndIfOptimal for a point whose residual is no more than rounding x leaves.
func (m *Monitor) endIfOptimalToRounding() {
	if !m.ExactHessian || m.quality.Relative > m.Tol || !(m.quality.KKT <= nearlyOptimal) {
		return
	}
	p, y := m.at.Cur.Reduced, slices.Clone(m.at.ReducedMultipliers(m.at.Y))
	q := m.gauge.measure(m.problem, p, y, roundingFloor(m.problem, p, y))
	if !q.within(m.Tol) {
		return
	}
	remark := ", beyond an error of " + brief(m.quality.KKT) + " that the rounding of x explains"
	m.quality = q
	m.keepBest()
	m.promise(remark)
}

// Stall ends a run that can make no progress. It is optimal or infeasible only if the shared tests say so.
func (m *Monitor) Stall(cause string) {
	for _, test := range []func(){m.EndIfOptimal, m.endIfOptimalToRounding, m.endIfInfeasible} {
		test()
		if m.Ended() {
			return
		}
	}
	advice := "try another starting point or method, rescale the problem, or check that it is smooth"
	if kkt := m.best.Quality.KKT; m.FoundFeasible() && kkt < nearlyOptimal {
		advice = "this is close, so try tol=" + brief(text.NextRound(kkt, true)) + " or rescale the problem"
	}
	if p := m.undefined; p != nil && m.trials-p.Trial <= 2*stagnationLimit {
		advice = "steps keep landing where the problem is undefined (" + m.problem.Blame(p) + "), so try a bound that keeps them out"
	}
	m.End(record.Stalled, fmt.Sprintf("%s; %s; %s", cause, m.standing(), advice))
}

func (m *Monitor) standing() string {
	return fmt.Sprintf("the best point has violation %.1e and KKT error %.1e against a tolerance of %g",
		m.best.Quality.Violation, m.best.Quality.KKT, m.Tol)
}

// EndAtIterationLimit ends a run that has used all its iterations, as optimal if it is.
func (m *Monitor) EndAtIterationLimit(limit int) {
	if m.at.Cur.Trial > 0 {
		m.EndIfOptimal()
	}
	if !m.Ended() {
		m.End(record.Limit, fmt.Sprintf("stopped at max_iter=%d; %s; raise max_iter, or try another starting point or method", limit, m.standing()))
	}
}

// EndHalted ends a run for its context's error, or for its own time limit if that is nil.
func (m *Monitor) EndHalted(err error, maxTime float64, iterations int) {
	switch {
	case errors.Is(err, context.DeadlineExceeded):
		m.End(record.Limit, fmt.Sprintf("the deadline passed after %d iterations; %s; allow more time", iterations, m.standing()))
	case err != nil:
		m.End(record.Interrupted, fmt.Sprintf("interrupted after %d iterations; %s", iterations, m.standing()))
	default:
		m.End(record.Limit, fmt.Sprintf("stopped at max_time=%g seconds, after %d iterations; %s; raise max_time", maxTime, iterations, m.standing()))
	}
}

func (m *Monitor) endUnbounded() {
	const moderate = 1e6 // with x below this, the objective outran it, as exp(x) does
	m.keepBest()
	p := m.at.Cur.Reduced
	blame := p.X
	if num.MaxAbs(p.X) < moderate {
		blame = p.G
	}
	names := leading(blame, math.Sqrt(num.MaxAbs(blame)), func(j int) string {
		return fmt.Sprintf("%s = %.1e", m.problem.VariableName(j), p.X[j])
	})
	m.End(record.Unbounded, fmt.Sprintf("the objective reached %.1e at a feasible point and was still improving, with %s running away; a bound or a constraint may be missing",
		m.problem.Sign*p.F, names))
}
