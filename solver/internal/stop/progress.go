package stop

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/trustscope/trustscope/solver/internal/arena"
	"github.com/trustscope/trustscope/solver/internal/num"
)

const (
	// stagnationLimit is how many accepted steps in a row may change nothing before the run has stalled.
	stagnationLimit = 15
	// stagnationWarning is how many such steps show that a method should try something else.
	stagnationWarning = 3
	// A start whose gradient is under 1/flatStart lowers the least change of f that counts, but not below leastUnit times the usual.
	flatStart, leastUnit = 1e3, 1e-8
	// A violation has changed if it moves by this share, which is well above the rounding error of its terms.
	violationChange = 1e-10
	// LeastSize stands in for a smaller x when a radius is compared with it, since at 0 any radius could still move it.
	LeastSize = 1e-4
)

// progress tells whether a run still gets anywhere.
type progress struct {
	trials int

	stagnant     int // accepted steps in a row that changed nothing
	lastF, lastH float64
	leastError   Errors  // the violation and the KKT error at the last change
	unit         float64 // of f
	noise        float64 // the rounding error of f, where a method knows it to be larger than usual

	milestone      float64 // the error when it last halved
	milestoneTrial int

	firstF   float64
	far      []float64 // the size at which each variable has run away
	previous []float64 // the iterate before
}

func (m *Monitor) beginProgress(store *arena.Arena) {
	m.firstF, m.far, m.previous = m.at.Cur.Reduced.F, store.Floats(m.problem.N), store.Copy(m.at.Cur.Reduced.X)
	for j := range m.far {
		m.far[j] = num.Huge * max(m.at.VariableUnit(j), m.gauge.typical[j]/largeStart)
	}
}

// largeStart is the size of a start beyond which the size that counts as running away grows with it.
const largeStart = 1e10

func (m *Monitor) restartProgress() {
	m.stagnant, m.noise, m.unit, m.lastF, m.lastH = 0, 0, 1, m.at.Cur.F, m.scaledViolation()
	if steepest := num.MaxAbs(m.at.Cur.G); steepest > 0 {
		m.unit = num.Clamp(flatStart*steepest, leastUnit, 1)
	}
}

func (m *Monitor) scaledViolation() float64 {
	if m.at.Units == nil || m.at.HasSlacks() {
		return m.quality.Violation
	}
	return m.at.Violation(nil, m.at.Cur.C)
}

// Stagnating reports that the last few steps changed nothing.
func (m *Monitor) Stagnating() bool { return m.stagnant > stagnationWarning }

// ResetStagnation gives a method that has changed its approach a new count of steps.
func (m *Monitor) ResetStagnation() { m.stagnant = 0 }

// SetNoise declares the size of f's terms and a rounding error in f beyond the usual, so that a change within it is not taken for progress.
func (m *Monitor) SetNoise(floor, noise float64) { m.unit, m.noise = floor, noise }

// Crawling reports that very many trials have failed to halve the error.
func (m *Monitor) Crawling() bool {
	const patience = 300 // few runs that arrive go so long without
	return m.trials-m.milestoneTrial > patience
}

func (m *Monitor) followIterate() {
	f, h, q := m.at.Cur.F, m.scaledViolation(), &m.quality
	changed := math.Abs(f-m.lastF) > 10*num.Epsilon*max(m.unit, math.Abs(f))+m.noise || math.Abs(h-m.lastH) > violationChange*h+4*num.Epsilon
	// Near a solution the gradient and the rows show progress that f is too coarse for.
	now := Errors{Feasibility: q.Violation, KKT: num.MaxAbs(m.gauge.residual)}
	if q.Absolute.KKT > 0 {
		now.KKT = q.Absolute.KKT
	}
	changed = changed || now.KKT < m.leastError.KKT/2 || m.NearlyFeasible() && !m.Feasible() && now.Feasibility < m.leastError.Feasibility/2
	m.stagnant++
	if changed {
		m.stagnant, m.leastError = 0, now
	}
	if worst := max(q.Absolute.KKT, q.Violation); worst < m.milestone/2 || m.milestoneTrial == 0 {
		m.milestone, m.milestoneTrial = worst, m.trials
	}
	m.lastF, m.lastH = f, h
}

func (m *Monitor) endIfStalled(radius float64) {
	const lastPlaceShare = 16 // a step of this part of x's last place cannot move it
	switch {
	case m.stagnant >= stagnationLimit:
		m.Stall(fmt.Sprintf("the last %d steps changed neither the objective nor the violation", m.stagnant))
	case !(radius > num.Epsilon*max(LeastSize, num.MaxAbs(m.at.Cur.X))/lastPlaceShare):
		m.Stall(fmt.Sprintf("the radius collapsed to %.1e", radius))
	case m.beyond(largeStart) || m.objectiveDiverged() && !m.Feasible():
		m.Stall("the iterates ran away without becoming feasible")
	}
	copy(m.previous, m.at.Cur.Reduced.X)
}

// beyond reports a variable that has run away, by so many times.
func (m *Monitor) beyond(times float64) bool {
	for j, x := range m.at.Cur.Reduced.X {
		if math.Abs(x) > times*m.far[j] {
			return true
		}
	}
	return false
}

func (m *Monitor) objectiveDiverged() bool {
	return m.at.Cur.Reduced.F < min(-num.Overflowing, 2*m.firstF)
}

// unbounded reports a feasible point that has run away while the objective improved, or an objective that has outrun it
// along a direction that nothing bars.
func (m *Monitor) unbounded() bool {
	p := m.at.Cur.Reduced
	// So far out, the terms of a row such as exp(x − y) can explain any violation, so it must also be small beside x.
	feasible := m.quality.Relative.Feasibility <= m.Tol && m.scaledViolation() <= num.MaxAbs(m.at.Cur.X)
	return feasible && p.F < m.firstF && (m.beyond(1) || m.objectiveDiverged() && !m.barred())
}

// barred reports whether a bound or a linearised row would end the last step, if that went on for as long as x is large.
func (m *Monitor) barred() bool {
	r, p := m.problem, m.at.Cur.Reduced
	const reach = 1e3 // times x: an objective that has outrun x overflows long before
	step := floats.SubTo(make([]float64, r.N), p.X, m.previous)
	floats.Scale(reach*num.MaxAbs(p.X)/num.MaxAbs(step), step)
	for i, c := range p.C {
		if r.Outside(i, c+p.Jac.RowDot(i, step)) > m.Tol*p.Jac.RowTerms(i, step) {
			return true
		}
	}
	floats.Add(step, p.X)
	return r.Violation(step, nil) > 0
}
