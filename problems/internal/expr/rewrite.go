package expr

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/trustscope/trustscope/solver"
)

// A rewriter copies a tape into a new model, with each convex abs, max and min as an epigraph:
// a variable t with a constraint t ≥ piece for each of its pieces, or t ≤ piece for a min.
type rewriter struct {
	positions
	model  Model
	images []Ref     // by slot: the same expression in the new graph
	values []float64 // by slot, at the start
	counts []int     // by function, from the objective on: its extra variables so far
	names  []string  // of the operations replaced
	terms  []Term
	pieces []piece
}

// A piece is scale·v + offset, for the value v of a slot.
type piece struct {
	of            slot
	scale, offset float64
}

// Rewrite is that of solver.Rewriter. It returns nil too for a start of the wrong length.
func (p *Problem) Rewrite(start []float64) (smooth *Problem, what string) {
	if !slices.ContainsFunc(p.steps, func(s step) bool { return s.op.extreme() }) || start != nil && len(start) != int(p.n) {
		return nil, ""
	}
	r := rewriter{positions: p.findPositions()}
	if !slices.ContainsFunc(r.of, func(at position) bool { return at.convex }) {
		return nil, ""
	}
	r.begin(start)
	for i, s := range p.steps {
		if at := p.n + slot(i); r.of[at].convex && !r.of[at].absorbed {
			r.images[at] = r.epigraph(at)
		} else {
			r.images[at] = r.copyStep(p.withoutAbs(s))
		}
	}
	for i := range p.spec.Constraints {
		r.model.Bodies[i] = r.images[p.rootOf(function(i))]
	}
	r.model.Objective = r.images[p.rootOf(theObjective)]
	return r.model.Compile(), r.summary()
}

func (r *rewriter) begin(start []float64) {
	r.model = Model{
		Name: r.spec.Name, Graph: new(Graph), ObjectiveName: r.objectiveName, Maximize: r.spec.Maximize,
		Variables: slices.Clone(r.spec.Variables), Constraints: slices.Clone(r.spec.Constraints),
		Bodies: make([]Ref, len(r.spec.Constraints)),
	}
	if r.spec.Scaling != nil {
		r.model.Scaling = *r.spec.Scaling
	}
	r.model.Graph.Grow(len(r.steps), len(r.tape.terms))
	r.images, r.counts = make([]Ref, len(r.of)), make([]int, 1+len(r.spec.Constraints))
	e := evaluator{Problem: r.Problem, values: make([]float64, len(r.of))}
	x := e.values[:r.n]
	for j := range x {
		if start != nil {
			r.model.Variables[j].Start = start[j]
		}
		x[j], r.images[j] = r.model.Variables[j].Start, Var(j)
	}
	e.evaluate(x)
	r.values = e.values
}

func (r *rewriter) copyStep(s step) Ref {
	g := r.model.Graph
	switch s.op {
	case opConst:
		return g.Const(s.k)
	case opSum:
		r.terms = r.terms[:0]
		for _, t := range r.tape.terms[s.a:s.b] {
			r.terms = append(r.terms, Term{t.coef, r.images[t.of]})
		}
		return g.Linear(r.terms, s.k)
	}
	return g.add(node{op: s.op, a: r.images[s.a], b: r.images[s.b], k: s.k})
}

// epigraph adds the variable that stands for a slot, and its constraints.
func (r *rewriter) epigraph(at slot) Ref {
	owner, op := r.of[at].owner, r.steps[at-r.n].op
	r.counts[owner-theObjective]++
	name := cmp.Or(r.objectiveName, "objective")
	if owner != theObjective {
		name = r.spec.Constraints[owner].Name
	}
	name += "." + op.name() + "[" + strconv.Itoa(r.counts[owner-theObjective]) + "]"
	v := solver.Variable{Name: name, Lower: math.Inf(-1), Upper: math.Inf(1)}
	if finite(r.values[at]) {
		v.Start = r.values[at]
	}

	t, rows := Var(len(r.model.Variables)), 0
	r.eachPiece(at, func(body Ref) {
		row := solver.Constraint{Upper: math.Inf(1)}
		if op == Min {
			row = solver.Constraint{Lower: math.Inf(-1)}
		}
		switch k, isConstant := r.model.Graph.Constant(body); {
		case isConstant && op == Min && k > math.Inf(-1):
			v.Upper = min(v.Upper, k)
		case isConstant && op != Min && k < math.Inf(1):
			v.Lower = max(v.Lower, k)
		default:
			rows++
			row.Name = name + ".piece[" + strconv.Itoa(rows) + "]"
			r.model.Constraints = append(r.model.Constraints, row)
			r.model.Bodies = append(r.model.Bodies, r.model.Graph.Binary(Sub, t, body))
		}
	})
	r.model.Variables = append(r.model.Variables, v)
	return t
}

// eachPiece visits the pieces of an extreme operation, and of those that it absorbs, in the order written.
func (r *rewriter) eachPiece(top slot, visit func(Ref)) {
	g := r.model.Graph
	for r.pieces = append(r.pieces[:0], piece{top, 1, 0}); len(r.pieces) > 0; {
		p := r.pieces[len(r.pieces)-1]
		r.pieces = r.pieces[:len(r.pieces)-1]
		emit := func(terms ...Term) { visit(g.Linear(terms, p.offset)) }
		if p.of != top && !r.of[p.of].absorbed {
			emit(Term{p.scale, r.images[p.of]})
			continue
		}
		s := &r.steps[p.of-r.n]
		if s.op.extreme() && !slices.Contains(r.names, s.op.name()) {
			r.names = append(r.names, s.op.name())
		}
		switch s.op {
		case Abs:
			emit(Term{p.scale, r.images[s.a]})
			emit(Term{-p.scale, r.images[s.a]})
		case Less:
			emit(Term{p.scale, r.images[s.a]}, Term{-p.scale, r.images[s.b]})
			emit()
		case opDivK:
			r.pieces = append(r.pieces, piece{s.a, p.scale / s.k, p.offset})
		case opSum:
			only := r.tape.terms[s.a]
			r.pieces = append(r.pieces, piece{only.of, p.scale * only.coef, p.offset + p.scale*s.k})
		default:
			r.pieces = append(r.pieces, piece{s.b, p.scale, p.offset}, piece{s.a, p.scale, p.offset})
		}
	}
}

// summary is a clause such as "abs in constraint cap was rewritten with 10 extra variables and 20 extra constraints".
func (r *rewriter) summary() string {
	var places []function
	for f := range r.functions() {
		if r.counts[f-theObjective] > 0 {
			places = append(places, f)
		}
	}
	where := r.where(places[0])
	if len(places) > 1 {
		where += " and " + counted(len(places)-1, "more constraint")
	}
	slices.Sort(r.names)
	names, verb := r.names[0], "was"
	if last := len(r.names) - 1; last > 0 {
		names, verb = strings.Join(r.names[:last], ", ")+" and "+r.names[last], "were"
	}
	return fmt.Sprintf("%s in %s %s rewritten with %s and %s", names, where, verb,
		counted(len(r.model.Variables)-int(r.n), "extra variable"),
		counted(len(r.model.Constraints)-len(r.spec.Constraints), "extra constraint"))
}

func counted(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return strconv.Itoa(n) + " " + noun + "s"
}
