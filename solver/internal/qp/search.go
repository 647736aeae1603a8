package qp

import (
	"math"

	"github.com/trustscope/trustscope/solver/internal/arena"
	"github.com/trustscope/trustscope/solver/internal/num"
)

const (
	flat         = 2e-14 // a reduced gradient this small beside the gradient's terms is zero
	mostSearches = 20    // projected searches in one solve, after which single steps make sure that it ends
	// The rounding error that many updates leave in a value, and in x, as shares of their sizes.
	relativeNoise, pointNoise = 1e-12, 1e-13
	patience                  = 25 // steps of no length before choices turn random, which ends any cycle
)

// search is the state of the active-set iteration, in scaled units.
type search struct {
	x     []float64 // the head of level
	level []float64 // the value of each constraint
	side  []Side
	// seeking is the first phase, which minimises the violation of the hard constraints alone.
	seeking  bool
	violated int // hard constraints

	grad     []float64
	gradSize float64 // the largest term that went into grad
	lambda   []float64

	direction []float64 // the head of rate
	rate      []float64 // of each constraint along the direction
	kinks     []kink
	fewKinks  [8]kink

	reduced, scratch []float64
	// barred marks constraints whose release led nowhere, until the point next moves.
	barred   []int32
	moves    int32
	released int
	stuck    int
	random   uint32
}

func (s *search) allocate(n, m int, store *arena.Arena) {
	*s = search{level: store.Floats(n + m), side: store.Ints(n + m), grad: store.Floats(n), lambda: store.Floats(n),
		rate: store.Floats(n + m), reduced: store.Floats(n), scratch: store.Floats(n), barred: store.Ints(n + m)}
	s.x, s.direction, s.kinks = s.level[:n], s.rate[:n], s.fewKinks[:0]
}

// minimise iterates from a point that meets the hard constraints, or towards one if seeking.
func (s *Solver) minimise() Status {
	curved := s.curved && !s.seeking
	if curved {
		s.factorise()
	}
	s.moves++
	s.released, s.stuck, s.random = -1, 0, 1
	stationary, saddles, searches := false, 0, 0 // whether x minimises over the convex columns
	for range 200 + 20*(s.n+s.m) {
		s.Iterations++
		if s.mustStop() {
			return Halted
		}
		if s.seeking && s.violated == 0 {
			return Optimal
		}
		s.gradient()
		curvature, newton := 0.0, false
		switch {
		case s.convex > 0 && !stationary:
			curvature, newton = s.newton(), true
			if searches < mostSearches && s.crossesMany() {
				searches++
				s.projectedSearch()
				continue
			}
		default:
			found := s.descendFirstOrder(curved, &curvature, &newton)
			if found {
				break
			}
			saddles++
			if curved && saddles <= s.n {
				curvature, found = s.findNegativeCurvature()
			}
			if s.halted {
				return Halted
			}
			if !found {
				return Optimal
			}
			s.orientSaddle()
		}
		outcome := s.move(curvature, newton)
		switch outcome {
		case endless:
			if s.seeking {
				return Infeasible
			}
			return Unbounded
		case arrived:
			stationary = true
		default:
			stationary = false
		}
	}
	return Unfinished
}

// descendFirstOrder finds a way down along a flat column, or else off a constraint.
func (s *Solver) descendFirstOrder(curved bool, curvature *float64, newton *bool) bool {
	found := s.descendFlat(curved, curvature, newton)
	if found {
		return true
	}
	released := s.release()
	if released {
		s.gradient()
		s.follow(s.free-1, curved, curvature, newton)
	}
	return released
}

// descendFlat finds a way down among the null-space columns that are not convex.
func (s *Solver) descendFlat(curved bool, curvature *float64, newton *bool) bool {
	best, steepest := -1, flat*s.gradSize
	for i := s.convex; i < s.free; i++ {
		s.w[i] = s.q[i].dot(s.grad)
		if math.Abs(s.w[i]) > steepest {
			best, steepest = i, math.Abs(s.w[i])
		}
	}
	if best < 0 || s.stuck > 4*patience+s.n+s.m {
		return false
	}
	if curved {
		s.follow(best, true, curvature, newton)
		return true
	}
	clear(s.direction)
	for i := range s.free {
		s.q[i].addTo(s.direction, -s.w[i]/steepest)
	}
	return true
}

// follow sets the direction downhill along the flat column i, with the convex columns keeping up.
func (s *Solver) follow(i int, curved bool, curvature *float64, newton *bool) {
	if curved {
		left, noise := s.extend(i)
		if left > noise {
			*curvature, *newton = s.newton(), true
			return
		}
		*curvature = min(left, 0)
	}
	s.conjugate(i)
	if dot(s.direction, s.grad) > 0 {
		s.reverse()
	}
}

