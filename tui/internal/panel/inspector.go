package panel

import (
	"math"
	"slices"

	"github.com/trustscope/trustscope/internal/explain"
	"github.com/trustscope/trustscope/internal/text"
	"github.com/trustscope/trustscope/solver"
	"github.com/trustscope/trustscope/tui/internal/canvas"
	"github.com/trustscope/trustscope/tui/internal/plot"
)

// An Order sorts the inspector's rows.
type Order int

// The orders. All but the first put the largest on top.
const (
	InFile Order = iota
	ByViolation
	ByStep
	ByMultiplier
	ByValue
	Orders // their number
)

func (o Order) String() string {
	return [...]string{"in the model's order", "by violation", "by step", "by multiplier", "by size"}[o]
}

// A quantity is a variable or a constraint at one moment.
type quantity struct {
	name                                  string
	constraint                            bool
	value, step, lower, upper, multiplier float64
	factor                                float64
	standing                              solver.Standing
}

// quantities lists the variables and then the constraints.
type quantities struct {
	moment
	spec solver.Spec
}

func (m moment) rows(spec solver.Spec) quantities { return quantities{m, spec} }

func (q *quantities) len() int { return len(q.spec.Variables) + len(q.spec.Constraints) }

func (q *quantities) at(i int) quantity {
	element := func(values []float64, i int) float64 {
		if i >= len(values) {
			return math.NaN()
		}
		return values[i]
	}
	standing := explain.Standing(&q.spec, &q.moment.at, i)
	if i < len(q.spec.Variables) {
		v, x := &q.spec.Variables[i], element(q.moment.at.X, i)
		return quantity{v.Name, false, x, x - element(q.from.X, i), v.Lower, v.Upper, math.NaN(), q.units.Variable(i), standing}
	}
	i -= len(q.spec.Variables)
	c, x := &q.spec.Constraints[i], element(q.moment.at.Constraints, i)
	return quantity{c.Name, true, x, x - element(q.from.Constraints, i), c.Lower, c.Upper, element(q.multipliers, i), q.units.Constraint(i), standing}
}

// excess is how far the value lies outside its bounds; inside, it is negative.
func (q quantity) excess() float64 { return max(q.lower-q.value, q.value-q.upper) }

func (q quantity) state() canvas.Span {
	switch {
	case !plot.Finite(q.value):
		return canvas.Bad.Of("undefined")
	case q.standing == solver.Violated:
		return canvas.Bad.Of("off by " + text.Number(q.excess(), 2))
	case q.lower == q.upper && !q.constraint:
		return canvas.Muted.Of("fixed")
	case q.standing != solver.Inside && q.constraint:
		return canvas.Warn.Of("active")
	case q.standing != solver.Inside:
		return canvas.Warn.Of("at bound")
	case q.constraint:
		return canvas.Muted.Of("inactive")
	}
	return canvas.Muted.Of("free")
}

func (q quantity) rank(o Order) float64 {
	return [...]float64{0, q.excess(), math.Abs(q.step), math.Abs(q.multiplier), math.Abs(q.value)}[o]
}

