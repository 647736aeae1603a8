package expr

// Kink names an operation that is not smooth within reach of x, or returns "".
// One with no effect there does not count: in a branch not taken, or in a constraint that stays slack.
func (e *evaluator) Kink(x, reach []float64) string {
	if len(x) != int(e.n) || len(reach) != len(x) {
		return ""
	}
	ranges := e.enclose(func(j int) interval { return interval{x[j] - reach[j], x[j] + reach[j]} })
	owners := make([]function, len(ranges)) // the first function that each slot has an effect on
	for at := range owners {
		owners[at] = noFunction
	}
	for f := range e.functions() {
		if !e.staysSlack(f, ranges[e.rootOf(f)]) {
			owners[e.rootOf(f)] = f
		}
	}
	first, name := noFunction, ""
	var buffer [2]term
	for at := slot(len(ranges)) - 1; at >= e.n; at-- {
		s := &e.steps[at-e.n]
		if owners[at] >= first {
			continue
		}
		if s.breaks(ranges, ranges[at]) {
			first, name = owners[at], s.op.name()
			continue
		}
		for _, operand := range s.effective(ranges, e.edges(e.pastSmoothedKink(s, ranges), &buffer)) {
			owners[operand.of] = min(owners[operand.of], owners[at])
		}
	}
	if first == noFunction {
		return ""
	}
	return name + " in " + e.where(first)
}

func (p *Problem) staysSlack(f function, values interval) bool {
	return f != theObjective && p.spec.Constraints[f].Lower < values.lo && values.hi < p.spec.Constraints[f].Upper
}

// breaks reports whether a step's value or slope may jump while its operands stay in their ranges.
func (s *step) breaks(ranges []interval, own interval) bool {
	if s.op == opSum || s.op == opConst {
		return false
	}
	a, b := ranges[s.a], ranges[s.b]
	switch {
	case !a.wide() && !b.wide():
		return false
	case s.op == Abs, s.op == Sqrt, s.op == opPowK && s.k > 0 && s.k < 1:
		return a.hasZero()
	case s.op.extreme():
		return a.meets(b)
	case s.op == opWhen, s.op == opUnless:
		return a.undecided()
	case s.op == Mod:
		return wraps(a, b)
	}
	return s.op.flat() && own.wide()
}

// effective drops the edge to an operand that a step without a break passes over.
func (s *step) effective(ranges []interval, edges []term) []term {
	switch s.op {
	case Max, Min:
		if (ranges[s.a].lo > ranges[s.b].hi) == (s.op == Max) {
			return edges[:1]
		}
		return edges[1:]
	case Less:
		if ranges[s.a].hi < ranges[s.b].lo {
			return nil
		}
	case opWhen, opUnless:
		if (ranges[s.a].lo == 0) == (s.op == opWhen) {
			return nil
		}
	}
	return edges
}

// pastSmoothedKink returns the operand of a power such as |a|² or max(a, 0)², whose slope has no jump. Any other step is returned itself.
func (t *tape) pastSmoothedKink(s *step, ranges []interval) *step {
	if s.op != opSquare && s.op != opPowInt && s.op != opPowK || s.k <= 1 || s.a < t.n {
		return s
	}
	inner := &t.steps[s.a-t.n]
	if !inner.op.extreme() || !inner.breaks(ranges, ranges[s.a]) {
		return s
	}
	if inner.op == Abs || inner.op == Less || ranges[inner.a] == (interval{}) || ranges[inner.b] == (interval{}) {
		return inner
	}
	return s
}
