package tui

import (
	"github.com/trustscope/trustscope/solver"
	"github.com/trustscope/trustscope/tui/internal/canvas"
)

// help lists every key, in as many columns as fit.
type help struct{ scroll int }

func (m *model) openHelp() { m.open(new(help)) }

func (h *help) bindings(*model) []binding {
	by := func(rows int) func(*model, int) {
		return func(_ *model, way int) { h.scroll = max(h.scroll+way*rows, 0) }
	}
	back := closeKey("back")
	back.keys = append(back.keys, "?", "enter")
	return []binding{pair("↑↓", "scroll", "", by(1), "up", "down", "k", "j"), pair("", "", "", by(10), "pgup", "pgdown", "b", " "),
		back, single("q", "quit", "", quit)}
}

func (h *help) draw(body canvas.Canvas, m *model) {
	c := page(body, body.Bounds())[0]
	c = c.Columns(1, c.W-1)
	columns := make([][]canvas.Line, max(c.W/38, 1))
	for _, g := range allKeys() {
		shortest := 0
		for i := range columns {
			if len(columns[i]) < len(columns[shortest]) {
				shortest = i
			}
		}
		lines := []canvas.Line{canvas.Strong.Line(g.title)}
		for _, b := range g.bindings {
			if b.help != "" {
				lines = append(lines, canvas.Line{canvas.Accent.Of(c.Pad(b.label, 5) + " "), canvas.Plain.Of(b.help)})
			}
		}
		columns[shortest] = append(append(columns[shortest], lines...), nil)
	}
	if m.snapshot.Run.Method.Merit == solver.MeritBarrier {
		last := len(columns) - 1
		columns[last] = append(barrierTerms(c.Columns(0, c.W/len(columns)-1)), columns[last]...)
	}
	most := 0
	for _, lines := range columns {
		most = max(most, len(lines)-1-c.H)
	}
	h.scroll = min(h.scroll, most)
	for i, lines := range columns {
		w := c.W / len(columns)
		for y, line := range lines[min(h.scroll, len(lines)):] {
			c.Columns(i*w, w).Print(0, y, line...)
		}
	}
	var note canvas.Line
	if h.scroll < most {
		note = canvas.Muted.Line("↓ more")
	}
	body.Caption(body.Bounds(), canvas.Accent.Line("Keys"), note)
}

// barrierTerms explains the symbols of an interior-point method.
func barrierTerms(c canvas.Canvas) []canvas.Line {
	const indent = 6 // as the keys have it
	lines := []canvas.Line{canvas.Strong.Line("Interior point")}
	for _, term := range [][2]string{
		{"φ", "the barrier function: f − β·Σ log(distance to a bound)"},
		{"β", "the barrier parameter: it keeps the iterates off the bounds, and falls towards 0"},
		{"δ", "the regularisation: added to the Hessian's diagonal, mostly to make the model convex"},
		{"cut", "a bound, the radius or backtracking leaves only a share of Newton's step"},
	} {
		lines = append(lines, c.Wrap(indent, canvas.Accent.Of(c.Pad(term[0], indent)), canvas.Plain.Of(term[1]))...)
	}
	return append(lines, nil)
}

func (h *help) status(c canvas.Canvas, _ *model) []canvas.Line {
	return c.Wrap(0, canvas.Muted.Of("On a plot: • accepted, "), canvas.Bad.Of("✗"), canvas.Muted.Of(" rejected, "), canvas.Bad.Of("×"),
		canvas.Muted.Of(" its value, or "), canvas.Bad.Of("↑↓"), canvas.Muted.Of(" if that is off the scale, ░ the chosen trial, "),
		canvas.Warn.Of("┊"), canvas.Muted.Of(" a change, ╌╌ the last run."))
}
