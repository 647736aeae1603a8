package expr

import "math"

// An interval holds every value that a slot takes, where it is defined, over a box of the variables.
type interval struct{ lo, hi float64 }

func wholeLine() interval { return interval{math.Inf(-1), math.Inf(1)} }

func (a interval) hasZero() bool           { return a.lo <= 0 && 0 <= a.hi }
func (a interval) meets(b interval) bool   { return a.lo <= b.hi && b.lo <= a.hi }
func (a interval) wide() bool              { return a.lo < a.hi }
func (a interval) with(v float64) interval { return interval{min(a.lo, v), max(a.hi, v)} }

// undecided says that an interval holds both true and false.
func (a interval) undecided() bool { return a.wide() && a.hasZero() }

func (a interval) within(lo, hi float64) interval {
	return interval{min(max(a.lo, lo), hi), min(max(a.hi, lo), hi)}
}

func (a interval) abs() interval {
	return interval{max(a.lo, -a.hi, 0), max(-a.lo, a.hi)}
}

// enclose returns an interval for each slot, given one for each variable.
func (t *tape) enclose(box func(j int) interval) []interval {
	ranges := make([]interval, int(t.n)+len(t.steps))
	for j := range int(t.n) {
		ranges[j] = box(j)
	}
	for i := range t.steps {
		var r interval
		switch s := &t.steps[i]; {
		case s.op == opSum, s.op == opConst:
			r = interval{s.k, s.k}
			for _, summand := range t.inputs(s, nil) {
				p, q := summand.coef*ranges[summand.of].lo, summand.coef*ranges[summand.of].hi
				r = interval{r.lo + min(p, q), r.hi + max(p, q)}
			}
		case s.op.binary():
			r = binaryRange(s.op, ranges[s.a], ranges[s.b])
		default:
			r = unaryRange(s.op, ranges[s.a], s.k)
		}
		if math.IsNaN(r.lo) || math.IsNaN(r.hi) {
			r = wholeLine()
		}
		ranges[int(t.n)+i] = r
	}
	return ranges
}

// inputs is edges with those operands too that have no derivative.
func (t *tape) inputs(s *step, buffer *[2]term) []term {
	switch {
	case s.op == opSum:
		return t.terms[s.a:s.b]
	case s.op == opConst:
		return nil
	case s.op.binary():
		*buffer = [2]term{{of: s.a}, {of: s.b}}
		return buffer[:]
	}
	buffer[0] = term{of: s.a}
	return buffer[:1]
}

// corners is the range of an operation that is monotone in each operand.
func corners(op Op, a, b interval) interval {
	r := interval{math.Inf(1), math.Inf(-1)}
	for _, p := range [...]float64{a.lo, a.hi} {
		for _, q := range [...]float64{b.lo, b.hi} {
			if op == Mul && (p == 0 || q == 0) { // an infinite end is never reached
				r = r.with(0)
			} else {
				r = r.with(Apply(op, p, q))
			}
		}
	}
	return r
}

func unaryRange(op Op, a interval, k float64) interval {
	pole := op == opKDiv || op == opPowInt && k < 0
	switch {
	case pole && a.hasZero(), op == opKPow && k < 0:
		return wholeLine()
	case op == Abs, op == Cosh, isEvenPower(op, k):
		a = a.abs()
	case op == opPowK && k == math.Trunc(k) && a.lo < 0:
		return wholeLine()
	case op == opPowK, op == Sqrt, op == Log, op == Log10:
		a = a.within(0, math.Inf(1))
	case op == Asin, op == Acos, op == Atanh:
		a = a.within(-1, 1)
	case op == Acosh:
		a = a.within(1, math.Inf(1))
	case op == Sin, op == Cos:
		if !finite(a.hi - a.lo) {
			return interval{-1, 1}
		}
		middle, half := Apply(op, a.lo/2+a.hi/2, 0), (a.hi-a.lo)/2 // their slopes are at most 1
		return interval{middle - half, middle + half}.within(-1, 1)
	case op == Tan && (a.hi-a.lo >= math.Pi || math.Tan(a.lo) > math.Tan(a.hi)):
		return wholeLine()
	case op == Not && a.undecided():
		return interval{0, 1}
	}
	return corners(op, a, interval{k, k})
}

func isEvenPower(op Op, k float64) bool { return op == opSquare || op == opPowInt && int(k)%2 == 0 }

func binaryRange(op Op, a, b interval) interval {
	switch {
	case op == opWhen, op == opUnless:
		switch {
		case a.undecided():
			return b.with(0)
		case (a.lo != 0) == (op == opWhen):
			return b
		}
		return interval{}
	case (op == Div || op == IntDiv) && b.hasZero(), op == Pow && a.lo < 0, op == Mod && wraps(a, b):
		return wholeLine()
	case op == Atan2 && a.hasZero() && b.lo <= 0:
		return interval{-math.Pi, math.Pi}
	case op >= Round && op <= Precision && b.wide():
		return wholeLine()
	case op == And && (a == interval{} || b == interval{}):
		return interval{}
	case op == Or && (!a.hasZero() || !b.hasZero()):
		return interval{1, 1}
	case op >= LT && op <= GT && a.meets(b) && (a.wide() || b.wide()), op >= And && (a.undecided() || b.undecided()):
		return interval{0, 1}
	}
	return corners(op, a, b)
}

// wraps reports whether a mod b may jump.
func wraps(a, b interval) bool {
	quotient := binaryRange(IntDiv, a, b)
	return quotient.lo != quotient.hi
}
