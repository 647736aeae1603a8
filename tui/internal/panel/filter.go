package panel

import (
	"cmp"
	"math"
	"slices"

	"github.com/trustscope/trustscope/internal/text"
	"github.com/trustscope/trustscope/internal/timeline"
	"github.com/trustscope/trustscope/solver"
	"github.com/trustscope/trustscope/tui/internal/canvas"
	"github.com/trustscope/trustscope/tui/internal/plot"
)

const pathLength = 200 // the latest trials, in a drawing of the path

// Filter plots the number of entries beside the plane of violation and objective. A method without
// a filter gets the plane alone, with its path.
func Filter(c canvas.Canvas, s *Scene) Drawing {
	if !s.Run.Method.Filter {
		return referencePlane(c, s)
	}
	if s.waiting(c) {
		return titled("Filter")
	}
	entries := text.Count(int(s.Run.Trials.Value(timeline.FilterSize, s.Cursor)), "entry")
	d := titled("Filter", "● entry ○ iterate ··· barred", "● entry ··· barred")
	d.Title = append(d.Title, canvas.Muted.Of(" "+entries))
	ch := s.chart(timeline.FilterSize, plot.Counts, canvas.Orange)
	ch.Gutter = 1
	for i := range ch.Marks {
		ch.Marks[i].Label = ""
	}
	split := c.W / 2
	if c.W >= 24 { // room for the plane's numbers
		split = min(max(c.W-18, 8), c.W*2/5)
	}
	d.Track = ch.Draw(c.Columns(0, split))
	right := c.Columns(split+1, c.W-split-2)
	t := s.Trial()
	if s.Run.Trials.Thinned(s.Cursor) && len(t.Filter)+len(t.Forbidden) == 0 {
		right.Notice("entries not kept")
		return d
	}
	from, at := s.pair(t.From), s.pair(t.At)
	plane := s.plane(right, slices.Concat(t.Filter, t.Forbidden, []solver.Pair{from, at}))
	shade(plane, t.Forbidden)
	plane.Point(from.H, from.F, '○', canvas.Plain)
	for _, entry := range t.Filter {
		plane.Point(entry.H, entry.F, '●', canvas.Orange)
	}
	markTrial(plane, at, t.Accepted)
	return d
}

func (s *Scene) pair(p solver.Point) solver.Pair {
	if s.Run.Method.Merit == solver.MeritBarrier {
		return solver.Pair{H: p.H, F: p.Merit}
	}
	if s.Run.Spec.Maximize {
		return solver.Pair{H: p.H, F: -p.Objective}
	}
	return solver.Pair{H: p.H, F: p.Objective}
}

// plane draws labelled axes that hold the pairs.
func (s *Scene) plane(c canvas.Canvas, pairs []solver.Pair) plot.Plane {
	var hs, fs []float64
	for _, p := range pairs {
		if plot.Finite(p.H) && plot.Finite(p.F) && p.H >= 0 {
			hs, fs = append(hs, p.H), append(fs, p.F)
		}
	}
	// Some room above and to the right shows what the outermost entries bar.
	across, down := plot.Gather(hs...), plot.Gather(fs...)
	if across.Max == 0 {
		across = plot.Gather(0, 1e-3, 0.1)
	}
	across.Max *= min(max(math.Pow(across.Max/across.MinPositive, 0.15), 2), 10)
	down.Max += (down.Max - down.Min) * 0.15
	p := plot.NewPlane(c, plot.Log, across, plot.Suits(down), down, 3)
	name := s.Run.FilterSymbol()
	if s.Run.Spec.Maximize && s.Run.Method.Merit != solver.MeritBarrier {
		name = "−f"
	}
	left := p.Place().X - c.Place().X
	labelled := left > 1
	if labelled {
		c.Right(left-1, p.H, canvas.Strong.Of(name+"↑"))
	} else {
		p.Edge.Print(0, 0, canvas.Strong.Of(name+"↑"))
	}
	end := p.Edge.Right(p.W, 0, canvas.Strong.Of(" h→"))
	if most := " " + p.X.Label(p.W-1); labelled && len(most) <= end {
		if least := p.X.Label(0) + " "; len(least) <= p.Edge.Right(end, 0, canvas.Muted.Of(most)) {
			p.Edge.Print(0, 0, canvas.Muted.Of(least))
		}
	}
	return p
}

// shade covers the cells whose middle is barred by a corner.
func shade(p plot.Plane, corners []solver.Pair) {
	for x := range p.W {
		h, lowest := p.X.Value(x), math.Inf(1)
		for _, corner := range corners {
			if h >= corner.H {
				lowest = min(lowest, corner.F)
			}
		}
		for place := range p.H {
			if p.Y.Value(place) > lowest {
				p.Set(x, p.H-1-place, '·', canvas.Faint)
			}
		}
	}
}

func markTrial(p plot.Plane, at solver.Pair, accepted bool) {
	if accepted {
		p.Point(at.H, at.F, '◆', canvas.Good)
	} else {
		p.Point(at.H, at.F, '✗', canvas.Bad)
	}
}

func referencePlane(c canvas.Canvas, s *Scene) Drawing {
	d := titled("No filter", "(h, f) path for reference · ● non-dominated", "(h, f) for reference", "reference")
	if s.waiting(c) {
		return d
	}
	var path []solver.Pair
	for i := max(s.Cursor-pathLength, 0); i <= s.Cursor; i++ {
		path = append(path, s.pair(solver.Point{H: s.Run.Trials.Value(timeline.Measure, i), Objective: s.Run.Trials.Value(timeline.Objective, i)}))
	}
	t := s.Trial()
	at := s.pair(t.At)
	plane := s.plane(c.Columns(0, c.W-1), append(path, at))
	for i, p := range path[1:] {
		plane.Line(path[i].H, path[i].F, p.H, p.F, plane.Pen(canvas.Faint, '.'))
	}
	slices.SortFunc(path, func(a, b solver.Pair) int { return cmp.Or(cmp.Compare(a.H, b.H), cmp.Compare(a.F, b.F)) })
	lowest := math.Inf(1)
	for _, p := range path {
		if p.F < lowest {
			lowest = p.F
			plane.Point(p.H, p.F, '●', canvas.Orange)
		}
	}
	markTrial(plane, at, t.Accepted)
	return d
}