func (s *Solver) reverse() {
	for j, v := range s.direction {
		s.direction[j] = -v
	}
}

// release drops the constraint whose multiplier is furthest out of its range, and reports whether there was one.
func (s *Solver) release() bool {
	s.multipliers()
	best, worst, becomes := -1, 0.0, Inactive
	for i, index := range s.working {
		k := int(index)
		least, most := s.multiplierRange(k, s.side[k])
		if s.seeking && !s.hard(k) {
			least, most = 0, 0
		}
		wrong, side, limit := s.lambda[i]-most, Under, most
		if s.lambda[i] < least {
			wrong, side, limit = least-s.lambda[i], Over, least
		}
		if !(wrong*math.Abs(s.pivot[i]) > 4*flat*s.gradSize) || s.barred[k] == s.moves {
			continue
		}
		if s.stuck > patience {
			s.random = s.random*1664525 + 1013904223
			wrong = 1 + float64(s.random>>8)
		}
		if limit == 0 {
			side = Inactive
		}
		if wrong > worst {
			best, worst, becomes = i, wrong, side
		}
	}
	if best < 0 {
		return false
	}
	s.released = int(s.working[best])
	s.side[s.released] = becomes
	s.drop(best)
	return true
}

// multipliers expresses the gradient in the working normals.
func (s *Solver) multipliers() {
	rest := s.scratch
	copy(rest, s.grad)
	for i := len(s.working) - 1; i >= 0; i-- {
		s.lambda[i] = s.rangeColumn(i).dot(rest) / s.pivot[i]
		s.addNormal(rest, -s.lambda[i], int(s.working[i]))
	}
}

// gradient is computed afresh at each iteration, so that errors do not pile up.
func (s *Solver) gradient() {
	s.gradSize = 0
	if s.seeking {
		clear(s.grad)
	} else {
		s.objectiveGradient()
	}
	for k, side := range s.side {
		if side < Under || s.seeking != s.hard(k) {
			continue
		}
		price := s.price[k]
		if s.seeking {
			price = 1
		}
		s.gradSize = max(s.gradSize, price)
		if side == Under {
			price = -price
		}
		s.addNormal(s.grad, price, k)
	}
	s.gradSize = max(s.gradSize, num.MaxAbs(s.grad))
}

func (s *Solver) objectiveGradient() {
	for j, slope := range s.g {
		size := math.Abs(slope)
		if s.curved {
			slope, size = slope+s.shift[j]*s.x[j], size+math.Abs(s.shift[j]*s.x[j])
			cols, vals := s.h.Row(j)
			for k, col := range cols {
				term := vals[k] * s.x[col]
				slope, size = slope+term, size+math.Abs(term)
			}
		}
		s.grad[j] = slope
		if size > s.gradSize {
			s.gradSize = size
		}
	}
}

// moveOntoWorkingSet puts x exactly on the working set, by the shortest move.
func (s *Solver) moveOntoWorkingSet() {
	for i, index := range s.working {
		k := int(index)
		s.rangeColumn(i).addTo(s.x, (s.bound(k, s.side[k])-s.normalDot(k, s.x))/s.pivot[i])
	}
	s.refresh()
}

func (s *Solver) refresh() {
	if s.m > 0 {
		s.a.MulVec(s.level[s.n:], s.x)
	}
}

// tolerance is the violation of constraint k that rounding or the caller's tolerance explains.
func (s *Solver) tolerance(k int) float64 { return s.allowed[k] + relativeNoise*math.Abs(s.level[k]) }

// classify marks the constraints outside the working set that x violates, and counts the hard ones.
func (s *Solver) classify() {
	s.violated = 0
	rounding := pointNoise * num.MaxAbs(s.x)
	for k, v := range s.level {
		if s.side[k] == AtLower || s.side[k] == AtUpper {
			continue
		}
		tolerance := 0.0
		if s.hard(k) {
			tolerance = 2*s.tolerance(k) + rounding
		}
		switch {
		case v < s.lower[k]-tolerance:
			s.side[k] = Under
		case v <= s.upper[k]+tolerance:
			s.side[k] = Inactive
			continue
		default:
			s.side[k] = Over
		}
		if s.hard(k) {
			s.violated++
		}
	}
}

// value is the objective with its penalties.
func (s *Solver) value() float64 {
	v := dot(s.g, s.x) + s.curvatureAlong(s.x)/2
	for k := s.n; k < s.n+s.m; k++ {
		if !s.hard(k) {
			v += s.price[k] * max(0, s.lower[k]-s.level[k], s.level[k]-s.upper[k])
		}
	}
	return v
}
