// Package stop holds the optimality test that all methods share, and the other ways in which a run ends.
package stop

import (
	"fmt"
	"math"

	"github.com/trustscope/trustscope/solver/internal/arena"
	"github.com/trustscope/trustscope/solver/internal/nlp"
	"github.com/trustscope/trustscope/solver/internal/num"
	"github.com/trustscope/trustscope/solver/internal/record"
)

const (
	// stagnationLimit is how many accepted steps in a row may change nothing before the run has stalled.
	stagnationLimit = 15
	// stagnationWarning is how many such steps show that a method should try something else.
	stagnationWarning = 3
	// polishLimit is how many iterates may pass the stopping test but not its componentwise form, and gain nothing.
	polishLimit = 12
	// NegligibleShare of the tolerance is a violation that cannot matter to the stopping test.
	NegligibleShare = 1e-3

	// A start whose gradient is under 1/flatStart lowers the unit of the objective, but not below leastUnit.
	flatStart, leastUnit = 1e3, 1e-8
	// largeStart is the size of a start beyond which the size that counts as divergence grows with it.
	largeStart = 1e10
	// An iterate has converged once its violation costs at most mostCost significant changes of f,
	// and doubling a variable gains at most mostDrift of them.
	mostCost, mostDrift = 10, 1e3
	// LeastSize stands in for a smaller x when a radius is compared with it, since at 0 any radius could still move it.
	LeastSize = 1e-4
	// A violation has changed if it moves by this share, which is well above the rounding error of its terms.
	violationChange = 1e-10
)

// Options are the settings that a monitor reads. They may change during a run.
type Options struct {
	Tol          float64
	ExactHessian bool
	// SecondOrder says that the method ends the run itself, once it has ruled out a saddle.
	SecondOrder bool
}

// A Monitor follows a run from iterate to iterate, keeps its best point, and ends it.
type Monitor struct {
	Options
	problem *nlp.Reduced
	at      *nlp.Iterate
	status  record.Status
	message string

	gauge     gauge
	quality   Quality // of the iterate
	best      Best
	trials    int
	undefined *nlp.Point // the last trial without finite values or slopes

	firstF float64
	firstG []float64 // for a method that does not look beyond a stationary point itself
	far    float64   // the size at which x has diverged

	stagnant     int // accepted steps in a row that changed nothing
	lastF, lastH float64
	leastKKT     float64 // since the last change
	noise        float64 // the rounding error of f, where a method knows it to be larger than usual

	milestone      float64 // the KKT error or violation when it last halved
	milestoneTrial int

	polished  int     // iterates that passed the stopping test and gained nothing
	polishedF float64 // the least objective that has passed it
}

// Best is a copy of the point of the reduced problem that a run would return.
type Best struct {
	Point   *nlp.Point
	Y       []float64
	Quality Quality
}

// Attach ties the monitor to a run that has yet to evaluate its start.
func (m *Monitor) Attach(problem *nlp.Reduced, at *nlp.Iterate) {
	m.problem, m.at, m.status = problem, at, record.Running
}

// Begin measures the starting point, at which the run may end.
func (m *Monitor) Begin(store *arena.Arena) {
	r, cur := m.problem, m.at.Cur.Reduced
	m.gauge = gauge{residual: store.Floats(r.N), terms: store.Floats(r.N), unit: 1}
	if steepest := num.MaxAbs(cur.G); steepest > 0 {
		m.gauge.unit = num.Clamp(flatStart*steepest, leastUnit, 1)
	}
	if !m.SecondOrder {
		m.firstG = store.Copy(cur.G)
	}
	m.best = Best{Point: r.NewPoint(), Y: store.Floats(r.M)}
	m.Measure()
	m.keepBest()
	m.firstF, m.lastF, m.lastH, m.polishedF = cur.F, cur.F, m.quality.Violation, math.Inf(1)
	m.far = num.Huge * max(1, num.MaxAbs(cur.X)/largeStart)
	switch {
	case m.Ended():
		m.quality.KKT, m.best.Quality.KKT = math.NaN(), math.NaN()
		m.best.Quality.Violation = max(m.best.Quality.Violation, r.UserViolation(cur))
	case m.at.N == 0:
		m.Stall("every variable is fixed")
	case !m.SecondOrder && m.Converged():
		m.EndOptimal()
	}
}

