package explain

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/trustscope/trustscope/solver"
)

// A row is the gradient of a constraint or a bound, scaled to length 1, with its distance from being met.
type row struct {
	name     string
	gradient []float64
	residual float64
}

// rows returns the equalities at p. If asked, it adds the inequalities and bounds that are active there, or by y.
// They are in the units of the last trial. It returns none if they are too many to compare.
func (e *exam) rows(p solver.Point, s *slopes, active bool, y []float64) []row {
	n := len(p.X)
	if e.tooManyEqualities() {
		return nil
	}
	s = e.units.slopes(s)
	var rows []row
	place := map[int]int{}
	for i, c := range e.Spec.Constraints {
		off, free := offset(c, p.Constraints[i])*e.units.Constraint(i), undefined(max(c.Lower, -c.Upper))
		if c.Lower == c.Upper && c.Bound == nil || active && !free && (atBound(rowStanding(&e.Spec, &p, i)) || y[i] != 0 && e.last.Interior == nil) {
			place[i], rows = len(rows), append(rows, row{name: constraintName(&e.Spec, i), residual: off})
		}
	}
	var bounds []int
	for j := range e.Spec.Variables {
		if active && !e.fixed(j) && Standing(&e.Spec, &p, j) != solver.Inside {
			bounds, rows = append(bounds, j), append(rows, row{name: "the bound on " + variableName(&e.Spec, j)})
		}
	}
	if tooMany(len(rows), n) {
		return nil
	}
	for k := range rows {
		rows[k].gradient = make([]float64, n)
	}
	for k, entry := range s.pattern {
		if r, ok := place[entry.Row]; ok {
			rows[r].gradient[entry.Col] = s.jacobian[k]
		}
	}
	for k, j := range bounds {
		rows[len(place)+k].gradient[j] = 1
	}
	if !active {
		equilibrate(rows, n)
	}
	for k := range rows {
		if length := floats.Norm(rows[k].gradient, 2); length > 0 {
			floats.Scale(1/length, rows[k].gradient)
			rows[k].residual /= length
		}
	}
	// A constraint on fixed variables alone is a constant, and harmless while it holds.
	return slices.DeleteFunc(rows, func(r row) bool { return r.residual == 0 && largest(r.gradient) == 0 })
}

func atBound(s solver.Standing) bool { return s == solver.AtLower || s == solver.AtUpper }

// equilibrate gives each column the largest entry 1. That keeps every exact dependence, and removes those that only
// the variables' units make.
func equilibrate(rows []row, n int) {
	most := make([]float64, n)
	for _, r := range rows {
		for j, slope := range r.gradient {
			most[j] = max(most[j], math.Abs(slope))
		}
	}
	for _, r := range rows {
		for j := range r.gradient {
			r.gradient[j] /= cmp.Or(most[j], 1)
		}
	}
}

// tooMany reports that comparing so many dense rows of n entries would take over a second, or over 32 MB.
func tooMany(rows, n int) bool {
	const mostWork, mostEntries = 1e9, 4e6
	entries := float64(rows) * float64(n)
	return entries > mostEntries || entries*float64(rows) > mostWork
}

func (e *exam) tooManyEqualities() bool {
	equalities := 0
	for _, c := range e.Spec.Constraints {
		if c.Lower == c.Upper && c.Bound == nil {
			equalities++
		}
	}
	return tooMany(equalities, len(e.Spec.Variables))
}

// A dependence says that a row's gradient is a combination of those of others.
type dependence struct {
	name     string
	others   []string
	sine     float64 // of the angle between the gradient and the others' span
	conflict float64 // how far apart the linearised constraints then are; 0 if they agree
}

// findDependence orthogonalises the rows in turn, and returns the first that has nothing left.
func findDependence(rows []row, tolerance float64) *dependence {
	var mixes [][]float64 // each orthogonal row as a combination of the given ones
	for k, r := range rows {
		mix := make([]float64, k+1)
		mix[k] = 1
		for range 2 { // the second pass removes what rounding left of the first
			for i := range k {
				share := floats.Dot(rows[i].gradient, r.gradient)
				floats.AddScaled(r.gradient, -share, rows[i].gradient)
				floats.AddScaled(mix[:i+1], -share, mixes[i])
			}
		}
		left := floats.Norm(r.gradient, 2)
		if left > tolerance {
			floats.Scale(1/left, r.gradient)
			floats.Scale(1/left, mix)
			mixes = append(mixes, mix)
			continue
		}
		d := &dependence{name: r.name, sine: left, conflict: r.residual}
		for i, weight := range mix[:k] {
			if d.conflict += weight * rows[i].residual; math.Abs(weight) > 1e-3*largest(mix) {
				d.others = append(d.others, rows[i].name)
			}
		}
		return d
	}
	return nil
}

func (d *dependence) String() string {
	switch len(d.others) {
	case 0:
		return "the gradient of " + d.name + " is zero"
	case 1:
		return "the gradient of " + d.name + " is parallel to that of " + d.others[0]
	}
	return "the gradient of " + d.name + " is a combination of those of " + some(d.others)
}

