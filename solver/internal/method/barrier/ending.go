package barrier

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/floats"

	"github.com/trustscope/trustscope/solver/internal/acceptance"
	"github.com/trustscope/trustscope/solver/internal/linalg"
	"github.com/trustscope/trustscope/solver/internal/num"
	"github.com/trustscope/trustscope/solver/internal/record"
	"github.com/trustscope/trustscope/solver/internal/stop"
)

const (
	// mostPolishing bounds the steps from points that pass the stopping test.
	mostPolishing = 20
	// inverseIterations single out the direction of least curvature well enough to probe along it.
	inverseIterations = 3
	// rounding is the error of a long sum, as a share of its terms.
	rounding = 1000 * num.Epsilon
	// mostEscapes bounds the searches from stationary points.
	mostEscapes = 5
)

// ending is what the method has done to tell a minimum from other stationary points.
type ending struct {
	lastStep   []float64
	slow       bool // whether the last steps converged linearly, which shows a singular Hessian
	stationary bool // whether the run would end here, if it is no saddle or inflection
	rescaled   bool // whether the method began in the middle of a run
	polished   int
	escapes    int
}

// checkConvergence follows a move. The run ends at a point that passes the stopping test once its steps gain nothing.
func (b *barrier) checkConvergence() {
	step := b.d[:b.N]
	floats.SubTo(step, b.Cur.X, b.Trial.X)
	b.Stop.Measure()
	slight := b.Stop.Slight(step)
	if slow := floats.Dot(step, b.lastStep) > stop.SlowRate*floats.Dot(b.lastStep, b.lastStep); slow || !slight || !b.slow {
		b.slow = slow
		copy(b.lastStep, step)
	}
	settled := slight || math.Abs(b.Cur.F-b.Trial.F) <= b.Stop.Significant()
	b.Stop.Test(settled)
	if !b.Stop.Optimal() {
		return
	}
	b.polished++
	b.stationary = settled && (b.Stop.WellFeasible() || b.polished > 2) || b.polished > mostPolishing
	if b.stationary && (b.escapes == mostEscapes || b.delta == 0 && !b.slow && !b.Stop.HasUnmovedVariable()) {
		b.Stop.EndOptimal()
	}
}

func (b *barrier) escapeOrEndOptimal() {
	b.stationary = false
	falls := b.findWayDown()
	if falls {
		b.escape()
		return
	}
	b.Stop.EndOptimal()
}

// findWayDown probes beyond a point that was neared slowly, past a plateau, and both ways along the direction of least curvature.
func (b *barrier) findWayDown() (falls bool) {
	clearly := b.Knobs.Tol // the slope that the stopping test allows explains a lesser fall
	if b.slow || b.escapes > 0 {
		clearly = rounding
	}
	if b.slow {
		falls = b.lookBeyond()
	}
	for k := 0; k < len(stop.PlateauFactors) && !falls; k++ {
		moves := b.Stop.PlateauStep(b.d, stop.PlateauFactors[k])
		if moves {
			falls = b.probe(clearly)
		}
	}
	if !falls {
		b.findFlattestDirection()
	}
	for k := 0; k < 2 && !falls; k++ {
		falls = b.probe(clearly)
		floats.Scale(-1, b.d)
	}
	return falls
}

// lookBeyond probes along the line on which the iterates came.
func (b *barrier) lookBeyond() (falls bool) {
	clear(b.d[copy(b.d, b.lastStep):])
	b.flatten(1)
	return b.probe(rounding)
}

func (b *barrier) findFlattestDirection() {
	random := rand.NewPCG(3, 4)
	clear(b.d)
	for j := range b.N {
		b.d[j] = num.SignedUniform(random)
	}
	b.flatten(inverseIterations)
}

// flatten is inverse iteration on d with the last factors, which keeps to the linearised constraints.
func (b *barrier) flatten(iterations int) {
	clear(b.corrected)
	for range iterations {
		floats.ScaleTo(b.gradient, -1, b.d)
		b.system.solve(b.d, b.dy, b.gradient, b.corrected)
		floats.Scale(stop.Beyond/b.Stop.RelativeLength(b.d), b.d)
	}
}

// probe evaluates d, with each entry cut to its bounds, and reports whether the Lagrangian is lower there by this share of its terms.
func (b *barrier) probe(clearly float64) (falls bool) {
	if !linalg.Finite(b.d) {
		return false
	}
	copy(b.correction, b.d)
	for k, bound := range b.bounds {
		if room := (1 - mostKept) * b.cur.distance[k]; -bound.sign*b.correction[bound.index] > room {
			b.correction[bound.index] = -bound.sign * room
		}
	}
	b.cut = record.NotCut
	b.Radius = max(b.Radius, num.MaxAbs(b.correction[:b.N]))
	b.evaluate(acceptance.KindProbe, b.correction, 1)
	if b.candidate.H > b.filter.Ceiling && !b.Stop.Slight(b.d) { // the run could not go on from there
		floats.Scale(stop.Beyond, b.d)
		return b.probe(clearly)
	}
	rise, terms := b.Trial.F-b.Cur.F, math.Abs(b.Cur.F)
	for i, y := range b.Y {
		strayed := b.Cur.Jac.RowDot(i, b.correction) // from the linearised row, which the Lagrangian alone would not charge for
		if slack := b.slack[i]; slack >= 0 {
			strayed -= b.correction[slack]
		}
		rise += math.Abs(y*strayed) - y*(b.Trial.C[i]-b.Cur.C[i])
		terms += math.Abs(y) * b.Cur.Jac.RowTerms(i, b.Cur.X)
	}
	return b.candidate.Defined && rise < -clearly*terms && b.Trial.F < b.Cur.F
}

// escape takes the probe, with a barrier parameter that suits the gain that it shows.
func (b *barrier) escape() {
	b.escapes++
	b.candidate.Actual = b.candidate.FromMerit - b.candidate.Merit
	accepted := b.Decide(&b.candidate)
	b.Explain("the point is stationary but no minimum, so the run goes on from its neighbourhood")
	if !accepted {
		b.Stop.EndOptimal()
		return
	}
	b.beta = max(b.beta, (b.Cur.F-b.Trial.F)/float64(1+len(b.bounds)))
	b.move()
	b.filter.Clear()
	b.history.Clear()
	b.polished = 0
	if b.rescaled { // those units suit only the neighbourhood of the stationary point
		b.AskForUnits()
	}
}
