package qp

import (
	"math"
	"slices"

	"github.com/trustscope/trustscope/solver/internal/num"
)

const (
	termNoise  = 2e-15 // about ten roundings of a sum's terms
	basisNoise = 1e-22 // the square of the error in a column of the basis, which meets the largest curvature
	clearCross = 1e-10 // the share of that curvature from which an entry off the diagonal is no rounding error
)

// border computes the column that q[i] would add to R, into s.reduced. It returns the curvature
// that is left along q[i] once it is made conjugate to the convex columns, and that number's rounding error.
func (s *Solver) border(i int) (curvature, noise float64) {
	z, hz := &s.q[i], s.scratch
	clear(hz)
	from, to, size := z.from, z.to, 0.0
	for j := z.from; j < z.to; j++ {
		if zj := z.v[j]; zj != 0 {
			hz[j] += zj * s.shift[j]
			size += zj * zj * s.shift[j]
			cols, vals := s.h.Row(j)
			for k, col := range cols {
				term := zj * vals[k]
				hz[col] += term
				size += math.Abs(term * z.v[col])
				from, to = min(from, int(col)), max(to, int(col)+1)
			}
		}
	}
	edge := s.reduced[:s.convex]
	for k := range edge {
		edge[k] = 0
		if a, b := max(from, s.q[k].from), min(to, s.q[k].to); a < b {
			edge[k] = dot(s.q[k].v[a:b], hz[a:])
		}
	}
	s.solveRT(edge)
	explained := dot(edge, edge)
	return z.dot(hz) - explained, termNoise*(size+explained) + basisNoise*s.hMax
}

// extend makes q[i] a convex column if the curvature along it is positive. It returns what border does.
func (s *Solver) extend(i int) (curvature, noise float64) {
	curvature, noise = s.border(i)
	if curvature > noise {
		last := s.convex
		s.q[i], s.q[last] = s.q[last], s.q[i]
		for k, v := range s.reduced[:last] {
			s.r[k*s.n+last] = v
		}
		s.r[last*s.n+last] = math.Sqrt(curvature)
		s.convex++
	}
	return curvature, noise
}

// factorise makes as many columns convex as it can. Short ones go first, so that R stays sparse.
func (s *Solver) factorise() {
	if s.free-s.convex > 2*short {
		slices.SortStableFunc(s.q[s.convex:s.free], func(a, b column) int { return (a.to - a.from) - (b.to - b.from) })
	}
	for i := s.convex; i < s.free && !s.mustStop(); i++ {
		s.extend(i)
	}
}

// solveRT overwrites v with R⁻ᵀv.
func (s *Solver) solveRT(v []float64) {
	for i := range v {
		if v[i] != 0 {
			row := s.r[i*s.n+i : i*s.n+len(v)]
			v[i] /= row[0]
			axpy(v[i+1:], -v[i], row[1:])
		}
	}
}

// descendConvex sets the direction to −Z·R⁻¹v, with Z the convex columns.
func (s *Solver) descendConvex(v []float64) {
	clear(s.direction)
	for i := len(v) - 1; i >= 0; i-- {
		row := s.r[i*s.n+i : i*s.n+len(v)]
		v[i] = (v[i] - dot(row[1:], v[i+1:])) / row[0]
		s.q[i].addTo(s.direction, -v[i])
	}
}

// newton sets the direction to the step to the minimum over the convex columns, and returns its curvature.
func (s *Solver) newton() float64 {
	v := s.reduced[:s.convex]
	for i := range v {
		v[i] = s.q[i].dot(s.grad)
	}
	s.solveRT(v)
	curvature := dot(v, v)
	s.descendConvex(v)
	return curvature
}

// conjugate sets the direction to q[i] made conjugate to the convex columns. border(i) must come just before.
func (s *Solver) conjugate(i int) {
	s.descendConvex(s.reduced[:s.convex])
	s.q[i].addTo(s.direction, 1)
}

// findNegativeCurvature looks among the flat columns of a stationary point for a way down, and sets the direction to it.
func (s *Solver) findNegativeCurvature() (curvature float64, found bool) {
	const clearly = 1e4 // times the rounding error
	for i := s.convex; i < s.free && !s.mustStop(); i++ {
		curvature, noise := s.extend(i)
		if curvature < -clearly*noise {
			s.conjugate(i)
			return curvature, true
		}
	}
	// Every diagonal entry is zero, as for xy at the origin. Any entry off the diagonal then shows a saddle.
	for i := s.convex; i+1 < s.free && !s.mustStop(); i++ {
		s.border(i)
		s.conjugate(i)
		for j, d := range s.direction {
			s.scratch[j] = s.h.RowDot(j, s.direction) + s.shift[j]*d
		}
		least := clearCross * s.hMax * num.MaxAbs(s.direction)
		for j := i + 1; j < s.free; j++ {
			if cross := s.q[j].dot(s.scratch); math.Abs(cross) > least {
				turn(&s.q[i], &s.q[j], math.Sqrt2/2, math.Copysign(math.Sqrt2/2, cross))
				curvature, noise := s.border(i)
				s.conjugate(i)
				return curvature, curvature < -clearly*noise
			}
		}
	}
	return 0, false
}
