package panel

import (
	"fmt"
	"math"
	"slices"

	"github.com/trustscope/trustscope/internal/explain"
	"github.com/trustscope/trustscope/solver"
	"github.com/trustscope/trustscope/tui/internal/canvas"
)

// A moment is the point on show: a trial's candidate, or the result.
type moment struct {
	name        string
	from, at    solver.Point
	kkt         float64
	multipliers []float64
	units       explain.Units
}

func (s *Scene) moment() moment {
	t := s.Trial()
	if r := s.Run.Result; s.Ended() && r.X != nil {
		at := solver.Point{X: r.X, Constraints: r.Constraints, Standings: r.Standings, Objective: r.Objective, Violation: r.Violation}
		if !slices.Equal(t.At.X, r.X) {
			t.From = solver.Point{} // the last step did not lead here
		}
		return moment{name: "result", from: t.From, at: at, kkt: r.KKT, multipliers: r.Multipliers, units: explain.UnitsOf(t)}
	}
	if !t.Accepted {
		t.KKT = math.NaN() // it is known for iterates only
	}
	return moment{trialName(t.Number), t.From, t.At, t.KKT, t.Multipliers, explain.UnitsOf(t)}
}

// Point shows the objective, the errors and as many variables as fit.
func Point(c canvas.Canvas, s *Scene) Drawing {
	if s.waiting(c) {
		return titled("Point")
	}
	c = padded(c)
	m := s.moment()
	d := titled("Point", m.name)
	pair := func(y int, name canvas.Span, value string) {
		c.Columns(0, c.Right(c.W, y, canvas.Plain.Of(value))-1).Print(0, y, name)
	}
	pair(0, canvas.Strong.Of("f"), Number(m.at.Objective, 13))
	top := 3
	if c.H > 6 {
		pair(1, canvas.Muted.Of("violation"), size(m.at.Violation))
		pair(2, canvas.Muted.Of("KKT error"), size(m.kkt))
	} else {
		violation, kkt := size(m.at.Violation), size(m.kkt)
		if c.Width("viol "+violation+" KKT "+kkt) > c.W {
			violation, kkt = Number(m.at.Violation, 6), Number(m.kkt, 6)
		}
		left := c.Columns(0, c.Right(c.W, 1, canvas.Muted.Of(" KKT "), canvas.Plain.Of(kkt)))
		left.Print(0, 1, canvas.Muted.Of("viol "), canvas.Plain.Of(violation))
		top = 2
	}
	if m.at.X == nil {
		c.Rows(top, c.H).Notice("point not kept")
		return d
	}
	rows := m.rows(s.Run.Spec)
	shown := len(m.at.X)
	if rows.len() <= c.H-top {
		shown = rows.len()
	}
	d.MostScroll = max(shown-(c.H-top), 0)
	first := min(s.Scroll, d.MostScroll)
	for y := top; y < c.H && first+y-top < shown; y++ {
		r := rows.at(first + y - top)
		if r.constraint {
			c.Columns(0, c.Right(c.W, y, r.state())-1).Print(0, y, canvas.Muted.Of(r.name))
		} else {
			pair(y, canvas.Blue.Of(r.name), Number(r.value, 10))
		}
	}
	if more := d.MostScroll - first; more > 0 {
		below := fmt.Sprintf("↓ %d more", more)
		d.Notes = slices.Insert(d.Notes, 0, canvas.Muted.Line(m.name+" · "+below), canvas.Muted.Line(below))
	}
	return d
}