const exactly, nearly = 1e-10, 1e-4 // sines

func (e *exam) dependent() *Diagnosis {
	if e.tooManyEqualities() {
		return e.factorisedAsDependent()
	}
	if e.here == nil {
		return nil
	}
	if d := findDependence(e.rows(e.point, e.here, false, nil), exactly); d != nil && e.dependsNearby() {
		return &Diagnosis{Name: Dependent, Trial: e.last.Number,
			Evidence: sentence(fmt.Sprintf("%s, to within %s, here and nearby", d, number(d.sine))),
			Advice:   "Remove the constraint " + d.name + ": it repeats or contradicts the others, and their multipliers are not unique."}
	}
	// Degeneracy at one point is common, and worth telling only where it does harm.
	y := largest(e.last.Multipliers)
	harmful := e.struggling() && e.status != solver.Optimal ||
		e.units.multiplier(e.last.Multipliers) > 1e4*max(1, largest(e.units.slopes(e.here).gradient))
	if _, stranded := e.stranded(); !harmful || stranded || e.status == solver.Infeasible {
		return nil
	}
	if d := findDependence(e.rows(e.point, e.here, true, e.last.Multipliers), nearly); d != nil {
		return &Diagnosis{Name: Dependent, Trial: e.last.Number,
			Evidence: sentence(fmt.Sprintf("at this point %s, to within %s, and the multipliers reach %s", d, number(d.sine), number(y))),
			Advice:   "Write these constraints so that they do not touch at a tangent, or start elsewhere."}
	}
	return nil
}

// dependsNearby tells a fault of the model from a singular point, by looking again a little way off.
func (e *exam) dependsNearby() bool {
	p := e.point
	if p.X == nil {
		return false
	}
	p.X = slices.Clone(p.X)
	for j, v := range e.Spec.Variables {
		shift := 0.01 * math.Sin(float64(1+j*j)) * max(1/e.units.Variable(j), math.Abs(p.X[j])) // unlike any symmetry of the problem
		if x := p.X[j] + shift; x < v.Lower || x > v.Upper {
			shift = -shift
		}
		p.X[j] = min(max(p.X[j]+shift, v.Lower), v.Upper)
	}
	s := e.slopesAt(p.X)
	return s != nil && findDependence(e.rows(p, s, false, nil), exactly) != nil
}

// stranded reports a run that cannot meet its linearised constraints and gets no nearer to feasibility,
// with the trial at which that began. A few such trials only mean that the radius has yet to grow.
func (e *exam) stranded() (since int, ok bool) {
	const least = 10
	since = e.last.Number + 1
	for since > 1 && e.Trials.At(since-1).Inconsistent {
		since--
	}
	switch row := e.last.Number + 1 - since; {
	case row == 0 || e.status == solver.Optimal || !e.infeasible():
		return 0, false
	case e.status == solver.Infeasible:
		return since, true
	case row < least:
		return 0, false
	}
	then := e.Trials.At(e.last.Number - least + 1)
	return since, e.point.Violation > 0.99*then.From.Violation && e.last.RadiusAfter < 4*then.Radius
}

func (e *exam) inconsistent() *Diagnosis {
	if since, ok := e.stranded(); ok {
		plight, left := "no step within the radius has met the linearised constraints", "The violation is still "+number(e.point.Violation)
		if e.last.Interior != nil {
			plight = "restoration has sought a feasible point in vain"
		}
		if names := mostViolated(&e.Spec, e.point); names != "" {
			left = "Still violated: " + names
		}
		return &Diagnosis{Name: Inconsistent, Trial: since, Evidence: fmt.Sprintf("Since trial %d %s. %s.", since, plight, left),
			Advice: "Try another start or method. If none does better, these constraints may have no solution."}
	}
	for t := range e.recent {
		if t.Inconsistent {
			return e.contradiction(t)
		}
	}
	return nil
}

// contradiction looks for linearised equalities that no step of any length could meet.
func (e *exam) contradiction(t solver.Trial) *Diagnosis {
	s := e.slopesAt(t.From.X)
	if s == nil {
		return nil
	}
	const beyondRounding = 1e-6 // of the largest residual
	rows, residual := e.rows(t.From, s, false, nil), 0.0
	for _, r := range rows {
		residual = max(residual, math.Abs(r.residual))
	}
	d := findDependence(rows, exactly)
	if d == nil || !(math.Abs(d.conflict) > beyondRounding*residual) || e.dependsNearby() {
		return nil
	}
	return &Diagnosis{Name: Inconsistent, Trial: t.Number,
		Evidence: fmt.Sprintf("Where trial %d starts, %s, and the linearised constraints disagree by %s: no radius is large enough.",
			t.Number, d, number(math.Abs(d.conflict))),
		Advice: "Move the starting point a little, off this singular place."}
}
