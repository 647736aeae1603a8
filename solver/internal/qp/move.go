package qp

import (
	"cmp"
	"math"
	"slices"

	"github.com/trustscope/trustscope/solver/internal/num"
)

// parallel is the rate, for a direction of size 1, below which a constraint is taken not to change along it.
const parallel = 1e-11

// A kink is a place along the direction where a constraint with a price becomes violated or satisfied.
type kink struct {
	length, jump float64 // the rise of the slope there
	k            int32
	at, beyond   Side
}

// A wall is a hard constraint that ends a step.
type wall struct {
	length float64
	k      int
	at     Side
}

type stop int

const (
	arrived stop = iota // at the minimum along the direction
	changed             // the working set or the gradient changed
	endless
)

// move goes along the direction to the first minimum of the piecewise quadratic objective, or to a hard constraint.
func (s *Solver) move(curvature float64, newton bool) stop {
	size := num.MaxAbs(s.direction)
	if !(size > 0 && size < math.MaxFloat64) {
		return arrived
	}
	slope := min(dot(s.direction, s.grad), 0)
	if newton {
		slope = -curvature
	}
	rest := math.Inf(1) // where the slope reaches zero
	if curvature > 0 {
		rest = -slope / curvature
	}
	end := s.findWall(size, rest)
	s.findKinks(size, min(rest, end.length))
	outcome, first := arrived, slope
	for _, kink := range s.kinks {
		if kink.length > rest {
			break
		}
		outcome = changed
		slope += kink.jump
		if slope+kink.length*curvature >= relativeNoise*first {
			end, rest = wall{kink.length, int(kink.k), kink.at}, kink.length
			break
		}
		s.setSide(int(kink.k), kink.beyond)
		if curvature > 0 {
			rest = -slope / curvature
		}
	}
	length := min(rest, end.length)
	if math.IsInf(length, 1) {
		return endless
	}
	axpy(s.level, length, s.rate)
	s.stuck++
	if length*size > pointNoise*num.MaxAbs(s.x) {
		s.stuck = 0
		s.moves++
	} else if end.k == s.released && end.k >= 0 {
		s.barred[end.k] = s.moves
	}
	s.released = -1
	if !(end.length <= rest) {
		return outcome
	}
	added := s.add(end.k, 0)
	if added {
		s.setSide(end.k, end.at)
		return changed
	}
	return outcome
}

func (s *Solver) setSide(k int, side Side) {
	if s.side[k] >= Under && s.hard(k) {
		s.violated--
	}
	s.side[k] = side
}

// findWall is Harris's ratio test: of the hard constraints that are reached first, give or take their
// tolerance, it takes the one that the direction meets most squarely.
func (s *Solver) findWall(size, reach float64) wall {
	if s.m > 0 {
		s.a.MulVec(s.rate[s.n:], s.direction)
	}
	limit, least := reach, parallel*size
	for k := range s.rate {
		if room, rate, ok := s.approach(k, least); ok && room < limit*rate {
			limit = min(limit, max(room+s.tolerance(k), 0)/rate)
		}
	}
	found, squarest := wall{length: math.Inf(1), k: -1}, 0.0
	if limit == reach {
		return found
	}
	for k := range s.rate {
		if room, rate, ok := s.approach(k, least); ok && rate > squarest && room/rate <= limit {
			found, squarest = wall{max(room/rate, 0), k, AtUpper}, rate
			if s.rate[k] < 0 {
				found.at = AtLower
			}
		}
	}
	return found
}

// approach gives the room before a hard side of constraint k that the direction heads for, and the speed.
func (s *Solver) approach(k int, least float64) (room, rate float64, ok bool) {
	switch rate, side := s.rate[k], s.side[k]; {
	case rate > least && (side == Inactive || side == Under):
		return s.upper[k] - s.level[k], rate, s.hard(k)
	case rate < -least && (side == Inactive || side == Over):
		return s.level[k] - s.lower[k], -rate, s.hard(k)
	}
	return 0, 0, false
}

// findKinks lists, in order, where priced constraints change sides within reach.
func (s *Solver) findKinks(size, reach float64) {
	s.kinks = s.kinks[:0]
	for k, rate := range s.rate {
		side, hard := s.side[k], s.hard(k)
		if hard && side < Under || side == AtLower || side == AtUpper || math.Abs(rate) <= parallel*size || s.seeking != hard {
			continue
		}
		price := s.price[k]
		if hard {
			price = 1
		}
		behind, near, far, ahead := Under, AtLower, AtUpper, Over
		if rate < 0 {
			behind, near, far, ahead = Over, AtUpper, AtLower, Under
		}
		note := func(at, beyond Side) {
			if length := max((s.bound(k, at)-s.level[k])/rate, 0); length <= reach && length < math.MaxFloat64 {
				s.kinks = append(s.kinks, kink{length, price * math.Abs(rate), int32(k), at, beyond})
			}
		}
		if side == behind {
			note(near, Inactive)
		}
		if side != ahead && !hard {
			note(far, ahead)
		}
	}
	slices.SortFunc(s.kinks, func(a, b kink) int {
		switch {
		case a.length != b.length:
			return cmp.Compare(a.length, b.length)
		case a.k != b.k:
			return int(a.k - b.k)
		}
		return int(a.beyond - b.beyond) // a row is satisfied before it is violated on its other side
	})
}

// orientSaddle points a direction of negative curvature, which has no slope to go by, the way that has more room.
func (s *Solver) orientSaddle() {
	size := num.MaxAbs(s.direction)
	room := func() float64 {
		length := s.findWall(size, math.Inf(1)).length
		s.findKinks(size, length)
		if len(s.kinks) > 0 {
			return s.kinks[0].length
		}
		return length
	}
	forward := room()
	s.reverse()
	if room() <= forward {
		s.reverse()
	}
}
