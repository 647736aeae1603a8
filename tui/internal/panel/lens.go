package panel

import (
	"cmp"
	"math"

	"github.com/trustscope/trustscope/internal/explain"
	"github.com/trustscope/trustscope/solver"
	"github.com/trustscope/trustscope/tui/internal/canvas"
	"github.com/trustscope/trustscope/tui/internal/plot"
	"github.com/trustscope/trustscope/tui/internal/terrain"
)

// A Lens chooses what the landscape shows.
type Lens struct {
	Across, Down int  // the variables; Down is −1 if there is only one
	Close        bool // around the trial on show, rather than the whole path
}

// NewLens looks at the first two variables that can move, or else at the first two.
func NewLens(spec solver.Spec) Lens {
	var free []int
	for j, v := range spec.Variables {
		if v.Lower != v.Upper {
			free = append(free, j)
		}
		if len(free) == 2 {
			return Lens{Across: free[0], Down: free[1]}
		}
	}
	if len(spec.Variables) < 2 {
		return Lens{Down: -1}
	}
	return Lens{Down: 1}
}

// stillStep is the distance between dots, in the method's units, while nothing has moved: the view is then a few units wide.
const stillStep = 1.0 / 64

// Window returns the part of the plane to show in a panel of w by h cells. The trial on show must have its points.
func (l Lens) Window(s *Scene, w, h int) terrain.Window {
	area, t := landArea(w, h), s.Trial()
	units := explain.UnitsOf(t)
	window := terrain.Window{Across: l.Across, Down: l.Down, W: area.W * canvas.DotsAcross, H: area.H * canvas.DotsDown}
	extent := func(j int) (middle, width float64) {
		if j < 0 {
			return 0, 0
		}
		values := []float64{t.From.X[j], t.At.X[j]}
		if l.Close {
			reach := t.Radius / units.Variable(j)
			values = append(values, t.From.X[j]-reach, t.From.X[j]+reach)
		}
		for i := max(s.Cursor-pathLength, 0); !l.Close && i < min(s.Run.Trials.Len(), s.Cursor+pathLength); i++ {
			if p := s.Run.Trials.At(i); p.Accepted && p.At.X != nil {
				values = append(values, p.At.X[j])
			}
		}
		span := plot.Gather(append(values, values[0])...)
		if span.Empty() {
			return 0, 0
		}
		return span.Min/2 + span.Max/2, min(span.Max-span.Min, 1e300)
	}
	x, width := extent(l.Across)
	y, height := extent(l.Down)
	factorX, factorY := units.Variable(l.Across), units.Variable(l.Down)
	stepX, stepY := factorX*width/float64(window.W), factorY*height/float64(window.H)
	// One scale for both, in the method's units, keeps a ball round, unless that would flatten the path to a line.
	if most := max(stepX, stepY); min(stepX, stepY) > most/100 || min(stepX, stepY) == 0 {
		stepX, stepY = most, most
	}
	window.StepX, window.Left = snap(x, cmp.Or(stepX, stillStep)/factorX, window.W, -1)
	window.StepY, window.Top = snap(y, cmp.Or(stepY, stillStep)/factorY, window.H, 1)
	return window
}

// snap rounds a scale and an edge, so that the picture stands still while the path grows within it.
func snap(middle, step float64, dots int, side float64) (rounded, edge float64) {
	step = max(step, 1e-13*math.Abs(middle), 1e-300)
	rounded = math.Exp2(math.Ceil(4*math.Log2(1.25*step)) / 4)
	grid := rounded * float64(dots) / 8
	return rounded, math.Round(middle/grid)*grid + side*rounded*float64(dots)/2
}