// Ended reports whether the run is over.
func (m *Monitor) Ended() bool { return m.status != record.Running }

// Outcome returns the status, its cause in a sentence, and the point that goes with them.
func (m *Monitor) Outcome() (record.Status, string, *Best) { return m.status, m.message, &m.best }

// Quality is that of the iterate, as last measured.
func (m *Monitor) Quality() *Quality { return &m.quality }

// Residual is the gradient of the Lagrangian at the iterate, as last measured.
func (m *Monitor) Residual() []float64 { return m.gauge.residual }

// Feasible reports whether the iterate meets the constraints within the tolerance.
func (m *Monitor) Feasible() bool { return m.quality.Relative <= m.Tol }

// FoundFeasible reports whether any iterate has.
func (m *Monitor) FoundFeasible() bool { return m.best.Quality.Relative <= m.Tol }

// Significant is the least change of the objective that matters.
func (m *Monitor) Significant() float64 {
	return m.Tol * max(m.gauge.unit, math.Abs(m.at.Cur.Reduced.F))
}

// Negligible is a violation that is far too small to matter to the stopping test.
func (m *Monitor) Negligible() float64 { return NegligibleShare * m.Tol }

// Stagnating reports that the last few steps changed nothing.
func (m *Monitor) Stagnating() bool { return m.stagnant > stagnationWarning }

// ResetStagnation gives a method that has changed its approach a new count of steps.
func (m *Monitor) ResetStagnation() { m.stagnant = 0 }

// Crawling reports that very many trials have failed to halve the larger of the KKT error and the violation.
func (m *Monitor) Crawling() bool {
	const patience = 300 // few runs that arrive go so long without
	return m.trials-m.milestoneTrial > patience
}

// Polished reports that many iterates have passed the stopping test and gained nothing.
func (m *Monitor) Polished() bool { return m.polished >= polishLimit }

// SetNoise declares a rounding error in f beyond the usual, so that a change within it is not taken for progress.
func (m *Monitor) SetNoise(noise float64) { m.noise = noise }

// Measure rates the iterate with the method's present multipliers.
func (m *Monitor) Measure() { m.quality = m.rate(m.at.Y) }

func (m *Monitor) rate(y []float64) Quality {
	return m.gauge.measure(m.problem, m.at.Cur.Reduced, m.at.ReducedMultipliers(y), nil)
}

// Converged reports whether the iterate passes the stopping test, and further steps have nothing to add.
func (m *Monitor) Converged() bool {
	q, tol := &m.quality, m.Tol
	if !q.within(tol) || m.overlooked() {
		return false
	}
	return m.Polished() || q.componentwise <= tol && q.Violation <= tol && q.ViolationCost <= mostCost*m.Significant() && q.drift <= mostDrift*tol
}

// overlooked reports a variable whose slope is within the tolerance, but has neither fallen since the start nor been
// balanced by a constraint. Its unit may just be tiny, so the radius is given time to grow to it.
func (m *Monitor) overlooked() bool {
	const patience = 5 * polishLimit
	if m.firstG == nil || m.polished >= patience {
		return false
	}
	p, r := m.at.Cur.Reduced, m.problem
	for j, slope := range m.gauge.residual {
		if first := math.Abs(m.firstG[j]); first > 0 && math.Abs(slope) > max(first, m.gauge.terms[j])/2 &&
			math.Abs(slope)*slackFor(slope, p.X[j], r.XL[j], r.XU[j]) > m.Significant() {
			return true
		}
	}
	return false
}

// OfferMultipliers rates the iterate with other estimates of its multipliers, and keeps the best.
func (m *Monitor) OfferMultipliers(estimates ...[]float64) {
	if m.at.M > 0 {
		for _, y := range estimates {
			if q := m.rate(y); !(q.componentwise >= m.quality.componentwise) {
				copy(m.at.Y, y)
				m.quality = q
			}
		}
		m.Measure() // the gauge may hold the residual of ones that were turned down
	}
	if m.best.Point.Trial == m.at.Cur.Trial {
		m.keepBest()
	}
}

