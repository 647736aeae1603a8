package qp

// crowded is the order of R above which updating it for each new constraint costs more than one new factorisation.
const crowded = 48

// crossesMany reports whether the Newton step in hand would cross enough constraints to be worth a projected search.
func (s *Solver) crossesMany() bool {
	if s.convex < crowded {
		return false
	}
	crossed := 0
	for k, level := range s.level {
		if s.side[k] == Inactive {
			if end := level + s.normalDot(k, s.direction); end < s.lower[k] || end > s.upper[k] {
				crossed++
			}
		}
	}
	return crossed > 8+s.convex/32
}

// projectedSearch follows the direction: at each constraint it turns along it and goes on,
// for as long as that is downhill. R is left behind, and factorised once at the end.
func (s *Solver) projectedSearch() {
	const leastSlope = 1e-9 // of the first, below which the direction is rounding error
	s.convex = 0
	for least := leastSlope * dot(s.direction, s.grad); dot(s.direction, s.grad) < least && !s.mustStop(); s.gradient() {
		before := len(s.working)
		s.move(s.curvatureAlong(s.direction), false)
		if len(s.working) == before {
			break
		}
		normal := s.rangeColumn(before)
		normal.addTo(s.direction, -normal.dot(s.direction))
	}
	s.factorise()
}

func (s *Solver) curvatureAlong(v []float64) float64 {
	sum := 0.0
	for j, x := range v {
		if x != 0 {
			sum += x * (s.h.RowDot(j, v) + s.shift[j]*x)
		}
	}
	return sum
}
