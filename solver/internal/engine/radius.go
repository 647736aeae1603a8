package engine

import (
	"strconv"

	"github.com/trustscope/trustscope/solver/internal/num"
	"github.com/trustscope/trustscope/solver/internal/stop"
)

// EdgeShare is the share of the radius from which a step counts as reaching the edge.
const EdgeShare = 0.99

// Resize sets the radius after an accepted step: to good if the ratio reached η, and else to poor.
func (e *Engine) Resize(c *Candidate, ratio, good, poor float64) {
	before := e.Radius
	if e.verdict.last() == &RuleRounding {
		e.Radius, e.outcome = c.StepNorm, "the merit can tell no more, so the next step must be shorter to be trusted"
		return
	}
	e.Radius = poor
	if ratio >= e.Knobs.Eta {
		e.Radius = min(good, num.Huge)
	}
	if e.watched {
		e.outcome = e.explainResize(c, ratio, before)
	}
}

func (e *Engine) explainResize(c *Candidate, ratio, before float64) string {
	reached := ratio >= e.Knobs.Eta
	cause := "the ratio " + showBeside(ratio, e.Knobs.Eta)
	if reached {
		cause += " reached η"
	} else {
		cause += " is below η"
	}
	switch {
	case e.Radius < before:
		return cause + ", so the radius shrinks"
	case e.Radius > before && reached:
		return cause + ", so the radius grows"
	case e.Radius > before:
		return cause + ", but Δ has a least value, so the radius grows"
	case !reached:
		return cause + ", so the radius stays"
	case before == num.Huge:
		return cause + ", but Δ has its largest value, so the radius stays"
	case c.StepNorm < EdgeShare*before:
		return cause + ", but the step ended inside the region, so the radius stays"
	}
	return cause + ", but only the correction reached the edge, so the radius stays"
}

// showBeside writes x to two digits, or as many more as keep it on its side of the bar.
func showBeside(x, bar float64) string {
	for digits := 2; ; digits++ {
		text := strconv.FormatFloat(x, 'g', digits, 64)
		if shown, err := strconv.ParseFloat(text, 64); err == nil && (shown >= bar) == (x >= bar) || digits == 17 {
			return text
		}
	}
}

// Shrink sets the radius after a rejected step.
func (e *Engine) Shrink(radius float64) {
	if !(radius < e.Radius) { // as after a step that is not finite
		radius = e.Radius / 4
	}
	e.Radius, e.outcome = radius, "the step was rejected, so the radius shrinks"
}

// Stuck reports that the run is about to stall, so that a method may try something else first.
func (e *Engine) Stuck() bool {
	const nearlyCollapsed = 1e-11 // of x: such steps keep five digits
	return e.Stop.Stagnating() || e.Radius < nearlyCollapsed*max(stop.LeastSize, num.MaxAbs(e.Cur.X))
}
