package panel

import (
	"fmt"
	"slices"
	"strings"

	"github.com/trustscope/trustscope/internal/text"
	"github.com/trustscope/trustscope/internal/timeline"
	"github.com/trustscope/trustscope/solver"
	"github.com/trustscope/trustscope/tui/internal/canvas"
	"github.com/trustscope/trustscope/tui/internal/plot"
)

const (
	gutter   = 5  // columns for the labels of a plot
	maxMarks = 12 // the latest changes, on a plot
	closeUp  = 16 // trials, on a plot that looks closer
)

// BranchStyle is the style of another branch's curves when all are overlaid.
func BranchStyle(b *timeline.Branch) canvas.Style { return canvas.Hue(b.ID) }

// chart plots a quantity for the run, over the runs that it is compared with.
func (s *Scene) chart(q timeline.Quantity, scale plot.Scale, style canvas.Style) plot.Chart {
	ch := plot.Chart{Scale: scale, Gutter: gutter, Cursor: -1, Rejections: s.Run.Trials.Rejections, Candidate: s.candidate(q)}
	if s.Run.Result == nil { // the axis grows in jumps, so that the curves stand still in between
		for ch.Extent = 16; ch.Extent < s.Run.Trials.Len(); {
			ch.Extent += ch.Extent / 2
		}
	}
	longest := 2 * max(ch.Extent, s.Run.Trials.Len(), 8) // a far longer run is cut, or it would squeeze this one flat
	add := func(b *timeline.Branch, style canvas.Style) {
		ch.Series = append(ch.Series, plot.Series{Len: min(b.Trials.Len(), longest), Style: style, Dashed: b != s.Run,
			Span: func(from, to int) timeline.Span { return b.Trials.Span(q, from, to) }})
	}
	for _, b := range s.overlaid() {
		add(b, BranchStyle(b))
	}
	if s.Previous != nil && len(ch.Series) == 0 {
		add(s.Previous, canvas.Faint)
	}
	add(s.Run, style)
	if s.Pinned {
		ch.Cursor = s.Cursor
	}
	changes := s.Run.Changes()
	for _, change := range changes[max(len(changes)-maxMarks, 0):] {
		ch.Marks = append(ch.Marks, plot.Mark{Trial: change.Trial, Label: s.Run.Describe(change)})
		ch.Extent = max(ch.Extent, change.Trial+1)
	}
	if n := s.Run.Trials.Len(); s.Close {
		return ch.Window(max(min(s.Cursor-closeUp/2, n-closeUp), 0), min(closeUp, max(ch.Extent, n)))
	}
	return ch
}

// overlaid lists the other branches, if all are to be drawn.
func (s *Scene) overlaid() []*timeline.Branch {
	if !s.Overlay {
		return nil
	}
	others := slices.DeleteFunc(slices.Clone(s.Branches), func(b *timeline.Branch) bool { return b.ID == s.Run.ID })
	return others[max(len(others)-5, 0):]
}

// candidate gives a quantity's value at each trial's own point, or is nil if it has none apart from the iterate's.
func (s *Scene) candidate(q timeline.Quantity) func(int) float64 {
	switch q {
	case timeline.Merit:
		q = timeline.TrialMerit
	case timeline.Violation:
		q = timeline.TrialViolation
	default:
		return nil
	}
	return func(trial int) float64 { return s.Run.Trials.Value(q, trial) }
}

// curve draws a chart under a title that says whether its axis is logarithmic, with the value on show as the note.
func (s *Scene) curve(c canvas.Canvas, ch plot.Chart, q timeline.Quantity, title, what string) Drawing {
	d := titled(title)
	if ch.Scale == plot.Log {
		what += " (log)"
	}
	d.Title = append(d.Title, canvas.Muted.Of(what))
	if s.waiting(c) {
		return d
	}
	d.Notes = s.readings(ch, q)
	d.Track = ch.Draw(c.Columns(0, c.W-1))
	return d
}

// readings writes the value on show in ever less room: with what a rejected trial had, alone, and with fewer digits.
func (s *Scene) readings(ch plot.Chart, q timeline.Quantity) (notes []canvas.Line) {
	style, value, digits := ch.Series[len(ch.Series)-1].Style, s.Run.Trials.Value(q, s.Cursor), 2
	if q == timeline.Merit {
		digits = 7
	}
	reading := style.Line(text.Number(value, digits))
	if candidate := s.candidate(q); candidate != nil && !s.Ended() && !s.Trial().Accepted && candidate(s.Cursor) != value {
		notes = append(notes, append(reading, canvas.Bad.Of("  tried "+text.Number(candidate(s.Cursor), digits))))
	} else if len(s.overlaid()) > 0 {
		notes = append(notes, append(canvas.Muted.Line("╌╌ branches  "), reading...))
	} else if len(ch.Series) > 1 {
		notes = append(notes, append(canvas.Muted.Line("╌╌ last run  "), reading...))
	}
	for ; digits > 0; digits-- {
		notes = append(notes, style.Line(text.Number(value, digits)))
	}
	return notes
}

// Merit plots what the method minimises.
func Merit(c canvas.Canvas, s *Scene) Drawing {
	ch := s.chart(timeline.Merit, plot.Linear, canvas.Blue)
	ch.Scale = plot.Suits(ch.Span())
	what := string(s.Run.Method.Merit)
	switch {
	case s.Run.Method.Merit == solver.MeritObjective && s.Run.Spec.Maximize:
		what = "−f"
	case s.Run.Method.Merit == solver.MeritObjective && c.W < 36:
		what = "f"
	case s.Run.Method.Merit == solver.MeritAugmented && c.W < 32:
		what = "L"
	case s.Run.Method.Merit == solver.MeritAugmented && c.W < 44:
		what = "Lagrangian"
	case s.Run.Method.Merit == solver.MeritBarrier && c.W < 44:
		what = "φ"
	case s.Run.Method.Merit == solver.MeritBarrier:
		what += " φ"
	case s.Run.Method.Merit == solver.MeritL1 && c.W < 32:
		what = "ℓ1"
	}
	return s.curve(c, ch, timeline.Merit, "Merit", " "+what)
}

// Violation plots the largest violation of a constraint or a bound.
func Violation(c canvas.Canvas, s *Scene) Drawing {
	ch := s.chart(timeline.Violation, plot.Log, canvas.Purple)
	what := ""
	if c.W >= 44 {
		what = " largest"
	}
	d := s.curve(c, ch, timeline.Violation, "Violation", what)
	if span := ch.Span(); !span.Empty() && span.Max == 0 {
		c.Sub(canvas.Rect{X: gutter + 1, Y: (c.H - 3) / 2, W: c.W - gutter - 1, H: 1}).Notice("feasible iterates")
	}
	return d
}

// Radius plots the radius that bounded each trial.
func Radius(c canvas.Canvas, s *Scene) Drawing {
	what := ""
	if c.W >= 44 {
		what = fmt.Sprintf(" Δ of the %s", s.Run.Method.Region)
	}
	title := "Radius"
	if !s.Empty() && s.Trial().Scaling != nil {
		title, what = "Scaled Δ", strings.TrimPrefix(what, " Δ")
	}
	return s.curve(c, s.chart(timeline.Radius, plot.Log, canvas.Teal), timeline.Radius, title, what)
}