// Inspector lists every variable and constraint.
func Inspector(c canvas.Canvas, s *Scene) Drawing {
	if s.waiting(c) {
		return titled("Inspector")
	}
	m := s.moment()
	d := titled("Inspector · "+m.name, s.Order.String())
	if m.at.X == nil {
		c.Notice(thinnedNotice)
		return d
	}
	c.Print(marker, 0, canvas.Muted.Of("f "), canvas.Strong.Of(Number(m.at.Objective, 16)),
		canvas.Muted.Of("   violation "), canvas.Plain.Of(size(m.at.Violation)), canvas.Muted.Of("   KKT error "), canvas.Plain.Of(size(m.kkt)))
	top := 1
	if m.units.Scaled() {
		c.Print(marker, top, canvas.Muted.Of("scaled: the method sees each value times its factor; that of f is "), canvas.Plain.Of(factor(m.units.Objective())))
		top++
	}
	if t := s.Trial(); t.Interior != nil {
		top += drawInterior(c.Sub(canvas.Rect{X: marker, Y: top, W: c.W - marker, H: c.H - top}), t.Interior, s)
	}
	body := c.Sub(canvas.Rect{Y: top, W: c.W - 1, H: c.H - top})
	all, n := m.rows(s.Run.Spec), len(s.Run.Spec.Variables)
	groups := []group{{"variable", 0, n}}
	if all.len() > n {
		groups = append(groups, group{"constraint", n, all.len() - n})
	}
	if s.Order == ByViolation || s.Order == ByMultiplier {
		slices.Reverse(groups)
	}
	d.MostScroll = max(all.len()+len(groups)-(body.H-1), 0)
	var rows [][]canvas.Span
	line := min(s.Scroll, d.MostScroll) // within the group at hand, whose heading is line 0
	for _, g := range groups {
		rows, line = append(rows, g.rows(&all, s.Order, line, line+body.H)...), line-(g.count+1)
	}
	columns := []Column{{Left: true, Most: max(c.W-66, 12)}, {Title: "value", Width: 10}, {Title: "step", Width: 8},
		{Title: "lower", Width: 6}, {Title: "upper", Width: 6}, {Title: "state", Left: true, Width: 8}, {Title: "multiplier"}}
	if m.units.Scaled() {
		columns[2].Spare = 1
		columns = append(columns, Column{Title: "factor"})
	}
	Table{Len: len(rows), Chosen: -1, Columns: columns, Row: func(i int) []canvas.Span { return rows[i][:min(len(rows[i]), len(columns))] }}.Draw(body)
	if s.Scroll < d.MostScroll {
		c.Right(c.W, c.H-1, canvas.Muted.Of("↓"))
	}
	return d
}

// drawInterior writes what an interior-point method adds, and returns the number of lines.
func drawInterior(c canvas.Canvas, in *solver.Interior, s *Scene) int {
	c.Print(0, 0, canvas.Muted.Of("barrier parameter β "), canvas.Plain.Of(size(in.Parameter)),
		canvas.Muted.Of("   regularisation δ "), canvas.Plain.Of(size(in.Regularisation)))
	if s.Explanation.Cut == "" || s.Ended() {
		return 1
	}
	c.Print(0, 1, canvas.Warn.Of(s.Explanation.Cut))
	return 2
}

// A group is the variables or the constraints, as a stretch of the quantities.
type group struct {
	noun         string
	first, count int
}

// rows returns the group's lines from ≤ i < to, as far as it has them. Line 0 is the heading.
func (g group) rows(all *quantities, order Order, from, to int) (rows [][]canvas.Span) {
	if from <= 0 && to > 0 {
		rows = append(rows, canvas.Strong.Line(text.Count(g.count, g.noun)))
	}
	from, to = max(from-1, 0), min(to-1, g.count)
	if from >= to {
		return rows
	}
	if order == InFile {
		for i := from; i < to; i++ {
			rows = append(rows, all.at(g.first+i).cells())
		}
		return rows
	}
	items := make([]ranked, g.count)
	for i := range items {
		items[i] = ranked{all.at(g.first + i).rank(order), g.first + i}
	}
	for _, item := range sortStretch(items, from, to) {
		rows = append(rows, all.at(item.index).cells())
	}
	return rows
}

func (q quantity) cells() []canvas.Span {
	optional := func(style canvas.Style, x float64, width int) canvas.Span {
		if !plot.Finite(x) {
			return canvas.Span{}
		}
		return style.Of(Number(x, width))
	}
	return []canvas.Span{canvas.Blue.Of(q.name), canvas.Plain.Of(Number(q.value, 11)), optional(canvas.Plain, q.step, 8),
		optional(canvas.Muted, q.lower, 7), optional(canvas.Muted, q.upper, 7), q.state(), optional(canvas.Plain, q.multiplier, 9),
		canvas.Muted.Of(factor(q.factor))}
}

func factor(x float64) string { return Number(x, 6) }