func (m *Monitor) keepBest() {
	m.best.Point.CopyFrom(m.at.Cur.Reduced)
	m.best.Point.Trial, m.best.Quality = m.at.Cur.Trial, m.quality
	copy(m.best.Y, m.at.ReducedMultipliers(m.at.Y))
}

func (m *Monitor) improvesOnBest() bool {
	if m.Feasible() && m.FoundFeasible() {
		return m.at.Cur.Reduced.F <= m.best.Point.F
	}
	return m.quality.Relative <= m.best.Quality.Relative
}

// NoteUndefined keeps a trial without finite values or slopes, in case it turns out to be why the run stalls.
func (m *Monitor) NoteUndefined(trial *nlp.Point) {
	if m.undefined == nil {
		m.undefined = m.problem.NewPoint()
	}
	m.undefined.CopyFrom(trial.Reduced)
	m.undefined.Trial = trial.Trial
}

// Review closes a trial: it keeps the best point and applies the tests that end a run.
func (m *Monitor) Review(accepted bool, radius float64) {
	m.trials++
	if m.Ended() {
		return
	}
	m.Measure()
	if accepted {
		m.followIterate()
	}
	switch {
	case !m.SecondOrder && m.Converged():
		m.EndOptimal()
	case accepted && m.unbounded():
		m.endUnbounded()
	case accepted && m.stagnant >= stagnationWarning:
		m.endIfOptimalToRounding()
	}
	if !m.Ended() {
		m.endIfStalled(radius)
	}
}

func (m *Monitor) endIfStalled(radius float64) {
	const lastPlaceShare = 16 // a step of this part of x's last place cannot move it
	switch size := num.MaxAbs(m.at.Cur.X); {
	case m.stagnant >= stagnationLimit:
		m.Stall(fmt.Sprintf("the last %d steps changed neither the objective nor the violation", m.stagnant))
	case !(radius > num.Epsilon*max(LeastSize, size)/lastPlaceShare):
		m.Stall(fmt.Sprintf("the radius collapsed to %.1e", radius))
	case size > largeStart*m.far || m.objectiveDiverged():
		m.Stall("the iterates ran away without becoming feasible")
	}
}

func (m *Monitor) followIterate() {
	if m.improvesOnBest() {
		m.keepBest()
	}
	f, h := m.at.Cur.Reduced.F, m.quality.Violation
	changed := math.Abs(f-m.lastF) > 10*num.Epsilon*max(m.gauge.unit, math.Abs(f))+m.noise ||
		math.Abs(h-m.lastH) > violationChange*h+lastPlaces*num.Epsilon ||
		m.quality.KKT < m.leastKKT/2 // near a solution the gradient shows progress that f is too coarse for
	m.stagnant++
	if changed {
		m.stagnant, m.leastKKT = 0, m.quality.KKT
	}
	if m.quality.within(m.Tol) {
		m.polished++
		if f < m.polishedF-m.Significant() {
			m.polished, m.polishedF = 0, f
		}
	}
	if worst := max(m.quality.KKT, m.quality.Relative); worst < m.milestone/2 || m.milestoneTrial == 0 {
		m.milestone, m.milestoneTrial = worst, m.trials
	}
	m.lastF, m.lastH = f, h
}

func (m *Monitor) objectiveDiverged() bool {
	return m.at.Cur.Reduced.F < min(-num.Overflowing, 2*m.firstF)
}

// unbounded reports an objective or a point beyond all reason, at a point as feasible as its size allows.
func (m *Monitor) unbounded() bool {
	p, r := m.at.Cur.Reduced, m.problem
	if !(m.objectiveDiverged() || num.MaxAbs(p.X) > m.far && p.F < m.firstF) {
		return false
	}
	for i, c := range p.C {
		if r.Outside(i, c) > m.Tol*max(1, p.Jac.RowTerms(i, p.X)) {
			return false
		}
	}
	return r.Violation(p.X, nil) <= m.Tol
}
